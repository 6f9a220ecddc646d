"""Class placement, as the command line and the pages see it."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

from apps.classes.solver.explain import obstacles, review
from apps.classes.solver.explain.desk import ClassesDesk
from apps.classes.solver.inputs import building, warnings
from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.inputs.sample import sample
from apps.classes.solver.inputs.settings import ClassesSettings
from apps.classes.solver.inputs.tables import PLAN_TABLE, SCHEMA
from apps.classes.solver.report import sections
from apps.classes.solver.report.downloads import DOWNLOADS
from apps.classes.solver.report.statements import statements
from apps.classes.solver.rules.constraints import RULES
from apps.classes.solver.rules.plan import Placement, arrange
from apps.classes.solver.rules.terms import TERMS, levels
from apps.classes.solver.rules.waivers import waive
from apps.classes.solver.search.methods import METHODS, place
from apps.classes.solver.search.scenarios import place_with_scenarios
from apps.engine.planner import Inputs, Planner
from apps.engine.report.blocks import Figure, Section
from apps.engine.search.state import Search
from apps.sheets.dataset import Dataset
from apps.text import _


class ClassesPlanner(Planner[Problem, Placement]):
    name = "classes"
    label = _("Class placement")
    description = _("Splits a year group into classes that resemble each other, and keeps friends together.")
    schema = SCHEMA
    plan_table = PLAN_TABLE
    settings = ClassesSettings
    methods = METHODS
    downloads = DOWNLOADS
    rules = RULES
    terms = TERMS
    desk = ClassesDesk()

    complete = staticmethod(building.with_classes)
    waive = staticmethod(waive)
    arrange = staticmethod(arrange)
    levels = staticmethod(levels)
    obstacles = staticmethod(obstacles.obstacles)
    doubts = staticmethod(building.doubts)
    assumptions = staticmethod(sections.columns_used)
    warnings = staticmethod(warnings.warnings)
    overview = staticmethod(sections.overview)
    facts = staticmethod(sections.facts)
    moves = staticmethod(review.moves)
    explain = staticmethod(review.explain)
    sample = staticmethod(sample)

    def anonymous(self, inputs: Inputs) -> Inputs:
        """Also drops the school's own columns that nothing uses, since they may hold anything."""
        tables = super().anonymous(inputs).dataset.tables | {"students": building.used_cells(inputs)}
        return dataclasses.replace(inputs, dataset=Dataset(tables))

    def assemble(self, inputs: Inputs) -> Problem:
        return building.build(inputs, self.rules)

    def solve(self, problem: Problem, search: Search) -> None:
        (place_with_scenarios if problem.settings.scenarios else place)(problem, search)

    statements = staticmethod(statements)

    def headline(self, problem: Problem, plan: Placement) -> Sequence[Figure]:
        return list(sections.headline(problem, plan))

    def report(self, problem: Problem, plan: Placement, notes: Mapping[str, Any]) -> Sequence[Section]:
        return list(sections.sections(problem, plan, notes))


PLANNER = ClassesPlanner()
