"""Runs a peer on CP-SAT with its default parameters, by standing in for the `highspy` that it imports."""

from __future__ import annotations

import json
import re
import runpy
import sys
import time
from collections.abc import Sequence
from datetime import timedelta
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from ortools.math_opt.python import mathopt

from apps.engine.search.linear import model_proto
from apps.engine.search.programs import Builder, Floats, Indices

WORKERS = 2
_BETTER_PLAN = re.compile(r"#\d+\s+\S+s\s+best:(\S+)")


class Highs:
    """The calls of `highspy.Highs` that the peers make. They give all columns at once, and maximise."""

    def __init__(self, seed: int) -> None:
        self.builder = Builder()
        self.parameters = mathopt.SolveParameters(threads=WORKERS, random_seed=seed)

    def setOptionValue(self, name: str, value: Any) -> None:
        if name == "time_limit":
            self.parameters.time_limit = timedelta(seconds=value)

    def addVars(self, count: int, lowers: Floats, uppers: Floats) -> None:
        self.builder.lower, self.builder.upper = lowers.tolist(), uppers.tolist()

    def changeColsCost(self, count: int, columns: Indices, gains: Floats) -> None:
        self.gains = gains

    def changeColsIntegrality(self, count: int, columns: Indices, flags: Indices) -> None:
        self.builder.integer = flags.astype(bool).tolist()

    def addRow(self, lower: float, upper: float, count: int, columns: Indices, coefficients: Floats) -> None:
        self.builder.row(
            dict(zip(columns.tolist(), coefficients.tolist(), strict=True)), lower=lower, upper=upper
        )

    def changeObjectiveSense(self, sense: None) -> None:
        self.program = self.builder.program().maximising(self.gains)

    def run(self) -> None:
        self.model = mathopt.Model.from_model_proto(model_proto(self.program, relaxed=False))
        solver = mathopt.SolverType.CP_SAT
        self.result = mathopt.solve(self.model, solver, params=self.parameters, msg_cb=_announce)

    def getInfo(self) -> SimpleNamespace:
        bounds = self.result.termination.objective_bounds
        return SimpleNamespace(objective_function_value=bounds.primal_bound, mip_dual_bound=bounds.dual_bound)

    def getSolution(self) -> SimpleNamespace:
        if not self.result.has_primal_feasible_solution():
            return SimpleNamespace(col_value=self.builder.lower)
        return SimpleNamespace(col_value=self.result.variable_values(list(self.model.variables())))


def _announce(lines: Sequence[str]) -> None:
    for found in filter(None, map(_BETTER_PLAN.match, lines)):
        print(json.dumps({"at": time.time(), "value": float(found[1])}), flush=True)


def main(seed: int, peer: str, *arguments: str) -> None:
    stand_in: Any = SimpleNamespace(Highs=partial(Highs, seed), ObjSense=SimpleNamespace(kMaximize=None))
    sys.modules["highspy"] = stand_in
    sys.argv, sys.path[0] = [peer, *arguments], str(Path(peer).parent)
    runpy.run_path(peer, run_name="__main__")


if __name__ == "__main__":
    main(int(sys.argv[1]), *sys.argv[2:])
