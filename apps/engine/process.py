"""A solve in a process of its own, so that no crash and no long hold on the GIL reaches its parent.

The parent writes one line of JSON and reads lines of JSON. Closing the child's input stops the search,
which is also what happens if the parent dies.
"""

from __future__ import annotations

import base64
import json
import logging
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any, NoReturn

from apps.engine import snapshots
from apps.engine.planner import Inputs, Planner
from apps.engine.plans import Rows
from apps.engine.remedies import with_tried_remedies
from apps.engine.report.blocks import Figure
from apps.engine.search.state import Best, Options, Search
from apps.engine.solving import Result, solve
from apps.engine.stored import Reading, figures_to_json, standings_to_json
from apps.logs import log_to_stderr
from apps.text import Text, to_json

REPORT_SECONDS, SAVE_SECONDS = 0.5, 3.0
"""How often the parent is sent the progress, and how often a better plan, which costs more to store."""
NICENESS = 15
HEAD_START_SECONDS = 10.0
"""A search keeps its priority until its first plan, or for this long, so that a busy machine gets a plan."""


class SolverProcess:
    """Starts a child process that solves, and reads its messages.

    Each message has a `reading`, some have a new `best`, and the last is `final`.
    """

    def __init__(
        self,
        snapshot: bytes,
        options: Options,
        start: list[Any] | None = None,
        *,
        module: str = __name__,
        **more: Any,
    ) -> None:
        """Another `module` calls `serve` with work of its own, and finds `more` in its request."""
        self._process = subprocess.Popen(
            [sys.executable, "-m", module],
            cwd=Path(__file__).resolve().parents[2],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Ctrl-C is for the parent, which then stops the search in good order. A session of its own
            # would do that too, but Linux shares the cores evenly between sessions, however nice they are.
            process_group=0,
        )
        self._messages: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        request = {
            "snapshot": base64.b64encode(snapshot).decode(),
            "options": asdict(options),
            "start": start,
            **more,
        }
        assert self._process.stdin
        with suppress(OSError):  # a child that has died at once shows as one that says nothing
            self._process.stdin.write(json.dumps(request).encode() + b"\n")
            self._process.stdin.flush()
        threading.Thread(target=self._listen, daemon=True).start()

    def messages(self) -> Iterator[dict[str, Any]]:
        """Yields the child's messages until it ends. A silent child gives an empty one every second."""
        while True:
            try:
                message = self._messages.get(timeout=1)
            except queue.Empty:
                message = {}
            if message is None:
                return
            yield message

    @property
    def is_drained(self) -> bool:
        """Whether every message so far has been read."""
        return self._messages.empty()

    def stop(self) -> None:
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()

    def kill(self) -> None:
        self._process.kill()
        self.stop()
        self._process.wait()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as lines, suppress(ValueError):  # a crash may cut the last line short
            for line in lines:
                self._messages.put(json.loads(line))
        self._messages.put(None)


class _Reporter:
    """Sends the parent a search's progress, and from time to time its best plan."""

    def __init__(self, job: Job) -> None:
        self._planner, self._problem, self._send = job.planner, job.problem, job.send
        self._pins = len(job.inputs.pins | job.inputs.forced) + len(job.inputs.closed)
        self._saved: Best | None = None
        self._figures: list[Figure] = []
        self._next_report = self._next_save = 0.0

    def watch(self, search: Search) -> None:
        if search.seconds >= self._next_report:
            self.send(Result.of(search), final=False)
            self._next_report = search.seconds + REPORT_SECONDS

    def send(self, result: Result, *, final: bool) -> None:
        message: dict[str, Any] = {"final": final}
        due = result.best is not self._saved and result.seconds >= self._next_save
        if result.best and (final or due):
            _lower_priority()
            self._saved, self._next_save = result.best, result.seconds + SAVE_SECONDS
            self._figures = self._headline(result.best.rows)
            others = (
                [self._plan(each.rows, each.key, each.label) for each in result.alternatives] if final else []
            )
            message["best"] = {
                "plans": [self._plan(result.best.rows), *others],
                "standings": standings_to_json(result.standings),
                "notes": {**result.notes, "pins": self._pins},
            }
        reading = Reading(
            result.status, result.seconds, result.history, result.standings, self._figures, result.conflicts
        )
        self._send(message | {"reading": reading.to_json()})

    def _headline(self, rows: Rows) -> list[Figure]:
        return list(self._planner.headline(self._problem, self._planner.arrange(self._problem, rows)))

    def _plan(self, rows: Rows, key: str = "", label: Text | None = None) -> dict[str, Any]:
        figures = figures_to_json(self._headline(rows) if label else self._figures)
        return {"key": key, "label": to_json(label), "rows": snapshots.rows_to_json(rows), "figures": figures}


@dataclass(frozen=True)
class Job:
    """What the child process was asked to do, with the means to answer its parent."""

    planner: Planner[Any, Any]
    problem: Any
    inputs: Inputs
    options: Options
    request: Mapping[str, Any]
    send: Callable[[Mapping[str, Any]], None]
    stopped: Callable[[], bool]


def serve(work: Callable[[Job], None]) -> NoReturn:
    """Reads the parent's request, does the work and ends the process."""
    log_to_stderr()
    code = 1
    try:
        work(_receive())
        code = 0
    except BrokenPipeError:
        pass
    except BaseException:
        logging.getLogger("apps.engine").exception("The search broke off")
    os._exit(code)  # without waiting for threads that are in native code


def _receive() -> Job:
    channel = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # whatever a native solver prints must not pass for a message
    threading.Timer(HEAD_START_SECONDS, _lower_priority).start()
    request = json.loads(sys.stdin.buffer.readline())
    listener = threading.Thread(target=sys.stdin.buffer.read, daemon=True)
    listener.start()
    planner, inputs = snapshots.unpack(base64.b64decode(request["snapshot"]))
    return Job(
        planner,
        planner.build(inputs),
        inputs,
        Options(**request["options"]),
        request,
        send=lambda message: print(json.dumps(message), file=channel, flush=True),
        stopped=lambda: not listener.is_alive(),
    )


@cache
def _lower_priority() -> None:
    """Lowers the process's priority, so that pages come first.

    It goes through the process group, since on Linux each thread has a priority of its own.
    """
    if hasattr(os, "setpriority"):
        with suppress(OSError):
            os.setpriority(os.PRIO_PGRP, os.getpid(), NICENESS)


def _solve(job: Job) -> None:
    reporter = _Reporter(job)

    def watch(search: Search) -> None:
        if job.stopped():
            search.stop()
        reporter.watch(search)

    start = None if job.request["start"] is None else snapshots.rows_from_json(job.request["start"])
    result = solve(job.planner, job.problem, job.options, watch, start=start)
    reporter.send(with_tried_remedies(job.planner, job.inputs, result, job.options, job.stopped), final=True)


if __name__ == "__main__":
    serve(_solve)
