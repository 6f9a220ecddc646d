"""The students and sections that professors are told of while they rate."""

from __future__ import annotations

from apps.rounds.models import Round
from apps.teaching.models import Course, Enrolment
from apps.teaching.solver.inputs import derived
from apps.teaching.solver.inputs.derived import Exact, Values
from apps.teaching.solver.inputs.problem import grouped
from apps.teaching.solver.inputs.settings import TeachingSettings


def students_by_course(round: Round, settings: TeachingSettings) -> dict[int, Exact | None]:
    """By primary key, as a plan counts them. None where nothing tells."""
    history = grouped(Enrolment.objects.filter(round=round).values(), lambda row: row["course_id"])
    found = {}
    for course in Course.objects.filter(round=round).values():
        stated = derived.students(course, settings)
        suggested = derived.students(derived.suggested_forecast(history[course["id"]]), settings)
        found[course["id"]] = suggested if stated is None else stated
    return found


def known_sections(workload: Values, students: Exact | None) -> int | None:
    return None if students is None and workload["sections"] is None else derived.sections(workload, students)
