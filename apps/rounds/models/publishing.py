from __future__ import annotations

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy

from apps.accounts.models import User
from apps.rounds.models.plans import Plan
from apps.rounds.models.rounds import OfRound


class Publication(OfRound):
    """A plan as it was published, frozen with the data that it was made for."""

    number = models.PositiveIntegerField()
    plan = models.OneToOneField(Plan, models.RESTRICT, related_name="publication")
    snapshot = models.BinaryField()
    """The problem, with the plan's rows as its `previous`."""
    by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "number"], name="publication_number")]

    def __str__(self) -> str:
        return f"Version {self.number}"


class Booking(OfRound):
    """A live row of the published plan."""

    class State(models.TextChoices):
        HELD = "held", gettext_lazy("Held")
        CONFIRMED = "confirmed", gettext_lazy("Confirmed")
        CANCELLED = "cancelled", gettext_lazy("Cancelled")

    line = models.TextField()
    """The row as `lines.encode` writes it."""
    subject = models.CharField(max_length=200, db_index=True)
    target = models.CharField(max_length=200, db_index=True)
    """With `subject`, the row's first two values: the child and the occurrence, say."""
    state = models.CharField(max_length=20, choices=State, default=State.CONFIRMED)
    publication = models.ForeignKey(Publication, models.CASCADE, null=True, blank=True, related_name="+")
    """The version that made it, unless it was made afterwards."""
    created_at = models.DateTimeField(default=timezone.now)
    confirmed_at = models.DateTimeField(null=True, blank=True)
    held_until = models.DateTimeField(null=True, blank=True, db_index=True)
    """When an offer runs out. It is cleared once the offer is taken."""
    cancelled_at = models.DateTimeField(null=True, blank=True)
    withdrawn = models.BooleanField(default=False)
    """The participant gave it up, so no plan may book it again."""

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["round", "line"], condition=~models.Q(state="cancelled"), name="booked_once"
            )
        ]

    def __str__(self) -> str:
        return self.line


class RemovedRow(OfRound):
    """What a row was called that frozen versions, ended bookings and mail may still refer to."""

    table = models.CharField(max_length=100)
    key = models.CharField(max_length=36)
    code = models.CharField(max_length=200)
    title = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "table", "key"], name="removed_once")]

    def __str__(self) -> str:
        return self.code
