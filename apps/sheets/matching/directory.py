"""Finds the row that a cell refers to: by its id, else by its name."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime
from functools import cached_property

from apps.sheets.dataset import Row
from apps.sheets.schema import Schema, Table
from apps.sheets.values import dates
from apps.sheets.values.cells import DateTime, Reference, Unreadable
from apps.sheets.values.names import is_one_name, may_be_one, name_key, name_words
from apps.sheets.values.spelling import fold, folded, nearest, shortened, words
from apps.text import Names, Ref, Text, _, say

_MOST_SUGGESTIONS = 20  # each one compares a text with every row
_MOST_CANDIDATES = 6
_DECORATION = re.compile(
    r"^(?:(?:prof|professor|dr|mr|mrs|ms|mme|herr|frau)\b\.? ?)+|\([^()]*[0-9] ?(?:years|ans|jahren?)\)",
    re.IGNORECASE,
)
"""A title before a name, or the ages after an activity."""


class NotFound(Unreadable):
    """A reference that fits no row."""


class Ambiguous(Unreadable):
    """A reference that fits several rows."""

    def __init__(self, message: Text, value: str, table: Table | None, rows: Sequence[Row]) -> None:
        super().__init__(message)
        self.value, self.table, self.rows = value, table, rows


class Directory:
    """The rows of one table, as references find them."""

    def __init__(
        self, schema: Schema, name: str, rows: Mapping[str, Row], names: Names, numbered: Collection[str] = ()
    ) -> None:
        """`numbered` are ids that the reader made up, to which a name that is a number is preferred."""
        self.name = name
        self.table = next((table for table in schema.tables if table.name == name), None)
        self.rows = rows
        self.names = names
        self.numbered = numbered
        self._suggestions = 0

    def knows(self, text: str) -> bool:
        return text in self.rows or bool(self._candidates(text))

    def rows_called(self, text: str) -> list[Ref]:
        """Every row that the text could mean."""
        return [Ref(self.name, id) for id in ([text] if text in self.rows else self._candidates(text))]

    def rows_named(self, name: str) -> list[str]:
        """The ids of the rows that have this name of their own. A download may add a code in brackets."""
        found = self._named(name) or self._named(name.rpartition(" (")[0])
        return [id for id in found if self.rows[id].get("name")]

    def find(self, text: str, hint: str = "") -> str:
        """The id of the one row that the text means. Raises `Unreadable`."""
        named = self._by_name.get((text,)) if text in self.numbered else None
        if text in self.rows and not named:
            return text
        found = named or self._candidates(text)
        if hint and (narrowed := self._on_day(found, words(hint))) is not None:
            found = narrowed
            text = f"{text} ({hint})"
        if len(found) == 1:
            return found[0]
        if found:
            listed = [_("{name} (id {id})", name=self._title(id), id=id) for id in found[:_MOST_CANDIDATES]]
            message = _(
                "“{value}” fits {rows}. Write the id of the one you mean.", value=text, rows=tuple(listed)
            )
            raise Ambiguous(message, text, self.table, [self.rows[id] for id in found])
        if self.table:
            message = _("There is no {thing} “{value}”.", thing=self.table.singular, value=shortened(text))
        else:
            message = _(
                "There is no “{value}” in the table “{table}”.", value=shortened(text), table=self.name
            )
        if near := self._near(text):
            message = _("{fault} Did you mean “{near}”?", fault=message, near=near)
        raise NotFound(message)

    def _candidates(self, text: str) -> list[str]:
        spelt = self._by_spelling.get(text.casefold())
        return spelt or self._named(text) or self._by_label(_DECORATION.sub("", text[:200]))

    def _named(self, text: str) -> list[str]:
        """Those with just this name if there are any, else those with another spelling of it."""
        alike = self._by_name.get(name_key(text), [])
        names = [(id, name) for id in alike for name in self._names_of(id)]
        for fits in (lambda a, b: name_words(a) == name_words(b), is_one_name, may_be_one):
            if found := [id for id, name in names if fits(text, name)]:
                return list(dict.fromkeys(found))
        return []

    def _by_label(self, text: str) -> list[str]:
        """As a form words its options: `ML - Machine Learning`, `Pony, Monday 9:00–12:00`."""
        return (
            self._named(text)
            or self._by_code.get(name_key(text))
            or self._by_code.get((fold(text),))
            or self._by_name_and_day(dates.span(text)[0])
        )

    def _title(self, id: str) -> str:
        return say(Ref(self.table.name, id), self.names) if self.table else self.rows[id].get("name") or id

    @cached_property
    def _by_spelling(self) -> dict[str, list[str]]:
        by_name, by_id = defaultdict(list), defaultdict(list)
        for id, row in self.rows.items():
            by_id[id.casefold()].append(id)
            by_name[(row.get("name") or "").casefold()].append(id)
        return by_name | by_id

    @cached_property
    def _by_name(self) -> dict[tuple[str, ...], list[str]]:
        found = defaultdict(list)
        for id in self.rows:
            for key in {name_key(name) for name in self._names_of(id)} - {()}:
                found[key].append(id)
        return dict(found)

    @cached_property
    def _by_code(self) -> dict[tuple[str, ...], list[str]]:
        """Each id beside its name, and a code such as `MATH 101` however it is spaced."""
        found = defaultdict(list)
        for id in (id for id in self.rows if id not in self.numbered):
            names = filter(None, self._names_of(id))
            keys = {name_key(both) for name in names for both in (f"{id} {name}", f"{name} {id}")}
            if re.fullmatch(r"[^\W\d]+[ .-]?[0-9]+[^\W\d]?", id):
                keys.add((fold(id),))
            for key in keys - {()}:
                found[key].append(id)
        return dict(found)

    def _names_of(self, id: str) -> Iterable[str]:
        """A row with no name of its own, such as an occurrence, goes by what it belongs to."""
        row = self.rows[id]
        yield row.get("name") or ""
        yield self._title(id)
        for column in self.table.columns if self.table and "name" not in row else ():
            if column.required and isinstance(column.cell, Reference) and row[column.name]:
                yield say(Ref(column.cell.table, row[column.name]), self.names)

    @cached_property
    def _begin(self) -> str | None:
        columns = self.table.columns if self.table else ()
        return next((column.name for column in columns if isinstance(column.cell, DateTime)), None)

    def _by_name_and_day(self, text: str) -> list[str]:
        """`Pony, Monday` or `Pony 12.10.`"""
        parts = list(map(folded, name_words(text[:200].replace(",", " ")))) if self._begin else []
        for cut in range(1, len(parts)):
            for name, day in ((parts[:-cut], parts[-cut:]), (parts[cut:], parts[:cut])):
                named = self._by_name.get(name_key(" ".join(name)))
                if named and all(map(dates.is_day_word, day)):
                    return self._on_day(named, day) or []
        return []

    def _on_day(self, ids: list[str], hint: list[str]) -> list[str] | None:
        """Those that begin on the day that the words name. None if they name no day."""
        if not self._begin or not ids or not dates.names_a_day(hint):
            return None
        begins = {id: self.rows[id][self._begin] for id in ids}
        return [
            id for id, begin in begins.items() if not isinstance(begin, datetime) or dates.fits(hint, begin)
        ]

    def _near(self, text: str) -> str | None:
        self._suggestions += 1
        if self._suggestions > _MOST_SUGGESTIONS:
            return None
        if text.isdigit():  # one number is no slip for another, but spreadsheets drop leading zeros
            return next((id for id in self.rows if id.lstrip("0") == text.lstrip("0")), None)
        names = [name for id in self.rows for name in (id, *self._names_of(id)) if name]
        if near := nearest(text, names):
            return near
        parts = set(words(text[:200]))
        fuller = {name for name in names if parts and parts <= set(words(name))}  # of a first name alone
        return min(fuller) if len(fuller) == 1 else None
