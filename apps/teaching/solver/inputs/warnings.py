"""What looks like a mistake in the data, though it prevents no plan."""

from __future__ import annotations

from collections.abc import Iterator

from apps.engine.rules import Finding
from apps.teaching.solver.inputs.problem import Problem, Professor
from apps.teaching.solver.inputs.vocabulary import misspelt
from apps.text import Text, _


def warnings(problem: Problem) -> Iterator[Finding]:
    for course in problem.courses.values():
        if course.from_history and course.sections:
            yield Finding(
                _(
                    "{course} has no forecast, so {students} students are assumed, as in earlier years.",
                    course=course.ref,
                    students=course.students,
                )
            )
        if not problem.parts_of[course]:
            yield Finding(_("{course} has no workload, so nobody will teach it.", course=course.ref))
        elif not course.sections:
            yield Finding(
                _("{course} has no students or no sections, so nobody needs to teach it.", course=course.ref)
            )
    known = {
        "semester": {course.semester for course in problem.courses.values()},
        "campus": {course.campus for course in problem.courses.values()},
        "type": {part.type for part in problem.parts.values()},
        "area": {course.area for course in problem.courses.values()},
    }
    taught = {area for each in problem.professors.values() for area in (each.main_area, each.secondary_area)}
    for name, meant in misspelt(known["area"], taught).items():
        yield Finding(_("“{name}” looks like a misspelling of “{meant}”.", name=name, meant=meant))
    for professor in problem.professors.values():
        yield from map(Finding, (*_unknown_words(professor, known), *_without_effect(problem, professor)))


def _unknown_words(professor: Professor, known: dict[str, set[str]]) -> Iterator[Text]:
    who = professor.ref
    for area in sorted({professor.main_area, professor.secondary_area} - known["area"] - {""}):
        yield _("{professor} belongs to area {area}, which has no course.", professor=who, area=area)
    for rating in professor.ratings:
        for field, word in (("semester", rating.semester), ("campus", rating.campus), ("type", rating.type)):
            if word and word not in known[field]:
                yield _(
                    "A rating for {professor} names “{word}”, which no course has.", professor=who, word=word
                )


def _without_effect(problem: Problem, professor: Professor) -> Iterator[Text]:
    """Credits and wishes that can have no effect."""
    who = professor.ref
    if professor.duties and not professor.expected:
        yield _("The duties of {professor} leave no credits to teach.", professor=who)
    if professor.away and professor.expected and professor.obligation.present == 1:
        yield _(
            "{professor} is away in a semester, and has all {credits} credits to teach in the rest "
            "of the year. To lower them in proportion, enter the absence under Leave.",
            professor=who,
            credits=professor.expected,
        )
    for course in (
        problem.courses[key] for key in dict.fromkeys(each.course for each in professor.ratings) if key
    ):
        if professor.asked_for(course) and not professor.is_qualified(course):
            yield _(
                "{professor} is rated well for {course}, but is not qualified for it.",
                professor=who,
                course=course.ref,
            )
