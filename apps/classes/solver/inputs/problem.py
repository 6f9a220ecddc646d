"""A class placement as plain values."""

from __future__ import annotations

import dataclasses
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from apps.classes.solver.inputs.cohorts import Cohort, cohorts_of
from apps.classes.solver.rules.chains import describe
from apps.engine.plans import Rows
from apps.engine.rule_types import RuledProblem
from apps.text import Text

if TYPE_CHECKING:
    from apps.classes.solver.inputs.columns import Entry
    from apps.classes.solver.inputs.settings import ClassesSettings
    from apps.classes.solver.inputs.traits import Trait


@dataclass(frozen=True)
class Pupil:
    id: str
    grade: str
    section: str
    friends: tuple[str, ...]
    entries: Mapping[str, Entry]
    """The pupil's cells in the columns that the problem uses."""


@dataclass(frozen=True)
class SchoolClass:
    id: str
    seats: int
    """The class's own maximum size, before the limit that the settings put on all classes."""
    grades: tuple[str, ...]
    section: str

    def takes(self, grade: str, section: str) -> bool:
        return (not self.grades or grade in self.grades) and self.section in ("", section)


@dataclass(frozen=True)
class Demand:
    """One row of `rules`."""

    rule: str
    pupil: str
    other: str | None
    classes: tuple[str, ...]

    @property
    def clause(self) -> Text:
        return describe(self.rule, self.pupil, self.other, self.classes)

    def allows(self, class_id: str) -> bool:
        """Whether an `in` or `not_in` rule lets its pupil into a class."""
        return (class_id in self.classes) == (self.rule == "in")


@dataclass(frozen=True)
class Limit:
    """One row of `caps` or `groups`, with the key of that row."""

    trait: Trait
    most: int
    key: tuple[str, str]


@dataclass(frozen=True)
class Goals:
    """What the settings ask of the school's columns."""

    balance: tuple[str, ...] = ()
    mean: tuple[str, ...] = ()
    weights: Mapping[str, Fraction] = field(default_factory=dict)
    never_alone: tuple[Trait, ...] = ()
    gather: tuple[Trait, ...] = ()
    listed: tuple[str, ...] = ()
    """The columns that class lists show besides the name."""

    def weight(self, column: str) -> Fraction:
        return self.weights.get(column, Fraction(1))


@dataclass(frozen=True)
class Problem(RuledProblem):
    pupils: Mapping[str, Pupil]
    classes: Mapping[str, SchoolClass]
    demands: tuple[Demand, ...]
    caps: tuple[Limit, ...]
    groups: tuple[Limit, ...]
    goals: Goals
    settings: ClassesSettings
    pins: Rows = frozenset()
    previous: Mapping[str, str] | None = None
    """Each pupil's class in the plan that is being repaired."""
    namesakes: tuple[tuple[str, ...], ...] = field(default=(), compare=False)
    """Pupils who share a name. Only warnings need them, so a snapshot can do without."""
    left_out: tuple[str, ...] = field(default=(), compare=False)
    """The school's columns that are not evened out, which a snapshot lacks too."""

    @cached_property
    def cohorts(self) -> tuple[Cohort, ...]:
        return cohorts_of(self)

    @cached_property
    def cohort_of(self) -> Mapping[str, Cohort]:
        """By pupil. Those whom no class takes are in none."""
        return {pupil: cohort for cohort in self.cohorts for pupil in cohort.pupils}

    @cached_property
    def class_demands(self) -> Mapping[str, Sequence[Demand]]:
        """The `in` and `not_in` rules of each pupil who has any."""
        demands = defaultdict(list)
        for demand in self.demanding("in", "not_in"):
            demands[demand.pupil].append(demand)
        return dict(demands)

    @property
    def count_differs(self) -> bool:
        """Whether the settings give a number of classes that the table of classes does not have."""
        asked = self.settings.classes
        return asked not in (None, len(self.classes)) and any(len(c.classes) != asked for c in self.cohorts)

    def demanding(self, *rules: str) -> list[Demand]:
        return [demand for demand in self.demands if demand.rule in rules]

    def pairs(self, rule: str) -> list[tuple[str, str]]:
        return [(demand.pupil, demand.other) for demand in self.demanding(rule) if demand.other]

    def max_size(self, class_id: str) -> int:
        seats, limit = self.classes[class_id].seats, self.settings.max_size
        return seats if limit is None else min(seats, limit)

    def takes(self, class_id: str, pupil: str) -> bool:
        return self.classes[class_id].takes(self.pupils[pupil].grade, self.pupils[pupil].section)

    def has(self, pupil: str, trait: Trait) -> bool:
        values = self.pupils[pupil].entries[trait.column].values
        return trait.value in values or not trait.synonyms.isdisjoint(values)

    def only(self, cohort: Cohort) -> Problem:
        """The part that concerns one cohort. No rule that the heuristics keep ties it to another."""
        if len(cohort.pupils) == len(self.pupils) and len(cohort.classes) == len(self.classes):
            return self
        pupils = {pupil: self.pupils[pupil] for pupil in cohort.pupils}
        return dataclasses.replace(
            self,
            pupils=pupils,
            classes={each: self.classes[each] for each in cohort.classes},
            demands=tuple(d for d in self.demands if d.pupil in pupils and (d.other or d.pupil) in pupils),
            pins=frozenset(pin for pin in self.pins if pin[0] in pupils),
            previous=self.previous and {p: place for p, place in self.previous.items() if p in pupils},
        )
