"""Which sections an amount of hours or credits can stand for."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from operator import add, le, sub
from typing import TypeAlias

from apps.teaching.solver.inputs.derived import Exact

Split: TypeAlias = tuple[Exact, ...]
"""So many sections of each class type of a course."""

ROUNDING = Fraction(2, 100)
"""A spreadsheet may show a third as 0.33."""
MOST_TRIED = 2_000
"""Splits of one cell. A course that has more needs its class types written out."""
MOST_STEPS = 50_000
"""For comparing the cells of one course. Beyond that, each cell is read by itself."""


@dataclass(frozen=True)
class ClassType:
    name: str
    size: Exact
    """Of one section, in the grid's unit."""
    needed: int
    most: int


def is_about(amount: Exact, other: Exact, cells: int = 1) -> bool:
    """Whether the two differ by no more than the rounding of so many cells."""
    return -ROUNDING * cells <= amount - other <= ROUNDING * cells


def splits_of(amount: Exact, types: Sequence[ClassType], only: str = "") -> list[Split]:
    """In whole sections, or else in halves. Where one class type is all there is, in any usual share."""
    counted = [each for each in types if each.size and only in ("", each.name)]
    if not counted:
        return []
    *first, last = sorted(counted, key=lambda each: each.most)
    for parts in (1, 2) if first else (1, 12):
        ranges = [range(min(each.most * parts, amount * parts // each.size) + 1) for each in first]
        found = []
        for shares in product(*ranges) if math.prod(map(len, ranges)) <= MOST_TRIED else ():
            counts = {each: _share(n, parts) for each, n in zip(first, shares, strict=True)}
            rest = amount - sum(each.size * n for each, n in counts.items())
            counts[last] = left = _share(round(Fraction(rest * parts, last.size)), parts)
            fits = left >= 0 and is_about(rest, left * last.size) and any(counts.values())
            if fits and (left <= last.most or not first):
                found.append(tuple(counts.get(each, 0) for each in types))
        if found:
            return sorted(found, key=sum)
    return []


def covering(cells: Sequence[list[Split]], types: Sequence[ClassType]) -> list[list[Split]]:
    """Of each cell's splits, those with which all the cells staff the course. If none do, they all stay."""
    needed, most = [each.needed for each in types], [each.most for each in types]
    reached: list[set[Split]] = [{(0,) * len(types)}]
    steps = 0
    for splits in cells:
        if (steps := steps + len(reached[-1]) * len(splits)) > MOST_STEPS:
            return list(cells)
        totals = (tuple(map(add, total, split)) for total in reached[-1] for split in splits)
        reached.append({total for total in totals if all(map(le, total, most))})
    ends = {total for total in reached.pop() if all(map(le, needed, total))}
    if not ends:
        return list(cells)
    kept = []
    for splits in reversed(cells):
        before = reached.pop()
        starts = {split: before & {tuple(map(sub, end, split)) for end in ends} for split in splits}
        kept.append([split for split in splits if starts[split]])
        ends = set().union(*starts.values())
    return kept[::-1]


def in_proportion(amount: Exact, types: Sequence[ClassType], only: str = "") -> Split:
    """The same share of every class type, for an amount that is no number of sections."""
    counts = [max(1, each.needed) if only in ("", each.name) else 0 for each in types]
    whole = sum(each.size * n for each, n in zip(types, counts, strict=True))
    share = min(Fraction(1), Fraction(amount, whole)) if whole else Fraction(1)
    return tuple(Fraction(math.ceil(100 * share * n), 100) for n in counts)


def _share(count: int, parts: int) -> Exact:
    return Fraction(count, parts) if count % parts else count // parts
