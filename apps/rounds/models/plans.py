from __future__ import annotations

from typing import Any, ClassVar, Self

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy
from django_scopes import ScopedManager

from apps.accounts.models import User
from apps.engine import waivers
from apps.engine.plans import Move
from apps.engine.snapshots import rows_from_json, waiver_from_json
from apps.rounds.models.rounds import OfRound
from apps.rounds.models.runs import Run
from apps.text import Sayable, from_json


class Plan(OfRound):
    """A named assignment. Its rows are the kind's `Line`s."""

    class Status(models.TextChoices):
        DRAFT = "draft", gettext_lazy("Draft")
        SUBMITTED = "submitted", gettext_lazy("Waiting for approval")
        APPROVED = "approved", gettext_lazy("Approved")
        PUBLISHED = "published", gettext_lazy("Published")
        SUPERSEDED = "superseded", gettext_lazy("Published earlier")

    name = models.CharField(gettext_lazy("name"), max_length=200)
    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT)
    comment = models.TextField(blank=True)
    """What an owner said on sending it back."""
    sent_back = models.BooleanField(default=False)
    submitted_by = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    began_at = models.DateTimeField(default=timezone.now)
    """It began from the bookings of this moment. Its own changes are what differs from those."""
    choices = models.JSONField(default=dict, blank=True)
    """What its approver chose for each collision with later bookings, by the collision's key."""
    version = models.PositiveIntegerField(default=0)
    """Counts the changes to its rows, so that nobody edits or approves what they have not seen."""
    run = models.ForeignKey(Run, models.SET_NULL, null=True, blank=True, related_name="+")
    variant = models.CharField(max_length=100, blank=True)
    """Which of its run's alternatives it is, unless it is the run's best plan."""

    settings = models.JSONField()
    revision = models.PositiveBigIntegerField()
    fingerprint = models.CharField(max_length=64)
    """With `revision`, the state of the round's tables that it was made for."""
    standings = models.JSONField(default=list)
    figures = models.JSONField(default=list)
    notes = models.JSONField(default=dict)

    created_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["round"], condition=models.Q(status="published"), name="one_published_plan"
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.round_id, self.pk])

    @property
    def is_frozen(self) -> bool:
        return self.status in (self.Status.PUBLISHED, self.Status.SUPERSEDED)


def cascade_unless_booked(collector: Any, field: Any, lines: models.QuerySet[Any], using: str) -> None:
    """The `on_delete` of a `Line`'s references. What is booked can be deleted only once its bookings end."""
    booked = models.Q(plan__status=Plan.Status.PUBLISHED)
    models.RESTRICT(collector, field, lines.filter(booked), using)
    models.CASCADE(collector, field, lines.exclude(booked), using)


class Line(models.Model):
    """The base of each kind's plan rows, with a field for each column of `plan.csv`.

    Those of the published plan follow the confirmed bookings, which so have foreign keys.
    """

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="+")

    objects: ClassVar[models.Manager[Self]] = ScopedManager(organisation="plan__round__organisation")

    class Meta:
        abstract = True


class Edit(OfRound):
    """One change to a plan by hand, which can be undone and redone."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="+")
    removed = models.JSONField()
    added = models.JSONField()
    breaks = models.JSONField(default=list)
    """The findings that it brought in."""
    note = models.TextField(blank=True)
    undone = models.BooleanField(default=False)
    version = models.PositiveIntegerField(default=0)
    """The plan's, once this was last made, undone or redone."""
    by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Edit {self.pk}"

    @property
    def move(self) -> Move:
        return Move(rows_from_json(self.removed), rows_from_json(self.added))


class Pin(OfRound):
    """A row that every later run of the round keeps."""

    line = models.TextField()
    """The row as `lines.encode` writes it."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "line"], name="pin_once")]

    def __str__(self) -> str:
        return self.line


class WholePin(OfRound):
    """A column of the board or a person, to which later runs add nothing."""

    column = models.CharField(max_length=40)
    value = models.CharField(max_length=40)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "column", "value"], name="whole_pin_once")]

    def __str__(self) -> str:
        return f"{self.column} {self.value}"


class Waiver(OfRound):
    """An exception: a change that broke rules, with its note. Repairs and trials keep it."""

    content = models.JSONField()
    """As `snapshots.waiver_to_json` writes it."""
    note = models.TextField()
    by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Exception {self.pk}"

    @property
    def value(self) -> waivers.Waiver:
        return waiver_from_json(self.content)


class Stopgap(OfRound):
    """A figure that was changed for this round only. A copy of the round has the usual one again."""

    table = models.CharField(max_length=40, blank=True)
    """Empty for a setting."""
    row = models.PositiveBigIntegerField(default=0)
    """The row's primary key."""
    name = models.CharField(max_length=60)
    usual = models.TextField(blank=True)
    meanwhile = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.table} {self.name}"


class Comment(OfRound):
    """What somebody has to say about a plan, or about one of its people or rows."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="+")
    about = models.JSONField(null=True, blank=True)
    """A `Ref` or a row in words, as `text.to_json` writes it. It is empty for the plan as a whole."""
    text = models.TextField()
    by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    resolved_by = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    resolved_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"Comment {self.pk}"

    @property
    def topic(self) -> Sayable:
        topic: Sayable = from_json(self.about)
        return topic
