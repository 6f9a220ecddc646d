import os

from apps.engine import snapshots
from apps.engine.kinds import planner_of
from apps.engine.planner import Inputs
from apps.engine.process import NICENESS, SolverProcess
from apps.engine.search.state import Options


def test_a_search_that_has_a_plan_gives_way_to_the_pages():
    planner, ours = planner_of("holiday"), os.getpriority(os.PRIO_PROCESS, 0)
    snapshot = snapshots.pack(planner, Inputs(planner.sample(100, seed=1), planner.settings.parse({})))
    process = SolverProcess(snapshot, Options(120, method="anneal"))
    try:
        next(message for message in process.messages() if "best" in message)
        assert os.getpriority(os.PRIO_PGRP, process._process.pid) >= NICENESS
    finally:
        process.kill()
    assert os.getpriority(os.PRIO_PROCESS, 0) == ours
