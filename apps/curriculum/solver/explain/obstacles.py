"""What rules out every plan and shows without a solver."""

from __future__ import annotations

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from apps.curriculum.solver.explain import requirements
from apps.curriculum.solver.inputs.graph import bundles, circle, cycles, located
from apps.curriculum.solver.inputs.problem import Curriculum, Exact, Link, OneOf, Problem, course_ref, decimal
from apps.curriculum.solver.inputs.settings import MOST_TERMS
from apps.curriculum.solver.rules.limits import TeachingLimit, TermLimit, teaching_limits, term_limits
from apps.curriculum.solver.rules.windows import Earliest, Reason
from apps.curriculum.solver.search.bounds import most_even
from apps.engine.conflicts import Conflict, EditSetting, Remedy, Requirement
from apps.text import Text, _, ngettext

MOST_SHOWN = 10


def obstacles(problem: Problem) -> list[Conflict]:
    circles = [
        Conflict.among(
            circle(cycle, lambda c: problem.courses[c].row), [_requirement(problem, each) for each in cycle]
        )
        for cycle in cycles(problem.links)
    ]
    found = circles or [*_no_term_left(problem), *_too_much_at_once(problem), *_totals(problem)]
    return found[:MOST_SHOWN]


def _requirement(problem: Problem, reason: Reason) -> Requirement:
    if isinstance(reason, Link):
        return requirements.of_link(problem, reason)
    return requirements.of_group(reason) if isinstance(reason, OneOf) else reason


def _no_term_left(problem: Problem) -> Iterator[Conflict]:
    earliest = Earliest(problem)
    if earliest.stuck is None:
        return
    reasons, terms = earliest.reasons[earliest.stuck], problem.settings.terms
    chain = [each for each in reasons if isinstance(each, Link) and each.kind == "prerequisites"]
    if len(chain) == len(reasons):
        courses = (chain[0].other, *(link.course for link in chain))
        message = _(
            "This chain of prerequisites needs {needed} terms, and the degree has {terms}: {courses}.",
            needed=len(courses),
            terms=terms,
            courses=tuple(located(course, problem.courses[course].row) for course in courses),
        )
    else:
        course = located(earliest.stuck, problem.courses[earliest.stuck].row)
        message = ngettext(
            "{course} cannot be in the {count} term of the degree.",
            "{course} fits into none of the {count} terms of the degree.",
            terms,
            course=course,
        )
    yield Conflict.among(message, [_requirement(problem, each) for each in reasons], *_longer_degree(problem))


def _longer_degree(problem: Problem) -> Iterator[Remedy]:
    longest = dataclasses.replace(problem, settings=dataclasses.replace(problem.settings, terms=MOST_TERMS))
    earliest = Earliest(longest)
    if earliest.stuck is None:
        terms = max(map(earliest.term, problem.courses))
        yield Remedy(_("Give the degree {terms} terms.", terms=terms), (EditSetting("terms", terms),))


def _too_much_at_once(problem: Problem) -> Iterator[Conflict]:
    """Courses that must share a term, or a single one, against the limits on a term and on a lecturer."""
    bundle_of = {course: bundle for bundle in bundles(problem.courses, problem.links) for course in bundle}
    carriers: list[tuple[TermLimit | TeachingLimit, Iterable[str]]] = [
        *(
            (limit, each.courses)
            for limit in term_limits(problem)
            if limit.upper
            for each in problem.curricula
        ),
        *((limit, limit.lecturer.courses) for limit in teaching_limits(problem)),
    ]
    seen = set()
    for limit, courses in carriers:
        together = defaultdict(list)
        for course in courses:
            together[bundle_of[course]].append(course)
        on_credits = isinstance(limit, TeachingLimit) or limit.on_credits
        for bundle, part in together.items():
            load = sum(problem.courses[course].credits for course in part) if on_credits else len(part)
            if load > limit.amount and (limit, bundle) not in seen and (on_credits or len(part) > 1):
                seen.add((limit, bundle))
                binding = [link for link in problem.links if {link.course, link.other} <= set(bundle)]
                needs = [limit.requirement, *(_requirement(problem, link) for link in binding)]
                message = _too_heavy(part, load, limit.amount, on_credits=on_credits)
                yield Conflict.among(message, needs, limit.eased(load - limit.amount))


def _too_heavy(courses: Sequence[str], load: Exact, limit: Exact, *, on_credits: bool) -> Text:
    named = tuple(map(course_ref, courses))
    if not on_credits:
        return _("{courses} must share a term, which takes at most {limit}.", courses=named, limit=limit)
    return ngettext(
        "{courses} alone has {load} credits, and the limit is {limit}.",
        "{courses} must share a term and have {load} credits together, and the limit is {limit}.",
        len(courses),
        courses=named,
        load=decimal(load),
        limit=decimal(limit),
    )


def _totals(problem: Problem) -> Iterator[Conflict]:
    """Finds the limits that even a perfectly even spread would pass."""
    for term_limit in term_limits(problem):
        excess, curriculum = max(
            ((_excess(problem, term_limit, each), each) for each in problem.curricula),
            key=lambda pair: pair[0],
        )
        if excess > 0 and not _one_course_explains(problem, term_limit, curriculum, excess):
            message = _total(problem, term_limit, curriculum)
            yield Conflict.among(message, [term_limit.requirement], term_limit.eased(excess))
    for limit in teaching_limits(problem):
        credits = [problem.courses[course].credits for course in limit.lecturer.courses]
        heaviest = max(most_even(credits, len(problem.seasons)))
        if heaviest > max([limit.amount, *credits]):
            message = _(
                "{lecturer} teaches {credits} credits a year, so one term has at least {heaviest}.",
                lecturer=limit.lecturer.ref,
                credits=sum(credits),
                heaviest=heaviest,
            )
            yield Conflict.among(message, [limit.requirement], limit.eased(heaviest - limit.amount))


def _excess(problem: Problem, limit: TermLimit, curriculum: Curriculum) -> Exact:
    sizes = [problem.courses[course].credits if limit.on_credits else 1 for course in curriculum.courses]
    return max(map(limit.excess, most_even(sizes, problem.settings.terms)))


def _one_course_explains(problem: Problem, limit: TermLimit, curriculum: Curriculum, excess: Exact) -> bool:
    credits = (problem.courses[course].credits for course in curriculum.courses)
    return limit.setting == "max_credits" and limit.amount + excess in credits


def _total(problem: Problem, limit: TermLimit, curriculum: Curriculum) -> Text:
    whole = _("Curriculum {name}", name=curriculum.name) if curriculum.name else _("The degree")
    terms = problem.settings.terms
    if limit.on_credits:
        return _(
            "{whole} has {credits} credits, which cannot be spread over {terms} terms within the limit.",
            whole=whole,
            credits=curriculum.credits,
            terms=terms,
        )
    return _(
        "{whole} has {courses} courses, which cannot be spread over {terms} terms within the limit.",
        whole=whole,
        courses=len(curriculum.courses),
        terms=terms,
    )
