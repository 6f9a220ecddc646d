import os
import signal

import pytest

from benchmarks.servers import until
from tests.faults.sites import SMALL, Person

pytestmark = pytest.mark.faults


def test_another_worker_takes_over_from_one_that_is_killed(staffed):
    run = staffed.found("Hill").starts_a_long_run()
    run.wait_for_a_plan()
    first = staffed.worker
    staffed.add_worker()
    until(lambda: staffed.output.count("working on the queue “runs”") == 2, "the second worker")
    first.kill()
    until(lambda: len(run.workers) == 2, "the second attempt")
    run.stop()
    assert run.workers == [first.pid, staffed.worker.pid]
    assert run.outcome == ("finished", 2, [True])


def test_a_run_whose_only_worker_is_killed_fails_clearly_and_keeps_its_best_plan(staffed):
    owner = staffed.found("Hill")
    run = owner.starts_a_long_run()
    run.wait_for_a_plan()
    assert staffed.start("worker", "--check").wait() == 0
    staffed.worker.kill()
    run.wait_for_the_end()
    assert run.outcome == ("failed", 1, [True])
    assert "stopped answering. The best plan found until then was kept." in owner.reads(run.path)

    until(lambda: not staffed.health()["checks"]["mail_worker"], "the side queues to end with their parent")
    assert staffed.health()["checks"]["runs_worker"] is False
    assert staffed.start("worker", "--check").wait() == 1
    assert [owner.request("GET", path).status_code for path in ("/healthz", "/healthz?strict")] == [200, 503]


def test_a_worker_that_stalls_and_comes_back_cannot_undo_its_successor(staffed):
    run = staffed.found("Hill").starts_a_long_run()
    run.wait_for_a_plan()
    first = staffed.worker
    staffed.add_worker()
    until(lambda: staffed.output.count("working on the queue “runs”") == 2, "the second worker")
    first.send_signal(signal.SIGSTOP)
    try:
        until(lambda: len(run.workers) == 2, "the second attempt")
    finally:
        first.send_signal(signal.SIGCONT)
    until(lambda: staffed.logged("A job (run) was taken from this worker"), "the first worker to give up")
    assert run["state"] == "running"
    run.stop()
    assert run.outcome == ("finished", 2, [True])


def test_a_worker_that_is_stopped_in_good_order_stores_its_plan_first(staffed):
    run = staffed.found("Hill").starts_a_long_run()
    run.wait_for_a_plan()
    staffed.worker.terminate()
    assert staffed.worker.wait() == 0
    assert run.outcome == ("finished", 1, [True])


def test_tasks_that_are_delivered_twice_do_their_work_once(production):
    owner = production.found("Hill", SMALL)
    run = owner.starts_a_run()
    owner.submits("planners/", {"email": "pia@example.org"})
    for _again in range(3):
        production.inside("wake", "runs")
        production.inside("wake", "mail")
    production.start("worker", "--concurrency", "2")
    run.wait_for_the_end()

    # The queues keep their order, so what is sent now comes after all the copies.
    owner.submits("planners/", {"email": "last@example.org"})
    production.link_mailed_to("last@example.org")
    owner.starts_a_run().wait_for_the_end()
    assert run.outcome == ("finished", 1, [True])
    assert production.output.count("To: pia@example.org") == 1


def test_two_workers_share_a_queue_and_one_organisation_holds_up_nobody(staffed):
    workers = {staffed.worker.pid, staffed.start("worker").pid}
    hill, lake = staffed.found("Hill"), staffed.found("Lake", SMALL)
    long_runs = [hill.starts_a_long_run() for _each in range(3)]
    until(lambda: long_runs[0].workers and long_runs[1].workers, "both workers to be busy")
    assert {*long_runs[0].workers, *long_runs[1].workers} == workers

    Person(staffed).submits("/accounts/login/code/", {"email": "lake@example.org"})
    staffed.code_mailed_to("lake@example.org")
    lake.submits("planners/", {"email": "pia@example.org"})
    staffed.link_mailed_to("pia@example.org")
    short = lake.starts_a_run()
    short.wait_for_the_end()
    assert short.outcome == ("finished", 1, [True])
    assert [run["state"] for run in long_runs] == ["running", "running", "queued"]

    long_runs[0].stop()
    until(lambda: long_runs[2].workers, "the third run to have its turn")


def test_a_worker_replaces_its_mail_process_if_that_dies(staffed):
    owner = staffed.found("Hill", size=0)
    owner.submits("planners/", {"email": "pia@example.org"})
    (sent,) = until(lambda: staffed.logged("Printed a mail"))
    os.kill(sent["process"], signal.SIGKILL)
    owner.submits("planners/", {"email": "paul@example.org"})
    assert staffed.link_mailed_to("paul@example.org")
