from datetime import timedelta

from apps.accounts.mail import deliver
from apps.jobs.types import JobType

JOB_TYPES = [
    # With these pauses, a mail is tried for about eight hours.
    JobType(name="mail", queue="mail", work=deliver, attempts=10, first_pause=timedelta(minutes=1)),
]
