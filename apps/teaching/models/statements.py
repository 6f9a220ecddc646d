"""What professors say to staff: about themselves, and about a draft of their load."""

from __future__ import annotations

from django.db import models
from django.db.models import Q
from django.utils import timezone

from apps.accounts.models import User
from apps.rounds.models import Plan, holds, unique
from apps.rounds.models.rounds import OfRound
from apps.teaching.models.tables import Professor


class Claim(OfRound):
    """What a professor states about their credits and areas. No plan reads it until staff confirm."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        CONFIRMED = "confirmed"
        DECLINED = "declined"

    professor = models.OneToOneField(Professor, models.CASCADE, related_name="+")
    expected_credits = models.DecimalField(max_digits=10, decimal_places=6)
    away = models.JSONField(default=list, blank=True)
    counted = models.JSONField(null=True, blank=True)
    """What counted when it was stated. Only what differs from that is asked for."""
    qualifications = models.JSONField(default=dict, blank=True)
    """The changes that they ask for in what they can teach, as `qualifications.changes` gives them."""
    note = models.TextField(blank=True)
    status = models.CharField(max_length=20, choices=Status, default=Status.WAITING)
    reply = models.TextField(blank=True)
    version = models.PositiveIntegerField(default=0)
    """Counts the professor's changes, so that staff decide only on what they have read."""

    class Meta:
        constraints = [
            holds("credits", Q(expected_credits__gte=0)),
            holds("status", Q(status__in=("waiting", "confirmed", "declined"))),
        ]


class ClaimedDuty(OfRound):
    claim = models.ForeignKey(Claim, models.CASCADE, related_name="+")
    description = models.CharField(max_length=200, blank=True)
    credits = models.DecimalField(max_digits=10, decimal_places=6)

    class Meta:
        verbose_name_plural = "claimed duties"
        constraints = [unique("claim", "description"), holds("credits", Q(credits__gte=0))]


class ShownDraft(OfRound):
    """The plan of which each professor may read their own load."""

    plan = models.OneToOneField(Plan, models.CASCADE, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [unique("round")]


class LoadReply(OfRound):
    """A professor's latest word on a draft. It holds for every plan that gives them the same load."""

    professor = models.OneToOneField(Professor, models.CASCADE, related_name="+")
    seen = models.CharField(max_length=32)
    """The digest of the load that it is about."""
    accepts = models.BooleanField()
    note = models.TextField(blank=True)
    by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(auto_now=True)

    class Meta:
        verbose_name_plural = "load replies"
