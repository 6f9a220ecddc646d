"""Keeps the ledger in step with the bookings, the fees and the prices."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from apps.holiday import ledger
from apps.holiday.catalogue.programme import Programme
from apps.holiday.families.selectors import households
from apps.holiday.models import Entry, Family, Season
from apps.holiday.providers.selectors import statements
from apps.rounds.bookings.selectors import confirmed_bookings
from apps.rounds.models import Publication, Round

Kind, Rate = Entry.Kind, Entry.Rate


def post_entries(round: Round) -> None:
    """Reverses the fees and costs that no longer hold, and enters those that do. Erased fees stay."""
    if not Publication.objects.filter(round=round).exists():
        return
    programme = Programme(round)
    due = {
        _identity(each): each for each in (*_fees(round, programme.season), *_costs(programme)) if each.amount
    }
    entered = {_identity(each): each for each in ledger.standing(round, Kind.FEE, Kind.COST).exclude(item="")}
    outdated = (ledger.reversal(each) for identity, each in entered.items() if identity not in due)
    ledger.enter(round, [*outdated, *(each for identity, each in due.items() if identity not in entered)])


def _identity(entry: Entry) -> tuple[object, ...]:
    return entry.kind, entry.account, entry.item, entry.rate, entry.amount, entry.currency


def _fees(round: Round, season: Season) -> Iterator[Entry]:
    """A fee is owed for each child who has a place, whatever the place costs the organisers."""
    placed = set(confirmed_bookings(round).values_list("subject", flat=True))
    for household in households(round) if season.fee else ():
        family, keys = household.family, [str(child.key) for child in household.children]
        for position, key in enumerate(each for each in keys if each in placed):
            rate, amount = _rate(season, family, is_further=position > 0)
            account = {"account": family.reference, "family": family, "currency": season.currency}
            yield Entry(kind=Kind.FEE, item=key, rate=rate, amount=amount, **account)


def _rate(season: Season, family: Family, *, is_further: bool) -> tuple[str, Decimal]:
    """The lowest of those that apply."""
    rates: list[tuple[str, Decimal]] = [(Rate.FULL, season.fee)]
    if is_further and season.sibling_fee is not None:
        rates.append((Rate.SIBLING, season.sibling_fee))
    if family.reduced and season.reduced_fee is not None:
        rates.append((Rate.REDUCED, season.reduced_fee))
    return min(rates, key=lambda rate: rate[1])


def _costs(programme: Programme) -> Iterator[Entry]:
    for statement in statements(programme):
        for each in statement.items:
            account = {"account": statement.provider, "currency": programme.season.currency}
            yield Entry(kind=Kind.COST, item=str(each.occurrence.key), amount=each.amount, **account)
