from __future__ import annotations

import uuid
from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.urls import reverse

from apps.accounts.models import User
from apps.holiday.models.tokens import new_token
from apps.rounds.models import OfRound, holds, unique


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

    class Meta:
        constraints = [
            unique("family", "email"),
            unique("round", "email", name="one_family_each", where=Q(accepted=True)),
        ]

    def __str__(self) -> str:
        return self.name or self.email


class ErasedBill(OfRound):  # type: ignore[django-manager-missing]
    """What an erased family was charged. Its payments stay with it, without their notes."""

    reference = models.CharField(max_length=40)
    total = models.DecimalField(max_digits=11, decimal_places=2)

    def __str__(self) -> str:
        return self.reference

    @property
    def paid(self) -> Decimal:
        return sum((each.amount for each in self.payments.all()), Decimal("0.00"))


class Payment(OfRound):
    family = models.ForeignKey(Family, models.CASCADE, null=True, blank=True, related_name="+")
    erased_bill = models.ForeignKey(
        ErasedBill, models.CASCADE, null=True, blank=True, related_name="payments"
    )
    """In place of the family, once that is erased."""
    amount = models.DecimalField(max_digits=11, decimal_places=2)
    """Below zero for a refund."""
    day = models.DateField()
    note = models.CharField(max_length=200, blank=True)
    by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")

    class Meta:
        constraints = [
            holds("amount", ~Q(amount=0)),
            holds("one_bill", Q(family=None) & ~Q(erased_bill=None) | ~Q(family=None) & Q(erased_bill=None)),
        ]

    def __str__(self) -> str:
        return f"{self.amount} on {self.day}"

    @property
    def effect(self) -> Decimal:
        """What it does to the amount that is due."""
        return -self.amount
