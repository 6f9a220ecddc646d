"""What a professor can teach. It is a hard rule, so a change of their own waits for staff in their claim."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from apps.teaching.models import Claim, Course, Professor

AREAS = ("main_area", "secondary_area")
COURSES = "other_courses"
COLUMNS = (*AREAS, COURSES)


def counted(professor: Professor) -> dict[str, Any]:
    """The columns that plans are made with. Courses go by their permanent keys."""
    courses = professor.other_courses.order_by("pk").values_list("key", flat=True)
    return {name: getattr(professor, name) for name in AREAS} | {COURSES: tuple(map(str, courses))}


def changes(professor: Professor, wanted: Mapping[str, Any]) -> dict[str, Any]:
    """What differs from what counts. A course is added or dropped by itself, so that staff's edits stay."""
    now = counted(professor)
    found = {name: wanted[name] for name in AREAS if wanted[name] != now[name]}
    if courses := {key: key in wanted[COURSES] for key in {*wanted[COURSES]} ^ {*now[COURSES]}}:
        found[COURSES] = courses
    return found


def claimed(claim: Claim) -> dict[str, Any]:
    """What would count once confirmed, without the courses that have been deleted since."""
    now, asked = counted(claim.professor), dict(claim.qualifications)
    wanted = dict.fromkeys(now[COURSES], True) | asked.get(COURSES, {})
    courses = Course.objects.filter(round=claim.round_id, key__in=[key for key in wanted if wanted[key]])
    return now | asked | {COURSES: tuple(map(str, courses.order_by("pk").values_list("key", flat=True)))}


def stated(professor: Professor) -> dict[str, Any]:
    """What their form holds: a claim that still waits, or else what counts."""
    waiting = Claim.objects.filter(professor=professor, status=Claim.Status.WAITING)
    claim = waiting.select_related("professor").first()
    return claimed(claim) if claim else counted(professor)
