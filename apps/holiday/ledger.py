"""The one way in which amounts are written. Call these within the round's lock."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from zoneinfo import ZoneInfo

from django.db.models import QuerySet
from django.utils import timezone

from apps.edits.authors import author
from apps.holiday.models import Entry, Family, Season
from apps.rounds.models import Round
from apps.rounds.store import BATCH


def standing(round: Round | int, *kinds: str) -> QuerySet[Entry]:
    """The entries that count: neither reversed, nor reversals."""
    return Entry.objects.filter(round=round, kind__in=kinds, reverses=None, reversal=None).order_by(
        "day", "pk"
    )


def payments_of(family: Family) -> QuerySet[Entry]:
    return standing(family.round_id, Entry.Kind.PAYMENT).filter(family=family)


def enter(round: Round, entries: Iterable[Entry]) -> None:
    """They are in the round's currency, and of today unless they name a day."""
    new = list(entries)
    currency = Season.objects.filter(round=round).values_list("currency", flat=True).first() if new else ""
    for each in new:
        each.round, each.day, each.by = round, each.day or _today(round), each.by or author()
        each.currency = each.reverses.currency if each.reverses else currency or ""
    Entry.objects.bulk_create(new, BATCH)


def reversal(entry: Entry) -> Entry:
    same = {name: getattr(entry, name) for name in ("kind", "account", "family_id", "item", "rate")}
    return Entry(reverses=entry, amount=-entry.amount, **same)


def hand_over(round: Round, payments: Iterable[Entry], heir: Family, child: str = "") -> None:
    """Moves payments to another family. They go on with that `child`, should it leave that family again."""
    entries = []
    for each in payments:
        moved = Entry(
            kind=each.kind, amount=each.amount, day=each.day, note=each.note, item=each.item or child
        )
        moved.family, moved.account = heir, heir.reference
        entries += [reversal(each), moved]
    enter(round, entries)


def _today(round: Round) -> date:
    return timezone.localdate(timezone=ZoneInfo(round.time_zone))
