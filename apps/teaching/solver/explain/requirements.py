"""Single instances of the hard rules in words, each with the ways to ease it."""

from __future__ import annotations

from apps.engine.conflicts import Remedy, Requirement, Unpin
from apps.teaching.solver.explain import remedies
from apps.teaching.solver.explain.wording import in_credits
from apps.teaching.solver.inputs.derived import Exact, decimal
from apps.teaching.solver.inputs.problem import Directive, Part, Problem, Professor
from apps.text import Ref, _, ngettext

MOST_NAMES = 6


def needed(problem: Problem, part: Part) -> Requirement:
    candidates = tuple(professor.ref for professor in problem.candidates[part])
    if 0 < len(candidates) <= MOST_NAMES:
        message = ngettext(
            "{part} needs {count} section, which only {professors} may teach.",
            "{part} needs {count} sections, which only {professors} may teach.",
            part.sections,
            part=part.title,
            professors=candidates,
        )
    else:
        message = ngettext(
            "{part} needs {count} section.", "{part} needs {count} sections.", part.sections, part=part.title
        )
    return Requirement("staffed", message, (remedies.set_sections(part, max(0, part.sections - 1)),))


def offered(part: Part) -> Requirement:
    message = ngettext(
        "{part} has no more than {count} section.",
        "{part} has no more than {count} sections.",
        part.max_sections,
        part=part.title,
    )
    return Requirement("staffed", message, (remedies.allow_sections(part, part.max_sections + 1),))


def lowest(problem: Problem, professor: Professor) -> Requirement:
    message = _(
        "{professor} must teach at least {credits}.",
        professor=professor.ref,
        credits=in_credits(professor.lowest),
    )
    by = min(_step(problem, professor), professor.lowest)
    remedy = (
        remedies.own_minimum(professor, professor.lowest - by)
        if professor.own_limits
        else remedies.widen_below(problem, by)
    )
    return Requirement("credits", message, (remedy,))


def highest(problem: Problem, professor: Professor) -> Requirement:
    message = _(
        "{professor} may teach at most {credits}.",
        professor=professor.ref,
        credits=in_credits(professor.highest),
    )
    remedy = remedies.raise_limit(problem, professor, professor.highest + _step(problem, professor))
    return Requirement("credits", message, (remedy,))


def per_semester(problem: Problem, professor: Professor) -> Requirement:
    limit = professor.max_semester_credits or 0
    message = _(
        "{professor} may teach at most {credits} in a semester.",
        professor=professor.ref,
        credits=in_credits(limit),
    )
    return Requirement(
        "semester_credits", message, (remedies.cap_semester(professor, limit + _step(problem, professor)),)
    )


def courses(professor: Professor) -> Requirement:
    limit = professor.max_courses or 0
    message = ngettext(
        "{professor} may teach at most {count} course.",
        "{professor} may teach at most {count} different courses.",
        limit,
        professor=professor.ref,
    )
    return Requirement("max_courses", message, (remedies.allow_courses(professor, limit + 1),))


def new_courses(professor: Professor) -> Requirement:
    limit = professor.max_new_courses or 0
    message = ngettext(
        "{professor} may have at most {count} new course.",
        "{professor} may have at most {count} new courses.",
        limit,
        professor=professor.ref,
    )
    return Requirement("max_new_courses", message, (remedies.allow_new_courses(professor, limit + 1),))


def teaching(professor: Professor) -> Requirement:
    message = _("{professor} expects credits, and so must teach something.", professor=professor.ref)
    return Requirement("idle", message, (remedies.expect(professor, 0),))


def required(professor: Professor, directive: Directive) -> Requirement:
    message = ngettext(
        "{professor} must teach {count} section of {what}.",
        "{professor} must teach {count} sections of {what}.",
        directive.sections,
        professor=professor.ref,
        what=directive.title,
    )
    return Requirement("required", message, (remedies.drop_directive(professor, directive),))


def pinned(professor: Professor, key: tuple[str, str]) -> Requirement:
    sections = decimal(professor.pinned[key])
    what = _("{course} ({type})", course=Ref("courses", key[0]), type=key[1])
    message = _(
        "{professor} is pinned to {sections} of the sections of {what}.",
        professor=professor.ref,
        sections=sections,
        what=what,
    )
    unpin = _("Unpin {professor} from {what}.", professor=professor.ref, what=what)
    return Requirement("pins", message, (Remedy(unpin, (Unpin((professor.id, *key, sections)),)),))


def _step(problem: Problem, professor: Professor) -> Exact:
    """The least by which the professor's load can change."""
    return min((part.credits for part in problem.teachable[professor] if part.credits), default=1)
