from datetime import date, timedelta

import pytest
from django.conf import settings
from django.core.cache import cache
from django.db.models import F
from django.test import Client
from django.utils import timezone

from apps.accounts.models import Mail, Membership, User
from apps.accounts.services import found_organisation
from apps.classes import models as classes
from apps.holiday import models as holiday
from apps.rounds.kinds import kind_of
from apps.rounds.locking import log
from apps.rounds.models import Booking, Edit, LogEntry, Plan, Role, Round
from apps.rounds.people.services import invite_participants, invite_planner
from apps.rounds.privacy.anonymising import anonymise
from apps.rounds.privacy.retention import sweep_retention
from apps.rounds.publishing.selectors import published
from apps.rounds.runs.services import start_run
from apps.rounds.selectors import row_counts
from apps.rounds.services import copy_round
from apps.rounds.store import Store
from apps.teaching import models as teaching
from apps.text import Ref, _
from benchmarks.servers import free_port
from tests.support import deliver_all, hand_made_plan, link_in, make_public, sample_round, uploads, words_on
from tests.traces import traces_of

SECRET = "has asthma"
PEOPLE = {"holiday": "children", "teaching": "professors", "classes": "students", "curriculum": "lecturers"}


def add_what_only_this_kind_has(round, person):
    own = {"round": round}
    if round.kind == "teaching":
        claim = teaching.Claim.objects.create(**own, professor=person, expected_credits=1, note=SECRET)
        teaching.ClaimedDuty.objects.create(**own, claim=claim, description=SECRET, credits=1)
        teaching.Duty.objects.create(**own, professor=person, description=SECRET, credits=0)
    elif round.kind == "classes":
        snapshot = start_run(round=round, by=None).snapshot
        classes.Study.objects.create(**own, snapshot=snapshot, seed=1, time_limit=1)
        classes.Question.objects.create(**own, column="health", choices=[SECRET])
        assert classes.TeacherAddress.objects.filter(**own).exists()
    elif round.kind == "holiday":
        family = holiday.Family.objects.create(**own)
        holiday.Guardian.objects.create(**own, family=family, email="g@example.org", phone=SECRET)
        holiday.Entry.objects.create(
            **own, kind="payment", family=family, amount=1, day=date.today(), note=SECRET
        )
        question = holiday.Question.objects.create(**own, label="Health", wording="Anything?", form="text")
        holiday.Reply.objects.create(**own, child=person, question=question, value=SECRET)
        holiday.Question.objects.filter(pk=question.pk).update(retired=True)
        later = holiday.Question.objects.create(**own, label="Health", wording=SECRET, first_version=question)
        holiday.Reply.objects.create(**own, child=person, question=later, value="no")
        holiday.Season.objects.update_or_create(**own, defaults={"contact": SECRET})


def lived_through(organisation, kind, owner, staff, mailbox):
    """A round with something in every place that can hold personal data, and the words to look for."""
    round = sample_round(organisation, kind)
    store, audience = Store(round), kind_of(round).audience
    kind_of(round).finish_sample(round)
    people = list(store.query(PEOPLE[kind]))
    add_what_only_this_kind_has(round, people[0])
    words = {SECRET, "pia@example.org", *(str(each.key) for each in people), *(each.name for each in people)}
    for field in ("email", "birthdate", "teacher", "guardian_name", "guardian_email", "guardian_phone"):
        words.update(str(getattr(each, field, "")) for each in people)
    invite_planner(round=round, email="pia@example.org", by=owner)
    if audience:
        words.update(each.email for each in audience.participants(round))
        invite_participants(round=round, audience=audience, note=SECRET, by=owner)
    deliver_all()
    for message in mailbox[:2]:
        Client().post(link_in(message))
    pia = User.objects.get(email="pia@example.org")
    start_run(round=round, by=pia, name=SECRET)
    plan = hand_made_plan(round, name=SECRET)
    Edit.objects.create(round=round, plan=plan, removed=[], added=[], note=SECRET, by=pia)
    make_public(plan, pia)
    Plan.objects.update(comment=SECRET)
    log(round, pia, _("{who}: {what}", who=Ref(PEOPLE[kind], str(people[0].key)), what=SECRET))
    staff.post(f"{round.get_absolute_url()}imports/", uploads(**{PEOPLE[kind]: f"id,name\n1,{SECRET}\n"}))
    return round, words - {""}


def let_pass(days):
    ago = timedelta(days=days)
    Round.objects.update(created_at=F("created_at") - ago, warned_at=F("warned_at") - ago)
    LogEntry.objects.update(at=F("at") - ago)
    Booking.objects.update(created_at=F("created_at") - ago)
    Mail.objects.update(created_at=F("created_at") - ago, sent_at=F("sent_at") - ago)
    cache.clear()
    sweep_retention()
    deliver_all()


def keep_for(staff, organisation, months):
    return staff.post(f"/organisations/{organisation.pk}/retention/", {"months": months}, follow=True)


def is_anonymised(round):
    return Round.objects.get(pk=round.pk).anonymised_at is not None


@pytest.mark.parametrize("kind", settings.KINDS)
def test_nothing_personal_is_left_anywhere_in_the_database(kind, organisation, owner, staff, mailoutbox):
    round, words = lived_through(organisation, kind, owner, staff, mailoutbox)
    before, counts = traces_of(words), row_counts(round)
    assert before.keys() == words
    places = {column for columns in before.values() for column in columns}
    assert {"rounds_run.snapshot", "rounds_publication.snapshot", "rounds_upload.content"} <= places
    keep_for(staff, organisation, 12)
    let_pass(400)
    let_pass(14)
    assert traces_of(words) == {}

    label = kind_of(round).planner.schema[PEOPLE[kind]].label
    assert f"{label} {counts[PEOPLE[kind]]}" in words_on(staff.get(round.get_absolute_url()))
    assert "Anonymised the round." in words_on(staff.get(f"{round.get_absolute_url()}log/"))
    copy = copy_round(source=Round.objects.get(), name="Next", time_zone="UTC", by=owner)
    assert row_counts(copy).get("courses") == counts.get("courses")
    assert row_counts(copy).get("activities") == counts.get("activities")


def test_owners_are_told_once_two_weeks_ahead_even_if_the_round_is_long_overdue(
    round, organisation, staff, mailoutbox
):
    let_pass(5000)
    assert not Mail.objects.exists()
    assert "Kept until" in words_on(keep_for(staff, organisation, 6))
    let_pass(0)
    let_pass(13)
    assert not is_anonymised(round)
    deliver_all()
    [warning] = mailoutbox
    assert warning.subject.startswith("“Autumn” will be anonymised on")
    let_pass(1)
    assert is_anonymised(round)


def test_a_warning_that_was_only_printed_permits_nothing_and_is_repeated_once_there_is_a_server(
    round, organisation, staff, no_mail_server, mailoutbox
):
    keep_for(staff, organisation, 6)
    for days in (400, 14, 100):
        let_pass(days)
    assert (Mail.objects.count(), is_anonymised(round)) == (1, False)
    assert "Warning not delivered" in words_on(keep_for(staff, organisation, 6))
    no_mail_server()
    let_pass(0)
    let_pass(13)
    assert (len(mailoutbox), is_anonymised(round)) == (1, False)
    let_pass(1)
    assert is_anonymised(round)


def test_a_warning_that_cannot_be_sent_permits_nothing(round, organisation, staff, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    keep_for(staff, organisation, 6)
    for days in (400, 14, 100):
        let_pass(days)
    assert not is_anonymised(round)
    assert "Warning not delivered" in words_on(keep_for(staff, organisation, 6))


def test_a_round_is_kept_for_the_whole_period_after_its_last_use(round, organisation, owner, staff):
    keep_for(staff, organisation, 12)
    let_pass(355)
    log(round, owner, _("Did something."))
    let_pass(340)
    assert Mail.objects.count() == 1
    let_pass(12)
    let_pass(12)
    assert (Mail.objects.count(), is_anonymised(round)) == (2, False)
    let_pass(2)
    assert is_anonymised(round)


def test_switching_retention_off_after_the_warning_saves_the_round(round, organisation, staff):
    keep_for(staff, organisation, 6)
    let_pass(400)
    keep_for(staff, organisation, "")
    let_pass(400)
    assert not is_anonymised(round)


def test_people_who_are_also_elsewhere_keep_their_rows_roles_and_accounts(organisation, owner):
    old = sample_round(organisation, "teaching")
    new = copy_round(source=old, name="Next", time_zone="UTC", by=owner)
    audience = kind_of(old).audience
    leaves, moves, *stay = (each.email for each in audience.participants(old))
    teaching.Professor.objects.filter(round=new, email__in=[leaves, moves]).delete()
    for round in (old, new):
        invite_participants(round=round, audience=audience, note="", by=owner)
    found_organisation(name="Other", owner=User.objects.get(email=moves))
    before = Store(new).dataset.tables
    anonymise(round=old, by=owner)
    assert Store(new).dataset.tables == before
    assert set(Role.objects.values_list("membership__user__email", flat=True)) == set(stay)
    assert Mail.objects.count() == len(stay)
    assert traces_of([leaves]) == {}
    assert Membership.objects.get(user__email=moves).organisation.name == "Other"


def test_a_published_curriculum_stays_since_it_places_no_people(organisation, owner, staff):
    round = sample_round(organisation, "curriculum")
    plan = hand_made_plan(round)
    make_public(plan, owner)
    rows = published(round).rows
    staff.post(f"{round.get_absolute_url()}anonymise/")
    assert is_anonymised(round)
    assert published(round).rows == rows != frozenset()
    assert Store(round).query("courses").first().name in words_on(staff.get(plan.get_absolute_url()))


def test_an_anonymised_round_cannot_be_reopened(round, staff):
    staff.post(f"{round.get_absolute_url()}anonymise/")
    assert staff.post(f"{round.get_absolute_url()}phase/", {"phase": "setup"}).status_code == 409


def test_deleting_a_round_takes_its_mail_and_its_peoples_accounts_along(
    organisation, owner, staff, mailoutbox
):
    round, words = lived_through(organisation, "teaching", owner, staff, mailoutbox)
    staff.post(f"{round.get_absolute_url()}delete/")
    assert traces_of(words) == {}


def test_an_account_that_belongs_nowhere_goes_after_a_month_unless_a_log_names_it(round):
    long_ago = timezone.now() - timedelta(days=31)
    User.objects.create_user("new@example.org")
    User.objects.create_user("stray@example.org", created_at=long_ago)
    log(round, User.objects.create_user("former@example.org", created_at=long_ago), _("Did something."))
    let_pass(0)
    assert {user.email.partition("@")[0] for user in User.objects.all()} == {"olga", "new", "former"}
