"""Pins: the rows that every later run keeps, and the columns and people to which it adds nothing."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from django.utils.translation import gettext

from apps.accounts.models import User
from apps.edits.authors import hashed
from apps.engine.plans import Move, PlanRow, Rows, Whole
from apps.rounds.lines import encode, existing, pins_of, rows_of_plan, wholes_pinned
from apps.rounds.locking import locked, log
from apps.rounds.models import Pin, Plan, Round, WholePin
from apps.rounds.store import BATCH, Store, batches
from apps.text import ngettext
from apps.ui.refusals import Refused


def pin(*, round: Round, rows: Iterable[PlanRow], by: User) -> None:
    """A new pin takes the place of one with the same key: a pupil is pinned to one class only."""
    with locked(round):
        store = Store(round)
        new = existing(store, rows)
        _reopen(store, store.kind.planner.desk.displaced(pins_of(store), new))
        _add(store, new)
        log(round, by, ngettext("Pinned {count} row.", "Pinned {count} rows.", len(new)))


def pin_as_shown(*, plan: Plan, rows: Rows, whole: Whole | None, seen: str | None, by: User) -> None:
    """Pins rows of a plan, or a whole with the rows that `seen` stands for, unless they have moved since."""
    with locked(round := plan.round):
        store = Store(round)
        now = rows_of_plan(plan, store)
        within = rows_within(store, now, whole) if whole else frozenset()
        if not rows <= now or seen not in (None, mark_of(within)):
            raise Refused(gettext("Somebody has changed this plan meanwhile. Look at it again first."))
        pin(round=round, rows=rows | within, by=by)
        if whole:
            _delete(store, rows_within(store, pins_of(store), whole) - within)
            WholePin.objects.get_or_create(round=round, column=whole[0], value=whole[1])


def unpin(*, round: Round, rows: Iterable[PlanRow], wholes: Collection[Whole] = (), by: User) -> None:
    with locked(round):
        store = Store(round)
        rows = pins_of(store).intersection(rows)
        _reopen(store, rows, wholes)
        _delete(store, rows)
        log(round, by, ngettext("Removed {count} pin.", "Removed {count} pins.", len(rows) or len(wholes)))


def unpin_all(*, round: Round, by: User) -> None:
    with locked(round):
        store = Store(round)
        unpin(round=round, rows=pins_of(store), wholes=wholes_pinned(store), by=by)


def follow_move(store: Store, move: Move) -> None:
    """A pin goes with its row, since no card would show it. What returns to a pinned whole is pinned."""
    planner, wholes = store.kind.planner, wholes_pinned(store)
    _delete(store, move.removed)
    _add(store, (row for row in move.added if not wholes.isdisjoint(planner.desk.wholes_of(row))))


def rows_within(store: Store, rows: Rows, whole: Whole) -> Rows:
    return frozenset(row for row in rows if whole in store.kind.planner.desk.wholes_of(row))


def mark_of(rows: Iterable[PlanRow]) -> str:
    """What a page carries to say which rows it showed."""
    return hashed(sorted(map(str, rows)))[:16]


def _reopen(store: Store, rows: Rows, wholes: Collection[Whole] = ()) -> None:
    """What a row was part of is no longer pinned as a whole, or the next run would have to drop the row."""
    touched = {whole for row in rows for whole in store.kind.planner.desk.wholes_of(row)}
    for column, value in wholes_pinned(store) & {*wholes, *touched}:
        WholePin.objects.filter(round=store.round, column=column, value=value).delete()


def _add(store: Store, rows: Iterable[PlanRow]) -> None:
    planner, new = store.kind.planner, frozenset(rows)
    _delete(store, planner.desk.displaced(pins_of(store), new))
    pins = [Pin(round=store.round, line=encode(planner.plan_table, row)) for row in new]
    Pin.objects.bulk_create(pins, BATCH, ignore_conflicts=True)


def _delete(store: Store, rows: Iterable[PlanRow]) -> None:
    for batch in batches([encode(store.kind.planner.plan_table, row) for row in rows]):
        Pin.objects.filter(round=store.round, line__in=batch).delete()
