"""Waking workers, and knowing that there are any. Rows say what is to be done, so a message may be lost."""

from __future__ import annotations

import logging
import socket
import time

from celery import current_app
from django.core.cache import cache
from django.db import transaction
from kombu.exceptions import OperationalError

QUEUES = ("runs", "mail", "imports")
TASK = "placet.work"

PRESENT_SECONDS = 15
"""For so long after its last sign of life a worker counts as there."""

PAUSE_SECONDS = 5
"""A broker that is away is left alone for so long, or a thousand mails would each wait for it."""

_SERVER = "server"

logger = logging.getLogger(__name__)
_paused_until = 0.0


def wake(queue: str) -> None:
    """Wakes a worker once the transaction is committed. If the broker is away, a sweep does so later."""

    def send() -> None:
        global _paused_until
        if time.monotonic() < _paused_until:
            return
        try:
            current_app.send_task(TASK, [queue], queue=queue)
        except OperationalError:
            _paused_until = time.monotonic() + PAUSE_SECONDS
            logger.warning("The broker cannot be reached, so a worker of %s will be woken later", queue)

    transaction.on_commit(send, robust=True)


def note_worker(queue: str) -> None:
    cache.set_many({_key(queue, here): True for here in (False, True)}, PRESENT_SECONDS)


def has_worker(queue: str, *, here: bool = False) -> bool:
    """With `here`, only this machine's workers count."""
    return bool(cache.get(_key(queue, here)))


def note_server() -> None:
    cache.set(_SERVER, True, PRESENT_SECONDS)


def anything_is_running() -> bool:
    """Whether a server or a worker has lately given a sign of life."""
    return bool(cache.get(_SERVER)) or any(map(has_worker, QUEUES))


def _key(queue: str, here: bool) -> str:
    return f"worker:{queue}:{socket.gethostname() if here else ''}"
