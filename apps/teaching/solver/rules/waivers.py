"""A year that is eased just as far as the exceptions in its earlier distribution need."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TypeAlias

from apps.engine import waivers
from apps.engine.planner import Inputs
from apps.engine.rule_types import Limit, LimitRule
from apps.teaching.solver.explain import requirements
from apps.teaching.solver.inputs.building import build
from apps.teaching.solver.inputs.derived import Exact
from apps.teaching.solver.inputs.problem import Directive, Part, Problem, Professor
from apps.teaching.solver.rules.constraints import (
    CourseLimit,
    CreditLimits,
    EveryoneTeaches,
    NewCourseLimit,
    Required,
    SemesterLimit,
    Staffed,
)
from apps.teaching.solver.rules.plan import Plan, Schedule

Leeway: TypeAlias = waivers.Leeway[Problem, Plan]


def waive(inputs: Inputs, leeway: Leeway) -> Problem:
    problem, rules = build(inputs, leeway.problem.rules), list(leeway.problem.rules)
    if leeway.waives(SemesterLimit.key):
        rules = [
            leeway.widened(EachSemester()) if isinstance(each, SemesterLimit) else each for each in rules
        ]
    return replace(
        problem,
        rules=rules,
        professors={key: _professor(leeway, each) for key, each in problem.professors.items()},
        parts={key: _part(leeway, each) for key, each in problem.parts.items()},
    )


def _professor(leeway: Leeway, professor: Professor) -> Professor:
    def own(plan: Plan) -> Schedule:
        return plan.schedules[leeway.problem.professors[professor.id]]

    def required(directive: Directive) -> Directive:
        def taught(plan: Plan) -> int:
            parts = own(plan).sections.items()
            covered = (
                n for p, n in parts if p.course.id == directive.course.id and directive.type in ("", p.type)
            )
            return math.floor(sum(covered))

        return replace(directive, sections=leeway.least(Required.key, directive.sections, taught))

    return replace(
        professor,
        lowest=leeway.least(CreditLimits.key, professor.lowest, lambda plan: own(plan).credits),
        highest=leeway.most(CreditLimits.key, professor.highest, lambda plan: own(plan).credits),
        max_courses=leeway.most(CourseLimit.key, professor.max_courses, lambda plan: len(own(plan).courses)),
        max_new_courses=leeway.most(
            NewCourseLimit.key,
            professor.max_new_courses,
            lambda plan: sum(map(professor.is_new, own(plan).courses)),
        ),
        max_semester_credits=None
        if leeway.lifts(SemesterLimit.key, professor.id)
        else professor.max_semester_credits,
        required=tuple(each for each in map(required, professor.required) if each.sections),
        excused=leeway.lifts(EveryoneTeaches.key, professor.id),
    )


def _part(leeway: Leeway, part: Part) -> Part:
    def staffed(plan: Plan) -> int:
        return math.floor(plan.staffed(leeway.problem.parts[part.key]))

    return replace(
        part,
        sections=leeway.least(Staffed.key, part.sections, staffed),
        max_sections=leeway.most(Staffed.key, part.max_sections, staffed),
    )


class EachSemester(LimitRule[Problem, Professor, Part]):
    """`SemesterLimit` with a limit for each semester, so that one of them can be widened."""

    key, label = SemesterLimit.key, SemesterLimit.label

    def limits(self, problem: Problem) -> Mapping[tuple[str, str], Limit]:
        semesters = dict.fromkeys(course.semester for course in problem.courses.values() if course.semester)
        limits: dict[tuple[str, str], Limit] = {}
        for each in problem.professors.values():
            if each.max_semester_credits is not None:
                named = requirements.per_semester(problem, each)
                limit = Limit(named.message, most=each.max_semester_credits, remedies=named.remedies)
                limits |= {(each.id, semester): limit for semester in semesters}
        return limits

    def counts(
        self, problem: Problem, professor: Professor, part: Part
    ) -> Iterator[tuple[tuple[str, str], Exact]]:
        yield (professor.id, part.course.semester), part.credits
