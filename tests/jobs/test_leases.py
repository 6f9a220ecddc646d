from datetime import timedelta

import pytest
from django.utils import timezone

from apps.jobs import leases
from apps.jobs.leases import Lease, LeaseLost
from apps.jobs.models import Job
from apps.jobs.tasks import work_through
from apps.jobs.turns import claim, take_turn
from benchmarks.servers import until
from tests.support import sweep_after


def test_of_two_workers_that_have_read_the_same_job_one_gets_it(job_of):
    job_of("Hill")
    first, second = Job.objects.get(), Job.objects.get()
    assert Lease.take(first)
    assert Lease.take(second) is None


def test_a_job_that_raises_is_retried_after_pauses_that_double_and_then_given_up(job_of):
    given_up, pauses = [], []
    job_of("Hill", lambda lease: 1 / 0, attempts=4, first_pause=timedelta(minutes=1), give_up=given_up.append)
    work_through("runs")
    while job := Job.objects.first():
        assert not given_up
        pauses.append(round((job.due_at - job.heard_at) / timedelta(minutes=1)))
        sweep_after(3600)
        work_through("runs")
    assert (pauses, len(given_up)) == ([1, 2, 4], 1)


def test_a_lost_message_is_sent_again_once(job_of, woken):
    job_of("Hill")
    assert [woken("runs", lambda s=seconds: sweep_after(s)) for seconds in (20, 20, 20)] == [0, 1, 0]


@pytest.mark.parametrize("succeeded", [False, True])
def test_a_stalled_worker_can_neither_write_nor_end_nor_fail_its_job(job_of, succeeded):
    job_of("Hill")
    stalled = claim("runs")
    sweep_after()
    if succeeded:
        claim("runs")
    before = Job.objects.values().get()
    for write in (stalled.renew, stalled.fail, stalled.continue_later):
        with pytest.raises(LeaseLost):
            write()
    stalled.give_up()
    assert Job.objects.values().get() == before


def test_last_writes_that_break_off_leave_the_job_to_be_retried(job_of):
    def work(lease):
        with lease.ending():
            raise OSError

    job_of("Hill", work)
    take_turn("runs")
    assert Job.objects.values_list("attempts", "token").get() == (1, None)


@pytest.mark.django_db(transaction=True)
def test_work_that_writes_nothing_still_gives_signs_of_life(job_of, monkeypatch):
    monkeypatch.setattr(leases, "HEARTBEAT", timedelta(milliseconds=20))
    job_of("Hill")
    with claim("runs").kept_alive():
        claimed_by = timezone.now()
        assert until(lambda: Job.objects.filter(heard_at__gt=claimed_by).exists())
