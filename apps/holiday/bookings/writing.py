"""Writes bookings together with the wishes that go with them. Call these within `changing`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import datetime

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.holiday.catalogue.programme import Option
from apps.holiday.models import Child
from apps.holiday.solver.inputs.tables import PREFERENCES
from apps.rounds.bookings.selectors import live_bookings
from apps.rounds.bookings.services import book_rows, end_bookings, offer_rows
from apps.rounds.models import Booking, EnteredBy, Round
from apps.rounds.selectors import settings_of
from apps.rounds.tables.saving import editing
from apps.text import Ref, Text


def bookings_of(round: Round, child: Child, option: Option) -> QuerySet[Booking]:
    return live_bookings(round).filter(subject=str(child.key), target__in=option.keys)


def add_wish(round: Round, child: Child, option: Option) -> None:
    """At the last rank, unless it was wished for already."""
    with editing(round, EnteredBy.PARTICIPANT) as draft:
        wished = {row["occurrence"] for row in draft.find(PREFERENCES, child=child)}
        late = [(str(child.key), key) for key in option.keys if key not in wished]
        draft.assign(PREFERENCES, "rank", dict.fromkeys(late, settings_of(round).ranks))
    Booking.objects.filter(round=round, subject=str(child.key), target__in=option.keys).update(
        withdrawn=False
    )


def drop_wishes(round: Round, child: Child, options: Iterable[Option]) -> None:
    with editing(round, None) as draft:
        occurrences = [each for option in options for each in option.occurrences]
        draft.remove(PREFERENCES, draft.find(PREFERENCES, child=child, occurrence__in=occurrences))


def seat(
    round: Round, children: Sequence[Child], option: Option, *, held_until: datetime | None = None
) -> None:
    for child in children:
        add_wish(round, child, option)
    rows = frozenset((str(child.key), key) for child in children for key in option.keys)
    if held_until:
        offer_rows(round, rows, held_until)
    else:
        book_rows(round, rows)


def withdraw(round: Round, child: Child, option: Option, *, entry: Text, by: User | None) -> None:
    """The wish goes too, so that neither a repair nor the waiting list gives the place back."""
    end_bookings(round, list(bookings_of(round, child, option)), entry=entry, by=by, withdrawn=True)
    drop_wishes(round, child, [option])


def refs_of(child: Child, option: Option) -> dict[str, Ref]:
    """For the log."""
    return {"child": Ref("children", str(child.key)), "occurrence": Ref("occurrences", option.key)}
