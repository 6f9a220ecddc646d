from apps.classes.scenarios import attempt
from apps.jobs.types import JobType
from apps.rounds.runs.services import SILENCE

JOB_TYPES = [
    JobType(
        name="scenarios",
        queue="runs",
        work=attempt.solve_batch,
        silence=SILENCE,
        requeued=attempt.mark_waiting,
        give_up=attempt.leave_one_out,
    ),
]
