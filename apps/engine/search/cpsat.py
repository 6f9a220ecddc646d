"""CP-SAT behind a search: models built from rules, ordered objectives, and conflicts.

Importing OR-Tools is slow, so only code that runs within a solve imports this module.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

from ortools.sat.python import cp_model

from apps.engine.conflicts import Conflict, Requirement
from apps.engine.plans import Rows
from apps.engine.rules import Assignment, Assignments, Level, Term, weighed_terms
from apps.engine.search.budgets import by_level
from apps.engine.search.state import Search
from apps.engine.units import common_unit
from apps.text import _

CpModel: TypeAlias = cp_model.CpModel
Variable: TypeAlias = cp_model.IntVar
Expression: TypeAlias = cp_model.LinearExpr | int
Values: TypeAlias = Callable[[Expression], int]
"""Gives the value of an expression in a solution."""

LIGHT_PRESOLVE: Mapping[str, Any] = {
    "max_presolve_iterations": 1,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
}
"""The parameters for a solve in which a thorough presolve would cost more time than it saves."""

EARLIER_SHARE = 2 / 3
"""The share of the time left that a level gets when others follow it."""

TRIAL_SHARE = 1 / 4
"""The share of the time left for one trial of a conflict without one of its requirements."""


@dataclass(frozen=True)
class Scaled:
    """An exact quantity on the solver's integers: `expression` times `unit`."""

    expression: Expression
    unit: Fraction = Fraction(1)

    @classmethod
    def sum(cls, parts: Iterable[tuple[int | Fraction, Expression]]) -> Scaled:
        """The sum of coefficient × expression, in the largest unit that keeps every coefficient whole."""
        kept = [(Fraction(coefficient), expression) for coefficient, expression in parts if coefficient]
        unit = common_unit(coefficient for coefficient, _expression in kept)
        weights = [int(coefficient / unit) for coefficient, _expression in kept]
        return cls(cp_model.LinearExpr.weighted_sum([expression for _c, expression in kept], weights), unit)

    def reaches(self, value: float, *, maximise: bool) -> Any:
        """The constraint that this is as good as a value that it can take, or better."""
        whole = round(Fraction(value) / self.unit)
        return self.expression >= whole if maximise else self.expression <= whole


class Model(ABC):
    """The base of each kind's model, which holds its variables and is handed to its rules."""

    def __init__(self, *, diagnose: bool = False) -> None:
        """With `diagnose`, each requirement can be switched off, for `find_conflict`."""
        self.cp = cp_model.CpModel()
        self.diagnose = diagnose
        self.switches: dict[Requirement, Variable] = {}
        self.assignments: dict[Assignment, Variable] = {}
        """For each assignment that a plan could make, how many times it does."""

    @abstractmethod
    def rows(self, value: Values) -> Rows:
        """The plan that a solution stands for."""

    def amounts(self, rows: Rows) -> Assignments:
        """The assignments of a plan, which are its rows unless a kind says otherwise."""
        return dict.fromkeys(rows, 1)

    def hint(self, rows: Rows) -> None:
        """Suggests a plan to start from."""
        amounts = self.amounts(rows)
        for assignment, variable in self.assignments.items():
            self.cp.add_hint(variable, int(amounts.get(assignment, 0)))

    def exclude(self, assignment: Assignment, requirements: Iterable[Requirement]) -> None:
        for each in requirements:
            named = partial(Requirement, each.rule, each.message, each.remedies)
            self.require(self.assignments[assignment] == 0, named)

    def limit_total(
        self, weights: Assignments, most: int | Fraction, requirement: Callable[[], Requirement]
    ) -> None:
        total = Scaled.sum((weight, self.assignments[each]) for each, weight in weights.items())
        self.require(total.expression <= most // total.unit, requirement)

    def require(self, holds: Any, requirement: Callable[[], Requirement]) -> None:
        """Adds a linear constraint that a conflict can name. Equal requirements count as one."""
        constraint = self.cp.add(holds)
        if self.diagnose:
            named = requirement()
            if named not in self.switches:
                self.switches[named] = self.cp.new_bool_var("")
            constraint.only_enforce_if(self.switches[named])

    @staticmethod
    def sum(expressions: Iterable[Expression]) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.sum(list(expressions))

    @staticmethod
    def weighted(parts: Iterable[tuple[int | Fraction, Expression]]) -> Scaled:
        """Offers `Scaled.sum` to rules and terms, which pages load and which so cannot import it."""
        return Scaled.sum(parts)


@dataclass(frozen=True)
class Outcome:
    status: cp_model.CpSolverStatus
    solver: cp_model.CpSolver

    @property
    def found(self) -> bool:
        return self.status in (cp_model.OPTIMAL, cp_model.FEASIBLE)

    @property
    def optimal(self) -> bool:
        return self.status == cp_model.OPTIMAL

    @property
    def infeasible(self) -> bool:
        return self.status == cp_model.INFEASIBLE


class _Callback(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: Callable[[Values], object]) -> None:
        super().__init__()
        self._on_solution = on_solution

    def on_solution_callback(self) -> None:
        self._on_solution(self.value)


def run(
    cp: cp_model.CpModel,
    search: Search,
    *,
    seconds: float = math.inf,
    workers: int | None = None,
    on_solution: Callable[[Values], object] | None = None,
    on_bound: Callable[[float], None] | None = None,
    **parameters: Any,
) -> Outcome:
    """One CP-SAT solve that ends with the search. `parameters` are CP-SAT's own."""
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = min(seconds, search.remaining)
    solver.parameters.num_workers = workers or search.options.workers
    solver.parameters.random_seed = search.random.randrange(2**31)
    solver.parameters.catch_sigint_signal = False  # its handler aborts the process in a threaded solve
    # This step of presolve cuts off solutions where coefficients are large (or-tools issue 5293).
    solver.parameters.presolve_inclusion_work_limit = 0
    for name, value in parameters.items():
        if isinstance(value, list | tuple):
            getattr(solver.parameters, name).extend(value)
        else:
            setattr(solver.parameters, name, value)
    solver.best_bound_callback = on_bound
    with search.interrupting(solver.stop_search):
        status = solver.solve(cp, _Callback(on_solution) if on_solution else None)
    if status == cp_model.MODEL_INVALID:
        raise ValueError(f"CP-SAT refused the model: {cp.validate() or solver.solution_info()}")
    return Outcome(status, solver)


def encode_terms(
    terms: Iterable[Term[Any, Any, Any]], problem: Any, model: Model, levels: Iterable[Level]
) -> dict[str, Scaled]:
    """Adds to a model the terms that the levels weigh, and gives their expressions by key."""
    weighed = weighed_terms(levels)
    return {term.key: term.encode(problem, model) for term in terms if term.key in weighed}


def objective(level: Level, terms: Mapping[str, Scaled]) -> Scaled:
    """A level as one expression."""
    weighed = ((weight, terms[key]) for key, weight in level.weights.items() if weight)
    return Scaled.sum((weight * term.unit, term.expression) for weight, term in weighed)


def find_any(model: Model, search: Search, *, seconds: float = math.inf, **parameters: Any) -> bool:
    """Offers some plan, if one is found in time. False if there is provably none."""
    outcome = run(model.cp, search, seconds=seconds, **parameters)
    if outcome.found:
        search.offer(model.rows(outcome.solver.value))
    return not outcome.infeasible


def optimise(
    model: Model,
    terms: Mapping[str, Scaled],
    search: Search,
    *,
    seconds: float = math.inf,
    **parameters: Any,
) -> bool:
    """Optimises each level in turn over the whole problem. False if there is provably no plan.

    Plans and bounds go to the search as they are found. A level that is not proved within its share
    of the time is held at its best value.
    """
    held: list[float] = []
    for level, share in by_level(search, seconds, earlier_share=EARLIER_SHARE):
        for earlier in search.levels[len(held) : search.levels.index(level)]:
            if (value := search.standing(earlier).value) is None:
                return True
            model.cp.add(objective(earlier, terms).reaches(value, maximise=earlier.maximise))
            held.append(earlier.loss(value))
        outcome = optimise_goal(
            model,
            objective(level, terms),
            search,
            maximise=level.maximise,
            seconds=share,
            start=search.best.rows if search.best else None,
            on_plan=search.offer,
            on_bound=partial(search.bound, level.given(held)),
            **parameters,
        )
        if outcome.infeasible and not search.best:
            return False
    return True


def optimise_goal(
    model: Model,
    goal: Scaled,
    search: Search,
    *,
    maximise: bool,
    start: Rows | None,
    on_plan: Callable[[Rows], object],
    on_bound: Callable[[float], object],
    **parameters: Any,
) -> Outcome:
    """Optimises one expression, and reports plans and bounds as they are found."""

    def report(bound: float) -> None:
        on_bound(float(whole_bound(bound, maximise=maximise) * goal.unit))

    (model.cp.maximize if maximise else model.cp.minimize)(goal.expression)
    model.cp.clear_hints()
    if start is not None:
        model.hint(start)
    outcome = run(
        model.cp, search, on_solution=lambda value: on_plan(model.rows(value)), on_bound=report, **parameters
    )
    if outcome.optimal:
        on_bound(float(outcome.solver.value(goal.expression) * goal.unit))
    elif outcome.found:
        report(outcome.solver.best_objective_bound)
    return outcome


def whole_bound(bound: float, *, maximise: bool) -> int:
    """A bound on a whole number, which CP-SAT gives as a float, rounded so that it cuts off nothing."""
    error = 1e-6 + 1e-15 * abs(bound)
    return math.floor(bound + error) if maximise else math.ceil(bound - error)


def find_conflict(model: Model, search: Search) -> Conflict:
    """A small set of requirements that clash, from a model built with `diagnose` that has no solution.

    Requirements are dropped for as long as the rest still clash, and time allows.
    """
    everything = list(model.switches)
    clash = _clashing(model, everything, search, search.remaining) or []
    for requirement in list(clash):
        if requirement in clash and search.remaining > 0:
            others = [other for other in clash if other != requirement]
            smaller = _clashing(model, others, search, search.remaining * TRIAL_SHARE)
            clash = clash if smaller is None else smaller
    if not clash or (clash == everything and search.remaining <= 0):
        return Conflict(_("The rules cannot all hold, and there was no time left to find out which clash."))
    remedies = dict.fromkeys(remedy for requirement in clash for remedy in requirement.remedies)
    return Conflict(_("These cannot all hold together."), tuple(clash), tuple(remedies))


def _clashing(
    model: Model, requirements: Sequence[Requirement], search: Search, seconds: float
) -> list[Requirement] | None:
    """Some of the requirements that have no solution, or None if none are found to clash."""
    model.cp.clear_assumptions()
    model.cp.add_assumptions([model.switches[requirement] for requirement in requirements])
    outcome = run(model.cp, search, seconds=seconds, workers=1, linearization_level=2)
    model.cp.clear_assumptions()
    if outcome.found and len(requirements) == len(model.switches):
        search.offer(model.rows(outcome.solver.value))  # which refutes the claim that there is no plan
    if not outcome.infeasible:
        return None
    named = set(outcome.solver.sufficient_assumptions_for_infeasibility())
    core = [requirement for requirement in requirements if model.switches[requirement].index in named]
    # CP-SAT can name too few (or-tools issue 5141), so its core counts only if it clashes by itself.
    if len(core) < len(requirements):
        trial = model.cp.clone()
        trial.add_bool_and([model.switches[requirement] for requirement in core])
        if run(trial, search, seconds=seconds, workers=1, linearization_level=2).infeasible:
            return core
    return list(requirements)
