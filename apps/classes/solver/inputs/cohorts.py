"""Splits a school into the parts that are placed on their own, each with its categories and marks."""

from __future__ import annotations

import statistics
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from apps.classes.solver.inputs.columns import in_order, number
from apps.classes.solver.inputs.shares import Shares
from apps.classes.solver.inputs.traits import EVERYONE, Trait
from apps.classes.solver.rules.chains import Links
from apps.engine.units import common_unit

if TYPE_CHECKING:
    from apps.classes.solver.inputs.problem import Problem, Pupil


@dataclass(frozen=True)
class Category:
    trait: Trait
    members: tuple[str, ...]
    weight: Fraction = Fraction(1)


@dataclass(frozen=True)
class Marks:
    """A numeric column as whole points above its lowest mark, so that its means are exact."""

    column: str
    points: Mapping[str, int]
    """By pupil, without those whose cell is empty."""
    lowest: Fraction
    step: Fraction
    """One point, in the column's own unit."""
    worth: Fraction
    """One point in standard deviations, times the column's weight."""
    classes: int
    """How many classes should have a mark. Each one fewer counts as the widest range that there can be."""

    @property
    def top(self) -> int:
        return max(self.points.values())

    def mark(self, points: Fraction) -> Fraction:
        return self.lowest + points * self.step


@dataclass(frozen=True)
class Cohort:
    """A grade and section with its classes, or several that share classes."""

    pupils: tuple[str, ...]
    classes: tuple[str, ...]
    grades: tuple[str, ...]
    sections: tuple[str, ...]
    balanced: tuple[Category, ...]
    never_alone: tuple[Category, ...]
    gathered: tuple[Category, ...]
    marks: tuple[Marks, ...]
    shares: Shares

    @property
    def floor(self) -> Fraction:
        """The cost when each class has each category's share, rounded up or down."""
        return sum(
            (each.weight * self.shares.floor(len(each.members)) for each in self.balanced), Fraction(0)
        )


def cohorts_of(problem: Problem) -> tuple[Cohort, ...]:
    streams = {(pupil.grade, pupil.section) for pupil in problem.pupils.values()}
    taking = {
        stream: [each.id for each in problem.classes.values() if each.takes(*stream)] for stream in streams
    }
    links = Links((classes[0], each) for classes in taking.values() for each in classes)
    cohorts = []
    for cluster in map(set, links.clusters(problem.classes)):
        inside = {stream for stream, classes in taking.items() if cluster.intersection(classes)}
        pupils = [pupil for pupil in problem.pupils.values() if (pupil.grade, pupil.section) in inside]
        if pupils:
            cohorts.append(
                _cohort(problem, pupils, tuple(each for each in problem.classes if each in cluster))
            )
    return tuple(cohorts)


def _cohort(problem: Problem, pupils: Sequence[Pupil], classes: tuple[str, ...]) -> Cohort:
    goals, ids = problem.goals, tuple(pupil.id for pupil in pupils)
    grades = tuple(in_order({pupil.grade for pupil in pupils}))
    sections = tuple(in_order({pupil.section for pupil in pupils}))
    shared = [column for column, values in (("grade", grades), ("section", sections)) if len(values) > 1]
    columns = dict.fromkeys([*(column for column in shared if column not in goals.mean), *goals.balance])
    spread = [
        Category(trait, members, goals.weight(column))
        for column in columns
        for trait, members in _members(pupils, column)
        if trait not in goals.gather
    ]

    def chosen(traits: Sequence[Trait]) -> tuple[Category, ...]:
        found = (Category(each, tuple(pupil for pupil in ids if problem.has(pupil, each))) for each in traits)
        return tuple(category for category in found if category.members)

    wanting_marks = 0 if problem.settings.marks_anywhere else len(classes)
    found = (_marks(pupils, column, goals.weight(column), wanting_marks) for column in goals.mean)
    marks = tuple(filter(None, found))
    spread += [
        Category(Trait(each.column, ""), tuple(each.points), goals.weight(each.column))
        for each in marks
        if wanting_marks and len(each.points) < len(ids)  # else it would be the class size again
    ]
    seats = {each: len(ids) if problem.settings.equal_shares else problem.max_size(each) for each in classes}
    return Cohort(
        ids,
        classes,
        grades,
        sections,
        balanced=(Category(EVERYONE, ids), *spread),
        never_alone=chosen(goals.never_alone),
        gathered=chosen(goals.gather),
        marks=marks,
        shares=Shares.of(seats, len(ids)),
    )


def _members(pupils: Sequence[Pupil], column: str) -> Iterator[tuple[Trait, tuple[str, ...]]]:
    members = defaultdict(list)
    for pupil in pupils:
        for value in pupil.entries[column].values:
            members[value].append(pupil.id)
    for value in in_order(members):
        yield Trait(column, value), tuple(members[value])


def _marks(pupils: Sequence[Pupil], column: str, weight: Fraction, classes: int) -> Marks | None:
    cells = ((pupil.id, number(value)) for pupil in pupils for value in pupil.entries[column].values)
    marks = {pupil: Fraction(mark) for pupil, mark in cells if mark is not None}
    if not marks:
        return None
    lowest = min(marks.values())
    step = common_unit(mark - lowest for mark in marks.values())
    points = {pupil: int((mark - lowest) / step) for pupil, mark in marks.items()}
    deviation = Fraction(statistics.pstdev(points.values()))
    worth = weight / deviation if deviation else Fraction(0)
    return Marks(column, points, lowest, step, worth, min(classes, len(points)))
