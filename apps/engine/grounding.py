"""Notes what each remedy was worked out from, so that it never overwrites anything newer."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Iterator
from typing import Any

from apps.engine.conflicts import (
    EXCEPTION,
    PIN,
    Change,
    Conflict,
    EditSetting,
    Remedy,
    Reopen,
    Requirement,
    Unpin,
)
from apps.engine.planner import Inputs, Planner
from apps.engine.plans import in_words
from apps.sheets.checking import references
from apps.sheets.dataset import Row
from apps.sheets.schema import Column, Table
from apps.sheets.values.cells import Quantity
from apps.text import _


def basis_of(planner: Planner[Any, Any], inputs: Inputs, edit: Change) -> Any:
    """What an edit would replace, or None if it is not there."""
    match edit:
        case Unpin(row):
            is_excepted = any(row in each.move.added for each in inputs.waivers)
            return PIN if row in inputs.pins else EXCEPTION if is_excepted else None
        case Reopen(whole):
            return PIN if whole in inputs.closed else None
        case EditSetting(name):
            return inputs.settings.texts()[name]
    table = planner.schema[edit.table]
    if (found := _row(inputs, table, edit.key)) is None:
        return None
    values = tuple(found[name] for name in edit.values)
    if None not in values:
        return values
    # An empty cell follows from the rest of its row and from the rows that it names, as sections do.
    named = ((planner.schema[to], found[column.name]) for column, to in references(table))
    rows = [(table, found), *((to, _row(inputs, to, (id,))) for to, id in named)]
    return tuple(tuple(row[c.name] for c in of.columns if _is_figure(c)) for of, row in rows if row)


def _row(inputs: Inputs, table: Table, key: tuple[Any, ...]) -> Row | None:
    return next((row for row in inputs.dataset[table.name] if tuple(map(row.get, table.key)) == key), None)


def _is_figure(column: Column) -> bool:
    return isinstance(column.cell, Quantity) and not column.personal


def grounded(planner: Planner[Any, Any], inputs: Inputs, conflicts: Iterable[Conflict]) -> list[Conflict]:
    """Gives each remedy its basis, and drops those that would undo what only a trial has put there."""

    def remedies(conflict: Conflict) -> Iterator[Remedy]:
        for remedy in conflict.remedies:
            basis = tuple(basis_of(planner, inputs, edit) for edit in remedy.edits)
            if None not in basis:
                yield dataclasses.replace(remedy, basis=basis)

    def named(conflict: Conflict) -> Conflict:
        edits = (edit for remedy in conflict.remedies for edit in remedy.edits)
        held = (e.row for e in edits if isinstance(e, Unpin) and basis_of(planner, inputs, e) == EXCEPTION)
        words = (in_words(planner.plan_table, row) for row in dict.fromkeys(held))
        more = (
            Requirement("exceptions", _("{row} is an exception, which holds like a pin.", row=each))
            for each in words
        )
        requirements = {repr(each): each for each in (*conflict.requirements, *more)}
        return Conflict(conflict.message, tuple(requirements.values()), tuple(remedies(conflict)))

    return list(map(named, conflicts))
