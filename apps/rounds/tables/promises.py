"""What an edit of the tables does to the bookings."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from apps.edits.authors import author
from apps.engine.planner import Inputs
from apps.engine.plans import PlanRow, Rows
from apps.rounds.bookings.selectors import booked_rows, live_bookings
from apps.rounds.bookings.services import end_bookings
from apps.rounds.lines import decode, existing
from apps.rounds.mail.farewells import telling_those_who_leave
from apps.rounds.models import Booking, Publication, RemovedRow, Round
from apps.rounds.names import RoundNames
from apps.rounds.plans.selectors import published_plan
from apps.rounds.store import BATCH, Store
from apps.rounds.tables.changes import Changes
from apps.rounds.tables.drafts import Draft
from apps.sheets.checking import references
from apps.sheets.dataset import BadInput
from apps.sheets.naming import names_in
from apps.sheets.values.cells import Reference
from apps.text import Text, _, ngettext, say, to_json

MOST_BREACHES_NAMED = 3


@contextmanager
def ending_what_is_lost(draft: Draft, changes: Sequence[Changes]) -> Iterator[None]:
    """Around the saving of a draft: the bookings that it takes away end first."""
    round, removed = draft.store.round, _removed_keys(changes)
    if removed and Publication.objects.filter(round=round).exists():
        _note_names(draft, changes)
    lost = bookings_lost(draft, changes)
    end_lost_bookings(round, lost)
    with telling_those_who_leave(round, removed if lost else ()):
        yield


def end_lost_bookings(round: Round, lost: list[Booking]) -> None:
    entry = ngettext(
        "Ended {count} booking by a change to the tables.",
        "Ended {count} bookings by a change to the tables.",
        len(lost),
    )
    end_bookings(round, lost, entry=entry, by=author())


def bookable(round: Round, rows: Rows) -> Rows:
    """Without the rows of what has been deleted or called off."""
    draft = Draft(round, "key")
    draft.read(*draft.store.kind.checked_together)
    called_off = set(draft.store.kind.called_off(draft))
    return frozenset(row for row in existing(draft.store, rows) if not _is_among(row, called_off))


def bookings_lost(draft: Draft, changes: Sequence[Changes]) -> list[Booking]:
    """The live bookings whose rows a draft removes, or whose option it calls off."""
    kind, removed = draft.store.kind, _removed_keys(changes)
    called_off = set(kind.called_off(draft))
    if not (removed or called_off):
        return []

    def is_lost(booking: Booking) -> bool:
        row = decode(kind.planner.plan_table, booking.line)
        return not removed.isdisjoint(row) or _is_among(row, called_off)

    return list(filter(is_lost, live_bookings(draft.store.round)))


def _is_among(row: PlanRow, options: set[PlanRow]) -> bool:
    """`options` are as `Kind.called_off` gives them."""
    return any(row[1:end] in options for end in range(2, len(row) + 1))


def warnings_about_bookings(draft: Draft) -> list[Text]:
    """Says how many bookings a sound draft would end, and which rules the others would newly break."""
    changes = draft.changes()
    lost = bookings_lost(draft, changes)
    ends = ngettext(
        "This ends {count} booking. Its holder is told through the outbox.",
        "This ends {count} bookings. Their holders are told through the outbox.",
        len(lost),
    )
    return [*([ends] if lost else []), *_new_breaches(draft, changes, lost)]


def _new_breaches(draft: Draft, changes: Sequence[Changes], lost: Sequence[Booking]) -> Iterator[Text]:
    bearing = (c.touch(*(each.name for each in c.table.columns if not each.personal)) for c in changes)
    published = published_plan(Store(draft.store.round)) if any(bearing) else None
    renames = (
        old[c.table.renamable] != new[c.table.renamable]
        for c in changes
        if c.table.renamable
        for old, new in c.changed
    )
    if (
        published is None or published.faults or any(renames)
    ):  # bookings follow a new word only as it is saved
        return
    planner, published = published.planner, published.with_rows(booked_rows(published.store))
    kept = published.rows - {decode(planner.plan_table, each.line) for each in lost}
    try:
        problem = planner.build(Inputs(draft.dataset, published.inputs.settings))
    except BadInput:
        return  # the data check names what no longer fits
    before, names = published.evaluation.broken, names_in(draft.schema, draft.after)
    for rule, findings in planner.evaluate(problem, _under_new_ids(draft, kept)).broken.items():
        if sum(each.amount for each in findings) > sum(each.amount for each in before.get(rule, ())):
            old_names = RoundNames(draft.store.round)
            known = {say(each.message, old_names) for each in before.get(rule, ())}
            new = [text for each in findings if (text := say(each.message, names)) not in known]
            for text in new[:MOST_BREACHES_NAMED]:
                yield _("The bookings would break a rule: {breach}", breach=text)
            if (more := len(new) - MOST_BREACHES_NAMED) > 0:
                yield ngettext("There is {count} more fault.", "There are {count} more faults.", more)


def _under_new_ids(draft: Draft, rows: Rows) -> Rows:
    table = draft.store.kind.planner.plan_table
    ids = {
        str(row.key): row["id"]
        for _column, name in references(table)
        for row in draft.rows(draft.schema[name])
    }
    refers = [isinstance(column.cell, Reference) for column in table.columns]
    return frozenset(tuple(ids[cell] if refers[n] else cell for n, cell in enumerate(row)) for row in rows)


def _removed_keys(changes: Sequence[Changes]) -> set[str]:
    return {str(row.key) for each in changes if each.table.has_ids for row in each.removed}


def _note_names(draft: Draft, changes: Sequence[Changes]) -> None:
    round = draft.store.round
    names, by_code = RoundNames(round), Store(round, "code")
    noted = [
        RemovedRow(
            round=round,
            table=each.table.name,
            key=str(row.key),
            code=by_code.ids_of(each.table.name)[row.pk],
            title=to_json(names.titles(each.table.name)[str(row.key)]),
        )
        for each in changes
        for row in each.removed
        if each.table.has_ids and row.pk
    ]
    RemovedRow.objects.bulk_create(noted, BATCH, ignore_conflicts=True)
