"""The process in which a worker's batch of scenarios is solved."""

from __future__ import annotations

from apps.classes.solver.search.scenarios import solve_scenario
from apps.engine.process import Job, serve
from apps.engine.solving import Status


def solve_batch(job: Job) -> None:
    for position, number in enumerate(job.request["numbers"]):
        if job.stopped():
            return
        outcome = solve_scenario(job.problem, number, job.options)
        if position == 0 and outcome["status"] in (Status.FEASIBLE, Status.UNKNOWN):
            # Its time went into loading the solvers, which would make it look worse than the others.
            outcome = solve_scenario(job.problem, number, job.options)
        job.send({"outcome": outcome})


if __name__ == "__main__":
    serve(solve_batch)
