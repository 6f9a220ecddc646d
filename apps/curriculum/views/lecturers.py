from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse

from apps.curriculum import selectors, services
from apps.curriculum.forms import OwnScoresForm, Scored, WishesForm
from apps.curriculum.models import Course
from apps.engine.units import exact
from apps.rounds import pages
from apps.rounds.permissions import Access, edit_page, for_members
from apps.rounds.selectors import settings_of
from apps.text import Ref, Text, _
from apps.ui.forms import posted
from apps.ui.second_person import as_read_by

SCHOOL = "school"

WORDINGS = {
    "{course} is in term {term}, which its lecturer wants to avoid.": _(
        "{course} is in term {term}, which you want to avoid."
    ),
    "{lecturer} may teach at most {limit} credits in a term of the year.": _(
        "You may teach at most {limit} credits in a term of the year."
    ),
}
"""The reasons for a course's term as its lecturer reads them, by the template that staff read."""


@for_members
@edit_page
def answer(request: HttpRequest, access: Access, subject: str) -> HttpResponse:
    lecturer, settings = selectors.lecturer_of(access.round, subject), settings_of(access.round)
    form = WishesForm(posted(request), lecturer=lecturer, settings=settings)
    form.save(lambda: services.save_wishes(access=access, lecturer=lecturer, wishes=form.changes))
    courses, seasons = selectors.courses_of(lecturer), selectors.seasons(settings)
    context = {
        "subject": subject,
        "lecturer": lecturer,
        "may_answer": access.may_answer(subject),
        "form": form,
        "courses": [
            (course, count, tuple(name for season, name in seasons.items() if season in course.avoid))
            for course, count in courses
        ],
        "credits": sum(exact(course.credits) for course, _count in courses),
        "result": _result(access, subject),
    }
    return pages.render(request, access, "curriculum/answer.html", context)


def _result(access: Access, subject: str) -> selectors.Result | None:
    result, reader = selectors.result_for(access.round, subject), Ref("lecturers", subject)
    if result is None or subject not in access.subjects:
        return result
    courses = [
        replace(each, reasons=[as_read_by(reader, reason, WORDINGS) for reason in each.reasons])
        for each in result.courses
    ]
    return replace(result, courses=courses)


@for_members
@edit_page
def score(request: HttpRequest, access: Access, subject: str, key: UUID) -> HttpResponse:
    lecturer, courses = selectors.lecturer_of(access.round, subject), selectors.scorable_courses(access.round)
    own = [each for each in courses if each.lecturer_id == lecturer.pk]
    course = next((each for each in own if each.key == key), None)
    if course is None:
        raise Http404
    others, given = [each for each in courses if each != course], selectors.scores_by(lecturer, course)
    asked = {SCHOOL: (Scored(None, course, lecturer), given.get(None))}
    asked |= {str(other.key): (Scored(other, course, lecturer), given.get(other.pk)) for other in others}
    form = OwnScoresForm(posted(request), course=course, asked=asked)

    def write() -> None:
        scores = {scored.source: score for scored, score in form.scores}
        services.score_course(access=access, lecturer=lecturer, course=course, scores=scores)

    form.save(write)
    context = {
        "subject": subject,
        "lecturer": lecturer,
        "course": course,
        "following": next(iter(own[own.index(course) + 1 :]), None),
        "may_answer": access.may_answer(subject),
        "form": form,
        "groups": [
            (title, [(other, form[str(other.key)]) for other in group])
            for title, group in _grouped(course, others)
        ],
    }
    return pages.render(request, access, "curriculum/score.html", context)


def _grouped(course: Course, others: Sequence[Course]) -> Iterator[tuple[Text, Sequence[Course]]]:
    """What the course most likely builds on comes first."""
    required = selectors.requisites_of(course)
    if requisites := [other for other in others if other.pk in required]:
        yield _("Courses that it requires"), requisites
    rest = [other for other in others if other.pk not in required]
    for term, group in groupby(filter(course.shares_students_with, rest), key=lambda other: other.term):
        yield _("Now in term {term}", term=term) if term else _("Other courses"), list(group)
    if distant := [other for other in rest if not course.shares_students_with(other)]:
        yield _("Courses of other curricula"), distant
