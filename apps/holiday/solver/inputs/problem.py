"""A holiday programme and its wishes as plain values."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from apps.engine.plans import PlanRow, Rows
from apps.engine.rule_types import RuledProblem
from apps.holiday.solver.inputs.settings import HolidaySettings
from apps.text import Money, Ref, Text


@dataclass(frozen=True, slots=True, eq=False)
class Activity:
    """Its amounts are whole numbers of the problem's `coin`, so that sums are both exact and quick."""

    id: str
    price_fixed: int
    price_child: int
    share: int
    """What a place adds to a child's cost: its own price, and the fixed price divided by the seats."""
    lifetime: bool
    min_children: int
    max_children: int
    min_age: int | None
    max_age: int | None
    min_grade: int | None
    max_grade: int | None
    group: str | Ref
    """Its similarity group, which is the activity itself where it has no label."""

    @property
    def ref(self) -> Ref:
        return Ref("activities", self.id)


@dataclass(frozen=True, slots=True, eq=False)
class Period:
    id: str
    begin: datetime
    end: datetime
    max_assigned: int


@dataclass(frozen=True, slots=True, eq=False)
class Occurrence:
    id: str
    activity: Activity
    begin: datetime
    end: datetime
    free_at: datetime
    """When a child can be at the next place: the end, plus the time to travel."""
    cancelled: bool
    periods: tuple[Period, ...]
    own_limits: frozenset[str]
    """Those that it sets itself. `activity` is then a copy that has them."""

    @property
    def ref(self) -> Ref:
        return Ref("occurrences", self.id)

    @property
    def day(self) -> date:
        return self.begin.date()

    def clashes(self, other: Occurrence) -> bool:
        return self.begin < other.free_at and other.begin < self.free_at


@dataclass(frozen=True, slots=True, eq=False)
class Chain:
    """Occurrences that are given together. Most are a chain of one."""

    occurrences: tuple[Occurrence, ...]
    seats: int
    fewest: int
    price_fixed: int
    price_child: int
    share: int
    groups: tuple[str | Ref, ...]

    @classmethod
    def of(cls, occurrences: Sequence[Occurrence]) -> Chain:
        activities = [occurrence.activity for occurrence in occurrences]
        return cls(
            tuple(occurrences),
            min(activity.max_children for activity in activities),
            max(activity.min_children for activity in activities),
            sum(activity.price_fixed for activity in activities),
            sum(activity.price_child for activity in activities),
            sum(activity.share for activity in activities),
            tuple(dict.fromkeys(activity.group for activity in activities)),
        )


class Wish(NamedTuple):
    rank: int
    points: int | Fraction


@dataclass(frozen=True, slots=True, eq=False)
class Child:
    id: str
    birthdate: date | None
    age: int | None
    """When the programme begins. It counts only without a birthdate."""
    grade: int | None
    category: str | Text
    max_assigned: int | None
    wishes: Mapping[Occurrence, Wish]
    done: frozenset[str]
    """The ids of the activities that the child did in earlier years."""

    @property
    def ref(self) -> Ref:
        return Ref("children", self.id)


@dataclass(frozen=True, eq=False)
class Problem(RuledProblem):
    settings: HolidaySettings
    coin: Fraction
    """The amount of money of which every price and every share of one is a whole number."""
    occurrences: Mapping[str, Occurrence]
    chain_of: Mapping[Occurrence, Chain]
    children: Mapping[str, Child]
    companions: Mapping[Child, Sequence[tuple[Child, date | None]]]
    """Each pair under both of its children, with its day if it holds on one day only."""
    pins: Rows
    previous: Rows | None
    spared: Mapping[str, Rows] = field(default_factory=dict)
    """By rule on timetables, the places that it does not count, since they are exceptions."""

    def place_of(self, child: Child, occurrence: Occurrence) -> PlanRow:
        return child.id, occurrence.id

    def money(self, coins: int) -> float:
        return coins / self.coin.denominator

    def amount(self, coins: int | Fraction) -> Money:
        """Money as people read it, with two decimals."""
        return Money(Decimal(round(100 * coins * self.coin)).scaleb(-2))

    def places(self, rows: Rows) -> list[tuple[Child, Occurrence]]:
        return [(self.children[child], self.occurrences[occurrence]) for child, occurrence in sorted(rows)]

    @cached_property
    def categories(self) -> Mapping[str | Text, Sequence[Child]]:
        members = defaultdict(list)
        for child in self.children.values():
            members[child.category].append(child)
        return dict(members)

    @cached_property
    def has_whole_points(self) -> bool:
        """A priority such as 1.5 can make fractions."""
        return not any(wish.points % 1 for child in self.children.values() for wish in child.wishes.values())

    @cached_property
    def rate(self) -> Fraction:
        """The points that one unit of money is worth."""
        wishes = [pair for child in self.children.values() for pair in child.wishes.items()]
        cost = sum(occurrence.activity.price_child for occurrence, _wish in wishes)
        cost += sum(occurrence.activity.price_fixed for occurrence in self.occurrences.values())
        points = sum(wish.points for _occurrence, wish in wishes)
        return (
            points / (Fraction(self.settings.preference_weight) * cost * self.coin) if cost else Fraction(0)
        )

    @cached_property
    def budget(self) -> int | None:
        """The budget in coins."""
        budget = self.settings.budget
        return None if budget is None else math.floor(Fraction(budget) / self.coin)


def refs_of(things: Iterable[Child | Occurrence]) -> tuple[Ref, ...]:
    return tuple(thing.ref for thing in things)
