"""A JSON value for each cell type, held to the same limits as a value in a file."""

from __future__ import annotations

import math
import re
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils import timezone
from rest_framework import serializers

from apps.api.serializers.base import invalid
from apps.sheets.schema import Column
from apps.sheets.values import cells
from apps.sheets.values.cells import Cell, Unreadable
from apps.text import Text, _

_CLOCK = r"^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$"


class CellField(serializers.Field[Any, Any, Any, Any]):
    """An empty cell is null, except that an empty list is `[]`. Null or "" is read as `blank`."""

    def __init__(self, cell: Cell, blank: Any = None, **options: Any) -> None:
        super().__init__(**options)
        self.cell, self.blank = cell, blank

    def validate_empty_values(self, data: Any) -> tuple[bool, Any]:
        is_empty, value = super().validate_empty_values(None if data == "" else data)
        return is_empty, self.blank if value is None else value

    def to_internal_value(self, data: Any) -> Any:
        try:
            value = self.read(data)
        except Unreadable as error:
            raise invalid(error.message) from error
        if value in ("", ()) and not self.allow_null:
            raise invalid(_("This needs a value."))
        return self.blank if value == "" else value

    def read(self, data: Any) -> Any:
        return _read(self.cell, data)

    def to_representation(self, value: Any) -> Any:
        return _written(value)


class CellFilter(CellField):
    """The same value as a parameter in an address, where everything is text."""

    def read(self, data: Any) -> Any:
        if isinstance(self.cell, cells.Moment):
            return self.cell.read(data, None, timezone.get_current_timezone())
        return self.cell.parse(data)


class KeyField(CellField):
    """A reference, or a list of them, that the client gives by id and a service takes by permanent key."""

    @property
    def target(self) -> str:
        reference = cells.item_of(self.cell)
        assert isinstance(reference, cells.Reference)
        return reference.table

    def read(self, data: Any) -> Any:
        value = super().read(data)
        return tuple(map(self._key, value)) if isinstance(value, tuple) else value and self._key(value)

    def to_representation(self, value: Any) -> Any:
        ids = self.context["view"].ids.ids(self.target)
        return ids.get(value) if isinstance(value, str) else [ids[key] for key in value]

    def _key(self, id: str) -> str:
        view = self.context["view"]
        if key := view.known_keys(self.target).get(id):
            return str(key)
        thing = view.kind.planner.schema[self.target].singular
        raise Unreadable(_("There is no {thing} “{value}”.", thing=thing, value=id))


def taking(column: Column, field: type[CellField] = CellField, **options: Any) -> CellField:
    """A column in a request, which may be left out unless `required` says otherwise."""
    optional = not (column.required or column.name == "id") or bool(getattr(column.cell, "nobody", None))
    defaults = {"required": False, "allow_null": optional, "help_text": _help(column)}
    return field(column.cell, column.blank, **defaults | options)


def giving(column: Column, field: type[CellField] = CellField, **options: Any) -> CellField:
    """A column in a reply."""
    may_be_empty = taking(column).allow_null and column.blank in (None, "")
    return field(column.cell, **{"allow_null": may_be_empty, "help_text": _help(column)} | options)


def schema_of(cell: Cell) -> dict[str, Any]:
    match cell:
        case cells.ListOf(item):
            return {"type": "array", "items": schema_of(item)}
        case cells.Integer(minimum, maximum):
            return {"type": "integer", "minimum": minimum, "maximum": maximum}
        case cells.Number(minimum, maximum):
            return {"type": "number", "minimum": _written(minimum), "maximum": _written(maximum)}
        case cells.YesNo():
            return {"type": "boolean"}
        case cells.Date():
            return {"type": "string", "format": "date"}
        case cells.DateTime():
            return {"type": "string", "pattern": _CLOCK, "examples": ["2027-10-31T09:00:00"]}
        case cells.Choice(labels):
            return {"type": "string", "enum": list(labels)}
        case cells.Words(int(longest)):
            return {"type": "string", "maxLength": longest}
    return {"type": "string"}


def _help(column: Column) -> str:
    item = cells.item_of(column.cell)
    refers = f"By the id in `{item.table}`." if isinstance(item, cells.Reference) else ""
    whole_day = "A date without a time includes its day." if isinstance(item, cells.End) else ""
    return " ".join(filter(None, (str(column.help or f"{column.label}."), refers, whole_day)))


def _read(cell: Cell, data: Any) -> Any:
    match cell, data:
        case cells.ListOf(), list():
            return tuple(_item(cell, each) for each in data)
        case cells.YesNo(), bool():
            return data
        case cells.Quantity(), int() | float() if _is_number(data):
            return cell.parse(f"{Decimal(repr(data)):f}")
        case cells.Id() | cells.Category() | cells.Reference(), int() if _is_number(data):
            return cell.parse(str(data))
        case cells.Words() | cells.Reference() | cells.Choice(), str():
            return cell.parse(data)
        case cells.Date(), str() if re.fullmatch(r"\d{4}-\d\d-\d\d", data):
            return cell.parse(data)
        case cells.DateTime(), str() if re.fullmatch(_CLOCK, data):
            return cell.read(data.replace(" ", "T"), None, timezone.get_current_timezone())  # the round's
    raise Unreadable(_expected(cell))


def _is_number(data: float) -> bool:
    return math.isfinite(data) if isinstance(data, float) else not isinstance(data, bool)


def _item(cell: cells.ListOf, data: Any) -> Any:
    """Files and settings hold a list as one text, so no item may look like two."""
    value = _read(cell.item, data)
    if len(cell.parts(cell.item.format(value))) != 1:
        raise Unreadable(_("An item of a list cannot be empty, or hold “|” or “;”."))
    return value


def _expected(cell: Cell) -> Text:
    match cell:
        case cells.ListOf():
            return _("This must be a list.")
        case cells.YesNo():
            return _("This must be true or false.")
        case cells.Quantity():
            return _("This must be a number, without quotation marks.")
        case cells.Date():
            return _("This must be a date, such as {example}.", example="2027-10-31")
        case cells.DateTime():
            return _("This must be a date with a time, such as {example}.", example="2027-10-31T09:00")
    return _("This must be text.")


def _written(value: Any) -> Any:
    match value:
        case tuple() | list():
            return [_written(each) for each in value]
        case Decimal():
            return int(value) if value == int(value) else float(value)
        case date():
            return value.isoformat()
    return None if value == "" else value
