"""Reads a plan from a file, by the ids or the names of the tables that it is for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from apps.engine.planner import Planner
from apps.engine.plans import Rows, lines_of, rows_of
from apps.sheets.checking import references
from apps.sheets.dataset import Dataset, File
from apps.sheets.export.writing import csv_bytes
from apps.sheets.reading import read
from apps.sheets.schema import Schema
from apps.text import Names, Ref, say


def read_plan(
    planner: Planner[Any, Any],
    files: Sequence[File],
    tables: Dataset,
    answers: Mapping[str, str] | None = None,
) -> Rows:
    """Raises `BadInput`."""
    return rows_of(planner.plan_table, read_lines(planner, files, tables, answers)[planner.plan_table.name])


def read_lines(
    planner: Planner[Any, Any],
    files: Sequence[File],
    tables: Dataset,
    answers: Mapping[str, str] | None,
    *,
    skips_unknown: bool = False,
) -> Dataset:
    table = replace(planner.plan_table, skips_unknown=skips_unknown)
    schema = Schema((table,), formats=planner.plan_formats, beside=planner.schema.tables)
    return read(schema, files, existing=tables, table=table.name, meanings=answers)


def plan_csv(planner: Planner[Any, Any], rows: Rows, tables: Dataset, names: Names) -> bytes:
    """A row that is known by its position alone has its title beside it, which counts when it is read."""
    table = planner.plan_table
    titled = [
        (c.name, target)
        for c, target in references(table)
        if target in tables.numbered and "name" not in tables[target][0]
    ]
    header = [*(column.name for column in table.columns), *(f"{name}_name" for name, _target in titled)]
    lines = (
        [*line.values(), *(say(Ref(target, line[name]), names) for name, target in titled)]
        for line in lines_of(table, rows)
    )
    return csv_bytes(header, lines)
