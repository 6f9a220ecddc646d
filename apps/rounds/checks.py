"""A system check that each table of a kind fits the model that stores it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from django.core import checks
from django.core.exceptions import FieldDoesNotExist
from django.db import models

from apps.rounds.kinds import Kind, all_kinds
from apps.rounds.store import field_name, many_to_many
from apps.sheets.schema import EXTRAS, Column, Table
from apps.sheets.values import cells

_FIELDS: dict[type[cells.Cell], tuple[type[models.Field[Any, Any]], ...]] = {
    cells.Words: (models.CharField, models.TextField),
    cells.Choice: (models.CharField,),
    cells.Integer: (models.IntegerField,),
    cells.Number: (models.DecimalField,),
    cells.YesNo: (models.BooleanField,),
    cells.DateTime: (models.DateTimeField,),
    cells.Date: (models.DateField,),
    cells.Reference: (models.ForeignKey,),
    cells.ListOf: (models.JSONField,),
}
"""The fields that can store each type of cell."""


def check_tables(**_options: Any) -> list[checks.CheckMessage]:
    return [
        checks.Error(f"The table {kind.planner.name}.{table.name}: {misfit}", obj=model, id="placet.E001")
        for kind in all_kinds()
        for table, model in _stored_tables(kind)
        for misfit in misfits(kind, table, model)
    ]


def misfits(kind: Kind, table: Table, model: type[models.Model] | None) -> Iterator[str]:
    if model is None:
        yield "no model stores it."
        return
    if table.extras and not hasattr(model, EXTRAS):
        yield f"its further columns need a field “{EXTRAS}”."
    for column in table.columns:
        try:
            field = model._meta.get_field(field_name(column))
        except FieldDoesNotExist:
            yield f"“{column.name}” has no field."
        else:
            yield from (f"“{column.name}” {misfit}" for misfit in _field_misfits(kind, column, field))


def _stored_tables(kind: Kind) -> Iterator[tuple[Table, type[models.Model] | None]]:
    for table in kind.planner.schema.tables:
        yield table, kind.models.get(table.name)
    yield kind.planner.plan_table, kind.line_model


def _field_misfits(kind: Kind, column: Column, field: Any) -> Iterator[str]:
    cell, item = column.cell, cells.item_of(column.cell)
    suitable = next((fields for type, fields in _FIELDS.items() if isinstance(cell, type)), (models.Field,))
    if not isinstance(field, (models.ManyToManyField,) if many_to_many(column) else suitable):
        yield f"cannot be stored in a {type(field).__name__}."
    elif isinstance(item, cells.Reference):
        if field.related_model is not kind.models.get(item.table):
            yield f"refers to {item.table}, and its field does not."
    elif isinstance(cell, cells.Words):
        if field.max_length and (cell.max_length is None or cell.max_length > field.max_length):
            yield "takes longer texts than its field."
    elif isinstance(cell, cells.Number) and cell.places > getattr(field, "decimal_places", 0):
        yield "takes more decimals than its field."
