"""Picks up, every few seconds, the background work whose worker or message was lost."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable

from django.db import Error, close_old_connections, connection, transaction

SWEEP_SECONDS = 5
RESPITE_SECONDS = 10
"""While the database is away or locked no worker can give a sign of life. Afterwards they get so long."""

logger = logging.getLogger(__name__)


def sweep_for_ever() -> None:
    sweeps = _sweeps()
    while True:
        if not _database_is_prompt():
            _wait_for_the_database()
            time.sleep(RESPITE_SECONDS)
            continue
        for sweep in sweeps:
            try:
                sweep()
            except Exception:
                logger.exception("%s failed, and will be tried again", sweep.__qualname__)
                close_old_connections()
        time.sleep(SWEEP_SECONDS)


def _wait_for_the_database() -> None:
    while not _database_is_prompt():
        time.sleep(SWEEP_SECONDS)


def _database_is_prompt() -> bool:
    started = time.monotonic()
    try:
        close_old_connections()
        with transaction.atomic(), connection.cursor() as cursor:  # on SQLite, this waits for any writer
            cursor.execute("SELECT 1")
    except Error as error:
        logger.warning("The database cannot be reached: %s", error)
        connection.close()
        return False
    return time.monotonic() - started < SWEEP_SECONDS


def _sweeps() -> list[Callable[[], object]]:
    from apps.edits.models import sweep_edits
    from apps.jobs.queues import note_server
    from apps.jobs.services import sweep_jobs
    from apps.rounds.demo import finish_demo
    from apps.rounds.imports.services import sweep_imports
    from apps.rounds.kinds import all_kinds
    from apps.rounds.people.deadlines import sweep_deadlines
    from apps.rounds.privacy.retention import sweep_retention
    from apps.rounds.privacy.scrubbing import scrub_if_due

    common = [note_server, sweep_jobs, sweep_imports, sweep_edits, sweep_retention, scrub_if_due, finish_demo]
    return [*common, sweep_deadlines, *(kind.sweep for kind in all_kinds())]
