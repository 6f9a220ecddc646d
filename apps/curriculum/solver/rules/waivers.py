"""A degree whose rules are eased just as far as the exceptions in its earlier plan need."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from apps.curriculum.solver.inputs.problem import Exact, Problem
from apps.curriculum.solver.rules.constraints import LoadRule, OneOfSeveral, OneTerm, TeachingLimits
from apps.curriculum.solver.rules.limits import teaching_limits, term_limits
from apps.curriculum.solver.rules.plan import Plan
from apps.engine import waivers
from apps.engine.planner import Inputs
from apps.engine.rule_types import Limit, LimitRule
from apps.engine.units import exact
from apps.text import joined

Leeway: TypeAlias = waivers.Leeway[Problem, Plan]


def waive(inputs: Inputs, leeway: Leeway) -> Problem:
    """Where one limit holds for all terms, that is lifted, and a rule holds each term to its own."""
    problem, rules = leeway.problem, list(leeway.problem.rules)
    for position, rule in enumerate(rules):
        if leeway.waives(rule.key) and isinstance(rule, LoadRule):
            rules[position] = leeway.widened(EachTerm(rule))
            lifted: dict[str, Any] = {f"min_{rule.key}": None, f"max_{rule.key}": None}
            problem = replace(problem, settings=replace(problem.settings, **lifted))
        elif leeway.waives(rule.key) and isinstance(rule, TeachingLimits):
            rules[position] = leeway.widened(EachSeason())
            problem = replace(problem, lecturers=tuple(replace(e, most=None) for e in problem.lecturers))
    problem = replace(
        problem,
        rules=rules,
        pins=inputs.pins,
        links=tuple(each for each in problem.links if not leeway.lifts(each.kind, each.course, each.other)),
        one_of=tuple(e for e in problem.one_of if not leeway.lifts(OneOfSeveral.key, e.course, *e.options)),
    )
    left_out = {c for c in problem.courses if leeway.lifts(OneTerm.key, c) and c not in leeway.plan.term}
    return _without(problem, left_out) if left_out else problem


def _without(problem: Problem, gone: set[str]) -> Problem:
    def kept(courses: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(each for each in courses if each not in gone)

    courses = {id: course for id, course in problem.courses.items() if id not in gone}
    return replace(
        problem,
        courses=courses,
        curricula=tuple(
            replace(
                e, courses=kept(e.courses), credits=exact(sum(courses[c].credits for c in kept(e.courses)))
            )
            for e in problem.curricula
        ),
        lecturers=tuple(replace(each, courses=kept(each.courses)) for each in problem.lecturers),
        links=tuple(each for each in problem.links if gone.isdisjoint((each.course, each.other))),
        one_of=tuple(each for each in problem.one_of if gone.isdisjoint((each.course, *each.options))),
        scores={pair: score for pair, score in problem.scores.items() if gone.isdisjoint(pair)},
        previous={course: term for course, term in (problem.previous or {}).items() if course in courses},
    )


class EachTerm(LimitRule[Problem, str, int]):
    """A `LoadRule` with a limit for each term of each curriculum, so that one of them can be widened."""

    def __init__(self, rule: LoadRule) -> None:
        vars(self).update(key=rule.key, label=rule.label)
        self._on_credits = rule.on_credits

    def limits(self, problem: Problem) -> Mapping[tuple[str, int], Limit]:
        own = {each.upper: each for each in term_limits(problem) if each.on_credits == self._on_credits}
        least, most = (own[upper].amount if upper in own else None for upper in (False, True))
        limit = Limit(
            joined([each.requirement.message for each in own.values()], " "),
            least,
            most,
            remedies=tuple(each.eased(1) for each in own.values() if each.upper or each.amount >= 1),
        )
        return {(each.name, term): limit for each in problem.curricula for term in problem.terms}

    def counts(self, problem: Problem, course: str, term: int) -> Iterator[tuple[tuple[str, int], Exact]]:
        size = problem.courses[course].credits if self._on_credits else 1
        return (((each.name, term), size) for each in problem.curricula if course in each.courses)


class EachSeason(LimitRule[Problem, str, int]):
    """Likewise for the lecturers' loads."""

    key, label = TeachingLimits.key, TeachingLimits.label

    def limits(self, problem: Problem) -> Mapping[tuple[str, int], Limit]:
        return {
            (each.lecturer.id, season): Limit(each.requirement.message, None, each.amount, (each.eased(1),))
            for each in teaching_limits(problem)
            for season in problem.seasons
        }

    def counts(
        self, problem: Problem, course: str, term: int
    ) -> Iterator[tuple[tuple[str | None, int], Exact]]:
        yield (problem.courses[course].lecturer, problem.season(term)), problem.courses[course].credits
