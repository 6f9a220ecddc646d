from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from apps.engine.report.blocks import Figure
from apps.holiday.catalogue.season import season_of
from apps.holiday.families.selectors import Household, households
from apps.holiday.models import Child, ErasedBill, Family, Occurrence, Payment, Season
from apps.rounds.models import Booking, Round
from apps.text import Text, _


@dataclass(frozen=True)
class Charge:
    child: Child
    rate: Text
    amount: Decimal


@dataclass(frozen=True)
class Bill:
    household: Household
    charges: Sequence[Charge]
    payments: Sequence[Payment]

    @property
    def total(self) -> Decimal:
        return sum((each.amount for each in self.charges), Decimal("0.00"))

    @property
    def paid(self) -> Decimal:
        return sum((each.amount for each in self.payments), Decimal("0.00"))

    @property
    def due(self) -> Decimal:
        """Below zero if the family has paid too much."""
        return self.total - self.paid

    @property
    def balance(self) -> Decimal:
        """What is due or was paid too much, without a sign."""
        return abs(self.due)


def bills(round: Round, only: Family | None = None) -> list[Bill]:
    """A fee is owed for each child who has a place, whatever the place costs the organisers."""
    season, payments = season_of(round), defaultdict(list)
    for payment in Payment.objects.filter(round=round, **({"family": only} if only else {})).order_by("day"):
        payments[payment.family_id].append(payment)
    running = set(
        map(str, Occurrence.objects.filter(round=round, cancelled=False).values_list("key", flat=True))
    )
    confirmed = Booking.objects.filter(round=round, state=Booking.State.CONFIRMED)
    placed = {child for child, at in confirmed.values_list("subject", "target") if at in running}
    found = []
    for household in households(round, only):
        children = [child for child in household.children if str(child.key) in placed]
        charges = [_charge(season, household.family, child, child != children[0]) for child in children]
        found.append(Bill(household, charges, payments[household.family.pk]))
    return found


def bill_of(family: Family) -> Bill:
    return bills(family.round, family)[0]


def erased_bills(round: Round) -> list[ErasedBill]:
    """Nothing is due on them: they were settled or waived."""
    return list(ErasedBill.objects.filter(round=round).prefetch_related("payments").order_by("reference"))


def totals(season: Season, everyone: Sequence[Bill], erased: Sequence[ErasedBill]) -> list[Figure]:
    every_bill: list[Bill | ErasedBill] = [*everyone, *erased]
    sums = {
        _("Fees"): [each.total for each in every_bill],
        _("Paid"): [each.paid for each in every_bill],
        _("Still to pay"): [each.due for each in everyone if each.due > 0],
    }
    return [Figure(label, money(season, sum(parts, Decimal("0.00")))) for label, parts in sums.items()]


def money(season: Season, amount: Decimal) -> Text:
    if not season.currency:
        return _("{amount}", amount=amount)
    return _("{currency} {amount}", currency=season.currency, amount=amount)


def _charge(season: Season, family: Family, child: Child, is_further: bool) -> Charge:
    """The lowest of the rates that apply."""
    rates = [(_("Full rate"), season.fee)]
    if is_further and season.sibling_fee is not None:
        rates.append((_("Sibling rate"), season.sibling_fee))
    if family.reduced and season.reduced_fee is not None:
        rates.append((_("Reduced rate"), season.reduced_fee))
    return Charge(child, *min(rates, key=lambda rate: rate[1]))
