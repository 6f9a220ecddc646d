"""Celery workers: as a command on Redis, or as threads of the web server when there is no Redis."""

from __future__ import annotations

import logging
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import django
from celery import Celery, signals
from django.conf import settings
from django.db import Error, close_old_connections

from config import broker
from config.celery import app
from config.sweeper import sweep_for_ever

BEAT_SECONDS = 2
SIDE_QUEUES = {"mail": 2, "imports": 1}
"""The queues that must not wait for a solve or for each other, with their threads."""

logger = logging.getLogger(__name__)


def start_beside_the_server() -> None:
    """The server does the sweeping, since it is still there when the last worker is gone."""
    threading.Thread(target=sweep_for_ever, name="sweep", daemon=True).start()
    if not settings.REDIS_URL:
        for queue, threads in {"runs": 1, **SIDE_QUEUES}.items():
            threading.Thread(target=_embedded(queue, threads).start, name=queue, daemon=True).start()
            _stand_by(queue)


def wind_up(**_signal: Any) -> None:
    """Tells this process's runs to end now, with the best plan that they have."""
    from apps.jobs.turns import shutting_down

    shutting_down.set()


def work(queue: str | None, concurrency: int) -> None:
    """Serves one queue, or without one all: each side queue from a process that ends with this one."""
    django.setup()
    signals.worker_shutting_down.connect(wind_up)
    if queue:
        _serve(queue, SIDE_QUEUES.get(queue, concurrency))
        return
    ended = threading.Event()
    for side in SIDE_QUEUES:
        threading.Thread(target=_keep_serving, args=[side, ended], name=side).start()
    try:
        _serve("runs", concurrency)
    finally:
        ended.set()


def missing_here(queue: str | None) -> list[str]:
    django.setup()

    from apps.jobs.queues import QUEUES, has_worker

    return [each for each in ([queue] if queue else QUEUES) if not has_worker(each, here=True)]


def work_for_parent(queue: str) -> None:
    def end_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        os.kill(os.getpid(), signal.SIGTERM)

    threading.Thread(target=end_with_parent, daemon=True).start()
    work(queue, SIDE_QUEUES[queue])


def _embedded(queue: str, threads: int) -> Any:
    """A worker selects its queues on its app, so each one in this process needs its own."""
    own = Celery(queue, set_as_current=False)
    own.config_from_object("django.conf:settings", namespace="CELERY")
    own.autodiscover_tasks()
    return own.WorkController(**_options(queue, threads), prefetch_multiplier=0)


def _environment() -> dict[str, str]:
    return {**os.environ, "PLACET_DATA_DIR": str(settings.DATA_DIR)}


def _serve(queue: str, threads: int) -> None:
    print(f"Placet is working on the queue “{queue}”.", flush=True)
    broker.mend()
    _stand_by(queue)
    app.Worker(**_options(queue, threads), quiet=True, redirect_stdouts=False).start()


def _options(queue: str, threads: int) -> dict[str, Any]:
    """Threads are enough, since each solve has a process of its own."""
    return {
        "hostname": f"{queue}-{os.getpid()}@{socket.gethostname()}",
        "queues": [queue],
        "pool_cls": "threads",
        "concurrency": threads,
        "without_gossip": True,
        "without_heartbeat": True,
        "without_mingle": True,
    }


def _stand_by(queue: str) -> None:
    """What a queue's worker does besides its tasks."""
    threading.Thread(target=_be_present, args=[queue], name=f"{queue}-presence", daemon=True).start()
    if queue == "runs":
        threading.Thread(target=_keep_a_spare_place, name="spare", daemon=True).start()


def _be_present(queue: str) -> None:
    from apps.jobs.queues import note_worker

    while True:
        try:
            note_worker(queue)
        except OSError as error:
            logger.warning("The cache cannot be written: %s", error)
        time.sleep(BEAT_SECONDS)


def _keep_a_spare_place() -> None:
    from apps.jobs.turns import shutting_down, take_turn

    def look() -> None:
        try:
            close_old_connections()
            take_turn("runs", spare=True)
        except Error as error:
            logger.warning("The database cannot be reached: %s", error)
        except Exception:
            logger.exception("A run in the spare place broke off")

    # The process waits for a pool's thread when it ends, so that the run can store its plan.
    with ThreadPoolExecutor(1) as place, suppress(RuntimeError):
        while not shutting_down.wait(BEAT_SECONDS):
            place.submit(look).result()


def _keep_serving(queue: str, ended: threading.Event) -> None:
    """Serves a side queue from a process of its own, and replaces that process if it dies.

    One Celery worker gives all its queues one pool, in which mail would wait behind solves. `celery multi`
    starts several, but detaches them and replaces none.
    """
    command = [sys.executable, "-c", f"from config.workers import work_for_parent as w; w({queue!r})"]
    while not ended.is_set():
        with subprocess.Popen(
            command, cwd=settings.BASE_DIR, stdin=subprocess.PIPE, env=_environment(), start_new_session=True
        ) as child:
            while not ended.wait(BEAT_SECONDS):
                if child.poll() is not None:
                    logger.warning("The worker of the queue %s has ended, and is started anew", queue)
                    break
