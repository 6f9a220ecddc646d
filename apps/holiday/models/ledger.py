from __future__ import annotations

from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy

from apps.accounts.models import User
from apps.holiday.models.families import Family
from apps.rounds.models import OfRound, holds

CENT = Decimal("0.01")

if TYPE_CHECKING:
    _DecimalField = models.DecimalField[Decimal, Decimal]
else:
    _DecimalField = models.DecimalField


def tidy(amount: Decimal) -> Decimal:
    """Two decimals, unless a price has more."""
    rounded = amount.quantize(CENT)
    return rounded if rounded == amount else amount.normalize()


class AmountField(_DecimalField):
    def from_db_value(self, value: Decimal | None, *_context: Any) -> Decimal | None:
        return None if value is None else tidy(value)


class Entry(OfRound):
    """One line of the ledger. Its amount never changes: a correction reverses it, and enters another."""

    class Kind(models.TextChoices):
        FEE = "fee", gettext_lazy("Fee charged")
        PAYMENT = "payment", gettext_lazy("Payment received")
        COST = "cost", gettext_lazy("Owed to a provider")

    class Rate(models.TextChoices):
        FULL = "full", gettext_lazy("Full rate")
        SIBLING = "sibling", gettext_lazy("Sibling rate")
        REDUCED = "reduced", gettext_lazy("Reduced rate")

    kind = models.CharField(max_length=20, choices=Kind)
    account = models.CharField(max_length=200, blank=True)
    """A family's payment reference, or a provider's name."""
    family = models.ForeignKey(Family, models.SET_NULL, null=True, blank=True, related_name="+")
    item = models.CharField(max_length=36, blank=True)
    """The key of a fee's child or a cost's occurrence, or of the child with whom a payment came from another
    family. Erasing the child clears it."""
    rate = models.CharField(max_length=20, choices=Rate, blank=True)
    amount = AmountField(max_digits=19, decimal_places=4)
    """Below zero for a refund, and for the reversal of what was above."""
    currency = models.CharField(max_length=10, blank=True)
    day = models.DateField()
    note = models.CharField(max_length=200, blank=True)
    reverses = models.OneToOneField("self", models.RESTRICT, null=True, blank=True, related_name="reversal")
    by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")

    class Meta:
        verbose_name_plural = "entries"
        constraints = [holds("amount", ~Q(amount=0))]

    def __str__(self) -> str:
        return f"{self.amount} on {self.day}"

    @property
    def effect(self) -> Decimal:
        """What it does to the amount that is due."""
        return -self.amount if self.kind == self.Kind.PAYMENT else self.amount
