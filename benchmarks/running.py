"""Runs Placet or a peer on one case, as a process of its own, and has the plan checked."""

from __future__ import annotations

import json
import math
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from benchmarks.cases import ALONE, CPSAT, HIGHS, PLAIN_FLAGS, Case

PATIENCE = 45
"""The seconds past its limit after which a process is ended."""


@dataclass
class Run:
    """All times count from the start of the process, so loading and reading are in them."""

    seconds: float
    megabytes: float
    progress: Sequence[tuple[float, float]] = ()
    """The time and value of each better plan."""
    value: float | None = None
    """As the independent checker gives it, for a plan in which it finds no broken rule."""
    bound: float | None = None
    proved: bool = False
    levels: dict[str, float] = field(default_factory=dict)
    frontier: int | None = None
    """How many plans it has."""

    @property
    def first_plan_at(self) -> float | None:
        return self.progress[0][0] if self.progress else None

    def reached_at(self, case: Case) -> float | None:
        """The time from which the value stays at the target or beyond."""
        if case.target is None or self.value is None or not case.reaches(self.value, case.target):
            return None
        if case.zero and self.levels[case.zero]:
            return None
        short = [n for n, (_at, value) in enumerate(self.progress) if not case.reaches(value, case.target)]
        rest = self.progress[max(short, default=-1) + 1 :]
        return rest[0][0] if rest else self.seconds


@dataclass(frozen=True)
class Runner:
    shared: Path
    highs_python: Path
    workers: int

    def offers(self, case: Case, peer: str) -> bool:
        return peer not in (HIGHS, CPSAT) or self._program("peer", case).exists()

    def run(self, case: Case, method: str, seed: int) -> Run:
        limit = case.limit_of(method)
        with tempfile.TemporaryDirectory() as out:
            solve = self._peer if method in (HIGHS, CPSAT) else self._placet
            return solve(case, method, seed, limit, Path(out))

    def _placet(self, case: Case, method: str, seed: int, limit: int, out: Path) -> Run:
        method, workers = ("auto", 1) if method == ALONE else (method, self.workers)
        flags = f"--method {method} --time-limit {limit} --workers {workers} --seed {seed}"
        flags += f" {PLAIN_FLAGS.get(case.kind, '')} {case.flags}" if case.is_plain else f" {case.flags}"
        command = ["-m", "placet", "solve", case.kind, str(self._source(case)), "--out", str(out)]
        run = _timed([sys.executable, *command, *flags.split()], limit, out)
        if not (out / "plan.csv").exists():
            return run
        summary = json.loads((out / "summary.json").read_text())
        points = summary["progress"]
        run.progress = [(point["seconds"], point["value"]) for point in points if point["value"] is not None]
        run.bound, run.levels = summary["bound"], {each["key"]: each["value"] for each in summary["levels"]}
        run.frontier = len(summary["frontier"]["points"]) if "frontier" in summary else None
        run.proved = summary["status"] == "optimal"
        value = self._checked(case, out / "plan.csv")
        run.value = value if value is not None and abs(value - summary["objective"]) < 0.011 else None
        return run

    def _peer(self, case: Case, solver: str, seed: int, limit: int, out: Path) -> Run:
        python, launcher = (
            (self.highs_python, "on_highs") if solver == HIGHS else (sys.executable, "on_cpsat")
        )
        peer = [self._program("peer", case), self._source(case), out / "plan.csv", "--time-limit", limit]
        command = [python, "-B", Path(__file__).parent / "peers" / f"{launcher}.py", seed, *peer]
        started = time.time()
        run = _timed([*map(str, command), *case.flags.split()], limit, out)
        lines = [json.loads(line) for line in (out / "output").read_text().splitlines() if line[:2] == '{"']
        run.progress = [(line["at"] - started, line["value"]) for line in lines if "at" in line]
        if run.progress and "bound" in (last := lines[-1]):
            run.value = self._checked(case, out / "plan.csv")
            run.bound = last["bound"] if math.isfinite(last["bound"]) else None
            run.proved = abs(last["bound"] - last["objective"]) < 0.011
        return run

    def _checked(self, case: Case, plan: Path) -> float | None:
        command = [sys.executable, "-B", self._program("check", case), self._source(case), plan]
        checked = json.loads(subprocess.run(list(map(str, command)), capture_output=True).stdout)
        return None if checked["broken"] else float(checked[case.checked_as])

    def _source(self, case: Case) -> Path:
        return self.shared / "data" / case.kind / case.instance

    def _program(self, role: str, case: Case) -> Path:
        return self.shared / "reference" / f"{role}_{case.kind}.py"


def _timed(command: Sequence[str], limit: int, out: Path) -> Run:
    with (out / "output").open("w") as output:
        started = time.monotonic()
        process = subprocess.Popen(command, stdout=output)
        deadline = threading.Timer(limit + PATIENCE, process.kill)
        deadline.start()
        _pid, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        deadline.cancel()
    return Run(time.monotonic() - started, usage.ru_maxrss / 1024)
