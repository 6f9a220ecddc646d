"""The curriculum kind, as the command line and the pages see it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from apps.curriculum.solver.explain import obstacles, review
from apps.curriculum.solver.explain.desk import CurriculumDesk
from apps.curriculum.solver.inputs.building import build
from apps.curriculum.solver.inputs.doubts import doubts
from apps.curriculum.solver.inputs.formats.analytics import read_terms
from apps.curriculum.solver.inputs.length import guess_terms
from apps.curriculum.solver.inputs.problem import Problem
from apps.curriculum.solver.inputs.sample import sample
from apps.curriculum.solver.inputs.settings import CurriculumSettings
from apps.curriculum.solver.inputs.tables import PLAN_TABLE, SCHEMA
from apps.curriculum.solver.inputs.warnings import warnings
from apps.curriculum.solver.report import metrics
from apps.curriculum.solver.report.degree_plans import degree_plan, degree_plans
from apps.curriculum.solver.report.sections import headline, overview, sections
from apps.curriculum.solver.report.statements import statements
from apps.curriculum.solver.rules.constraints import RULES
from apps.curriculum.solver.rules.plan import Plan, arrange
from apps.curriculum.solver.rules.terms import TERMS, levels
from apps.curriculum.solver.rules.waivers import waive
from apps.curriculum.solver.search.construction import offer_first_plans
from apps.engine.planner import Download, Inputs, Planner
from apps.engine.plans import Move, Rows
from apps.engine.search.state import Search
from apps.engine.settings import Guess
from apps.text import Ref, _


class CurriculumPlanner(Planner[Problem, Plan]):
    name = "curriculum"
    label = _("Curriculum")
    description = _(
        "Gives each course of a degree a term, with even loads and related courses close together."
    )
    schema = SCHEMA
    plan_table = PLAN_TABLE
    settings = CurriculumSettings
    methods = {
        "auto": _("Whatever works best"),
        "exact": _("Exact search only"),
        "anneal": _("Simulated annealing only"),
    }
    downloads = (
        Download("degree-plan.csv", _("Degree plan for Curricular Analytics"), degree_plan),
        Download("degree-plans.zip", _("The same for each track by itself"), degree_plans),
    )
    plan_formats = (read_terms,)
    rules = RULES
    terms = TERMS
    desk = CurriculumDesk()

    doubts = staticmethod(doubts)
    waive = staticmethod(waive)
    arrange = staticmethod(arrange)
    levels = staticmethod(levels)
    obstacles = staticmethod(obstacles.obstacles)
    warnings = staticmethod(warnings)
    statements = staticmethod(statements)
    headline = staticmethod(headline)
    report = staticmethod(sections)
    overview = staticmethod(overview)
    explain = staticmethod(review.explain)
    sample = staticmethod(sample)

    def guesses(self, inputs: Inputs) -> Mapping[str, Guess]:
        return {"terms": guess_terms(inputs)}

    def assemble(self, inputs: Inputs) -> Problem:
        return build(inputs, self.rules)

    def solve(self, problem: Problem, search: Search) -> None:
        offer_first_plans(problem, search)
        from apps.curriculum.solver.search.methods import solve

        solve(problem, search)

    def facts(self, problem: Problem, plan: Plan | None) -> Mapping[str, Any]:
        return metrics.facts(problem)

    def moves(self, problem: Problem, plan: Plan, subject: Ref) -> Iterable[Move]:
        return filter(None, review.moves(problem, plan, subject))

    def today(self, problem: Problem) -> Rows:
        return problem.today


PLANNER = CurriculumPlanner()
