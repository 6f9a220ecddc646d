"""Several processes that do the same work, since one process of Python uses only one core.

Waitress has no such supervisor. Gunicorn has one, but does not run on Windows, and needs a buffering proxy
against slow clients, whereas `placet serve` may stand alone.
"""

from __future__ import annotations

import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.process import BaseProcess

CAN_FORK = "fork" in multiprocessing.get_all_start_methods()

logger = logging.getLogger(__name__)


def keep_running(work: Callable[[], None], count: int) -> None:
    """Replaces those that end, until it is interrupted. The caller must have no thread and no connection."""

    def start() -> BaseProcess:
        process = multiprocessing.get_context("fork").Process(target=_work_for_parent, args=[work])
        process.start()
        return process

    running: list[BaseProcess] = []
    try:
        with suppress(KeyboardInterrupt):
            running.extend(start() for _each in range(count))
            while True:
                time.sleep(1)
                for place, process in enumerate(running):
                    if not process.is_alive():
                        logger.warning("A process of the server has ended, and is started anew")
                        running[place] = start()
    finally:
        for process in running:
            process.terminate()
        for process in running:
            process.join()


def _work_for_parent(work: Callable[[], None]) -> None:
    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then ends this process
    threading.Thread(target=end_with_parent, daemon=True).start()
    with suppress(KeyboardInterrupt):
        work()
