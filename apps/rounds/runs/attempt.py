"""One worker's attempt at a run: watch the solver's process, and keep the row up to date."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection

from apps.engine.process import SolverProcess
from apps.engine.search.state import Options, cores
from apps.jobs.leases import Lease
from apps.jobs.turns import shutting_down
from apps.rounds.models import Run
from apps.rounds.runs.key_order import KeyOrder
from apps.rounds.runs.services import end_run

PATIENCE = 60
"""The seconds that a solver may take beyond its limit, or after a stop, before it is killed."""

LONGEST_OUTAGE = 600
"""The seconds for which a finished search holds its result while the database is away."""

T = TypeVar("T")

logger = logging.getLogger(__name__)


def solve(lease: Lease) -> None:
    run = Run.objects.filter(job=lease.job).first()
    if run is None:
        return
    _save(lease, {})
    facts = {"run": run.pk, "attempt": lease.job.attempts}
    options = Options(run.time_limit, settings.RUN_CORES or cores(), run.seed, run.method)
    keys, start = KeyOrder(run.round), run.best["plans"][0]["rows"] if run.best else None
    process = SolverProcess(keys.snapshot_to_solver(bytes(run.snapshot)), options, keys.to_solver(start))
    logger.info("Took up a run", extra=facts)
    try:
        failure = "" if _follow(lease, run, process, keys) else Run.Failure.CRASHED
    finally:
        process.kill()
    _insist(lambda: end_run(lease=lease, failure=failure))
    if failure:
        logger.warning("A search broke off", extra=facts)
    else:
        logger.info("Finished a run", extra=facts)


def mark_queued(lease: Lease) -> None:
    Run.objects.filter(job=lease.job).update(state=Run.State.QUEUED)


def give_up(lease: Lease) -> None:
    end_run(lease=lease, failure=Run.Failure.LOST)


def _follow(lease: Lease, run: Run, process: SolverProcess, keys: KeyOrder) -> bool:
    """True if the search came to a proper end, and its result is saved."""
    deadline = time.monotonic() + run.time_limit + PATIENCE
    unsaved: dict[str, Any] = {}
    for message in map(keys.from_solver, process.messages()):
        unsaved |= {field: message[part] for part, field in _FIELDS.items() if part in message}
        if message.get("final"):
            return _insist(partial(_save, lease, unsaved))
        stop = shutting_down.is_set()
        try:
            if not _save(lease, unsaved):
                return False
            unsaved.clear()
            stop = stop or lease.stop_requested
        except _AWAY:
            logger.warning("A run cannot reach the database, and goes on", extra={"run": run.pk})
            connection.close()
        if stop:
            process.stop()
            deadline = min(deadline, time.monotonic() + PATIENCE)
        if time.monotonic() > deadline and process.is_drained:
            break
    return False


def _save(lease: Lease, fields: dict[str, Any]) -> bool:
    """Marks the run as running, with these fields. False if it has been deleted."""
    return bool(lease.update(Run.objects.all(), state=Run.State.RUNNING, **fields))


def _insist(write: Callable[[], T]) -> T:
    """A result that took an hour to find is worth waiting for the database."""
    deadline = time.monotonic() + LONGEST_OUTAGE
    while True:
        try:
            return write()
        except _AWAY:
            if shutting_down.is_set() or time.monotonic() > deadline:
                raise
            logger.warning("A finished search waits for the database")
            connection.close()
            time.sleep(1)


_AWAY = (OperationalError, InterfaceError)
_FIELDS = {"reading": "progress", "best": "best"}
