"""Takes some people out of a round that goes on."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from django.db.models import QuerySet

from apps.accounts.models import Mail
from apps.engine import snapshots
from apps.engine.planner import Inputs
from apps.engine.plans import Rows
from apps.rounds.bookings.services import mirror_bookings
from apps.rounds.kinds import kind_of
from apps.rounds.models import (
    Booking,
    Comment,
    Edit,
    Import,
    LogEntry,
    PaperLetter,
    Pin,
    Plan,
    Publication,
    RemovedRow,
    Round,
    Run,
    Told,
    Waiver,
    WholePin,
)
from apps.rounds.privacy.mentions import Mentions
from apps.rounds.privacy.traces import blank_log, mail_of
from apps.sheets.dataset import Dataset
from apps.text import _

ERASED = _("Erased personal data on request.")
"""For the log."""

Texts = tuple[QuerySet[Any], tuple[str, ...]]
"""Rows, and those of their fields that hold free text."""


def erase_rows(round: Round, table: str, keys: Collection[str]) -> None:
    """Deletes rows that others only refer to, with all that the round's history has of them.

    Call it within `changing`. Uploads that wait are dropped, since there is no telling what is in them.
    """
    rows: QuerySet[Any] = kind_of(round).models[table].objects.filter(round=round)
    for key in keys:
        Booking.objects.filter(round=round, line__contains=key).delete()
    mirror_bookings(round)
    rows.filter(key__in=keys).delete()
    Import.objects.filter(round=round).delete()
    RemovedRow.objects.filter(round=round, table=table).delete()
    for key in keys:
        for told in Told.objects.filter(round=round, facts__icontains=key):
            told.facts = [fact for fact in told.facts or () if key not in str(fact)]
            told.save(update_fields=["facts"])
        Pin.objects.filter(round=round, line__contains=key).delete()
        WholePin.objects.filter(round=round, value=key).delete()
        Waiver.objects.filter(round=round, content__icontains=key).delete()
        Comment.objects.filter(round=round, about__icontains=key).delete()
        blank_log(LogEntry.objects.filter(round=round, what__icontains=key))
        for field in ("removed", "added", "breaks"):
            Edit.objects.filter(round=round, **{f"{field}__icontains": key}).delete()
        Plan.objects.filter(round=round, notes__icontains=key).update(notes={})
        for run in Run.objects.filter(round=round, progress__icontains=key).only("progress"):
            run.progress["conflicts"] = []
            run.save(update_fields=["progress"])
    remaining = set(map(str, rows.values_list("key", flat=True)))
    for model in (Run, Publication):
        for frozen in model.objects.filter(round=round).iterator(1):
            frozen.snapshot = _only_with(bytes(frozen.snapshot), table, remaining)
            frozen.save(update_fields=["snapshot"])


def blank_mentions(round: Round, mentions: Mentions, *more: Texts) -> None:
    """In the mail that is left, in what staff have typed about plans, and in `more` of the kind's own."""
    for pk, wording in list(mail_of(round).filter(wording__isnull=False).values_list("pk", "wording")):
        if (blanked := _blanked(wording, mentions)) != wording:
            Mail.objects.filter(pk=pk).update(wording=blanked)
    texts: list[Texts] = [
        (mail_of(round), ("subject", "body")),
        (PaperLetter.objects.filter(round=round), ("name", "subject", "body")),
        (Edit.objects.filter(round=round), ("note",)),
        (Waiver.objects.filter(round=round), ("note",)),
        (Comment.objects.filter(round=round), ("text",)),
        (Plan.objects.filter(round=round), ("name", "comment")),
        (Run.objects.filter(round=round), ("name",)),
        *more,
    ]
    for rows, fields in texts:
        for field in fields:
            for pk, text in list(rows.values_list("pk", field)):
                if (blanked := mentions.blanked(text)) != text:
                    rows.model.objects.filter(pk=pk).update(**{field: blanked})


def _blanked(stored: Any, mentions: Mentions) -> Any:
    """A `Text` as it is stored, with the mentions gone from its values."""
    match stored:
        case str():
            return mentions.blanked(stored)
        case list():
            return [_blanked(each, mentions) for each in stored]
        case {"values": dict(values)}:
            return stored | {"values": {name: _blanked(each, mentions) for name, each in values.items()}}
    return stored


def _only_with(snapshot: bytes, table: str, remaining: set[str]) -> bytes:
    """Those who were deleted earlier go too, since nobody can tell any more whose they were."""
    planner, inputs = snapshots.unpack(snapshot)
    keys = {row["id"] for row in inputs.dataset[table]} - remaining

    def others(rows: Rows) -> Rows:
        return frozenset(row for row in rows if keys.isdisjoint(row))

    tables = {
        name: [row for row in rows if keys.isdisjoint(map(str, row.values()))]
        for name, rows in inputs.dataset.tables.items()
    }
    previous = None if inputs.previous is None else others(inputs.previous)
    waivers = tuple(e for e in inputs.waivers if not any(key in repr(e) for key in keys))
    pins, closed, forced = map(others, (inputs.pins, inputs.closed, inputs.forced))
    rest = Inputs(Dataset(tables), inputs.settings, pins, previous, closed, waivers, forced)
    return snapshots.pack(planner, rest)
