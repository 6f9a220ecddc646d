"""The conflicts of a year that show without a solver."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from apps.engine.conflicts import Conflict, Remedy, Requirement
from apps.teaching.solver.explain import remedies, requirements, shortages
from apps.teaching.solver.explain.wording import in_credits
from apps.teaching.solver.inputs.problem import Part, Problem, grouped
from apps.teaching.solver.rules.constraints import CourseLimit, Qualified, SemesterLimit
from apps.teaching.solver.rules.plan import Schedule
from apps.text import Text, _

SUGGESTIONS = 3
"""How many professors a conflict suggests to qualify for a course."""


def obstacles(problem: Problem) -> Sequence[Conflict]:
    """Finds those of single courses and professors first, since sums over groups would repeat them."""
    plain = [
        *_unteachable(problem),
        *_impossible_requirements(problem),
        *_impossible_pins(problem),
        *_overbooked(problem),
    ]
    return (
        plain
        or [*shortages.too_few_professors(problem), *shortages.too_few_sections(problem)]
        or list(_out_of_reach(problem))
    )


def _unteachable(problem: Problem) -> Iterator[Conflict]:
    needed = [part for part in problem.parts.values() if part.sections]
    for course, parts in grouped(needed, lambda part: part.course).items():
        if not any(problem.candidates[part] for part in parts) and not any(
            each.is_qualified(course) for each in problem.professors.values()
        ):
            message = _(
                "Nobody is qualified to teach {course}, of area {area}.", course=course.ref, area=course.area
            )
            yield Conflict(
                message if course.area else _("There is nobody to teach {course}.", course=course.ref),
                (),
                _outsiders(problem, parts),
            )
            continue
        for part in parts:
            candidates = problem.candidates[part]
            if not candidates:
                qualified = [each for each in problem.professors.values() if each.is_qualified(course)]
                bars = [bar for professor in qualified for bar in problem.bars(professor, part)]
                message = _(
                    "Everybody who is qualified for {part} is away or banned from it.", part=part.title
                )
                yield _conflict(message, bars, *_outsiders(problem, [part]))
            elif all(professor.room(course) < part.credits for professor in candidates):
                message = _(
                    "One section of {part} is worth {credits}, and nobody who may teach it has "
                    "room for that.",
                    part=part.title,
                    credits=in_credits(part.credits),
                )
                roomiest = max(candidates, key=lambda professor: professor.room(course))
                yield Conflict(
                    message, (), (remedies.make_room(problem, roomiest, part), *_outsiders(problem, [part]))
                )


def _outsiders(problem: Problem, parts: Sequence[Part]) -> tuple[Remedy, ...]:
    """Those with room who could be qualified, the keenest first, or else somebody new."""
    course, credits = parts[0].course, sum(part.credits * part.sections for part in parts)
    able = [
        each
        for each in problem.professors.values()
        if each.room(course) >= credits
        and {bar.rule for part in parts for bar in problem.bars(each, part)} == {Qualified.key}
    ]
    able.sort(key=lambda each: (-each.rating(parts[0]), -each.expected))
    return (
        *(remedies.qualify(each, course) for each in able[:SUGGESTIONS]),
        remedies.hire(credits, course.ref),
    )


def _impossible_requirements(problem: Problem) -> Iterator[Conflict]:
    for professor in problem.professors.values():
        for directive in professor.required:
            parts = list(filter(directive.covers, problem.parts_of[directive.course]))
            possible = sum(part.max_sections for part in parts if problem.is_eligible(professor, part))
            if possible < directive.sections:
                message = _(
                    "{professor} can be given {possible} of the {required} sections required of {what}.",
                    professor=professor.ref,
                    required=directive.sections,
                    what=directive.title,
                    possible=possible,
                )
                bars = dict.fromkeys(bar for part in parts for bar in problem.bars(professor, part))
                yield _conflict(message, [requirements.required(professor, directive), *bars])


def _impossible_pins(problem: Problem) -> Iterator[Conflict]:
    pins = [
        (each, key)
        for each in problem.professors.values()
        for key, count in each.pinned.items()
        if count or key not in problem.parts
    ]
    for key, own in grouped(pins, lambda pin: pin[1]).items():
        part, named = problem.parts.get(key), [requirements.pinned(*pin) for pin in own]
        total = sum(professor.pinned[key] for professor, _key in own)
        if part is None:
            yield _conflict(_("A pin names a class type that is not in the workload."), named)
        elif barred := [each for each, _key in own if not problem.is_eligible(each, part)]:
            for professor in barred:
                message = _(
                    "{professor} is pinned to {part}, but may not teach it.",
                    professor=professor.ref,
                    part=part.title,
                )
                yield _conflict(
                    message, [requirements.pinned(professor, key), *problem.bars(professor, part)]
                )
        elif total > part.max_sections:
            message = _(
                "The pins on {part} add up to {total}, and {limit} is the most.",
                part=part.title,
                total=total,
                limit=part.max_sections,
            )
            yield _conflict(message, named)
        elif part not in problem.shares and any(each.pinned[key] % 1 for each, _key in own):
            yield _conflict(
                _(
                    "Only a part of a shared section of {part} is pinned. Pin all of its shares, or none.",
                    part=part.title,
                ),
                named,
            )


def _overbooked(problem: Problem) -> Iterator[Conflict]:
    """Professors whose pins alone are more than they may teach."""
    for professor in (each for each in problem.professors.values() if each.pinned):
        pinned = Schedule(
            professor,
            {problem.parts[key]: n for key, n in professor.pinned.items() if n and key in problem.parts},
        )
        named = [requirements.pinned(professor, part.key) for part in pinned.sections]
        if pinned.credits > professor.highest:
            message = _(
                "The pins give {professor} {credits}, and {limit} is the most.",
                professor=professor.ref,
                credits=in_credits(pinned.credits),
                limit=professor.highest,
            )
            yield _conflict(message, named, remedies.raise_limit(problem, professor, pinned.credits))
        for finding in (*CourseLimit().check(pinned), *SemesterLimit().check(pinned)):
            yield _conflict(finding.message, named)


def _out_of_reach(problem: Problem) -> Iterator[Conflict]:
    """Professors who cannot reach their minimum even with the largest courses to themselves."""
    for professor, parts in problem.teachable.items():
        fitting = grouped(
            (part for part in parts if professor.room(part.course) >= part.credits), lambda part: part.course
        )
        sizes = sorted(
            (sum(part.credits * part.max_sections for part in own) for own in fitting.values()), reverse=True
        )
        reach = min(sum(sizes[: professor.max_courses]), shortages.capacity(problem, professor))
        if professor.must_teach and (reach < professor.lowest or not sizes[: professor.max_courses]):
            message = _(
                "{professor} expects {expected}, but their own limits allow only {reach}.",
                professor=professor.ref,
                expected=in_credits(professor.expected),
                reach=reach,
            )
            limits = [
                requirements.lowest(problem, professor)
                if professor.lowest
                else requirements.teaching(professor)
            ]
            if professor.max_courses is not None and professor.max_courses < len(sizes):
                limits.append(requirements.courses(professor))
            if professor.max_semester_credits is not None:
                limits.append(requirements.per_semester(problem, professor))
            yield Conflict(message, tuple(limits), (remedies.expect(professor, reach),))


def _conflict(message: Text, named: Sequence[Requirement], *further: Remedy) -> Conflict:
    return Conflict(
        message, tuple(named), (*(remedy for each in named for remedy in each.remedies), *further)
    )
