"""The CP-SAT formulation.

Sections of one part are interchangeable, so there is one integer for each professor and part that they
may teach, which leaves no symmetry between sections. One yes-or-no variable says whether a professor
has any section of a course. The solver makes no shared sections, but it can keep those that staff have
made: each shared part has one more variable, which switches all of its fractions on together.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import TypeAlias

from ortools.sat.python import cp_model

from apps.engine.conflicts import Requirement
from apps.engine.plans import Rows
from apps.engine.rules import Assignments
from apps.engine.search.cpsat import Expression, Model, Scaled, Values, Variable
from apps.teaching.solver.inputs.derived import Exact
from apps.teaching.solver.inputs.problem import Course, Part, Problem, Professor, grouped
from apps.teaching.solver.rules.plan import Plan, row_of

Sum: TypeAlias = list[tuple[Exact, Expression]]
"""An exact linear expression, as coefficients and variables."""

COMPLETING_SECONDS = 2
"""The most time for completing a hint. After that, the partial hint is all that the solver gets."""


class TeachingModel(Model):
    def __init__(self, problem: Problem, *, diagnose: bool = False) -> None:
        super().__init__(diagnose=diagnose)
        self.problem = problem
        self.shared = {part: self.cp.new_bool_var("") for part in problem.shares}
        self.teaches: dict[Professor, dict[Course, Variable]] = {}
        for professor, parts in problem.teachable.items():
            self.teaches[professor] = {
                course: self._add_course(professor, own)
                for course, own in grouped(parts, lambda part: part.course).items()
            }
        for rule in problem.rules:
            rule.encode(problem, self)

    def _add_course(self, professor: Professor, parts: list[Part]) -> Variable:
        """Makes the variables for one course's parts, and gives the one that says if any is taught."""
        teaches = self.cp.new_bool_var("")
        present = []
        for part in parts:
            most = part.max_sections
            if part.credits and not self.diagnose:
                most = min(most, professor.highest // part.credits)
            whole = self.assignments[professor, part] = self.cp.new_int_var(0, most, "")
            self.cp.add(whole <= most * teaches)
            present.append(whole)
            if professor in self.problem.shares.get(part, ()):
                self.cp.add_implication(self.shared[part], teaches)
                present.append(self.shared[part])
        self.cp.add(teaches <= self.sum(present))
        return teaches

    def sections(
        self, professor: Professor, parts: Iterable[Part], each: Callable[[Part], Exact] | None = None
    ) -> Sum:
        """The professor's sections of some parts, each counted as one or as `each` says."""
        total: Sum = []
        for part in parts:
            if (whole := self.assignments.get((professor, part))) is not None and (
                worth := each(part) if each else 1
            ):
                total.append((worth, whole))
                if part in self.shared and (share := self.problem.shares[part].get(professor)):
                    total.append((worth * share, self.shared[part]))
        return total

    def credits(self, professor: Professor, parts: Iterable[Part] | None = None) -> Sum:
        taught = self.problem.teachable[professor] if parts is None else parts
        return self.sections(professor, taught, lambda part: part.credits)

    def excess(self, total: Sum, over: Exact) -> Scaled:
        """`total` − `over`, on whole numbers."""
        return Scaled.sum([*total, (-over, 1)])

    def variable(self, amount: Scaled, most: Exact) -> Variable:
        """A variable that equals an amount from nothing to `most`, in the amount's unit."""
        variable = self.cp.new_int_var(0, most // amount.unit, "")
        self.cp.add(variable == amount.expression)
        return variable

    def at_least(self, total: Sum, least: Exact, requirement: Callable[[], Requirement]) -> None:
        self.require(self.excess(total, least).expression >= 0, requirement)

    def at_most(self, total: Sum, most: Exact, requirement: Callable[[], Requirement]) -> None:
        self.require(self.excess(total, most).expression <= 0, requirement)

    def limit_total(self, weights: Assignments, most: Exact, requirement: Callable[[], Requirement]) -> None:
        """Keeps a weighted sum of sections, with the shared ones, at `most` or below."""
        total = [
            (weight * share, variable)
            for (professor, part), weight in weights.items()
            for share, variable in self.sections(professor, [part])
        ]
        self.at_most(total, most, requirement)

    def amounts(self, rows: Rows) -> Assignments:
        return Plan.of(self.problem, rows).assignments

    def rows(self, value: Values) -> Rows:
        taught: dict[tuple[Professor, Part], Exact] = {pair: value(n) for pair, n in self.assignments.items()}
        for part, kept in self.shared.items():
            for professor, share in self.problem.shares[part].items():
                taught[professor, part] += share * value(kept)
        return frozenset(row_of(*pair, sections) for pair, sections in taught.items() if sections)

    def hint(self, rows: Rows) -> None:
        plan = Plan.of(self.problem, rows)
        super().hint(rows)
        for professor, courses in self.teaches.items():
            for course, teaches in courses.items():
                self.cp.add_hint(teaches, course in plan.schedules[professor].courses)
        for part, kept in self.shared.items():
            self.cp.add_hint(kept, any(Fraction(n).denominator > 1 for n in plan.teams[part].values()))
        self._complete_hint()

    def _complete_hint(self) -> None:
        """CP-SAT starts from a hint only if it covers every variable, so the others are solved for."""
        solver = cp_model.CpSolver()
        solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.catch_sigint_signal = False
        solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, COMPLETING_SECONDS
        if solver.solve(self.cp) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self.cp.clear_hints()
            for index, value in enumerate(solver.response_proto.solution):
                self.cp.add_hint(self.cp.get_int_var_from_proto_index(index), value)
