"""Requisites and gaps as conflicts name them, in the coordinator's words and with the way to lift each."""

from __future__ import annotations

from apps.curriculum.solver.inputs.problem import Link, OneOf, Problem, course_ref
from apps.engine.conflicts import EditRow, Remedy, Requirement
from apps.text import Text, _, ngettext


def of_link(problem: Problem, link: Link) -> Requirement:
    course, other = course_ref(link.course), course_ref(link.other)
    match link.kind:
        case "prerequisites":
            message = _("{course} must come after {other}.", course=course, other=other)
        case "corequisites":
            message = _("{course} must not come before {other}.", course=course, other=other)
        case "strict_corequisites":
            message = _("{course} must be in the same term as {other}.", course=course, other=other)
        case _:
            return _of_gap(link)
    others = tuple(each for each in problem.courses[link.course].requisites[link.kind] if each != link.other)
    remedy = _("Remove {other} from the requisites of {course}.", course=course, other=other)
    return of_cell(link.kind, message, remedy, link.course, **{link.kind: others})


def of_group(group: OneOf) -> Requirement:
    course, options = course_ref(group.course), tuple(map(course_ref, group.options))
    message = _("{course} must come after one of {options}.", course=course, options=options)
    remedy = Remedy(
        _("Let {course} do without {options}.", course=course, options=options),
        tuple(EditRow("one_of", (group.course, group.group, option)) for option in group.options),
    )
    return Requirement("one_of", message, (remedy,))


def _of_gap(link: Link) -> Requirement:
    courses = (course_ref(link.other), course_ref(link.course))
    message = ngettext(
        "{courses} may be at most {count} term apart.",
        "{courses} may be at most {count} terms apart.",
        -link.least,
        courses=courses,
    )
    remedy = _("Let {courses} be any number of terms apart.", courses=courses)
    return Requirement("gaps", message, (Remedy(remedy, (EditRow("gaps", (link.other, link.course)),)),))


def of_cell(rule: str, message: Text, remedy: Text, course: str, **values: object) -> Requirement:
    """A requirement that new values in the course's own row would lift."""
    return Requirement(rule, message, (Remedy(remedy, (EditRow("courses", (course,), values),)),))
