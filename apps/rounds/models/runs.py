from __future__ import annotations

from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy

from apps.accounts.models import User
from apps.engine.stored import Reading
from apps.jobs.models import Job
from apps.rounds.models.rounds import OfRound


class Run(OfRound):
    """One background solve: what is to be solved, and what came of it."""

    class State(models.TextChoices):
        QUEUED = "queued", gettext_lazy("Waiting")
        RUNNING = "running", gettext_lazy("Running")
        FINISHED = "finished", gettext_lazy("Finished")
        FAILED = "failed", gettext_lazy("Failed")

    class Failure(models.TextChoices):
        CRASHED = (
            "crashed",
            gettext_lazy("The search broke off, perhaps for lack of memory. The server’s log says more."),
        )
        LOST = "lost", gettext_lazy("The search stopped answering.")

    state = models.CharField(max_length=20, choices=State, default=State.QUEUED, db_index=True)
    failure = models.CharField(max_length=20, choices=Failure, blank=True)
    name = models.CharField(max_length=200, blank=True)
    """What to call its plan."""

    snapshot = models.BinaryField()
    settings = models.JSONField()
    own_settings = models.JSONField(default=dict)
    """The round's values then, of the settings in which the run differs from it."""
    revision = models.PositiveBigIntegerField()
    fingerprint = models.CharField(max_length=64)
    time_limit = models.PositiveIntegerField()
    seed = models.PositiveBigIntegerField()
    method = models.CharField(max_length=40)
    base = models.ForeignKey("Plan", models.SET_NULL, null=True, blank=True, related_name="+")
    """The plan that it stays close to, if it is one of the round's."""
    began_at = models.DateTimeField(default=timezone.now)
    """See `Plan.began_at`."""

    job = models.ForeignKey(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    stop_requested = models.BooleanField(default=False)
    progress = models.JSONField(default=dict)
    best = models.JSONField(null=True, blank=True)
    """The best plan so far, until it is stored as a plan."""

    started_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(state__in=["queued", "running"], ended_at=None)
                | models.Q(state__in=["finished", "failed"], ended_at__isnull=False),
                name="run_ends_once",
            )
        ]

    def __str__(self) -> str:
        return self.name or f"Run {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.round_id, self.pk])

    @cached_property
    def reading(self) -> Reading:
        return Reading.from_json(self.progress)
