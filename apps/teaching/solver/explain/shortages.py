"""Too few professors for some courses, or too few sections for some professors.

Both are found as a flow of credits between parts and the professors who may teach them: where the flow
falls short, its narrowest cut names the smallest group that is to blame. Credits come in whole sections,
so the amounts in the remedies come from actually dealing the sections out.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TypeVar

from apps.engine.conflicts import Conflict, Remedy, Requirement
from apps.engine.units import common_unit
from apps.teaching.solver.explain import remedies, requirements
from apps.teaching.solver.explain.wording import in_credits
from apps.teaching.solver.inputs.derived import Exact
from apps.teaching.solver.inputs.problem import Part, Problem, Professor, grouped
from apps.text import Sayable, Text, _, ngettext

A = TypeVar("A")
B = TypeVar("B")


def too_few_professors(problem: Problem) -> Iterator[Conflict]:
    needs = {part: part.credits * part.sections for part in problem.parts.values()}
    limits = {professor: capacity(problem, professor) for professor in problem.professors.values()}
    for parts, professors in _short_groups(needs, limits, problem.candidates):
        needed, available = sum(needs[each] for each in parts), sum(limits[each] for each in professors)
        message = _(
            "{what}: {needed} must be taught, but the professors who may teach them can give "
            "{available} at most. That is {missing} short.",
            what=_name(problem, parts),
            needed=in_credits(needed),
            available=available,
            missing=in_credits(needed - available),
        )
        reasons = _each(_("{professor} can give at most {credits}."), professors, limits)
        yield Conflict(message, reasons, tuple(_more_teaching(problem, parts, professors, limits)))


def too_few_sections(problem: Problem) -> Iterator[Conflict]:
    needs = {professor: _least_load(problem, professor) for professor in problem.professors.values()}
    limits = {part: part.credits * part.max_sections for part in problem.parts.values()}
    for professors, parts in _short_groups(needs, limits, problem.teachable):
        needed, available = sum(needs[each] for each in professors), sum(limits[each] for each in parts)
        message = ngettext(
            "{professors} must teach at least {needed}, but the sections open to them give only "
            "{available}. That is {missing} short.",
            "{professors} must teach at least {needed} together, but the sections open to them give "
            "only {available}. That is {missing} short.",
            len(professors),
            professors=_few([each.ref for each in professors]),
            needed=in_credits(needed),
            available=available,
            missing=in_credits(needed - available),
        )
        reasons = _each(_("{professor} must teach at least {credits}."), professors, needs)
        yield Conflict(message, reasons, tuple(_less_expected(problem, professors, parts)))


def capacity(problem: Problem, professor: Professor) -> Exact:
    """The most credits that the professor's limits allow in the semesters in which they could teach."""
    if professor.max_courses == 0 or not problem.teachable[professor]:
        return 0
    semesters = {part.course.semester for part in problem.teachable[professor]}
    if professor.max_semester_credits is None or "" in semesters:
        return professor.highest
    return min(professor.highest, professor.max_semester_credits * len(semesters))


def _each(
    words: Text, professors: Sequence[Professor], credits: Mapping[Professor, Exact]
) -> tuple[Requirement, ...]:
    said = (_(words.template, professor=each.ref, credits=in_credits(credits[each])) for each in professors)
    return tuple(Requirement("credits", message) for message in said)


def _least_load(problem: Problem, professor: Professor) -> Exact:
    smallest = min((part.credits for part in problem.teachable[professor]), default=0)
    return max(professor.lowest, smallest) if professor.must_teach else 0


def _short_groups(
    needs: Mapping[A, Exact], limits: Mapping[B, Exact], sources: Mapping[A, Sequence[B]]
) -> Iterator[tuple[list[A], list[B]]]:
    """Separate groups whose needs are more than all of their sources can give."""
    from ortools.graph.python.max_flow import SimpleMaxFlow  # type: ignore[import-untyped]

    unit = common_unit([*needs.values(), *limits.values()])
    alike = list(grouped((each for each in needs if needs[each]), lambda each: tuple(sources[each])).items())
    node = {source: number for number, source in enumerate(limits, 2 + len(alike))}
    flow, start, end = SimpleMaxFlow(), 0, 1
    flow.add_arc_with_capacity(start, end, 0)
    for source, limit in limits.items():
        flow.add_arc_with_capacity(node[source], end, limit // unit)
    for number, (shared, members) in enumerate(alike, 2):
        need = sum(needs[each] for each in members) // unit
        flow.add_arc_with_capacity(start, number, need)
        for source in shared:
            flow.add_arc_with_capacity(number, node[source], need + 1)
    flow.solve(start, end)
    cut = set(flow.get_source_side_min_cut())
    groups: list[tuple[list[A], dict[B, None]]] = []
    for shared, members in (group for number, group in enumerate(alike, 2) if number in cut):
        touching = [group for group in groups if not group[1].keys().isdisjoint(shared)]
        groups = [group for group in groups if group not in touching]
        joined = [*(source for group in touching for source in group[1]), *shared]
        groups.append(([*(each for group in touching for each in group[0]), *members], dict.fromkeys(joined)))
    return ((members, list(shared)) for members, shared in groups)


def _more_teaching(
    problem: Problem,
    parts: Sequence[Part],
    professors: Sequence[Professor],
    limits: Mapping[Professor, Exact],
) -> Iterator[Remedy]:
    room = {professor: limits[professor] for professor in professors}
    left = _deal(problem, parts, room, lambda professor, part: room[professor] >= part.credits)
    credits = sum(part.credits * count for part, count in left.items())
    yield remedies.hire(credits, _name(problem, parts))
    cuts = [remedies.set_sections(part, part.sections - count) for part, count in left.items()]
    fewer = tuple(_("{count} of {part}", count=count, part=part.title) for part, count in left.items())
    yield Remedy.combining(_("Open fewer sections: drop {sections}.", sections=fewer), cuts)

    room = {professor: limits[professor] for professor in professors}
    stretching = {
        each
        for each in professors
        if not (each.part_time or each.own_limits) and limits[each] == each.highest
    }
    if not _deal(problem, parts, room, lambda each, part: each in stretching or room[each] >= part.credits):
        yield remedies.widen_above(problem, -min(room.values()))


def _less_expected(
    problem: Problem, professors: Sequence[Professor], parts: Sequence[Part]
) -> Iterator[Remedy]:
    room = {professor: professor.lowest for professor in professors}
    _deal(problem, parts, room, lambda professor, part: True, extras=True)
    short = {professor: missing for professor, missing in room.items() if missing > 0}
    idle = [professor for professor in professors if room[professor] == professor.lowest]
    if not idle and not any(each.own_limits for each in short):
        yield remedies.widen_below(problem, max(short.values(), default=0))
    cuts = short | {professor: professor.expected for professor in idle}
    message = _(
        "Expect less of {professors}: {credits} in all.",
        professors=_few([professor.ref for professor in cuts]),
        credits=in_credits(sum(cuts.values())),
    )
    yield Remedy.combining(
        message, [remedies.expect(each, each.expected - cut) for each, cut in cuts.items()]
    )
    missing = short | {professor: _least_load(problem, professor) for professor in idle}
    common = [
        part for part in parts if part.credits and all(problem.is_eligible(each, part) for each in missing)
    ]
    for part in sorted(common, key=lambda part: part.credits)[:1]:
        extra = sum(math.ceil(Fraction(credits, part.credits)) for credits in missing.values())
        yield remedies.allow_sections(part, part.max_sections + extra)


def _deal(
    problem: Problem,
    parts: Sequence[Part],
    room: dict[Professor, Exact],
    fits: Callable[[Professor, Part], bool],
    *,
    extras: bool = False,
) -> Counter[Part]:
    """Deals the largest sections first, each to whoever has most `room`. Gives those left over."""
    left = Counter[Part]()
    for part in sorted(parts, key=lambda part: (-part.credits, len(problem.candidates[part]))):
        candidates = [professor for professor in problem.candidates[part] if professor in room]
        for _section in range(part.max_sections if extras else part.sections):
            if takers := [professor for professor in candidates if fits(professor, part)]:
                room[max(takers, key=room.__getitem__)] -= part.credits
            else:
                left[part] += 1
    return left


def _name(problem: Problem, parts: Sequence[Part]) -> Sayable:
    """Names some parts by their area where all of it is short, and otherwise by their courses."""
    names: list[Sayable] = []
    wanted = grouped(
        (part for part in problem.parts.values() if part.credits and part.sections),
        lambda part: part.course.area,
    )
    for area, short in grouped(parts, lambda part: part.course.area).items():
        if area and len(short) == len(wanted[area]):
            names.append(_("Area {area}", area=area))
        else:
            courses = _few(list(dict.fromkeys(part.course.ref for part in short)))
            names.append(_("{courses} (area {area})", courses=courses, area=area) if area else courses)
    return _few(names)


def _few(names: Sequence[Sayable]) -> tuple[Sayable, ...]:
    shown = requirements.MOST_NAMES
    if len(names) <= shown:
        return tuple(names)
    others: Text = ngettext("{count} other", "{count} others", len(names) - shown + 1)
    return (*names[: shown - 1], others)
