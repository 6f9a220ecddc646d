"""Queueing and stopping jobs, and picking up those whose worker or message was lost."""

from __future__ import annotations

import logging
from collections.abc import Callable
from contextlib import suppress

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django_scopes import scope

from apps.jobs.leases import Lease, LeaseLost
from apps.jobs.models import Job
from apps.jobs.queues import has_worker, wake
from apps.jobs.types import job_types

MOST_WAKES = 8
"""A sweep wakes no more workers for one type, since each goes on until its queue is empty."""

logger = logging.getLogger(__name__)


def enqueue(type: str, *, organisation_id: int) -> Job:
    """Queues a job. Call it in the transaction that makes the job's rows point to it."""
    job = Job.objects.create(type=type, queue=job_types()[type].queue, organisation_id=organisation_id)
    wake(job.queue)
    return job


def stop(job_id: int) -> Lease | None:
    """Asks the job's worker to stop. If the job still waits, the caller gets its lease, to end it."""
    Job.objects.filter(pk=job_id).update(stop_requested=True)
    waiting = Job.objects.filter(pk=job_id, token=None).first()
    return Lease.take(waiting) if waiting else None


def seize(job_id: int) -> Lease | None:
    """Takes a job's lease, even from a worker that is at it. Call it in a transaction."""
    job = Job.objects.select_for_update().filter(pk=job_id).first()
    return Lease.take(job) if job else None


def sweep_jobs() -> None:
    """Fails the attempts of silent workers, and wakes workers for the jobs that have waited a while."""
    for type in job_types().values():
        now = timezone.now()
        silent = Job.objects.filter(type=type.name, heard_at__lt=now - type.silence)
        _take_over(silent.filter(token__isnull=False), Lease.fail)
        waiting = silent.filter(token=None, due_at__lte=now)
        if not type.waits_for_a_worker and not has_worker(type.queue):
            _take_over(waiting.filter(attempts__gt=0), Lease.give_up)
        for _worker in range(min(waiting.update(heard_at=now), MOST_WAKES)):
            wake(type.queue)


def _take_over(jobs: QuerySet[Job], settle: Callable[[Lease], None]) -> None:
    """Skips a job whose worker is within a transaction, or all sweeps would wait for that worker."""
    with transaction.atomic():
        leases = [Lease.take(job) for job in jobs.select_for_update(skip_locked=True)]
    for lease in filter(None, leases):
        logger.warning("A job (%s) has lost its worker", lease.job.type, extra={"job": lease.job.pk})
        with scope(organisation=lease.job.organisation), suppress(LeaseLost):
            settle(lease)
