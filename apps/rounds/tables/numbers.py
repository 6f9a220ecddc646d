"""The numbers that new rows get as their ids. None is given twice, since files and people remember them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

from apps.rounds.models import Round

SIGNED_UP = "web-"
"""Goes before the number of a row that a participant has added, so that no file has that id."""
_NUMBERED = re.compile(f"(|{SIGNED_UP})([0-9]{{1,5}})")
"""A longer number comes from the users' own system, whose next one is not Placet's to give."""


def last_number(round: Round, table: str, ids: Iterable[str], prefix: str = "") -> int:
    """Of those in use, which are among `ids`, and those that have been."""
    found = (int(match[2]) for match in map(_NUMBERED.fullmatch, ids) if match and match[1] == prefix)
    return max((int(round.last_numbers.get(table + prefix, 0)), *found))


def remember_numbers(round: Round, table: str, ids: Collection[str]) -> None:
    known = dict(round.last_numbers)
    for prefix in {match[1] for match in map(_NUMBERED.fullmatch, ids) if match}:
        round.last_numbers[table + prefix] = last_number(round, table, ids, prefix)
    if round.last_numbers != known:
        round.save(update_fields=["last_numbers"])
