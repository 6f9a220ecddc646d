from celery import shared_task

from apps.jobs.queues import TASK
from apps.jobs.turns import take_turn


@shared_task(name=TASK)
def work_through(queue: str) -> None:
    """Celery's only task. It names no job, since whose turn it is shows only once a worker is free."""
    while take_turn(queue):
        pass
