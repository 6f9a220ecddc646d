"""Where else a course could go, and why it is where it is."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from apps.curriculum.solver.inputs.graph import bundles
from apps.curriculum.solver.inputs.problem import Problem, course_ref
from apps.curriculum.solver.rules.plan import Plan
from apps.curriculum.solver.rules.terms import WISHES, levels, score
from apps.engine.plans import Move
from apps.engine.review import Effect
from apps.text import Ref, Sayable, Text, _

MOST_SWAPS = 50
"""The desk evaluates each move in full, so it is given only the likeliest swaps."""


def moves(problem: Problem, plan: Plan, subject: Ref) -> Iterator[Move]:
    for course in _courses_of(problem, subject):
        bundle = next(each for each in bundles(problem.courses, problem.links) if course in each)
        for term in problem.terms:
            yield _move(plan, {course: term})
            yield _move(plan, dict.fromkeys(bundle, term))
        if course in plan.term:
            for other in _swap_partners(problem, plan, course)[:MOST_SWAPS]:
                yield _move(plan, {course: plan.term[other], other: plan.term[course]})


def _courses_of(problem: Problem, subject: Ref) -> Sequence[str]:
    if subject.table == "lecturers":
        return [course.id for course in problem.courses.values() if course.lecturer == subject.id]
    return [subject.id] if subject.table == "courses" and subject.id in problem.courses else []


def _move(plan: Plan, terms: dict[str, int]) -> Move:
    return Move.between(frozenset(row for row in plan.rows if row[0] in terms), frozenset(terms.items()))


def _swap_partners(problem: Problem, plan: Plan, course: str) -> list[str]:
    """Lists the other courses of its curricula, the most alike in credits and nearest in time first."""
    mates = {other for each in problem.curricula if course in each.courses for other in each.courses}
    credits, term = problem.courses[course].credits, plan.term[course]
    others = [other for other in problem.courses if other in mates and plan.term.get(other, term) != term]
    return sorted(others, key=lambda o: (abs(problem.courses[o].credits - credits), abs(plan.term[o] - term)))


def explain(problem: Problem, plan: Plan, subject: Ref) -> Iterator[Text]:
    """Says why a course is where it is. Scores and other lecturers' wishes appear only as totals."""
    wishes = [finding for term in WISHES for finding in term.findings(problem, plan)]
    now = score(problem, levels(problem), plan.rows)
    if subject.table == "lecturers":
        yield from (finding.message for finding in wishes if subject in finding.subjects)
    for course in _courses_of(problem, subject):
        ref = course_ref(course)
        unmet = [finding.message for finding in wishes if ref in finding.subjects]
        if course in plan.term:
            yield from unmet or [_("{course} is in term {term}.", course=ref, term=plan.term[course])]
        yield from (each.message for found in now.broken.values() for each in found if ref in each.subjects)
        if subject == ref or unmet:
            for term in problem.terms:
                if term != plan.term.get(course):
                    move = _move(plan, {course: term})
                    then = score(problem, levels(problem), move.apply(plan.rows))
                    yield _why_not(problem, term, Effect(move, now, then))


def _why_not(problem: Problem, term: int, effect: Effect) -> Text:
    """What moving the course alone to a term would do."""
    for _rule, finding in effect.breaks:
        broken = finding.message
        return _("Moving it alone to term {term} would break a rule. {broken}", term=term, broken=broken)
    for level, before, after in zip(levels(problem), effect.before.loss, effect.after.loss, strict=True):
        if after != before:
            values: dict[str, Sayable] = {"term": term, "goal": level.label, "before": before, "after": after}
            if after > before:
                return _(
                    "Moving it alone to term {term} would raise “{goal}” from {before} to {after}.", **values
                )
            return _("Moving it to term {term} would lower “{goal}” from {before} to {after}.", **values)
    return _("Term {term} would do just as well.", term=term)
