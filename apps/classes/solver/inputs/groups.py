"""Teaching groups: levels and options that are taught across the classes of a grade."""

from __future__ import annotations

import math
import random
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations

from apps.classes.solver.inputs.columns import in_order
from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.inputs.traits import Trait
from apps.classes.solver.rules.chains import Links
from apps.classes.solver.rules.plan import Placement

_EXACT = 9
"""Among so many classes, every way of pooling them is tried."""


@dataclass(frozen=True)
class Group:
    grade: str
    trait: Trait
    pupils: Mapping[str, Sequence[str]]
    """By class."""

    @property
    def size(self) -> int:
        return sum(map(len, self.pupils.values()))


@dataclass(frozen=True)
class Slot:
    """Classes that must have a subject at the same time, with a teacher for each of its groups."""

    classes: tuple[str, ...]
    groups: tuple[Group, ...]


def teaching_groups(problem: Problem, plan: Placement) -> list[Group]:
    """For each grade and row of `groups`, the fewest groups that fit, drawing on the fewest classes."""
    groups = []
    for grade in in_order({pupil.grade for pupil in problem.pupils.values()}):
        for limit in problem.groups:
            taught = {
                each: [p for p in members if problem.pupils[p].grade == grade and problem.has(p, limit.trait)]
                for each, members in plan.members.items()
            }
            counts = {each: len(pupils) for each, pupils in taught.items() if pupils}
            for pool in pools(counts, limit.most):
                shares = _deal({each: taught[each] for each in pool}, limit.most)
                groups += [Group(grade, limit.trait, share) for share in shares]
    return groups


def pools(counts: Mapping[str, int], most: int) -> list[tuple[str, ...]]:
    """Parts the classes into as many pools as can each fill their own groups, at no further group.

    A pool of m classes and k groups needs m + k − 1 pairs of class and group, so more pools mean fewer.
    """

    def empty_seats(classes: Sequence[str]) -> int:
        return -sum(counts[each] for each in classes) % most

    @cache
    def best(classes: tuple[str, ...]) -> list[tuple[str, ...]]:
        found = [classes]
        for pool, rest in splits(classes, len(classes) - 1):
            if pool[0] == classes[0] and len(best(rest)) >= len(found):
                found = [pool, *best(rest)]
        return found

    def splits(classes: tuple[str, ...], largest: int) -> Iterator[tuple[tuple[str, ...], tuple[str, ...]]]:
        spare = empty_seats(classes)
        for size in range(1, largest + 1):
            affordable = (pool for pool in combinations(classes, size) if empty_seats(pool) <= spare)
            for pool in sorted(affordable, key=empty_seats):
                yield pool, tuple(each for each in classes if each not in pool)

    found, rest = [], tuple(counts)
    while len(rest) > _EXACT and (split := next(splits(rest, 4 if len(rest) < 25 else 2), None)):
        found.append(split[0])
        rest = split[1]
    return [*found, *(best(rest) if len(rest) <= _EXACT else [rest])] if rest else found


def _deal(pupils: Mapping[str, Sequence[str]], most: int) -> Iterator[dict[str, list[str]]]:
    """Cuts a pool into groups of even size, class after class. Within a class the lot decides."""
    queue = [
        (each, pupil)
        for each, members in pupils.items()
        for pupil in random.Random(len(members)).sample(sorted(members), len(members))
    ]
    groups = math.ceil(len(queue) / most)
    for position in range(groups):
        share = defaultdict(list)
        for each, pupil in queue[position * len(queue) // groups : (position + 1) * len(queue) // groups]:
            share[each].append(pupil)
        yield dict(share)


def slots(problem: Problem, groups: Sequence[Group]) -> list[Slot]:
    """The levels of one subject run side by side. Options do not, if a pupil can take several."""
    several = {
        column
        for pupil in problem.pupils.values()
        for column, entry in pupil.entries.items()
        if len(entry.values) > 1
    }
    subjects = defaultdict(list)
    for group in groups:
        column = group.trait.column
        subjects[column, group.trait.value if column in several else ""].append(group)
    found = []
    for taught in subjects.values():
        links = Links((next(iter(group.pupils)), each) for group in taught for each in group.pupils)
        for cluster in map(set, links.clusters(problem.classes)):
            if inside := tuple(group for group in taught if cluster.intersection(group.pupils)):
                found.append(Slot(tuple(each for each in problem.classes if each in cluster), inside))
    return found
