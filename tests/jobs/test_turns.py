from apps.jobs.turns import claim, take_turn
from tests.support import sweep_after


def test_an_organisation_s_own_jobs_go_in_their_order_and_each_to_one_worker(job_of):
    jobs = [job_of("Hill"), job_of("Hill")]
    assert [claim("runs").job, claim("runs").job] == jobs
    assert claim("runs") is None


def test_a_worker_takes_nothing_from_another_queue(job_of):
    job_of("Hill")
    assert claim("mail") is None


def test_an_organisation_with_no_job_under_way_goes_before_one_that_was_served_longer_ago(job_of):
    job_of("Hill")
    claim("runs")
    job_of("Lake")
    take_turn("runs")
    job_of("Hill")
    idle = job_of("Lake")
    assert claim("runs").job == idle


def test_on_a_single_worker_organisations_take_turns(job_of):
    served = []
    for name in ("Hill", "Hill", "Hill", "Lake", "Lake"):
        job_of(name, work=lambda lease: served.append(lease.job.organisation.name))
    while take_turn("runs"):
        pass
    assert served == ["Hill", "Lake", "Hill", "Lake", "Hill"]


def test_a_job_that_lost_its_worker_does_not_go_to_the_back(job_of):
    interrupted = job_of("Hill")
    claim("runs")
    job_of("Hill")
    job_of("Lake")
    sweep_after()
    assert claim("runs").job == interrupted


def test_the_spare_place_is_only_for_an_organisation_that_others_have_held_up_for_a_while(job_of):
    job_of("Hill")
    job_of("Hill")
    sweep_after(6)
    assert claim("runs", spare=True) is None
    claim("runs")
    held_up = job_of("Lake")
    assert claim("runs", spare=True) is None
    sweep_after(6)
    assert claim("runs", spare=True).job == held_up
