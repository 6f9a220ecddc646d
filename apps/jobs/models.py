from __future__ import annotations

from django.db import models
from django.utils import timezone


class Job(models.Model):
    """Work that is still to be done. This row says so, and a message in a queue only wakes a worker.

    The rows that it works on point to it, and hold all that it needs and finds. It is deleted when it ends.
    """

    type = models.CharField(max_length=40)
    queue = models.CharField(max_length=20)
    organisation = models.ForeignKey("accounts.Organisation", models.CASCADE, related_name="+")
    due_at = models.DateTimeField(default=timezone.now)
    """The earliest time to begin, which is also its place among its organisation's jobs."""
    attempts = models.PositiveSmallIntegerField(default=0)
    token = models.UUIDField(null=True, blank=True)
    """Names the lease of whoever has the job. It is empty while the job waits."""
    heard_at = models.DateTimeField(default=timezone.now)
    """The last sign of life from its worker, or while it waits the last time that one was woken for it."""
    progress = models.JSONField(default=dict)
    stop_requested = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(fields=["queue", "organisation", "due_at", "id"], name="jobs_in_order"),
            models.Index(fields=["queue"], condition=models.Q(token__isnull=False), name="jobs_under_way"),
        ]

    def __str__(self) -> str:
        return f"{self.type} {self.pk}"
