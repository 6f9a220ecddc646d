"""Every write route does a thing once for one `Idempotency-Key`."""

import re

import pytest
from django.conf import settings
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from apps.api import endpoints
from apps.jobs.tasks import work_through
from apps.rounds.models import Round
from tests.api.clients import filled, furnish
from tests.api.test_access import addresses

KEY = {"Idempotency-Key": "first"}


def test_a_retry_gets_the_first_reply(api):
    replies = [api.send("post", "holiday/rounds/", {"name": "Autumn"}, headers=KEY) for _time in range(2)]
    assert Round.objects.count() == 1
    assert [(r.status_code, r["Location"], r.json()) for r in replies[:1]] == [
        (r.status_code, r["Location"], r.json()) for r in replies[1:]
    ]


def test_a_key_cannot_be_used_for_another_request_but_another_token_has_its_own(api, member, owner):
    api.send("post", "holiday/rounds/", {"name": "Autumn"}, headers=KEY)
    assert api.send("post", "holiday/rounds/", {"name": "Spring"}, headers=KEY).status_code == 409
    assert (
        member(owner.email).send("post", "holiday/rounds/", {"name": "Spring"}, headers=KEY).status_code
        == 201
    )


def test_a_refused_request_leaves_its_key_free(api):
    assert api.send("post", "holiday/rounds/", {}, headers=KEY).status_code == 400
    assert api.send("post", "holiday/rounds/", {"name": "Autumn"}, headers=KEY).status_code == 201


def test_a_retry_of_a_deletion_is_told_that_it_worked(api):
    row = filled(api, "holiday") + "tables/children/2/"
    assert [api.send("delete", row, headers=KEY).status_code for _time in range(2)] == [204, 204]


@pytest.mark.parametrize("kind", settings.KINDS)
def test_every_write_route_takes_the_lock_and_a_key_before_it_reads_its_body(api, kind, monkeypatch):
    known, wrong, locks = furnish(api, kind), [], []
    locked = endpoints.locked
    monkeypatch.setattr(endpoints, "locked", lambda round, **how: locks.append(round) or locked(round, **how))
    for _who, method, address in (each for each in addresses(kind, known) if each[1] != "get"):
        locks.clear()
        connection.queries_log.clear()
        with transaction.atomic(), CaptureQueriesContext(connection) as queries:
            files = address.endswith(("/imports/", "/upload/"))
            reply = api.send(method, address, **{"data" if files else "body": {}}, headers=KEY)
            transaction.set_rollback(True)
        has_key = any('INSERT INTO "edits_receipt"' in each["sql"] for each in queries)
        starts_run = address.endswith(("/runs/", "/trials/", "/again/"))  # these have retries of their own
        if not (has_key or starts_run) or bool(locks) != bool(re.search(r"/rounds/\d+/", address)):
            wrong.append((method, address, reply.status_code))
    assert wrong == []


def test_a_retry_of_a_run_with_its_remedy_applies_it_and_starts_it_once(api):
    round = filled(api, "holiday")
    wishes = api.list(round + "tables/preferences/")
    api.post(
        round + "pins/", added=[{name: each[name] for name in ("child", "occurrence")} for each in wishes]
    )
    failed = api.post(round + "runs/", time_limit=5)["url"]
    work_through("runs")
    body = {"remedy": api.get(failed)["conflicts"][0]["remedies"][0]["remedy"]}
    first, retry = (api.send("post", failed + "again/", body, headers=KEY) for _time in range(2))
    assert (first.status_code, retry.json()["id"]) == (202, first.json()["id"])
    assert api.send("post", failed + "again/", body).status_code == 409
