import gzip

import pytest
from django.utils import translation
from django.utils.translation import gettext

from apps.holiday.models import Child
from apps.jobs.leases import LeaseLost
from apps.jobs.queues import note_worker
from apps.jobs.tasks import work_through
from apps.jobs.turns import claim
from apps.rounds.lines import encode
from apps.rounds.models import Pin, Plan, Run
from apps.rounds.runs.services import end_run, start_run, stop_run
from apps.rounds.store import Store
from tests.rounds.programme import BEST
from tests.support import round_with, rows_in, sample_round, sweep_after, words_on


@pytest.fixture
def run(round, owner):
    return start_run(round=round, by=owner)


def test_a_run_from_the_page_stores_its_plan_once_however_often_its_task_comes(staff, round):
    form = {"run-time_limit": 20, "run-method": "auto", "objective": "preferences", "at_least": 0}
    page = staff.post(f"{round.get_absolute_url()}plans/runs/new/", form).url
    assert "Waiting for its turn" in words_on(staff.get(page))
    work_through("runs")
    work_through("runs")
    assert rows_in(Plan.objects.get()) == BEST
    assert "Proved to be the best possible Best score after" in words_on(staff.get(page))


def test_plans_are_named_in_the_language_of_whoever_started_the_run(organisation, owner):
    owner.language = "fr"
    owner.save()
    round = sample_round(organisation, "curriculum", size=8)
    start_run(round=round, by=owner, time_limit=30, method="exact")
    work_through("runs")
    with translation.override("fr"):
        label = gettext("Merely balanced")
    assert label != "Merely balanced"
    assert Plan.objects.get(variant="balanced").name.endswith(label)


def test_a_snapshot_holds_no_names(run):
    assert "Zo" not in gzip.decompress(run.snapshot).decode()


def test_a_run_solves_its_snapshot_and_the_plan_is_stale_if_the_data_has_moved_on(staff, round, run):
    staff.post(f"{round.get_absolute_url()}tables/children/{Child.objects.get(name='Zoé').pk}/delete/")
    work_through("runs")
    plan = Plan.objects.get()
    assert rows_in(plan) == {("2", "c")}
    page = words_on(staff.get(plan.get_absolute_url()))
    assert "The data has changed" in page
    assert "best possible" not in page


def test_an_impossible_round_names_who_clashes(staff, round):
    store = Store(round)
    pony = str(store.query("occurrences").get(code="p").key)
    for child in store.pks_of("children"):
        Pin.objects.create(round=round, line=encode(store.kind.planner.plan_table, (child, pony)))
    run = start_run(round=round, by=None)
    work_through("runs")
    page = words_on(staff.get(run.get_absolute_url()))
    assert all(words in page for words in ("No plan can keep all the rules", "Zoé", "Noël", "Pony"))


def test_an_empty_round_cannot_be_run(staff, organisation):
    form = {"run-time_limit": 20, "run-method": "auto"}
    page = staff.post(f"{round_with(organisation, 'holiday').get_absolute_url()}plans/runs/new/", form)
    assert "nothing to plan yet" in words_on(page)


def test_stopping_a_run_that_still_waits_ends_it_at_once(staff, run):
    page = staff.post(f"{run.get_absolute_url()}stop/", follow=True)
    work_through("runs")
    assert "Stopped before a plan was found" in words_on(page)
    assert not Plan.objects.exists()


def test_a_solver_that_crashes_gives_a_clear_failure(staff, run):
    Run.objects.update(snapshot=gzip.compress(b"not a snapshot"))
    work_through("runs")
    assert "The run failed" in words_on(staff.get(run.get_absolute_url()))


def test_a_stalled_worker_cannot_fail_a_run_that_was_queued_again(staff, run):
    stalled = claim("runs")
    Run.objects.update(state="running")
    sweep_after(21)
    with pytest.raises(LeaseLost):
        end_run(lease=stalled, failure="crashed")
    assert "is being taken up again" in words_on(staff.get(run.get_absolute_url()))
    work_through("runs")
    assert rows_in(Plan.objects.get()) == BEST


@pytest.mark.parametrize("second_worker_comes", [True, False])
def test_a_run_fails_clearly_when_a_second_worker_dies_too_or_none_comes(staff, run, second_worker_comes):
    claim("runs")
    sweep_after(21)
    if second_worker_comes:
        note_worker("runs")
        claim("runs")
    sweep_after(21)
    assert "stopped answering" in words_on(staff.get(run.get_absolute_url()))
    assert Run.objects.get().state == "failed"


def test_a_run_that_lost_its_worker_goes_on_waiting_while_the_others_are_only_busy(run):
    claim("runs")
    note_worker("runs")
    sweep_after()
    sweep_after()
    assert Run.objects.get().state == "queued"


def test_a_run_that_was_told_to_stop_is_not_queued_again(run):
    claim("runs")
    stop_run(run=run)
    sweep_after()
    assert Run.objects.get().failure == "lost"
