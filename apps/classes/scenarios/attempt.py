"""One turn of a study's job: solve a few of its scenarios in a child process, and store their outcomes."""

from __future__ import annotations

import time

from django.db.models import QuerySet

from apps.classes.models import Scenario, Study
from apps.classes.scenarios import child
from apps.classes.scenarios.services import BATCH, OPEN, State
from apps.engine.process import SolverProcess
from apps.engine.search.state import Options
from apps.jobs.leases import Lease
from apps.jobs.turns import shutting_down
from apps.rounds.runs.attempt import PATIENCE


def solve_batch(lease: Lease) -> None:
    batch = list(_open(lease)[:BATCH])
    if not batch:
        return
    study, numbers = batch[0].study, [each.number for each in batch]
    lease.update(_open(lease).filter(number__in=numbers), state=State.RUNNING)
    options = Options(study.time_limit, workers=1, seed=study.seed)
    process = SolverProcess(bytes(study.snapshot), options, module=child.__name__, numbers=numbers)
    try:
        _follow(lease, study, process)
    finally:
        process.kill()
    if _running(lease).exists() and not shutting_down.is_set():
        lease.fail()
    elif _open(lease).exists():
        lease.continue_later()


def mark_waiting(lease: Lease) -> None:
    _running(lease).update(state=State.WAITING)


def leave_one_out(lease: Lease) -> None:
    """Only the scenario that was being solved can be to blame, so the job goes on with the others."""
    with lease.writing():
        _open(lease).filter(pk__in=_open(lease).values("pk")[:1]).update(state=State.FAILED)
        lease.continue_later()


def _follow(lease: Lease, study: Study, process: SolverProcess) -> None:
    allowed = 2 * study.time_limit + PATIENCE  # the first of a batch may be solved twice
    deadline = time.monotonic() + allowed
    for message in process.messages():
        if outcome := message.get("outcome"):
            lease.update(
                _running(lease).filter(number=outcome["number"]), state=State.SOLVED, outcome=outcome
            )
            lease.renew(attempts=1)  # the next scenario is tried for the first time
            deadline = time.monotonic() + allowed
        else:
            lease.renew()
        if shutting_down.is_set() or time.monotonic() > deadline or not _running(lease).exists():
            return


def _open(lease: Lease) -> QuerySet[Scenario]:
    return Scenario.objects.filter(job=lease.job, state__in=OPEN).order_by("number")


def _running(lease: Lease) -> QuerySet[Scenario]:
    return Scenario.objects.filter(job=lease.job, state=State.RUNNING)
