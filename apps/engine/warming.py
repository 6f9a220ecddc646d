"""Compiles a kind's inner loops ahead of its first run, by solving a sample with each of its methods."""

from __future__ import annotations

from functools import partial
from typing import Any

from numba.core import event

from apps.engine.planner import Inputs, Planner
from apps.engine.search.state import Options, Search

SIZE, SECONDS = 60, 4
"""The size of the sample, and the time for one search of it."""


def warm_up(planner: Planner[Any, Any]) -> None:
    """Solves a sample with each method, again and again until a search compiles nothing more."""
    dataset = planner.sample(SIZE, seed=1)
    settings = planner.settings.parse({**dataset.settings, **planner.showcase})
    problem = planner.build(planner.complete(Inputs(dataset, settings)))
    for method in planner.methods:
        compiled = True
        while compiled:
            options = Options(SECONDS, workers=2, method=method)
            with event.install_recorder("numba:compile") as recorder:
                planner.solve(
                    problem, Search(planner.levels(problem), partial(planner.evaluate, problem), options)
                )
            compiled = bool(recorder.buffer)
