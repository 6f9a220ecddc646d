from datetime import timedelta

from apps.jobs.types import JobType
from apps.rounds.imports import jobs as imports
from apps.rounds.mail.sending import send
from apps.rounds.runs import attempt as runs
from apps.rounds.runs.services import SILENCE

JOB_TYPES = [
    JobType(
        name="run",
        queue="runs",
        work=runs.solve,
        silence=SILENCE,
        waits_for_a_worker=False,
        requeued=runs.mark_queued,
        give_up=runs.give_up,
    ),
    JobType(name="import", queue="imports", work=imports.carry_out, give_up=imports.give_up),
    # With these pauses, a mail is tried for about eight hours.
    JobType(name="mail", queue="mail", work=send, attempts=10, first_pause=timedelta(minutes=1)),
]
