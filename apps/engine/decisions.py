"""Builds a problem around what staff have decided beyond single pins: a trial, whole pins and exceptions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from apps.engine.conflicts import Remedy, Reopen, Requirement
from apps.engine.plans import PlanRow, Rows, Whole
from apps.engine.rule_types import EligibilityRule, ProblemT
from apps.engine.waivers import Leeway
from apps.text import Text, _

if TYPE_CHECKING:
    from apps.engine.desk import Desk
    from apps.engine.planner import Inputs, Planner


def with_decisions(planner: Planner[ProblemT, Any], inputs: Inputs) -> ProblemT:
    desk = planner.desk
    if inputs.forced:
        inputs = desk.forcing(inputs, planner.assemble(inputs))
    problem = planner.assemble(inputs)
    rules: list[EligibilityRule[Any, Any, Any]] = []
    if inputs.waivers and inputs.previous and (leeway := Leeway(planner, problem, inputs)):
        problem = planner.waive(replace(inputs, pins=inputs.pins | leeway.held), leeway)
        problem = replace(problem, rules=[leeway.eased(rule, problem) for rule in problem.rules])
        rules.append(KeptOut(frozenset(map(desk.place_of, leeway.kept_out))))
    if inputs.closed:
        rules.append(
            Closed(desk, inputs.closed, inputs.pins | inputs.forced | (inputs.previous or frozenset()))
        )
    return replace(problem, rules=[*problem.rules, *rules])


class KeptOut(EligibilityRule[Any, Any, Any]):
    key = "exceptions"
    label = _("Exceptions stay as they were made")

    def __init__(self, places: Rows) -> None:
        self._places = places

    def objection(self, problem: Any, subject: Any, option: Any) -> Text | None:
        if problem.place_of(subject, option) in self._places:
            return _("An exception that was made by hand rules that out.")
        return None


class Closed(EligibilityRule[Any, Any, Any]):
    """What is pinned as a whole gets nothing more."""

    key = "closed"
    label = _("Nothing is added to what is pinned as a whole")

    def __init__(self, desk: Desk[Any, Any], wholes: frozenset[Whole], allowed: Rows) -> None:
        self._desk, self._wholes, self._allowed = desk, wholes, frozenset(map(desk.place_of, allowed))

    def objection(self, problem: Any, subject: Any, option: Any) -> Text | None:
        return next((each.message for each in self.requirements(problem, subject, option)), None)

    def requirements(self, problem: Any, subject: Any, option: Any) -> Iterator[Requirement]:
        for whole in self._closing(problem.place_of(subject, option)):
            what = self._desk.whole_in_words(whole)
            remedy = Remedy(_("Let runs add to {what} again.", what=what), (Reopen(whole),))
            yield Requirement(self.key, _("{what} is pinned as a whole.", what=what), (remedy,))

    def _closing(self, place: PlanRow) -> list[Whole]:
        if place in self._allowed:
            return []
        return [whole for whole in self._desk.wholes_of(place) if whole in self._wholes]
