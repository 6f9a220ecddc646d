"""What speaks for and against two rows being the same person or thing."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from datetime import date
from difflib import SequenceMatcher
from functools import cached_property
from typing import Any

from apps.sheets.dataset import Row
from apps.sheets.schema import EXTRAS, Table
from apps.sheets.values.cells import Date
from apps.sheets.values.names import is_one_name, may_be_one, name_key
from apps.sheets.values.spelling import fold

SLIP = 0.8
"""How much of a name's letters a corrected slip leaves in place."""
_BIRTH = re.compile("(?!.*(place|lieu|sort|country|pays|land)).*(birth|born|^dob$|naissance|geburt|geboren)")
_BORN = "born"


class Traits:
    """One row, as far as the file's columns describe it."""

    def __init__(self, table: Table, row: Row, columns: Sequence[str], headings: Sequence[str]) -> None:
        self.row, self.id = row, row["id"]
        self.name: str = row["name"] if "name" in columns else ""
        self.is_thing = "name" not in row and bool(table.identity)
        """Whether its facts stand for a name, as an occurrence's activity and time do."""
        further = {heading: row[EXTRAS].get(heading, "") for heading in headings}
        self.values = {name: row[name] for name in columns if name != "name"} | further
        self.facts = {_fact(table, name): _plain(row[name]) for name in table.identity if name in columns}
        if birth := next((heading for heading in headings if _BIRTH.match(fold(heading))), None):
            self.facts[_BORN] = _day(further[birth])
        self._is_known = len(self.facts) == len(table.identity) and all(self.facts.values())

    @cached_property
    def key(self) -> tuple[Any, ...]:
        """What rows of one name share. It is empty if the file does not say what the row is called."""
        if self.is_thing:
            return tuple(self.facts.values()) if self._is_known else ()
        return name_key(self.name)

    @cached_property
    def everything(self) -> Hashable:
        return self.name, *self.values.values()

    def has_name_of(self, other: Traits) -> bool:
        return self.key == other.key and (self.name == other.name or is_one_name(self.name, other.name))

    def is_respelt(self, other: Traits) -> bool:
        return not self.is_thing and may_be_one(self.name, other.name)

    def resembles(self, other: Traits) -> bool:
        """Whether one may be a correction of the other. `Group 1` and `Group 2` are none."""
        if self.is_thing:
            return self.key[:-1] == other.key[:-1]  # the same thing at another time
        own, others = set(self.key), set(other.key)
        if not (own and others) or _digits(self.name) != _digits(other.name):
            return False
        if own <= others or others <= own or (own & others and self.agrees(other)):
            return True
        return SequenceMatcher(None, self._letters, other._letters).ratio() >= SLIP

    def agrees(self, other: Traits) -> bool:
        return any(value and value == other.facts.get(name) for name, value in self.facts.items())

    def disagrees(self, other: Traits) -> bool:
        return any(self._differs(other, fact) for fact in self.facts)

    def is_born_apart(self, other: Traits) -> bool:
        """Addresses change, and a date of birth does not."""
        return self._differs(other, _BORN)

    def has_birthday_mistyped(self, other: Traits) -> bool:
        """Whether the dates differ in just one of their three numbers, or in their order."""
        own, others = (Counter(each.facts.get(_BORN) or ()) for each in (self, other))
        return (own & others).total() >= 2

    def shares_address(self, other: Traits) -> bool:
        return bool(self.facts.get("email")) and self.facts["email"] == other.facts.get("email")

    def agreement(self, other: Traits) -> int:
        """How many of its cells that say something are the same in the other row."""
        return sum(bool(value) and value == other.values[name] for name, value in self.values.items())

    def clues(self) -> Iterator[Hashable]:
        """A row that may be a correction of this one has at least one of these too."""
        yield from self.key
        yield from (value for value in self.facts.values() if value)
        yield tuple(self.values.values())
        if self._letters:
            yield from (("begins", self._letters[:2]), ("ends", self._letters[-2:]))

    @cached_property
    def _letters(self) -> str:
        return "".join(map(fold, self.name.split()))[:200]

    def _differs(self, other: Traits, fact: str) -> bool:
        own, others = self.facts.get(fact), other.facts.get(fact)
        return bool(own and others) and own != others


def _fact(table: Table, name: str) -> str:
    return _BORN if type(table.column(name).cell) is Date else name


def _plain(value: Any) -> Any:
    if type(value) is date:
        return value.year, value.month, value.day
    return value.casefold() if isinstance(value, str) else value


def _day(text: str) -> tuple[int, ...]:
    """A school's own column holds text, whose numbers its next export may put in another order."""
    return tuple(sorted(map(int, _digits(text)[:3])))


def _digits(text: str) -> list[str]:
    return "".join(each if each.isdecimal() else " " for each in text[:200]).split()
