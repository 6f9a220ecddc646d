"""Spells each category as the round does already: `ai` is taken to mean `AI`, as it is in files."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

from apps.rounds.store import Store, field_name
from apps.sheets.schema import Table
from apps.sheets.values.cells import Category, item_of
from apps.sheets.values.spelling import category_key

Values = TypeVar("Values", bound=dict[str, Any])


class Spellings:
    """The rows that are being edited are left out, so that their own spelling can be corrected."""

    def __init__(self, store: Store, edited: tuple[Table, *tuple[int | None, ...]] | None = None) -> None:
        self._store, self._edited = store, edited
        self._words: dict[str, set[str]] = {}
        self._usual: dict[tuple[str, str], str] = {}

    def in_use(self, table: Table) -> dict[str, list[str]]:
        """For each column of categories, what rows say there and in the other columns of its vocabulary."""
        return {name: sorted(self._words_of(each)) for name, each in _vocabularies(table).items()}

    def adopt(self, table: Table, values: Values) -> Values:
        for name, vocabulary in _vocabularies(table).items():
            if name in values:
                values[name] = self._spelt(vocabulary, values[name])
        return values

    def _spelt(self, vocabulary: str, value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(self._spelt(vocabulary, word) for word in value)
        if not value or value in self._words_of(vocabulary):
            return value
        return self._usual.setdefault((vocabulary, category_key(value)), value)

    def _words_of(self, vocabulary: str) -> set[str]:
        if vocabulary not in self._words:
            self._words[vocabulary] = self._read(vocabulary)
            for word in sorted(self._words[vocabulary]):
                self._usual.setdefault((vocabulary, category_key(word)), word)
        return self._words[vocabulary]

    def _read(self, vocabulary: str) -> set[str]:
        words: set[str] = set()
        for table in self._store.schema.tables:
            rows = self._store.query(table.name).order_by()
            if self._edited and self._edited[0] is table:
                rows = rows.exclude(pk__in=self._edited[1:])
            for name in (name for name, each in _vocabularies(table).items() if each == vocabulary):
                for value in rows.values_list(field_name(table.column(name)), flat=True).distinct():
                    words.update(value if isinstance(value, list) else [value])
        return words - {""}


def _vocabularies(table: Table) -> Mapping[str, str]:
    return {
        column.name: cell.vocabulary or f"{table.name}.{column.name}"
        for column in table.columns
        if isinstance(cell := item_of(column.cell), Category)
    }
