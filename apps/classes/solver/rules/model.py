"""A placement as a CP-SAT model. It is of one cohort, unless a rule ties several together."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from ortools.sat.python import cp_model

from apps.classes.solver.inputs.cohorts import Cohort
from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.inputs.sizes import size_range
from apps.engine.plans import Rows
from apps.engine.search.cpsat import Expression, Model, Scaled, Values, Variable
from apps.engine.search.state import Search
from apps.engine.units import common_unit

_LARGEST_WEIGHT = 10**8
"""No weight in `rounded_down` is more units than this, which keeps the solver's integers small."""


class ClassesModel(Model):
    """A Boolean for each pupil and each class that takes them, and a number for each count of a category.

    The counts are variables of their own, because cost and means are reasoned about in whole pupils.
    Pupils and classes come in the seed's order, so that the order of rows decides no tie.
    """

    def __init__(self, problem: Problem, search: Search, *, diagnose: bool = False) -> None:
        super().__init__(diagnose=diagnose)
        self._classes = search.shuffled(each for cohort in problem.cohorts for each in cohort.classes)
        self._cohort_of = {each: cohort for cohort in problem.cohorts for each in cohort.classes}
        self.seats = {
            pupil: {each: self.cp.new_bool_var("") for each in self._classes if problem.takes(each, pupil)}
            for pupil in search.shuffled(problem.cohort_of)
        }
        self.assignments = {
            (pupil, each): seat for pupil, seats in self.seats.items() for each, seat in seats.items()
        }
        self._counted: dict[tuple[tuple[str, ...], str], Variable] = {}
        self.sizes = {each: self.counted(self._cohort_of[each].pupils, each) for each in self._classes}
        for rule in problem.rules:
            rule.encode(problem, self)
        # These are implied by the rules on sizes, but much easier to propagate.
        if not diagnose:
            for cohort in problem.cohorts:
                for each, (low, high) in size_range(problem, cohort).items():
                    self.cp.add_linear_constraint(self.sizes[each], low, high)

    def classes_of(self, cohort: Cohort) -> list[str]:
        return [each for each in self._classes if each in cohort.classes]

    def seats_in(self, pupils: Iterable[str], class_id: str) -> list[Variable]:
        return [self.seats[pupil][class_id] for pupil in pupils if class_id in self.seats.get(pupil, ())]

    def count(self, pupils: Iterable[str], class_id: str) -> Expression:
        return self.sum(self.seats_in(pupils, class_id))

    def counted(self, pupils: tuple[str, ...], class_id: str) -> Variable:
        """Gives `count` as a variable. The model is told that these add up over the cohort's classes."""
        if (pupils, class_id) not in self._counted:
            classes = self._cohort_of[class_id].classes
            counts = {each: self.cp.new_int_var(0, len(pupils), "") for each in classes}
            for each, count in counts.items():
                self.cp.add(count == self.count(pupils, each))
                self._counted[pupils, each] = count
            self.cp.add(self.sum(counts.values()) == len(pupils))
        return self._counted[pupils, class_id]

    def total(self, points: Mapping[str, int], class_id: str) -> Variable:
        total = self.cp.new_int_var(0, sum(points.values()), "")
        self.cp.add(
            total == self.sum(amount * self.count([pupil], class_id) for pupil, amount in points.items())
        )
        return total

    def narrow_by_halves(self, lowest: Variable, highest: Variable) -> None:
        """Has the search halve a wide range, which it might otherwise narrow one step at a time."""
        self.cp.add_decision_strategy([highest], cp_model.CHOOSE_FIRST, cp_model.SELECT_LOWER_HALF)
        self.cp.add_decision_strategy([lowest], cp_model.CHOOSE_FIRST, cp_model.SELECT_UPPER_HALF)

    def rounded_down(self, parts: Sequence[tuple[Fraction, Expression]]) -> Scaled:
        """A sum of amounts that are never negative, in a unit that keeps the solver's integers small."""
        weights = [weight for weight, _amount in parts]
        unit = max(common_unit(weights), max(weights, default=Fraction(0)) / _LARGEST_WEIGHT)
        return self.weighted((math.floor(weight / unit) * unit, amount) for weight, amount in parts)

    def rows(self, value: Values) -> Rows:
        return frozenset(assignment for assignment, seat in self.assignments.items() if value(seat))
