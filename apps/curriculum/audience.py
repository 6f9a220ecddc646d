"""Lecturers, who score what their courses build on and say when they would like to teach."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from django.urls import reverse

from apps.curriculum.models import Lecturer
from apps.curriculum.solver.inputs.problem import Course
from apps.rounds.kinds import Audience, Participant, Result
from apps.rounds.models import Round
from apps.rounds.plans.selectors import OpenPlan
from apps.text import Text, _


class Lecturers(Audience):
    label = _("Lecturers")
    singular = _("Lecturer")
    request = _("Please score what your courses build on, and say when and how much you would like to teach.")

    def participants(self, round: Round) -> Sequence[Participant]:
        lecturers = Lecturer.objects.filter(round=round).order_by("pk")
        return [Participant(str(each.key), str(each), each.email) for each in lecturers]

    def results(self, plan: OpenPlan) -> Mapping[str, Result]:
        """A lecturer without a course is sent nothing, unless they were told of one before."""
        problem, found = plan.problem, {}
        for lecturer in problem.lecturers:
            lines = list(_lines([problem.courses[course] for course in lecturer.courses], plan.arranged.term))
            found[lecturer.id] = Result(lines or [_("The plan has no course of yours.")], facts=lines)
        return found

    def contacts_page(self, round: Round) -> str:
        return reverse("table", args=[round.pk, "lecturers"])


def _lines(courses: Sequence[Course], terms: Mapping[str, int]) -> Iterator[Text]:
    for course in sorted(courses, key=lambda course: (terms.get(course.id, 0), course.id)):
        if term := terms.get(course.id):
            yield _("{course} is in term {term}.", course=course.ref, term=term)
        else:
            yield _("{course} has no term yet.", course=course.ref)
