"""Teaching distribution, as the command line and the pages see it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from apps.engine.planner import Download, Inputs, Planner
from apps.engine.report.blocks import Section
from apps.teaching.solver.explain import obstacles, reasons, review
from apps.teaching.solver.explain.desk import TeachingDesk
from apps.teaching.solver.inputs import building, sample, warnings
from apps.teaching.solver.inputs.doubts import doubts
from apps.teaching.solver.inputs.problem import Problem
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.inputs.tables import PLAN_TABLE, SCHEMA
from apps.teaching.solver.report import downloads, overview, sections
from apps.teaching.solver.report.statements import statements
from apps.teaching.solver.rules.constraints import RULES
from apps.teaching.solver.rules.plan import Plan
from apps.teaching.solver.rules.terms import TERMS
from apps.teaching.solver.rules.waivers import waive
from apps.teaching.solver.search import goals
from apps.teaching.solver.search.methods import solve
from apps.text import Ref, Text, _


class TeachingPlanner(Planner[Problem, Plan]):
    name = "teaching"
    label = _("Teaching distribution")
    description = _(
        "Gives every section of every course to a professor, near their credits and their wishes."
    )
    schema = SCHEMA
    plan_table = PLAN_TABLE
    settings = TeachingSettings
    methods = {
        "auto": _("Whatever works best"),
        "exact": _("One exact model of the whole year"),
        "schedules": _("Choose among many schedules for each professor"),
        "hill-climb": _("Move and swap sections while that helps"),
        "tabu": _("Move and swap sections, without going straight back"),
    }
    downloads = (Download("distribution.xlsx", _("Distribution as a workbook"), downloads.distribution),)
    rules = RULES
    terms = TERMS
    desk = TeachingDesk()

    doubts = staticmethod(doubts)
    waive = staticmethod(waive)
    arrange = staticmethod(Plan.of)
    levels = staticmethod(goals.levels)
    solve = staticmethod(solve)
    statements = staticmethod(statements)
    headline = staticmethod(sections.headline)
    moves = staticmethod(review.moves)
    explain = staticmethod(reasons.explain)
    sample = staticmethod(sample.sample)
    warnings = staticmethod(warnings.warnings)
    obstacles = staticmethod(obstacles.obstacles)
    overview = staticmethod(overview.overview)

    def assemble(self, inputs: Inputs) -> Problem:
        return building.build(inputs, self.rules)

    def explain_to_staff(self, problem: Problem, plan: Plan, subject: Ref) -> Iterable[Text]:
        return reasons.explain(problem, plan, subject, to_staff=True)

    def report(self, problem: Problem, plan: Plan, notes: Mapping[str, Any]) -> Sequence[Section]:
        return sections.sections(problem, plan)


PLANNER = TeachingPlanner()
