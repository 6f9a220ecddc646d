"""A table's columns as its list edits them: each value is one text, as in a spreadsheet."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError

from apps.edits.authors import hashed
from apps.rounds.names import RoundNames
from apps.rounds.store import Store
from apps.rounds.tables.spellings import Spellings
from apps.sheets.dataset import Row
from apps.sheets.naming import shown
from apps.sheets.schema import EXTRAS, Column, Table
from apps.sheets.values.cells import Category, Choice, ListOf, Reference, Words, YesNo, item_of
from apps.sheets.values.spelling import folded, shortened, whole
from apps.text import Ref, Sayable, _, joined, say
from apps.ui.forms import CellField

MOST_NAMESAKES = 5


def name_of_extra(heading: str) -> str:
    """What a form calls a further column."""
    return f"{EXTRAS}-{hashed(heading)[:12]}"


class TypedColumn:
    """Shows one column's values, and reads what is typed into its cells."""

    def __init__(self, column: Column, table: Table, store: Store, names: RoundNames) -> None:
        self.column, self.table, self.store, self.names = column, table, store, names
        self.name = column.name
        """What the page calls it."""
        self.label: Sayable = column.label

    @cached_property
    def field(self) -> CellField:
        column = self.column
        field = _ChoiceField if isinstance(column.cell, Choice) else CellField
        return field(column.cell, column.blank, required=column.required or column.name == "id")

    @property
    def has_options(self) -> bool:
        return isinstance(self.column.cell, Category | Choice | Reference | YesNo)

    def options(self) -> list[str]:
        """What to suggest while a cell is typed into."""
        if isinstance(self.column.cell, YesNo):
            return [say(True), say(False)]
        if isinstance(self.column.cell, Choice):
            return list(map(say, self.column.cell.labels.values()))
        return Spellings(self.store).in_use(self.table).get(self.name, [])

    def value(self, row: Row) -> Any:
        """As `field` gives it, and as it is compared with what the page showed."""
        return row[self.name]

    def put(self, value: Any, values: dict[str, Any]) -> None:
        """Adds such a value to the edits of its row."""
        values[self.name] = value

    def in_words(self, row: Row) -> str:
        return say(shown(self.column.cell, row[self.name]), self.names)

    def as_typed(self, row: Row) -> str:
        """The text that an edit of the cell begins with."""
        if isinstance(self.column.cell, Choice | YesNo):
            return self.in_words(row)
        value = self.value(row)
        text: str = self.field.prepare_value(value)
        return text.replace("T", " ") if isinstance(value, date) else text


@dataclass(frozen=True)
class _FreeText(Words):
    def parse(self, text: str) -> str:
        return whole(super().parse(text))


class FurtherColumn(TypedColumn):
    """One that the table does not name, but a file brought."""

    def __init__(self, heading: str, table: Table, store: Store, names: RoundNames) -> None:
        super().__init__(Column(heading, _FreeText(None), joined([heading], "")), table, store, names)
        self.name = name_of_extra(heading)

    def value(self, row: Row) -> str:
        text: str = row[EXTRAS].get(self.column.name, "")
        return text

    def put(self, value: Any, values: dict[str, Any]) -> None:
        values.setdefault(EXTRAS, {})[self.column.name] = value

    def in_words(self, row: Row) -> str:
        return self.value(row)


class ReferringColumn(TypedColumn):
    """Its values are primary keys, since names and ids may change while the page is open."""

    @cached_property
    def field(self) -> CellField:
        return _ReferenceField(self)

    @cached_property
    def reference(self) -> Reference:
        item = item_of(self.column.cell)
        assert isinstance(item, Reference)
        return item

    def options(self) -> list[str]:
        named = [name for _id, name in self.names.choices(self.reference.table)]
        return [self.reference.nobody, *named] if self.reference.nobody else named

    def value(self, row: Row) -> Any:
        ids = row[self.name]
        pks = self.store.pks_of(self.reference.table, ids if isinstance(ids, tuple) else [ids])
        return _mapped(ids, pks)

    def put(self, value: Any, values: dict[str, Any]) -> None:
        values[self.name] = _mapped(value, self.store.ids_of(self.reference.table))

    def as_typed(self, row: Row) -> str:
        if isinstance(self.column.cell, ListOf):
            return self.column.cell.format([self._name(id) for id in row[self.name]])
        return self.in_words(row)

    def find(self, text: str) -> int:
        """The row with this name or id, or with both as in `Anna (7)`. Raises `ValidationError`."""
        table, (exact, loose) = self.reference.table, self._spellings
        ids = list(exact.get(text) or loose.get(folded(text), {}))
        if len(ids) == 1:
            return self.store.pks_of(table)[ids[0]]
        if ids:
            message = _(
                "“{value}” fits several rows. Write one of these: {names}.",
                value=text,
                names=", ".join(f"{self._bare_name(id)} ({id})" for id in ids[:MOST_NAMESAKES]),
            )
        else:
            thing = self.store.schema[table].singular
            message = _("There is no {thing} “{value}”.", thing=thing, value=shortened(text))
        raise ValidationError(say(message))

    @cached_property
    def _spellings(self) -> tuple[dict[str, dict[str, None]], dict[str, dict[str, None]]]:
        """The ids that each text may mean: as it is written, and without case or accents."""
        exact: defaultdict[str, dict[str, None]] = defaultdict(dict)
        loose: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for id in self.names.titles(self.reference.table):
            name = self._bare_name(id)
            for text in (id, name, f"{name} ({id})"):
                exact[text][id] = loose[folded(text)][id] = None
        return exact, loose

    def _name(self, id: str) -> str:
        return say(Ref(self.reference.table, id), self.names)

    def _bare_name(self, id: str) -> str:
        return self._name(id).removesuffix(f" ({id})")


class _ChoiceField(CellField):
    """Its refusal lists the labels that the page shows, where a file's would list the keys."""

    cell: Choice

    def clean(self, value: Any) -> Any:
        try:
            return super().clean(value)
        except ValidationError:
            words = ", ".join(map(say, self.cell.labels.values()))
            message = _("“{value}” is not one of: {words}.", value=shortened(value), words=words)
            raise ValidationError(say(message)) from None


class _ReferenceField(CellField):
    def __init__(self, of: ReferringColumn) -> None:
        super().__init__(
            of.column.cell, of.column.blank, required=of.column.required and not of.reference.nobody
        )
        self.find = of.find

    def clean(self, value: Any) -> Any:
        named = super().clean(value)
        if isinstance(named, tuple):
            return tuple(dict.fromkeys(map(self.find, filter(None, named))))
        return self.find(named) if named else None


def _mapped(value: Any, to: Mapping[Any, Any]) -> Any:
    return tuple(map(to.get, value)) if isinstance(value, tuple) else to.get(value)
