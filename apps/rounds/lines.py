"""Plan rows in the database: as the kind's lines, and as the text that pins and bookings hold."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal

from apps.engine import waivers
from apps.engine.plans import Move, PlanRow, Rows, Whole, lines_of
from apps.engine.snapshots import rows_to_json, waiver_to_json
from apps.rounds.models import Booking, Edit, Pin, Plan, Round, Waiver, WholePin
from apps.rounds.store import BATCH, Store, batches, values_for
from apps.sheets.schema import Table
from apps.sheets.values.cells import Number, Reference


def rows_of_plan(plan: Plan, store: Store) -> Rows:
    cells = store.cells(store.kind.planner.plan_table, store.kind.line_model.objects.filter(plan=plan))
    return frozenset(zip(*cells.values(), strict=True))


def write_move(plan: Plan, store: Store, move: Move) -> None:
    table, model = store.kind.planner.plan_table, store.kind.line_model
    if move.removed:
        *cells, pks = store.cells(table, model.objects.filter(plan=plan), "pk").values()
        lines = zip(pks, zip(*cells, strict=True), strict=True)
        for batch in batches([pk for pk, row in lines if row in move.removed]):
            model.objects.filter(pk__in=batch).delete()
    added = values_for(store, table, lines_of(table, existing(store, move.added)))
    model.objects.bulk_create([model(plan=plan, **values) for values in added], BATCH)


def set_rows(plan: Plan, store: Store, rows: Rows) -> None:
    write_move(plan, store, Move.between(rows_of_plan(plan, store), rows))


def rewrite_rows(round: Round, change: Callable[[PlanRow], PlanRow]) -> None:
    """Changes a word of plan rows wherever the round has them, but in its frozen versions."""
    store = Store(round)
    table = store.kind.planner.plan_table
    for plan in Plan.objects.filter(round=round):
        set_rows(plan, store, frozenset(map(change, rows_of_plan(plan, store))))
    for holders in (Pin.objects.filter(round=round), Booking.objects.filter(round=round)):
        for line in set(holders.values_list("line", flat=True)):
            if (new := encode(table, change(decode(table, line)))) != line:
                holders.filter(line=line).update(line=new)
    for edit in Edit.objects.filter(round=round):
        edit.removed, edit.added = (
            rows_to_json(map(change, rows)) for rows in (edit.move.removed, edit.move.added)
        )
        edit.save(update_fields=["removed", "added"])
    for waiver in Waiver.objects.filter(round=round):
        was = waiver.value
        move = Move(*(frozenset(map(change, rows)) for rows in (was.move.removed, was.move.added)))
        waiver.content = waiver_to_json(replace(was, move=move))
        waiver.save(update_fields=["content"])


def existing(store: Store, rows: Iterable[PlanRow]) -> Rows:
    """The rows whose people and things have not been deleted."""
    columns = enumerate(store.kind.planner.plan_table.columns)
    known = {n: store.pks_of(c.cell.table) for n, c in columns if isinstance(c.cell, Reference)}
    return frozenset(row for row in rows if all(row[n] in ids for n, ids in known.items()))


def pins_of(store: Store) -> Rows:
    lines = Pin.objects.filter(round=store.round).values_list("line", flat=True)
    return existing(store, (decode(store.kind.planner.plan_table, line) for line in lines))


def wholes_pinned(store: Store) -> frozenset[Whole]:
    def exists(column: str, value: str) -> bool:
        cell = store.kind.planner.plan_table.column(column).cell
        return not isinstance(cell, Reference) or value in store.pks_of(cell.table)

    pinned = WholePin.objects.filter(round=store.round).values_list("column", "value")
    return frozenset(whole for whole in pinned if exists(*whole))


def waivers_of(store: Store) -> dict[Waiver, waivers.Waiver]:
    """The oldest first, without the rows whose people or things have been deleted."""
    found = {}
    for stored in Waiver.objects.filter(round=store.round).select_related("by").order_by("pk"):
        was = stored.value
        if move := Move(existing(store, was.move.removed), existing(store, was.move.added)):
            found[stored] = replace(was, move=move)
    return found


def encode(table: Table, row: PlanRow) -> str:
    """One text for one row, however its numbers are typed: a JSON list of its cells."""
    values = (
        Decimal(value) if isinstance(column.cell, Number) else value
        for column, value in zip(table.columns, row, strict=True)
    )
    return json.dumps(
        [column.cell.format(value) for column, value in zip(table.columns, values, strict=True)]
    )


def decode(table: Table, line: str) -> PlanRow:
    """Raises `ValueError` for a text that `encode` did not write."""
    cells = json.loads(line)
    if not (isinstance(cells, list) and all(isinstance(cell, str) and cell for cell in cells)):
        raise ValueError(line)
    return tuple(column.cell.parse(cell) for column, cell in zip(table.columns, cells, strict=True))
