"""The school's own columns, and what their cells say."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from apps.sheets.dataset import Row
from apps.sheets.schema import EXTRAS
from apps.sheets.values.numerals import plain, readings
from apps.sheets.values.spelling import category_key, whole

_LIST = re.compile(r"[|;\n]")
_OR = re.compile(r"\s+(?:or|ou|oder)\s+", re.IGNORECASE)
_DECIMAL = re.compile(r"-?[0-9]+[.,][0-9]+")
_MISSING = frozenset(("na", "n/a", "n.a.", "nan", "null"))
_NO_MARK = frozenset(("-", "--", "–", "—", "/", "?"))


@dataclass(frozen=True, slots=True)
class Entry:
    """One cell. `arts|music or sport` has the value `arts` and one choice that is still open."""

    values: tuple[str, ...] = ()
    undecided: tuple[tuple[str, ...], ...] = ()

    @property
    def possible(self) -> tuple[str, ...]:
        return (*self.values, *(value for choice in self.undecided for value in choice))


def headings_of(students: Iterable[Row]) -> list[str]:
    return list(dict.fromkeys(heading for row in students for heading in row.get(EXTRAS, ())))


def texts_of(students: Iterable[Row], heading: str) -> list[str]:
    """The cells of one of the school's own columns, or of `grade`, `section` or `teacher`."""
    return [row.get(EXTRAS, {}).get(heading) or row.get(heading) or "" for row in students]


def read_column(texts: Sequence[str]) -> list[Entry]:
    """The cells of a column, with each value in the spelling that is used most."""
    pieces = {
        text: [p.strip() for p in _LIST.split(text) if not is_missing(p.strip())] for text in set(texts)
    }
    known = {value_key(piece) for found in pieces.values() for piece in found}
    choices = {
        text: [_OR.split(part) for piece in found for part in _at_commas(piece, known) if part]
        for text, found in pieces.items()
    }
    used: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for text, times in Counter(texts).items():
        for value in (value for choice in choices[text] for value in choice):
            used[value_key(value)][whole(" ".join(value.split()))] += times
    spelling = {key: max(sorted(counts), key=counts.__getitem__) for key, counts in used.items()}
    entries = {}
    for text, found in choices.items():
        spelt = [tuple(dict.fromkeys(spelling[value_key(value)] for value in choice)) for choice in found]
        decided = dict.fromkeys(choice[0] for choice in spelt if len(choice) == 1)
        entries[text] = Entry(tuple(decided), tuple(choice for choice in spelt if len(choice) > 1))
    return [entries[text] for text in texts]


def _at_commas(piece: str, known: set[str]) -> list[str]:
    """`arts, sport` is a list where the column has one of them alone, or lists it with others."""
    parts = [part.strip() for part in piece.split(",")]
    listed = not _DECIMAL.fullmatch(piece) and any(part and value_key(part) in known for part in parts)
    return parts if listed else [piece]


def value_key(text: str) -> str:
    """The same for all spellings of a value: `F` and `f`, `1` and `1.0`, `4,5` and `4.50`."""
    key = category_key(text)
    return str(plain(Decimal(key.replace(",", ".")))) if _DECIMAL.fullmatch(key) else key


@lru_cache(maxsize=4096)
def number(value: str) -> Decimal | None:
    """A mark's value. Marks do not run into thousands, so a lone comma or point is a decimal one."""
    found = readings(str(value))
    return found.get("," if "," in value else ".", next(iter(found.values()), None))


def is_missing(value: str) -> bool:
    """Whether a value is what programs and people write for an empty cell, in any column."""
    return value.casefold() in _MISSING


def is_no_mark(value: str) -> bool:
    """Whether a value stands for an empty cell in a column of marks."""
    return value.casefold() in _NO_MARK


def is_mark(entry: Entry) -> bool:
    """Whether a cell fits a column of marks: one number, a choice between numbers, or none."""
    numeric = all(number(value) is not None or is_no_mark(value) for value in entry.possible)
    return numeric and len(entry.values) + len(entry.undecided) <= 1


def in_order(values: Iterable[str]) -> list[str]:
    """Numbers by size, then words by alphabet."""
    return sorted(values, key=lambda value: (number(value) is None, number(value) or 0, value.casefold()))
