"""Changes to the tables and settings that can make a year possible, each with its amount."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import astuple
from decimal import Decimal
from fractions import Fraction

from apps.engine.conflicts import EditRow, EditSetting, Remedy
from apps.teaching.solver.explain.wording import in_credits
from apps.teaching.solver.inputs.derived import Exact, decimal, exact
from apps.teaching.solver.inputs.problem import Course, Directive, GroupBan, Part, Problem, Professor
from apps.text import Sayable, _, ngettext


def hire(credits: Exact, what: Sayable) -> Remedy:
    return Remedy(
        _("Take on a part-time professor for {credits} of {what}.", credits=in_credits(credits), what=what)
    )


def set_sections(part: Part, sections: int) -> Remedy:
    message = _("Reduce the sections of {part} to {after}.", part=part.title, after=sections)
    return Remedy(message, (EditRow("workload", part.key, {"sections": sections}),))


def allow_sections(part: Part, sections: int) -> Remedy:
    message = ngettext(
        "Allow {count} section of {part}.",
        "Allow up to {count} sections of {part}.",
        sections,
        part=part.title,
    )
    return Remedy(message, (EditRow("workload", part.key, {"max_sections": sections}),))


def widen_above(problem: Problem, by: Exact) -> Remedy:
    above = _rounded_up(exact(problem.settings.above) + by)
    message = _("Allow up to {credits} above the expectation.", credits=in_credits(above))
    return Remedy(message, (EditSetting("above", above),))


def widen_below(problem: Problem, by: Exact) -> Remedy:
    below = _rounded_up(exact(problem.settings.below) + by)
    message = _("Allow up to {credits} below the expectation.", credits=in_credits(below))
    return Remedy(message, (EditSetting("below", below),))


def expect(professor: Professor, credits: Exact) -> Remedy:
    """Sets the credits that are left to teach, and lowers a minimum of their own to those."""
    exactly = professor.obligation.expecting(credits)
    values = {"expected_credits": _rounded_up(exactly) if credits else decimal(exactly)}
    if "min_credits" in professor.own_limits and credits < professor.lowest:
        values["min_credits"] = _for_the_year(professor, credits, math.floor)
    message = _(
        "Set the expected credits of {professor} to {credits}.",
        professor=professor.ref,
        credits=values["expected_credits"],
    )
    return Remedy(message, (EditRow("professors", (professor.id,), values),))


def own_minimum(professor: Professor, credits: Exact) -> Remedy:
    least = _for_the_year(professor, credits, math.floor)
    message = _("Ask at least {credits} of {professor}.", professor=professor.ref, credits=in_credits(least))
    return Remedy(message, (EditRow("professors", (professor.id,), {"min_credits": least}),))


def own_maximum(professor: Professor, credits: Exact) -> Remedy:
    most = _for_the_year(professor, credits, math.ceil)
    message = _("Allow {professor} up to {credits}.", professor=professor.ref, credits=in_credits(most))
    return Remedy(message, (EditRow("professors", (professor.id,), {"max_credits": most}),))


def cap_semester(professor: Professor, credits: Exact) -> Remedy:
    limit = _rounded_up(credits)
    message = _(
        "Allow {professor} {credits} in a semester.", professor=professor.ref, credits=in_credits(limit)
    )
    return Remedy(message, (EditRow("professors", (professor.id,), {"max_semester_credits": limit}),))


def allow_courses(professor: Professor, count: int) -> Remedy:
    message = ngettext(
        "Allow {professor} {count} course.",
        "Allow {professor} {count} courses.",
        count,
        professor=professor.ref,
    )
    return Remedy(message, (EditRow("professors", (professor.id,), {"max_courses": count}),))


def allow_new_courses(professor: Professor, count: int) -> Remedy:
    message = ngettext(
        "Allow {professor} {count} new course.",
        "Allow {professor} {count} new courses.",
        count,
        professor=professor.ref,
    )
    return Remedy(message, (EditRow("professors", (professor.id,), {"max_new_courses": count}),))


def raise_limit(problem: Problem, professor: Professor, credits: Exact) -> Remedy:
    if professor.own_limits:
        return own_maximum(professor, credits)
    if professor.part_time:
        return expect(professor, credits)
    return widen_above(problem, credits - professor.highest)


def make_room(problem: Problem, professor: Professor, part: Part) -> Remedy:
    """Raises whichever of the professor's limits is too low for one section."""
    if professor.max_courses == 0:
        return allow_courses(professor, 1)
    if professor.highest < part.credits:
        return raise_limit(problem, professor, part.credits)
    return cap_semester(professor, part.credits)


def qualify(professor: Professor, course: Course) -> Remedy:
    other_courses = (*sorted(professor.other_courses), course.id)
    message = _("Let {professor} teach {course}.", professor=professor.ref, course=course.ref)
    return Remedy(message, (EditRow("professors", (professor.id,), {"other_courses": other_courses}),))


def drop_directive(professor: Professor, directive: Directive) -> Remedy:
    if directive.rule == "require":
        message = _(
            "No longer require {professor} to teach {what}.", professor=professor.ref, what=directive.title
        )
    else:
        message = _(
            "No longer forbid {professor} to teach {what}.", professor=professor.ref, what=directive.title
        )
    return Remedy(message, (EditRow(*directive.row),))


def drop_group_ban(ban: GroupBan) -> Remedy:
    return Remedy(_("Lift that ban for “{group}”.", group=ban.group), (EditRow("group_bans", astuple(ban)),))


def _for_the_year(professor: Professor, credits: Exact, rounded: Callable[[Exact], int]) -> Decimal:
    """A limit as their row holds it, which is before their leave."""
    return decimal(Fraction(rounded(Fraction(100 * credits, professor.obligation.present or 1)), 100))


def _rounded_up(credits: Exact) -> Decimal:
    """Rounds credits up to the hundredth, as staff would type them."""
    return decimal(Fraction(math.ceil(credits * 100), 100))
