"""Builds a problem around what staff have decided beyond single pins: a trial, whole pins and exceptions."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from apps.engine.conflicts import Remedy, Reopen, Requirement, Unpin
from apps.engine.plans import PlanRow, Rows, Whole, in_words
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
        rules.append(KeptOut(desk, leeway.kept_out, leeway.held))
    if inputs.closed:
        rules.append(
            Closed(desk, inputs.closed, inputs.pins | inputs.forced | (inputs.previous or frozenset()))
        )
    return replace(problem, rules=[*problem.rules, *rules])


class _Decision(EligibilityRule[Any, Any, Any]):
    """A rule that objects with the first of its requirements."""

    @abstractmethod
    def requirements(self, problem: Any, subject: Any, option: Any) -> Iterator[Requirement]: ...

    def objection(self, problem: Any, subject: Any, option: Any) -> Text | None:
        return next((each.message for each in self.requirements(problem, subject, option)), None)


class KeptOut(_Decision):
    key = "exceptions"
    label = _("Exceptions stay as they were made")

    def __init__(self, desk: Desk[Any, Any], rows: Rows, held: Rows) -> None:
        self._table, self._places, self._held = desk.table, frozenset(map(desk.place_of, rows)), sorted(held)

    def requirements(self, problem: Any, subject: Any, option: Any) -> Iterator[Requirement]:
        if (place := problem.place_of(subject, option)) not in self._places:
            return
        if row := next((each for each in self._held if each[0] == place[0] or each[1] == place[1]), None):
            words = in_words(self._table, row)
            remedy = Remedy(_("Let {row} go.", row=words), (Unpin(row),))
            yield Requirement(self.key, _("The exception for {row} rules that out.", row=words), (remedy,))
        else:
            yield Requirement(self.key, _("An exception that was made by hand rules that out."))


class Closed(_Decision):
    """What is pinned as a whole gets nothing more."""

    key = "closed"
    label = _("Nothing is added to what is pinned as a whole")

    def __init__(self, desk: Desk[Any, Any], wholes: frozenset[Whole], allowed: Rows) -> None:
        self._desk, self._wholes, self._allowed = desk, wholes, frozenset(map(desk.place_of, allowed))

    def requirements(self, problem: Any, subject: Any, option: Any) -> Iterator[Requirement]:
        for whole in self._closing(problem.place_of(subject, option)):
            what = self._desk.whole_in_words(whole)
            remedy = Remedy(_("Let runs add to {what} again.", what=what), (Reopen(whole),))
            yield Requirement(self.key, _("All of {what} is pinned.", what=what), (remedy,))

    def _closing(self, place: PlanRow) -> list[Whole]:
        if place in self._allowed:
            return []
        return [whole for whole in self._desk.wholes_of(place) if whole in self._wholes]
