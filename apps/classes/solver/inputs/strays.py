"""Marks that lie far outside the others, as 55 does among marks from 1 to 6."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from apps.classes.solver.inputs.columns import Entry, number
from apps.text import Text, _

FEWEST_MARKS = 4
TIMES = 3
"""A stray mark is more than so many times the upper quartile. A lost decimal point makes it ten times."""


def stray_marks(entries: Sequence[Entry]) -> Iterator[tuple[int, Text]]:
    """Each with its position in the column."""
    found = {at: number(entry.values[0]) for at, entry in enumerate(entries) if len(entry.values) == 1}
    marks = {at: mark for at, mark in found.items() if mark is not None}
    if len(marks) < FEWEST_MARKS:
        return
    quartile = sorted(marks.values())[3 * (len(marks) - 1) // 4]
    for at, mark in marks.items():
        if 0 < TIMES * quartile < mark:
            yield (
                at,
                _(
                    "{mark} is far above the other marks, most of which are {most} or less.",
                    mark=mark,
                    most=quartile,
                ),
            )
