"""A school whose rules are eased just as far as the exceptions in its earlier placement need."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeAlias

from apps.classes.solver.inputs.problem import Demand, Problem, Pupil, SchoolClass
from apps.classes.solver.rules.constraints import Caps, EvenSizes, MaxSize, OneClass
from apps.classes.solver.rules.plan import Placement
from apps.engine import waivers
from apps.engine.planner import Inputs
from apps.engine.rules import Rule

Leeway: TypeAlias = waivers.Leeway[Problem, Placement]

_OPPOSITE = {"together": "apart", "apart": "together"}


def waive(inputs: Inputs, leeway: Leeway) -> Problem:
    """One limit for all classes is lifted, and a rule holds each class to its own."""
    problem, settings = leeway.problem, leeway.problem.settings
    pupils = {each.id: each for each in _pupils(leeway)}
    if leeway.waives(EvenSizes.key):
        settings = replace(settings, size_slack=len(pupils))
    return replace(
        problem,
        pupils={id: replace(p, friends=tuple(filter(pupils.get, p.friends))) for id, p in pupils.items()},
        classes={id: _class(leeway, each) for id, each in problem.classes.items()},
        demands=tuple(_demands(leeway, pupils)),
        caps=tuple(replace(c, most=len(pupils)) if leeway.waives(Caps.key) else c for c in problem.caps),
        settings=replace(settings, max_size=None),
        pins=inputs.pins,
        previous={pupil: place for pupil, place in (problem.previous or {}).items() if pupil in pupils},
        rules=[_rule(leeway, each) for each in problem.rules],
    )


def _pupils(leeway: Leeway) -> Iterator[Pupil]:
    """One who was left without a class is left out. One in another grade's class counts as of that grade."""
    problem = leeway.problem
    for pupil in problem.pupils.values():
        if not leeway.lifts(OneClass.key, pupil.id):
            yield pupil
        elif place := problem.classes.get(leeway.plan.class_of.get(pupil.id, "")):
            grade = pupil.grade if pupil.grade in place.grades or not place.grades else place.grades[0]
            yield replace(pupil, grade=grade, section=place.section or pupil.section)


def _class(leeway: Leeway, place: SchoolClass) -> SchoolClass:
    seats = leeway.problem.max_size(place.id)
    return replace(place, seats=leeway.most(MaxSize.key, seats, lambda plan: len(plan.members[place.id])))


def _demands(leeway: Leeway, pupils: dict[str, Pupil]) -> Iterator[Demand]:
    """Two pupils who were joined or parted against a rule stay so."""
    for each in leeway.problem.demands:
        if each.pupil in pupils and (each.other or each.pupil) in pupils:
            is_turned = each.other and leeway.lifts(each.rule, each.pupil, each.other)
            yield replace(each, rule=_OPPOSITE[each.rule]) if is_turned else each


def _rule(leeway: Leeway, rule: Rule[Any, Any, Any]) -> Rule[Any, Any, Any]:
    return EvenButForExceptions(leeway) if isinstance(rule, EvenSizes) and leeway.waives(rule.key) else rule


class EvenButForExceptions(EvenSizes):
    """Counts the pupils who were moved by hand in the classes that they came from."""

    in_heuristics = False

    def __init__(self, leeway: Leeway) -> None:
        self._school, before = leeway.problem, leeway.without(self.key).members
        self._moved_in = {each: len(now) - len(before[each]) for each, now in leeway.plan.members.items()}

    def limits_from(self, problem: Problem) -> Problem:
        return self._school

    def uncounted(self, place: str) -> int:
        return self._moved_in[place]
