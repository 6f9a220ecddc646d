"""Lecturers, who score what their courses build on and say when they would like to teach."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from django.urls import reverse

from apps.curriculum.models import Lecturer
from apps.curriculum.solver.inputs.problem import Course
from apps.curriculum.solver.planner import PLANNER
from apps.engine.planner import Inputs
from apps.engine.plans import Rows
from apps.rounds.kinds import Audience, Participant
from apps.rounds.models import Round
from apps.text import Sayable, Text, _


class Lecturers(Audience):
    label = _("Lecturers")
    singular = _("Lecturer")
    request = _("Please score what your courses build on, and say when and how much you would like to teach.")

    def participants(self, round: Round) -> Sequence[Participant]:
        lecturers = Lecturer.objects.filter(round=round).order_by("pk")
        return [Participant(str(each.key), str(each), each.email) for each in lecturers]

    def results(self, round: Round, inputs: Inputs, rows: Rows) -> Mapping[str, Sequence[Sayable]]:
        problem = PLANNER.build(inputs)
        terms = PLANNER.arrange(problem, rows).term
        return {
            lecturer.id: list(_lines([problem.courses[course] for course in lecturer.courses], terms))
            for lecturer in problem.lecturers
        }

    def contacts_page(self, round: Round) -> str:
        return reverse("table", args=[round.pk, "lecturers"])


def _lines(courses: Sequence[Course], terms: Mapping[str, int]) -> Iterator[Text]:
    if not courses:
        yield _("The plan has no course of yours.")
    for course in sorted(courses, key=lambda course: (terms.get(course.id, 0), course.id)):
        if term := terms.get(course.id):
            yield _("{course} is in term {term}.", course=course.ref, term=term)
        else:
            yield _("{course} has no term yet.", course=course.ref)
