"""Removes from SQLite's files what has been deleted from its tables.

Deleted rows stay in the write-ahead log. Even with `secure_delete`, copies of some also stay in pages that
they once moved out of. So the database is written anew, and its log is emptied.
"""

from __future__ import annotations

import logging
import uuid

from django.core.cache import cache
from django.db import OperationalError, connection, transaction

WAIT_MILLISECONDS = 2000
"""How long to wait for readers. Writers wait meanwhile, and a backup may read for minutes."""

_DUE = "scrubbing-due"

logger = logging.getLogger(__name__)


def scrub_on_commit() -> None:
    """Call it within the transaction that erases. What cannot be done at once is left to the sweeps."""
    if connection.vendor == "sqlite":
        cache.set(_DUE, uuid.uuid4(), None)
        transaction.on_commit(scrub_if_due)


def scrub_if_due() -> None:
    if request := cache.get(_DUE):
        try:
            is_done = _scrub()
        except OperationalError as error:
            logger.warning("Erased data is still in the database's files: %s", error)
            return
        if is_done and cache.get(_DUE) == request:  # or else more was erased meanwhile
            cache.delete(_DUE)


def _scrub() -> bool:
    """Under a long reader, each try would add a copy of the database to the log. So it looks first."""
    if not _empty_log():
        return False
    with connection.cursor() as cursor:
        cursor.execute("VACUUM")
    return _empty_log()


def _empty_log() -> bool:
    with connection.cursor() as cursor:
        [usual_wait] = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute(f"PRAGMA busy_timeout = {WAIT_MILLISECONDS}")
        try:
            is_blocked, *_pages = cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {usual_wait}")
    return not is_blocked
