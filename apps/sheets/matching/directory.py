"""Finds the row that a cell refers to: by its id, else by its name."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime
from functools import cached_property

from apps.sheets.dataset import Row
from apps.sheets.schema import Table
from apps.sheets.values import dates
from apps.sheets.values.cells import DateTime, Reference, Unreadable
from apps.sheets.values.names import is_one_name, may_be_one, name_key, name_words
from apps.sheets.values.spelling import fold, folded, nearest, shortened, words
from apps.text import Names, Ref, Text, _, say

_MOST_SUGGESTIONS = 20  # each one compares a text with every row
_MOST_COMPARISONS = 200_000
_MOST_SHARING = 100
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
        self, name: str, table: Table | None, rows: Mapping[str, Row], names: Names, numbered: Collection[str]
    ) -> None:
        """`numbered` are ids that the files do not give their rows, so that no cell can mean them."""
        self.name = name
        self.table = table
        self.rows = rows
        self.names = names
        self.numbered = numbered
        self._suggestions = 0

    def has_id(self, text: str) -> bool:
        return text in self.rows and text not in self.numbered

    def knows(self, text: str) -> bool:
        return self.has_id(text) or bool(self._candidates(text))

    def rows_called(self, text: str) -> list[Ref]:
        """Every row that the text could mean."""
        return [Ref(self.name, id) for id in ([text] if self.has_id(text) else self._candidates(text))]

    def rows_named(self, name: str) -> list[str]:
        """The ids of the rows that have this name of their own. A download may add a code in brackets."""
        found = self._named(name) or self._named(name.rpartition(" (")[0])
        return [id for id in found if self.rows[id].get("name")]

    def find(self, text: str, hint: str = "") -> str:
        """The id of the one row that the text means. Raises `Unreadable`."""
        if self.has_id(text):
            return text
        found = self.meant(text, hint)
        if len(found) == 1:
            return found[0]
        if found != self._candidates(text):
            text = f"{text} ({hint})"
        if found:
            listed = [_("{name} (id {id})", name=self.title(id), id=id) for id in found[:_MOST_CANDIDATES]]
            message = _(
                "“{value}” fits {rows}. Write the id of the one you mean.", value=text, rows=tuple(listed)
            )
            raise Ambiguous(message, text, self.table, [self.rows[id] for id in found])
        if text in self.numbered or (text.isdigit() and self._goes_by_names):
            message = _(
                "“{value}” is a number, but the rows of “{table}” have no ids, and their order does not "
                "count. "
                "Give them a column of ids, or write names.",
                value=text,
                table=self.name,
            )
            raise Unreadable(message)
        if self.table:
            message = _("There is no {thing} “{value}”.", thing=self.table.singular, value=shortened(text))
        else:
            message = _(
                "There is no “{value}” in the table “{table}”.", value=shortened(text), table=self.name
            )
        if near := self._near(text):
            message = _("{fault} Did you mean “{near}”?", fault=message, near=near)
        raise NotFound(message)

    def meant(self, text: str, hint: str = "") -> list[str]:
        """The ids of the rows that go by this name, on the day that the hint names if it names one."""
        return self.on_day(self._candidates(text), hint)

    def on_day(self, ids: list[str], hint: str) -> list[str]:
        narrowed = self._on_day(ids, words(hint)) if hint else None
        return ids if narrowed is None else narrowed

    def at_row(self, source: str, number: int) -> str | None:
        """The id of the row that was read from there."""
        return self._by_place.get((source, number))

    def likely(self, text: str) -> list[str] | None:
        """The rows that an unknown text may be a slip or a short form for. None once too many were sought."""
        self._suggestions += 1
        if self._suggestions > max(_MOST_SUGGESTIONS, _MOST_COMPARISONS // (len(self.rows) or 1)):
            return None
        if text.isdigit():  # one number is no slip for another, but spreadsheets drop leading zeros
            return [id for id in self.rows if self.has_id(id) and id.lstrip("0") == text.lstrip("0")]
        if near := nearest(text, self._by_any_name):
            return self._by_any_name[near]
        return self.shortened_to(text)

    def shortened_to(self, text: str) -> list[str]:
        """The rows of whose name the text is a part, or the other way round."""
        parts = words(text[:200])
        sharing = dict.fromkeys(name for part in parts for name in self._by_word.get(part, ()))
        found = (id for name in sharing if _is_part(parts, words(name)) for id in self._by_any_name[name])
        return [] if text.isdigit() else list(dict.fromkeys(found))[:_MOST_CANDIDATES]

    def title(self, id: str) -> str:
        return say(Ref(self.name, id), self.names) if self.table else self.rows[id].get("name") or id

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

    @cached_property
    def _goes_by_names(self) -> bool:
        """Whether it has just been read, from a file without ids."""
        return bool(self.rows) and all(
            row.number and "id" not in row.origin.headings and row.origin.source for row in self.rows.values()
        )

    @cached_property
    def _by_place(self) -> dict[tuple[str, int | None], str]:
        return {(row.origin.source, row.number): id for id, row in self.rows.items()}

    @cached_property
    def _by_word(self) -> dict[str, list[str]]:
        """A word that many names have tells none of them."""
        found = defaultdict(list)
        for name in self._by_any_name:
            for word in set(words(name)):
                found[word].append(name)
        return {word: names for word, names in found.items() if len(names) <= _MOST_SHARING}

    @cached_property
    def _by_any_name(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for id in self.rows:
            for name in dict.fromkeys(filter(None, (id if self.has_id(id) else "", *self._names_of(id)))):
                found[name].append(id)
        return dict(found)

    @cached_property
    def _by_spelling(self) -> dict[str, list[str]]:
        by_name, by_id = defaultdict(list), defaultdict(list)
        for id, row in self.rows.items():
            if self.has_id(id):
                by_id[id.casefold()].append(id)
            for text in (row.get("name") or "", *filter(None, [row.get("email")])):
                by_name[text.casefold()].append(id)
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
        yield self.title(id) if self.table else ""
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
        """The spelling to suggest: the one that is nearest, or the only name of which the text is a part."""
        if not (likely := self.likely(text)):
            return None
        spellings = [name for id in likely for name in (id, *self._names_of(id)) if name]
        return nearest(text, spellings) or (self.title(likely[0]) if len(likely) == 1 else None)


def _is_part(parts: list[str], name: list[str]) -> bool:
    """`Bel` and `Bel Q.` are parts of `Bel Quist`, which is a part of `Bel Quist (5b)`."""
    whole_words = {part for part in parts if len(part) > 1}
    initials = set(parts) - whole_words
    is_short_form = bool(whole_words) and whole_words <= set(name) and initials <= {word[0] for word in name}
    return is_short_form or (1 < len(name) == len(parts) - 1 and set(name) <= set(parts))
