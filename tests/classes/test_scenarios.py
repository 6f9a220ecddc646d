import pytest
from django_scopes import scope

from apps.accounts.services import found_organisation
from apps.classes.models import Scenario, Study
from apps.classes.scenarios.services import start_study
from apps.jobs.leases import LeaseLost
from apps.jobs.models import Job
from apps.jobs.tasks import work_through
from apps.jobs.turns import claim, take_turn
from apps.rounds.runs.services import start_run
from tests.classes.school import page, submit
from tests.support import round_with, sweep_after, words_on

# With groups of two, level 1 needs one group, or two if Cleo joins it.
TABLES = {
    "students": "name,level\nAna,1\nBen,1\nCleo,1 or 2\nDan,2\n",
    "classes": "id,max_size\nA,2\nB,2\n",
    "groups": "column,value,max_size\nlevel,1,2\n",
}


@pytest.fixture
def round(organisation):
    return round_with(organisation, "classes", **TABLES)


def states():
    return list(Scenario.objects.order_by("number").values_list("state", flat=True))


def test_scenarios_are_shared_out_as_jobs_and_give_their_ranges(staff, round, woken):
    assert woken("runs", lambda: start_study(round=round, by=None, count=8, seed=1)) == 2
    study = Study.objects.get()
    take_turn("runs")
    assert "Done: 4 of 8." in words_on(staff.get(study.get_absolute_url()))
    take_turn("runs")
    assert not Job.objects.exists()
    shown = words_on(staff.get(study.get_absolute_url()))
    assert "Imbalance 0 to 1" in shown
    assert "Teaching groups 1 to 2" in shown


def test_a_large_study_lets_a_later_run_go_before_its_further_batches(round, monkeypatch):
    monkeypatch.setattr("apps.classes.scenarios.services.MOST_JOBS", 1)
    start_study(round=round, by=None, count=5)
    run = start_run(round=round, by=None)
    take_turn("runs")
    assert states() == ["solved"] * 4 + ["waiting"]
    assert claim("runs").job == run.job
    work_through("runs")
    assert states() == ["solved"] * 5


@pytest.mark.parametrize("spare", [False, True])
def test_a_study_waits_its_organisation_s_turn(round, owner, spare):
    start_study(round=round, by=None, count=40)
    claim("runs")
    with scope(organisation=(other := found_organisation(name="Hill", owner=owner))):
        run = start_run(round=round_with(other, "classes", **TABLES), by=None)
    sweep_after(6)
    assert claim("runs", spare=spare).job == run.job


def test_a_lost_worker_is_replaced_once_and_can_write_nothing_afterwards(staff, round):
    study = start_study(round=round, by=None, count=1)
    stalled = claim("runs")
    sweep_after()
    assert claim("runs")
    with pytest.raises(LeaseLost):
        stalled.type.work(stalled)
    assert states() == ["waiting"]
    sweep_after()
    assert "1 scenario broke off twice" in words_on(staff.get(study.get_absolute_url()))


def test_a_crash_is_blamed_on_one_scenario_of_its_batch(round):
    start_study(round=round, by=None, count=2)
    Study.objects.update(snapshot=b"not a snapshot")
    take_turn("runs")
    assert states() == ["waiting", "waiting"]
    take_turn("runs")
    assert states() == ["failed", "waiting"]
    take_turn("runs")
    assert states() == ["failed", "waiting"]


def test_a_stopped_study_is_left_alone_and_makes_way_for_the_next(staff, round):
    submit(staff, page(round, "scenarios"), count=2)
    assert submit(staff, page(round, "scenarios")).status_code == 409
    study = Study.objects.get()
    assert "Stopped after 0 of 2" in words_on(staff.post(page(round, "stop_study", study.pk), follow=True))
    work_through("runs")
    assert states() == ["stopped", "stopped"]
    assert "Trying scenarios" in words_on(submit(staff, page(round, "scenarios")))
