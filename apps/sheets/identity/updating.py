"""Sets a file's rows against those that a round has already: who is who, and under which id."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from apps.sheets.checking import key_of
from apps.sheets.dataset import Row
from apps.sheets.identity.identities import Matching
from apps.sheets.identity.likeness import Traits
from apps.sheets.identity.numbering import free_numbers
from apps.sheets.matching.ambiguities import Ambiguities
from apps.sheets.matching.binding import Bound
from apps.sheets.values.spelling import nearest


@dataclass
class Identified:
    renamed: dict[str, str] = field(default_factory=dict)
    """The new ids of the round's rows: the file's own for them, or a free one where theirs is taken."""
    numbered: set[str] = field(default_factory=set)
    """The ids that were made up for rows of the file."""
    given_back: dict[str, str] = field(default_factory=dict)
    """Ids to exchange once the files are read. A part of the list takes nobody's id."""


def identify(
    bound: Bound,
    rows: list[Row],
    stored: Sequence[Row],
    columns: Sequence[str],
    asking: Ambiguities,
    after: int,
) -> Identified:
    """Gives every row an id. `columns` are those that the file fills, and new numbers begin `after` one."""
    pairs = _pairs(bound, rows, stored, columns, asking) if stored else []
    claimed, found = {row["id"] for row in rows}, Identified()
    for row, old in pairs:
        if not row["id"] and old["id"] not in claimed:
            row["id"] = old["id"]
    free = free_numbers({row["id"] for row in (*rows, *stored)}, after)
    for row in (row for row in rows if not row["id"]):
        row["id"] = next(free)
        found.numbered.add(row["id"])
    found.renamed = {old["id"]: row["id"] for row, old in pairs if old["id"] != row["id"]}
    paired = {old["id"] for _row, old in pairs}
    displaced = {old["id"]: next(free) for old in stored if old["id"] in claimed and old["id"] not in paired}
    is_part = not found.renamed or 2 * len(pairs) <= len(stored)
    found.renamed |= displaced
    if displaced and is_part:
        known = {old["id"] for old in stored} - {row["id"] for row, _old in pairs}
        numbers = chain(displaced.values(), free)
        newcomers = {row["id"]: next(numbers) for row in rows if row["id"] in known}
        found.given_back = newcomers | {new: old for old, new in found.renamed.items()}
    return found


def renamed_keys(
    bound: Bound, rows: Sequence[Row], stored: Sequence[Row], asking: Ambiguities
) -> dict[Any, Any]:
    """For a table without ids: the new key of each stored row that the file calls by another word."""
    table, key = bound.table, key_of(bound.table)
    given, known, column = set(map(key, rows)), set(map(key, stored)), table.renamable

    def group(row: Row) -> tuple[Any, ...]:
        return tuple(row[name] for name in table.key if name != column)

    lacking: defaultdict[Any, dict[str, Row]] = defaultdict(dict)
    for old in (old for old in stored if key(old) not in given):
        lacking[group(old)][old[column]] = old
    renamed, mentioned = {}, set(map(group, rows))
    is_whole = len(rows) >= sum(group(old) in mentioned for old in stored)
    for row in (row for row in rows if key(row) not in known):
        olds = lacking[group(row)]
        words = list(olds) if is_whole else list(filter(None, [nearest(row[column], olds)]))
        if words and (word := asking.of_word(bound, row, column, words)):
            renamed[key(olds.pop(word))] = key(row)
    return renamed


def _pairs(
    bound: Bound, rows: list[Row], stored: Sequence[Row], columns: Sequence[str], asking: Ambiguities
) -> list[tuple[Row, Row]]:
    headings = (
        [heading for heading, texts in bound.others.items() if any(texts)] if bound.table.extras else []
    )
    matching = Matching(
        *([Traits(bound.table, row, columns, headings) for row in side] for side in (rows, stored))
    )
    pairs, taken = [(row.row, old.row) for row, old in matching.pairs], set[str]()
    for row, candidates in matching.doubts():
        olds = {old.id: old.row for old in candidates if old.id not in taken}
        if olds and (same := asking.of_row(bound, row.row, list(olds.values()))):
            taken.add(same)
            pairs.append((row.row, olds[same]))
    return pairs
