"""The holiday kind, as the command line and the pages see it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from apps.engine.planner import Doubt, Inputs, Planner
from apps.engine.report.blocks import Section
from apps.engine.search.state import Search
from apps.engine.settings import Guess
from apps.holiday.solver.explain import reasons, review
from apps.holiday.solver.explain.desk import HolidayDesk
from apps.holiday.solver.explain.obstacles import obstacles
from apps.holiday.solver.inputs import warnings
from apps.holiday.solver.inputs.building import build
from apps.holiday.solver.inputs.doubts import doubts
from apps.holiday.solver.inputs.problem import Problem
from apps.holiday.solver.inputs.sample import sample
from apps.holiday.solver.inputs.settings import HolidaySettings
from apps.holiday.solver.inputs.tables import PLAN_TABLE, SCHEMA
from apps.holiday.solver.report import sections
from apps.holiday.solver.report.statements import statements
from apps.holiday.solver.rules.constraints import RULES
from apps.holiday.solver.rules.plan import Plan, arrange
from apps.holiday.solver.rules.terms import TERMS, levels
from apps.holiday.solver.rules.waivers import waive
from apps.text import _


class HolidayPlanner(Planner[Problem, Plan]):
    name = "holiday"
    label = _("Holiday activities")
    description = _("Give children the activities that they wish for, and share the cost fairly.")
    schema = SCHEMA
    plan_table = PLAN_TABLE
    settings = HolidaySettings
    methods = {
        "auto": _("Automatic: whatever suits the goal and the size"),
        "mip": _("Linear and mixed-integer programming"),
        "cpsat": _("Constraint programming (CP-SAT)"),
        "anneal": _("Simulated annealing with seat prices"),
        "greedy": _("Best wishes first, without a search"),
    }
    showcase = {"objective": "fair"}
    rules = RULES
    terms = TERMS
    desk = HolidayDesk()

    waive = staticmethod(waive)
    arrange = staticmethod(arrange)
    levels = staticmethod(levels)
    statements = staticmethod(statements)
    headline = staticmethod(sections.headline)
    moves = staticmethod(review.moves)
    explain = staticmethod(review.explain)
    moment = staticmethod(reasons.moment)
    sample = staticmethod(sample)
    warnings = staticmethod(warnings.warnings)
    obstacles = staticmethod(obstacles)
    overview = staticmethod(sections.overview)
    facts = staticmethod(sections.facts)

    def guesses(self, inputs: Inputs) -> Mapping[str, Guess]:
        priced = any(row["price_fixed"] or row["price_child"] for row in inputs.dataset["activities"])
        return {"objective": Guess(HolidaySettings.objective, certain=not priced)}

    def doubts(self, inputs: Inputs) -> Iterable[Doubt]:
        return doubts(inputs.dataset)

    def assemble(self, inputs: Inputs) -> Problem:
        return build(inputs, self.rules)

    def solve(self, problem: Problem, search: Search) -> None:
        from apps.holiday.solver.search import methods

        methods.solve(problem, search)

    def report(self, problem: Problem, plan: Plan, notes: Mapping[str, Any]) -> Sequence[Section]:
        return sections.sections(problem, plan)


PLANNER = HolidayPlanner()
