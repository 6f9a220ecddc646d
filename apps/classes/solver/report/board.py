"""The board: a column for each class, with its totals against the ideal and its pupils."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from apps.classes.solver.inputs.cohorts import Category, Cohort
from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.inputs.traits import class_ref, pupil_ref
from apps.classes.solver.rules.plan import Placement
from apps.classes.solver.rules.terms import friendless
from apps.engine.report.blocks import Block, Marked, Tone
from apps.text import Ref, Sayable, Text, _


@dataclass(frozen=True)
class Total:
    """One category or numeric column, across the classes."""

    label: Sayable
    ideals: Sequence[Fraction | None]
    """By class."""
    cells: Sequence[Marked]

    @property
    def ideal(self) -> Sayable:
        known = [each for each in self.ideals if each is not None]
        return span(min(known), max(known)) if known else None

    @property
    def shown(self) -> list[tuple[Marked, Fraction | None]]:
        """Each cell, with the class's own ideal where not all have the same."""
        differ = len(set(self.ideals)) > 1
        return [(cell, own if differ else None) for cell, own in zip(self.cells, self.ideals, strict=True)]


@dataclass(frozen=True)
class Card:
    pupil: Ref
    values: Sequence[str]
    """What the pupil has in the columns that are shown."""
    pinned: bool
    friendless: bool


@dataclass(frozen=True)
class Column:
    place: Ref
    cards: Sequence[Card]


@dataclass(frozen=True, kw_only=True)
class Board(Block):
    template = "classes/report/board.html"
    columns: Sequence[Column]
    totals: Sequence[Total]
    unplaced: Sequence[Ref] = ()


@dataclass(frozen=True, kw_only=True)
class ClassLists(Block):
    """To print and hand out, so with names alone unless staff ask for more."""

    template = "classes/report/lists.html"
    lists: Sequence[Column]


def span(least: Sayable, most: Sayable) -> Sayable:
    return least if least == most else _("{least} to {most}", least=least, most=most)


def cohort_title(problem: Problem, cohort: Cohort) -> Text | None:
    grades, sections = tuple(filter(None, cohort.grades)), tuple(filter(None, cohort.sections))
    if len(problem.cohorts) == 1:
        return None
    if grades and sections:
        return _("Grade {grades}, section {sections}", grades=grades, sections=sections)
    return _("Grade {grades}", grades=grades) if grades else _("Section {sections}", sections=sections)


def values_of(problem: Problem, pupil: str, columns: Sequence[str]) -> list[str]:
    entries = [problem.pupils[pupil].entries[column] for column in columns]
    return [value for entry in entries for value in (*entry.values, *map("/".join, entry.undecided))]


def _columns(problem: Problem, plan: Placement, classes: Iterable[str], shown: Sequence[str]) -> list[Column]:
    lonely = set(friendless(problem, plan))

    def card(pupil: str) -> Card:
        values = values_of(problem, pupil, shown)
        return Card(pupil_ref(pupil), values, (pupil, plan.class_of[pupil]) in problem.pins, pupil in lonely)

    return [Column(class_ref(each), list(map(card, plan.members[each]))) for each in classes]


def class_lists(problem: Problem, plan: Placement) -> ClassLists:
    return ClassLists(lists=_columns(problem, plan, problem.classes, problem.goals.listed))


def board(problem: Problem, plan: Placement, cohort: Cohort) -> Board:
    return Board(
        title=cohort_title(problem, cohort),
        note=_("A count stands out when it is not the ideal rounded up or down."),
        columns=_columns(problem, plan, cohort.classes, (*problem.goals.balance, *problem.goals.mean)),
        totals=totals(plan, cohort),
        unplaced=[pupil_ref(pupil) for pupil in cohort.pupils if pupil not in plan.class_of],
    )


def totals(plan: Placement, cohort: Cohort) -> list[Total]:
    found, classes = [spread(category, cohort, plan) for category in cohort.balanced], len(cohort.classes)
    for category in cohort.gathered:
        counts = plan.counts(category.members, cohort).values()
        cells = [Marked(count, "" if count else "quiet") for count in counts]
        found.append(Total(category.trait.label, [None] * classes, cells))
    for marks in cohort.marks:
        means = {each: marks.mark(mean) for each, mean in plan.means(marks, cohort).items()}
        overall = marks.mark(Fraction(sum(marks.points.values()), len(marks.points)))
        cells = [Marked(means.get(each), "") for each in cohort.classes]
        found.append(Total(_("{column}: average", column=marks.column), [overall] * classes, cells))
    return found


def spread(category: Category, cohort: Cohort, plan: Placement) -> Total:
    counts, ideals = plan.counts(category.members, cohort), cohort.shares.ideals(len(category.members))
    cells = [Marked(counts[each], tone(counts[each], ideals[each])) for each in cohort.classes]
    return Total(category.trait.label, [ideals[each] for each in cohort.classes], cells)


def tone(count: int, ideal: Fraction) -> Tone:
    away = max(math.floor(ideal) - count, count - math.ceil(ideal))
    if away <= 0:
        return ""
    return "warning" if away == 1 else "bad"
