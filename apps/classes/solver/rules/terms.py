"""What makes one placement better than another, and in which order."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING

from apps.classes.solver.inputs.cohorts import Category, Cohort, Marks
from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.inputs.sizes import size_range
from apps.classes.solver.inputs.traits import class_ref, class_refs, pupil_ref
from apps.classes.solver.rules.plan import Placement, arrange
from apps.engine.plans import Rows
from apps.engine.rules import Amount, Evaluation, Finding, Level, Term, evaluate
from apps.text import Text, _

if TYPE_CHECKING:
    from apps.classes.solver.rules.model import ClassesModel
    from apps.engine.search.cpsat import Expression, Scaled

ClassesTerm = Term[Problem, Placement, "ClassesModel"]


class Changes(ClassesTerm):
    key = "changes"
    label = _("Pupils who change class")

    def encode(self, problem: Problem, model: ClassesModel) -> Scaled:
        previous = problem.previous or {}
        return model.weighted((1, 1 - model.count([pupil], place)) for pupil, place in previous.items())

    def findings(self, problem: Problem, plan: Placement) -> Iterator[Finding]:
        previous = problem.previous or {}
        for pupil in filter(previous.__contains__, problem.pupils):
            if plan.class_of.get(pupil) != previous[pupil]:
                yield Finding(
                    _("{pupil} leaves {place}.", pupil=pupil_ref(pupil), place=class_ref(previous[pupil]))
                )


class Friendless(ClassesTerm):
    key = "friendless"
    label = _("Pupils without any of their friends")

    def encode(self, problem: Problem, model: ClassesModel) -> Scaled:
        lonely = []
        for pupil in filter(lambda pupil: pupil.friends, problem.pupils.values()):
            lonely.append(model.cp.new_bool_var(""))
            for each, seat in model.seats[pupil.id].items():
                model.cp.add_bool_or([~seat, lonely[-1], *model.seats_in(pupil.friends, each)])
        return model.weighted((1, each) for each in lonely)

    def findings(self, problem: Problem, plan: Placement) -> Iterator[Finding]:
        for pupil in friendless(problem, plan):
            yield Finding(_("{pupil} is with none of their friends.", pupil=pupil_ref(pupil)))


def friendless(problem: Problem, plan: Placement) -> list[str]:
    asking = (pupil for pupil in problem.pupils.values() if pupil.friends)
    return [each.id for each in asking if not any(plan.together(each.id, friend) for friend in each.friends)]


class Alone(ClassesTerm):
    key = "alone"
    label = _("Pupils who are the only one of their kind")

    def encode(self, problem: Problem, model: ClassesModel) -> Scaled:
        alone = []
        for cohort in problem.cohorts:
            for category, each in product(cohort.never_alone, model.classes_of(cohort)):
                alone.append(model.cp.new_bool_var(""))
                model.cp.add(model.count(category.members, each) != 1).only_enforce_if(~alone[-1])
        return model.weighted((1, each) for each in alone)

    def findings(self, problem: Problem, plan: Placement) -> Iterator[Finding]:
        for cohort in problem.cohorts:
            for category in cohort.never_alone:
                counts = plan.counts(category.members, cohort)
                for pupil in category.members:
                    if counts.get(plan.class_of.get(pupil, "")) == 1:
                        yield Finding(
                            _(
                                "{pupil} is the only one with “{trait}” in {place}.",
                                pupil=pupil_ref(pupil),
                                trait=category.trait.label,
                                place=class_ref(plan.class_of[pupil]),
                            )
                        )


class Scattered(ClassesTerm):
    """The classes that hold an option which should be kept in few."""

    key = "scattered"
    label = _("Classes that hold a gathered option")

    def encode(self, problem: Problem, model: ClassesModel) -> Scaled:
        holding = []
        for cohort in problem.cohorts:
            for category, each in product(cohort.gathered, model.classes_of(cohort)):
                holding.append(model.cp.new_bool_var(""))
                for seat in model.seats_in(category.members, each):
                    model.cp.add_implication(seat, holding[-1])
        return model.weighted((1, each) for each in holding)

    def findings(self, problem: Problem, plan: Placement) -> Iterator[Finding]:
        for cohort in problem.cohorts:
            for category in cohort.gathered:
                if held := [each for each, count in plan.counts(category.members, cohort).items() if count]:
                    message = _(
                        "“{trait}” is in {places}.", trait=category.trait.label, places=class_refs(held)
                    )
                    yield Finding(message, len(held))


class Cost(ClassesTerm):
    """Nogareda and Camacho's cost: the mean distance of the classes from each category's ideal counts."""

    key = "cost"
    label = _("Imbalance")

    def encode(self, problem: Problem, model: ClassesModel) -> Scaled:
        # Surpluses and shortfalls cancel, so twice the surplus is enough. Between the two counts next to
        # the share, a chord takes the place of the kink: with it, the relaxation starts at the floor.
        parts = []
        for cohort in problem.cohorts:
            for category, each in product(cohort.balanced, model.classes_of(cohort)):
                shares, members = cohort.shares, len(category.members)
                count = model.counted(category.members, each)
                below, rest = divmod(members * shares.parts[each], shares.whole)
                surplus = model.cp.new_int_var(0, shares.whole * members, "")
                model.cp.add(surplus >= shares.whole * (count - below) - rest)
                model.cp.add(surplus >= (shares.whole - rest) * (count - below))
                parts.append((2 * category.weight * shares.unit, surplus))
        return model.weighted(parts)

    def findings(self, problem: Problem, plan: Placement) -> Iterator[Finding]:
        for cohort in problem.cohorts:
            for category in cohort.balanced:
                if amount := imbalance(category, cohort, plan):
                    yield Finding(self._unevenness(category, cohort, plan), amount)

    @staticmethod
    def _unevenness(category: Category, cohort: Cohort, plan: Placement) -> Text:
        counts, ideals = plan.counts(category.members, cohort), cohort.shares.ideals(len(category.members))
        furthest = max(counts, key=lambda each: abs(counts[each] - ideals[each]))
        if cohort.shares.equal:
            return _(
                "“{trait}” has {least} to {most} pupils in a class, where {share} would be even.",
                trait=category.trait.label,
                least=min(counts.values()),
                most=max(counts.values()),
                share=ideals[furthest],
            )
        return _(
            "“{trait}” has {number} in {place}, where {share} would be in proportion.",
            trait=category.trait.label,
            number=counts[furthest],
            place=class_ref(furthest),
            share=ideals[furthest],
        )

    def value(self, problem: Problem, plan: Placement) -> Amount:
        return sum(imbalance(each, cohort, plan) for cohort in problem.cohorts for each in cohort.balanced)


def imbalance(category: Category, cohort: Cohort, plan: Placement) -> Fraction:
    return category.weight * cohort.shares.cost(len(category.members), plan.counts(category.members, cohort))


class Means(ClassesTerm):
    """The range of the class means of each numeric column, in standard deviations."""

    key = "means"
    label = _("Difference between class averages")

    _FINEST = 10**8
    """The most steps from the lowest mark to the highest. CP-SAT's proofs fail on far larger numbers."""

    def encode(self, problem: Problem, model: ClassesModel) -> Scaled:
        # Means count in steps, which are fractions of a point. That is exact where the marks are coarse and
        # few class sizes are possible. Otherwise the range is rounded down, so that the bound stays valid.
        columns = []
        for cohort in problem.cohorts:
            sizes = size_range(problem, cohort)
            for marks in (marks for marks in cohort.marks if marks.worth):
                unmarked = len(cohort.pupils) - len(marks.points)
                counts = {
                    each: range(max(1, low - unmarked), high + 1) for each, (low, high) in sizes.items()
                }
                columns.append((cohort, marks, counts, self._steps(marks, counts)))
        # All columns get steps of like worth, so that little is lost when their weights are rounded.
        finest = max((marks.top * steps for _cohort, marks, _counts, steps in columns), default=0)
        parts = []
        for cohort, marks, counts, least in columns:
            steps = least * (finest // (marks.top * least))
            lacking = math.floor(marks.top * steps) * self._lacking(model, cohort, marks)
            parts.append((marks.worth / steps, self._range(model, marks, counts, steps) + lacking))
        return model.rounded_down(parts)

    def _steps(self, marks: Marks, counts: dict[str, range]) -> Fraction:
        """How many steps make a point: enough for every mean to be whole, or as many as there can be."""
        exact = math.lcm(*(count for each in counts.values() for count in each))
        return Fraction(min(exact, self._FINEST // marks.top)) or Fraction(self._FINEST, marks.top)

    @staticmethod
    def _range(model: ClassesModel, marks: Marks, counts: dict[str, range], steps: Fraction) -> Expression:
        """Encodes the range of the class means, in steps.

        With less than one step to a point, the marks themselves are rounded, which can add a step.
        """
        rounded, fractions = steps < 1, math.ceil(steps)
        points = {pupil: round(own * min(steps, Fraction(1))) for pupil, own in marks.points.items()}
        top = max(points.values()) * fractions
        lowest, highest, spread = (model.cp.new_int_var(0, top, "") for _each in range(3))
        model.cp.add(spread >= highest - lowest - int(rounded))
        for each, possible in counts.items():
            marked, total = model.counted(tuple(points), each), model.total(points, each)
            for count in possible:
                applies = model.cp.new_bool_var("")
                model.cp.add(marked != count).only_enforce_if(~applies)
                model.cp.add(total * fractions < (highest + 1) * count).only_enforce_if(applies)
                model.cp.add(total * fractions > (lowest - 1) * count).only_enforce_if(applies)
        model.narrow_by_halves(lowest, highest)
        return spread

    @staticmethod
    def _lacking(model: ClassesModel, cohort: Cohort, marks: Marks) -> Expression:
        """How many of the classes that should have a mark have none."""
        holding = {each: model.cp.new_bool_var("") for each in model.classes_of(cohort)}
        for each, holds in holding.items():
            model.cp.add(model.counted(tuple(marks.points), each) >= holds)
        lacking = model.cp.new_int_var(0, marks.classes, "")
        model.cp.add(lacking >= marks.classes - model.sum(holding.values()))
        return lacking

    def findings(self, problem: Problem, plan: Placement) -> Iterator[Finding]:
        for cohort in problem.cohorts:
            for marks in cohort.marks:
                by_class = plan.means(marks, cohort)
                means = by_class.values()
                if means and (amount := (max(means) - min(means)) * marks.worth):
                    message = _(
                        "The class averages of {column} run from {lowest} to {highest}.",
                        column=marks.column,
                        lowest=marks.mark(min(means)),
                        highest=marks.mark(max(means)),
                    )
                    yield Finding(message, amount)
                if (lacking := marks.classes - len(means)) > 0 and marks.worth:
                    message = _(
                        "Nobody in {places} has a mark in {column}.",
                        places=class_refs(each for each in cohort.classes if each not in by_class),
                        column=marks.column,
                    )
                    yield Finding(message, lacking * marks.top * marks.worth)


TERMS = (Changes(), Friendless(), Alone(), Scattered(), Cost(), Means())


def levels(problem: Problem) -> list[Level]:
    """The terms that the problem asks for, each a level of its own."""
    friends = [Friendless] if any(pupil.friends for pupil in problem.pupils.values()) else []
    goals, balance_first = problem.goals, problem.settings.balance_first
    order: list[type[ClassesTerm]] = [
        *([Changes] if problem.previous is not None else []),
        *([] if balance_first else friends),
        *([Alone] if goals.never_alone else []),
        *([Scattered] if goals.gather else []),
        Cost,
        *(friends if balance_first else []),
        *([Means] if goals.mean else []),
    ]
    return [Level(term.key, term.label, {term.key: 1}, primary=term is Cost) for term in order]


def score(problem: Problem, order: Sequence[Level], rows: Rows) -> Evaluation:
    """Evaluates rows on some of the levels, for a problem that may be only a part of the school."""
    return evaluate(problem, arrange(problem, rows), rules=problem.rules, terms=TERMS, levels=order)
