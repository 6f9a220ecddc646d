"""What professors say that waits for staff."""

from __future__ import annotations

from django.db import models
from django.db.models import Q

from apps.rounds.models import holds, unique
from apps.rounds.models.rounds import OfRound
from apps.teaching.models.tables import Professor


class Claim(OfRound):
    """The credits, duties and absences that a professor states. No plan reads them until staff confirm."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        CONFIRMED = "confirmed"
        DECLINED = "declined"

    professor = models.OneToOneField(Professor, models.CASCADE, related_name="+")
    expected_credits = models.DecimalField(max_digits=10, decimal_places=6)
    away = models.JSONField(default=list, blank=True)
    counted = models.JSONField(null=True, blank=True)
    """What counted when it was stated. Only what differs from that is asked for."""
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
