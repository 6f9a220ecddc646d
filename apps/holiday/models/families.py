from __future__ import annotations

import uuid

from django.db import models
from django.db.models import Q
from django.urls import reverse

from apps.holiday.models.tokens import new_token
from apps.rounds.models import OfRound, unique


class Family(OfRound):
    """Children who have the same guardians, one page and one bill."""

    key = models.UUIDField(default=uuid.uuid4, editable=False, unique=True)
    signed_up = models.BooleanField(default=False)
    """It came by itself, and so stays while it has no children."""
    reduced = models.BooleanField(default=False)
    confirmed_at = models.DateTimeField(null=True, blank=True)
    """When it confirmed its wishes, unless they have changed since."""
    reminded_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name_plural = "families"

    def __str__(self) -> str:
        return self.subject

    def get_absolute_url(self) -> str:
        return reverse("holiday:answer", args=[self.round_id, self.subject])

    @property
    def subject(self) -> str:
        return str(self.key)

    @property
    def reference(self) -> str:
        """What a payment quotes."""
        return f"{self.round_id}-{self.pk:04}"


class Guardian(OfRound):
    family = models.ForeignKey(Family, models.CASCADE, related_name="+")
    email = models.EmailField()
    """In lower case."""
    name = models.CharField(max_length=200, blank=True)
    phone = models.CharField(max_length=50, blank=True)
    accepted = models.BooleanField(default=True)
    """One whom another guardian has named belongs to the family only after saying yes."""
    token = models.CharField(max_length=40, default=new_token, unique=True)
    wants_erasure = models.BooleanField(default=False)
    """They have asked for the family to be erased, which waits for the other guardians."""

    class Meta:
        constraints = [
            unique("family", "email"),
            unique("round", "email", name="one_family_each", where=Q(accepted=True)),
        ]

    def __str__(self) -> str:
        return self.name or self.email

    def get_absolute_url(self) -> str:
        """Where they accept their invitation."""
        return reverse("holiday_public:guardian", args=[self.token])
