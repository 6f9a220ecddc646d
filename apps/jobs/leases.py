"""A worker's hold on a job. Every write names its token, so a stalled worker cannot undo its successor."""

from __future__ import annotations

import logging
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from django.db import Error, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from apps.jobs.models import Job
from apps.jobs.queues import wake
from apps.jobs.types import job_types

HEARTBEAT = timedelta(seconds=3)

logger = logging.getLogger(__name__)


class LeaseLost(Exception):
    """The job has ended, or has been queued again."""


class Lease:
    """The right to work on a job, for as long as the job has this token."""

    def __init__(self, job: Job) -> None:
        self.job, self.type = job, job_types()[job.type]
        self._mine = Job.objects.filter(pk=job.pk, token=job.token)

    @classmethod
    def take(cls, job: Job, **changes: Any) -> Lease | None:
        """Takes the job under a new token, unless anybody has touched it since it was read."""
        changes |= {"token": uuid.uuid4(), "heard_at": timezone.now()}
        if not Job.objects.filter(pk=job.pk, token=job.token, heard_at=job.heard_at).update(**changes):
            return None
        vars(job).update(changes)
        return cls(job)

    @property
    def stop_requested(self) -> bool:
        return self._mine.filter(stop_requested=True).exists()

    def renew(self, **changes: Any) -> None:
        """Gives a sign of life, and changes these fields of the job. Raises `LeaseLost`."""
        changes["heard_at"] = timezone.now()
        if not self._mine.update(**changes):
            raise LeaseLost
        vars(self.job).update(changes)

    def update(self, rows: QuerySet[Any], **fields: Any) -> int:
        """Updates rows that point to the job, and counts them. Raises `LeaseLost`.

        This is for frequent writes. It opens no transaction, in which a stalled worker would keep its job.
        """
        self.renew()
        return rows.filter(job__in=self._mine).update(**fields)

    @contextmanager
    def writing(self, **changes: Any) -> Iterator[None]:
        """Opens a transaction for the job's writes, during which nobody can take it. Raises `LeaseLost`.

        Take a round's lock before this and never within it, or two transactions may wait for each other.
        """
        with transaction.atomic():
            self.renew(**changes)
            yield

    @contextmanager
    def ending(self) -> Iterator[None]:
        """Like `writing`, for the last writes: the job ends with them."""
        with self.writing():
            yield
            self._mine.delete()

    def end(self) -> None:
        """Does nothing if the job has ended already, or has been queued again."""
        with suppress(LeaseLost), self.writing():
            self._mine.delete()

    def continue_later(self) -> None:
        """Lets other jobs go first. This does not count as a failed attempt."""
        self._requeue(attempts=0, due_at=timezone.now())

    def fail(self) -> None:
        """Queues the job again, or gives it up. Without a pause it keeps its place in the queue."""
        if self.job.attempts >= self.type.attempts or self.stop_requested:
            self.give_up()
        elif pause := self.type.first_pause * 2 ** (self.job.attempts - 1):
            self._requeue(due_at=timezone.now() + pause)
        else:
            self._requeue()

    def give_up(self) -> None:
        if self.type.give_up:
            self.type.give_up(self)
        self.end()

    @contextmanager
    def kept_alive(self) -> Iterator[None]:
        """Renews the lease from another thread, whenever the work itself has written nothing for a while."""
        ended = threading.Event()

        def beat() -> None:
            while not ended.wait(HEARTBEAT.total_seconds()):
                try:
                    if timezone.now() - self.job.heard_at >= HEARTBEAT:
                        self.renew()
                except LeaseLost:
                    return
                except Error:
                    logger.warning("A job cannot reach the database, and goes on", extra={"job": self.job.pk})
                finally:
                    connection.close()

        threading.Thread(target=beat, name="heartbeat", daemon=True).start()
        try:
            yield
        finally:
            ended.set()

    def _requeue(self, **changes: Any) -> None:
        with self.writing(token=None, progress={}, **changes):
            if self.type.requeued:
                self.type.requeued(self)
            wake(self.job.queue)
