"""Redis and the database go away."""

from datetime import datetime

import pytest

from benchmarks.servers import until
from tests.faults.sites import SMALL, Person

pytestmark = pytest.mark.faults


def test_what_was_queued_is_done_although_redis_loses_its_data(production, redis):
    owner = production.found("Hill", SMALL)
    run = owner.starts_a_run()
    owner.submits("planners/", {"email": "pia@example.org"})
    redis.stop()
    redis.start()
    production.add_worker()
    run.wait_for_the_end()
    assert run.outcome == ("finished", 1, [True])
    assert production.link_mailed_to("pia@example.org")


def test_pages_and_runs_go_on_while_redis_is_away_and_the_workers_find_it_again(staffed, redis):
    owner = staffed.found("Hill")
    running = owner.starts_a_long_run()
    running.wait_for_a_plan()
    redis.stop()
    health = staffed.health()
    assert (health["status"], health["checks"]["broker"]) == ("degraded", False)
    Person(staffed).submits("/accounts/login/code/", {"email": "hill@example.org"})
    assert staffed.code_mailed_to("hill@example.org")
    owner.submits("planners/", {"email": "pia@example.org"})
    waiting = owner.starts_a_run()
    running.stop()

    redis.start()
    waiting.wait_for_the_end()
    assert running.outcome == waiting.outcome == ("finished", 1, [True])
    assert staffed.link_mailed_to("pia@example.org")
    until(lambda: staffed.health()["status"] == "ok", "good health")


def test_a_run_outlasts_a_crash_of_the_database_that_is_longer_than_its_heartbeat_allows(staffed, postgres):
    owner = staffed.found("Hill")
    run = owner.starts_a_long_run()
    run.wait_for_a_plan()
    postgres.stop()
    try:
        health = owner.request("GET", "/healthz")
        assert (health.status_code, health.json()["status"]) == (503, "down")
        assert owner.request("GET", "").status_code == 500

        def seconds_of_failed_sweeps():
            failed = [each for each in staffed.logged("The database") if each["logger"] == "config.sweeper"]
            times = [datetime.fromisoformat(each["time"]) for each in failed]
            return (times[-1] - times[0]).total_seconds() if times else 0

        until(lambda: seconds_of_failed_sweeps() >= 25, "half a minute without the database")
    finally:
        postgres.start()
    back = run["job__heard_at"]
    until(lambda: run["job__heard_at"] > back, "a sign of life")
    run.stop()
    assert run.outcome == ("finished", 1, [True])


def test_a_search_that_ends_while_the_database_is_away_stores_its_plan_afterwards(staffed, postgres):
    run = staffed.found("Hill").starts_a_run(20, "anneal")
    until(lambda: run.workers, "the run to start")
    postgres.stop()
    try:
        until(lambda: staffed.logged("A finished search waits for the database"))
    finally:
        postgres.start()
    run.wait_for_the_end()
    assert run.outcome == ("finished", 1, [True])
