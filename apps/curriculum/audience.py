"""Lecturers, who score what their courses build on and say when they would like to teach."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from django.urls import reverse

from apps.curriculum import models
from apps.curriculum.solver.inputs.problem import Course
from apps.rounds.kinds import Audience, Participant, Result
from apps.rounds.models import Round
from apps.rounds.plans.selectors import OpenPlan
from apps.text import Ref, _


class Lecturers(Audience):
    label = _("Lecturers")
    singular = _("Lecturer")
    request = _("Please score what your courses build on, and say when and how much you would like to teach.")

    def participants(self, round: Round) -> Sequence[Participant]:
        lecturers = models.Lecturer.objects.filter(round=round).order_by("pk")
        return [Participant(str(each.key), str(each), each.email) for each in lecturers]

    def results(self, plan: OpenPlan) -> Mapping[str, Result]:
        problem, terms = plan.problem, plan.arranged.term
        return {
            each.id: _result([problem.courses[id] for id in each.courses], terms)
            for each in problem.lecturers
        }

    def concerned(self, round: Round, row: Ref) -> Collection[str]:
        courses = models.Course.objects.filter(round=round, key=row.id, lecturer__isnull=False)
        return [row.id, *map(str, courses.values_list("lecturer__key", flat=True))]

    def contacts_page(self, round: Round) -> str:
        return reverse("table", args=[round.pk, "lecturers"])


def _result(courses: Sequence[Course], terms: Mapping[str, int]) -> Result:
    """A lecturer without a course is sent nothing, unless they were told of one before."""
    if not courses:
        return Result([_("The plan has no course of yours.")])
    in_order = sorted(courses, key=lambda course: (terms.get(course.id, 0), course.id))
    placed = [
        _("{course} is in term {term}.", course=c.ref, term=terms[c.id]) for c in in_order if terms.get(c.id)
    ]
    waiting = [_("{course} has no term yet.", course=c.ref) for c in in_order if not terms.get(c.id)]
    return Result([*waiting, *placed], placed, opening=_("These are your courses:"))
