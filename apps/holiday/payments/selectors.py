from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from apps.engine.report.blocks import Figure
from apps.holiday import ledger
from apps.holiday.families.selectors import Household, households
from apps.holiday.models import Child, Entry, Family, Season
from apps.rounds.models import Round
from apps.rounds.names import LastingNames
from apps.text import Ref, _, in_currency, say

FEE, PAYMENT = Entry.Kind.FEE, Entry.Kind.PAYMENT


@dataclass(frozen=True)
class Account:
    """What the ledger has under one payment reference."""

    reference: str
    entries: Sequence[Entry]

    @property
    def payments(self) -> list[Entry]:
        return [each for each in self.entries if each.kind == PAYMENT]

    @property
    def total(self) -> Decimal:
        return _sum(each for each in self.entries if each.kind == FEE)

    @property
    def paid(self) -> Decimal:
        return _sum(self.payments)


@dataclass(frozen=True)
class Bill(Account):
    household: Household

    @property
    def charges(self) -> list[tuple[Child, Entry]]:
        fees = {each.item: each for each in self.entries if each.kind == FEE}
        return [(child, fees[key]) for child in self.household.children if (key := str(child.key)) in fees]

    @property
    def due(self) -> Decimal:
        """Below zero if the family has paid too much."""
        return self.total - self.paid

    @property
    def balance(self) -> Decimal:
        """What is due or was paid too much, without a sign."""
        return abs(self.due)


def bills(round: Round, only: Family | None = None) -> list[Bill]:
    entries = defaultdict(list)
    for entry in ledger.standing(round, FEE, PAYMENT).filter(**({"family": only} if only else {})):
        entries[entry.family_id].append(entry)
    return [Bill(each.family.reference, entries[each.family.pk], each) for each in households(round, only)]


def bill_of(family: Family) -> Bill:
    return bills(family.round, family)[0]


def erased_bills(round: Round) -> list[Account]:
    """Nothing is due on them: they were settled or waived."""
    entries = defaultdict(list)
    for entry in ledger.standing(round, FEE, PAYMENT).filter(family=None):
        entries[entry.account].append(entry)
    return [Account(reference, entries[reference]) for reference in sorted(entries)]


def described_entries(round: Round) -> list[tuple[Entry, str]]:
    """The whole ledger in the order of entry, each with what it is for."""
    names = LastingNames(round)

    def purpose(entry: Entry) -> str:
        if entry.kind == PAYMENT or not entry.item:
            return entry.note
        return say(Ref("children" if entry.kind == FEE else "occurrences", entry.item), names)

    return [(each, purpose(each)) for each in Entry.objects.filter(round=round).order_by("pk")]


def totals(season: Season, everyone: Sequence[Bill], erased: Sequence[Account]) -> list[Figure]:
    sums = {
        _("Fees"): [each.total for each in (*everyone, *erased)],
        _("Paid"): [each.paid for each in (*everyone, *erased)],
        _("Still to pay"): [each.due for each in everyone if each.due > 0],
    }
    return [
        Figure(label, in_currency(sum(parts, Decimal(0)), season.currency)) for label, parts in sums.items()
    ]


def _sum(entries: Iterable[Entry]) -> Decimal:
    return sum((each.amount for each in entries), Decimal("0.00"))
