from __future__ import annotations

from datetime import datetime
from typing import ClassVar, Self
from zoneinfo import ZoneInfo

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, gettext_lazy
from django_scopes import ScopedManager

from apps import text
from apps.accounts.models import Membership, Organisation, User
from apps.rounds.models.clock import ClockField


class Phase(models.TextChoices):
    SETUP = "setup", gettext_lazy("Setting up")
    COLLECTING = "collecting", gettext_lazy("Collecting answers")
    PLANNING = "planning", gettext_lazy("Planning")
    PUBLISHED = "published", gettext_lazy("Published")
    ARCHIVED = "archived", gettext_lazy("Archived")


class Round(models.Model):
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=40)
    name = models.CharField(gettext_lazy("name"), max_length=200)
    phase = models.CharField(max_length=20, choices=Phase, default=Phase.SETUP)
    time_zone = models.CharField(gettext_lazy("time zone"), max_length=64, default="UTC")
    settings = models.JSONField(default=dict)
    """The kind's settings, as text by name."""
    undecided = models.JSONField(default=list, blank=True)
    """The names of the settings whose question nobody has answered. These follow the tables meanwhile."""
    settings_reviewed = models.BooleanField(default=False)
    revision = models.PositiveBigIntegerField(default=0)
    """Grows with every change to the round's tables."""
    last_numbers = models.JSONField(default=dict, blank=True)
    """By table, the highest number that has been an id there. No new row gets that of a deleted one."""
    created_at = models.DateTimeField(default=timezone.now)

    closes_at = ClockField(null=True, blank=True)
    """The deadline for answers."""
    reminded_of = ClockField(null=True, blank=True)
    """The deadline whose reminder has been seen to."""
    closed_by_deadline = models.BooleanField(default=False)
    """Whether the deadline, and nobody's decision, began the present phase."""

    warned_at = models.DateTimeField(null=True, blank=True)
    """When its owners were told that it is about to be anonymised."""
    anonymised_at = models.DateTimeField(null=True, blank=True)
    summary = models.JSONField(default=list, blank=True)
    """The figures that are left of it then."""

    objects: ClassVar[models.Manager[Self]] = ScopedManager(organisation="organisation")

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(phase__in=Phase.values), name="round_phase")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("round", args=[self.pk])

    def clock(self, moment: datetime | None = None) -> datetime:
        """What the clock shows where the round takes place: now, or at that moment."""
        return (moment or timezone.now()).astimezone(ZoneInfo(self.time_zone)).replace(tzinfo=None)

    @property
    def is_past_deadline(self) -> bool:
        return self.closes_at is not None and self.closes_at <= self.clock()

    @property
    def takes_answers(self) -> bool:
        """A deadline holds from its very moment, though the phase follows only with the next sweep."""
        return self.phase == Phase.COLLECTING and not self.is_past_deadline

    @property
    def why_closed(self) -> str:
        """Why nothing in it can be changed, if that is so."""
        if self.anonymised_at:
            return gettext("This round is anonymised. Start a new one from a copy of it.")
        if self.phase == Phase.ARCHIVED:
            return gettext("This round is archived. Nothing can be changed unless the organisers reopen it.")
        return ""


class OfRound(models.Model):
    """Something that belongs to a round, and so can be queried only in its organisation's scope."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="+")

    objects: ClassVar[models.Manager[Self]] = ScopedManager(organisation="round__organisation")

    class Meta:
        abstract = True


class Role(OfRound):
    class Name(models.TextChoices):
        PLANNER = "planner", gettext_lazy("Planner")
        REVIEWER = "reviewer", gettext_lazy("Reviewer")
        PARTICIPANT = "participant", gettext_lazy("Participant")

    membership = models.ForeignKey(Membership, models.CASCADE, related_name="+")
    name = models.CharField(max_length=20, choices=Name)
    subject = models.CharField(max_length=200, blank=True)
    """Whom a participant answers for: usually the permanent key of a row."""
    invited_at = models.DateTimeField(default=timezone.now)
    is_late = models.BooleanField(default=False)
    """They were invited once answers were closed, and may answer until the phase next changes."""

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["round", "membership", "subject"], name="role_once"),
            models.CheckConstraint(
                condition=models.Q(name__in=["planner", "reviewer"], subject="")
                | (models.Q(name="participant") & ~models.Q(subject="")),
                name="only_participants_have_a_subject",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.membership}: {self.name}"


class Exclusion(OfRound):
    """A participant's address that an owner has removed. No round of the organisation lets it in again."""

    email = models.EmailField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "email"], name="excluded_once")]

    def __str__(self) -> str:
        return self.email


class Answer(OfRound):
    """Says that a participant has answered. What they said is in the kind's own tables."""

    subject = models.CharField(max_length=200)
    by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "subject"], name="answer_once")]

    def __str__(self) -> str:
        return self.subject


class LogEntry(OfRound):
    """Who did what. It holds keys and no names, so that erasing a person leaves the log whole."""

    format = models.PositiveSmallIntegerField(default=1)
    by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    what = models.JSONField()

    def __str__(self) -> str:
        return str(self.message)

    @property
    def message(self) -> text.Text:
        message: text.Text = text.from_json(self.what)
        return message
