"""Whose job is next, so that organisations share the workers fairly, and carrying it out.

A free worker takes a job of the organisation that has the fewest under way. Since that alone would let one
organisation fill every worker for an hour, each worker of runs also keeps a spare place for those with none.
"""

from __future__ import annotations

import logging
import threading
import time
from collections import Counter
from contextlib import suppress
from datetime import timedelta

from django.apps import apps
from django.core.cache import cache
from django.db.models import OuterRef, Subquery
from django.utils import timezone
from django_scopes import scope

from apps.jobs.leases import Lease, LeaseLost
from apps.jobs.models import Job

HEAD_START = timedelta(seconds=5)
"""What a free worker gets before a busy one gives its spare place."""

CLOCK_SKEW = timedelta(seconds=5)
"""A worker's clock may be so far behind the server's."""

shutting_down = threading.Event()
logger = logging.getLogger(__name__)


def take_turn(queue: str, *, spare: bool = False) -> bool:
    """Carries out one job, and says whether any was waiting."""
    lease = claim(queue, spare=spare)
    if lease is None:
        return False
    job = lease.job
    with scope(organisation=job.organisation), lease.kept_alive():
        try:
            lease.type.work(lease)
        except LeaseLost:
            logger.warning("A job (%s) was taken from this worker", job.type, extra={"job": job.pk})
        except Exception:
            logger.exception("A job (%s) broke off", job.type, extra={"job": job.pk, "attempt": job.attempts})
            with suppress(LeaseLost):
                lease.fail()
        else:
            lease.end()
    return True


def claim(queue: str, *, spare: bool = False) -> Lease | None:
    """Takes the job whose turn it is, or the next if another worker was quicker."""
    while not shutting_down.is_set() and (job := _next_job(queue, spare)):
        if lease := Lease.take(job, attempts=job.attempts + 1):
            with suppress(OSError):  # a full disk under the cache must not stop all work
                cache.set(_last_served(job), time.time(), timeout=None)
            return lease
    return None


def _next_job(queue: str, spare: bool) -> Job | None:
    """Among equals, a job that is being retried comes first, then whoever was served longest ago."""
    jobs = Job.objects.filter(queue=queue)
    busy = Counter(jobs.filter(token__isnull=False).values_list("organisation", flat=True))
    latest = timezone.now() - HEAD_START if spare else timezone.now() + CLOCK_SKEW
    due = jobs.filter(token=None, due_at__lte=latest)
    oldest = due.filter(organisation=OuterRef("pk")).order_by("due_at", "pk").values("pk")[:1]
    first_of_each = apps.get_model("accounts.Organisation").objects.values_list(Subquery(oldest), flat=True)
    candidates = list(Job.objects.filter(pk__in=first_of_each))
    if spare:
        candidates = [job for job in candidates if busy and not busy[job.organisation_id]]

    def rank(job: Job) -> tuple[float, ...]:
        return busy[job.organisation_id], -job.attempts, cache.get(_last_served(job), 0), job.pk

    return min(candidates, key=rank, default=None)


def _last_served(job: Job) -> str:
    """Gives the cache's key for that time. It only breaks ties, so it may be lost."""
    return f"served:{job.queue}:{job.organisation_id}"
