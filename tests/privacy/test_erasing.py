"""After erasing, no marked value is left in a table, the data directory, Redis, a queue or the log.

With `DATABASE_URL` and `REDIS_URL`, the same holds on PostgreSQL and Redis.
"""

import logging
import uuid
from base64 import b64decode
from datetime import timedelta

import pytest
import redis
from django.conf import settings
from django.core.cache import cache
from django.db import connection
from django.test import Client
from django.urls import NoReverseMatch, reverse
from django.utils import timezone
from kombu.transport import memory

from apps.accounts.models import Mail, User
from apps.jobs.queues import TASK
from apps.logs import JsonFormatter
from apps.rounds.mail.letters import write_to_participant
from apps.rounds.models import Edit, Phase, Plan, Round
from apps.rounds.privacy.retention import sweep_retention
from apps.rounds.services import copy_round
from config.celery import app
from config.settings import CACHES as REAL_CACHES
from tests.privacy.marked import Mark, MarkedRound
from tests.support import deliver_all, link_in, words_on
from tests.traces import files_in, traces_in, traces_of

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def traces(owner, settings, caplog):
    """Gives the places in which each of some marks is found. The cache is the one that a server has."""
    prefix, server = f"placet-test-{uuid.uuid4()}", settings.REDIS_URL and redis.from_url(settings.REDIS_URL)
    settings.CACHES = {"default": REAL_CACHES["default"] | {"KEY_PREFIX": prefix}}
    for name in ("apps", "config"):
        caplog.set_level(logging.INFO, name)

    def keys():
        return list(server.scan_iter(f"{prefix}*")) if server else []

    def elsewhere():
        yield from files_in(settings.DATA_DIR)
        yield "log", "\n".join(map(JsonFormatter().format, caplog.records))
        yield "Redis", str([(key, server.get(key)) for key in keys()])
        for name, queue in memory.Channel.queues.items():  # the messages that Redis would get
            yield f"queue {name}", str([(task, b64decode(task["body"])) for task in queue.queue])

    def find(marks):
        words = {mark.value: mark for mark in marks}
        in_tables, outside = traces_of(words), traces_in(elsewhere(), words)
        return {words[word]: in_tables.get(word, []) + outside.get(word, []) for word in in_tables | outside}

    yield find
    for key in keys():
        server.delete(key)


def lived_through(organisation, owner, kind, mailbox):
    """The first participant has signed in, changed address, left codes unused and been written about."""
    marked = MarkedRound(organisation, owner, kind)
    round, (first, *_others, last) = marked.round, marked.participants
    for message in mailbox:
        if first.email in message.to:
            Client().post(link_in(message))
    [old] = marked.found_in(first.email)
    new = marked.mark(old.table, old.column, old.subject, old.row, is_address=True)
    Client().post(reverse("account_request_login_code"), {"email": old.value})
    marked.part.change_address(old, new)
    moved = next(each for each in marked.participants if each.email == new)
    write_to_participant(round=round, participant=moved, subject="Welcome", text="", path=page(marked, moved))
    Client().post(reverse("account_request_login_code"), {"email": new})

    own = [mark for mark in marked.marks if mark.subject == first.subject]
    about = " ".join(mark.value for mark in own if mark.column.endswith(("name", "email", "phone")))
    write_to_participant(round=round, participant=last, subject="Lifts", text=about, path=page(marked, last))
    Plan.objects.update(name=about.upper()[:200], comment=about)
    Edit.objects.create(round=round, plan=marked.plan, removed=[], added=[], note=about, by=owner)
    deliver_all()
    return marked, moved, own


def page(marked, participant):
    return marked.kind.audience.page(marked.round, participant.subject)


def by_anonymising(round, staff, monkeypatch):
    staff.post(f"{round.get_absolute_url()}anonymise/")


def by_retention(round, staff, monkeypatch):
    staff.post(reverse("retention", args=[round.organisation_id]), {"months": 6})
    now = timezone.now()
    for days in (200, 215):
        monkeypatch.setattr(timezone, "now", lambda days=days: now + timedelta(days=days))
        cache.delete("retention-swept")
        sweep_retention()
        warnings = Mail.objects.filter(path__contains="retention")
        warnings.update(created_at=timezone.now())  # a field's default keeps the real clock
        deliver_all()


def by_deleting(round, staff, monkeypatch):
    staff.post(f"{round.get_absolute_url()}delete/")


def assert_all_are_found(marks):
    """So the search would find them afterwards too."""
    values = {mark.value for mark in marks}
    assert traces_of(values).keys() == values
    if connection.vendor == "sqlite":
        assert traces_in(files_in(settings.DATA_DIR), values).keys() == values


@pytest.mark.parametrize("erase", [by_anonymising, by_retention, by_deleting])
@pytest.mark.parametrize("kind", settings.KINDS)
def test_nothing_is_left_of_a_round(kind, erase, organisation, owner, staff, traces, mailoutbox, monkeypatch):
    marked, _moved, _own = lived_through(organisation, owner, kind, mailoutbox)
    assert_all_are_found(marked.marks)
    erase(marked.round, staff, monkeypatch)
    assert traces(marked.marks) == {}


def lets_people_erase(kind):
    try:
        return bool(reverse(f"{kind}:my_data", args=[1, "subject"]))
    except NoReverseMatch:
        return False


@pytest.mark.parametrize("who", ["participant", "staff"])
@pytest.mark.parametrize("kind", [kind for kind in settings.KINDS if lets_people_erase(kind)])
def test_nothing_is_left_of_a_participant_in_any_round_and_the_others_are_whole(
    kind, who, organisation, owner, staff, signed_in, traces, mailoutbox
):
    marked, moved, own = lived_through(organisation, owner, kind, mailoutbox)
    copy_round(source=marked.round, name="Next year", time_zone="UTC", by=owner)
    Round.objects.filter(pk=marked.round.pk).update(phase=Phase.ARCHIVED)
    assert_all_are_found(marked.marks)

    browser = staff if who == "staff" else signed_in(User.objects.get(email=moved.email))
    address = reverse(f"{kind}:my_data", args=[marked.round.pk, moved.subject])
    for email in moved.other_emails if who == "participant" else ():
        signed_in(User.objects.get(email=email)).post(address, {"sure": "on"})
    assert "is erased" in words_on(browser.post(address, {"sure": "on"}, follow=True))
    assert traces(own) == {}
    others = {mark.value for mark in marked.marks if mark not in own}
    assert traces_of(others).keys() == others


def test_the_search_reaches_the_cache_the_queues_and_the_log(organisation, traces):
    cached, queued, logged = marks = [Mark(f"Zq{uuid.uuid4().hex}", "", "") for _ in range(3)]
    cache.set("name", cached.value)
    app.send_task(TASK, [queued.value], queue="unheard")
    logging.getLogger("apps.rounds").info(logged.value)
    assert traces(marks).keys() == set(marks)
