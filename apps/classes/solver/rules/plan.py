"""A placement as the rules read it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from apps.classes.solver.inputs.cohorts import Cohort, Marks
from apps.classes.solver.inputs.problem import Problem
from apps.engine.plans import Rows
from apps.engine.rules import Arrangement, Assignments


@dataclass(frozen=True)
class Placement(Arrangement):
    rows: Rows
    class_of: Mapping[str, str]
    """Lacks the pupils who have no class."""
    members: Mapping[str, Sequence[str]]
    """Each class's pupils, in the order of the school's list."""
    surplus: Sequence[tuple[str, str]]
    """Rows that give a pupil a second class, or name a pupil or class that does not exist."""

    @cached_property
    def assignments(self) -> Assignments:
        return dict.fromkeys(self.class_of.items(), 1)

    def counts(self, pupils: Iterable[str], cohort: Cohort) -> dict[str, int]:
        """How many of these pupils are in each of the cohort's classes."""
        found = Counter(map(self.class_of.get, pupils))
        return {each: found[each] for each in cohort.classes}

    def means(self, marks: Marks, cohort: Cohort) -> dict[str, Fraction]:
        """The mean points of each class in which somebody has a mark."""
        held = {c: [marks.points[p] for p in self.members[c] if p in marks.points] for c in cohort.classes}
        return {each: Fraction(sum(points), len(points)) for each, points in held.items() if points}

    def together(self, pupil: str, other: str) -> bool:
        return pupil in self.class_of and self.class_of[pupil] == self.class_of.get(other)


def arrange(problem: Problem, rows: Rows) -> Placement:
    places, surplus = defaultdict(list), []
    for pupil, place in rows:
        if pupil in problem.pupils and place in problem.classes:
            places[pupil].append(place)
        else:
            surplus.append((pupil, place))
    class_of = {}
    members: dict[str, list[str]] = {each: [] for each in problem.classes}
    for pupil in filter(places.__contains__, problem.pupils):
        class_of[pupil], *others = sorted(places[pupil])
        members[class_of[pupil]].append(pupil)
        surplus += [(pupil, other) for other in others]
    return Placement(rows, class_of, members, sorted(surplus, key=repr))
