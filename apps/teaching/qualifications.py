"""A professor's rank, areas and courses. They are hard rules, so a change of their own waits for staff."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from apps.teaching.models import Claim, Course, Professor

AREAS = ("main_area", "secondary_area")
COURSES = "other_courses"
_NAMED = ("rank", *AREAS)
COLUMNS = (*_NAMED, COURSES)


def counted(professor: Professor) -> dict[str, Any]:
    """The columns that plans are made with. Courses go by their permanent keys."""
    courses = sorted(professor.other_courses.all(), key=lambda course: course.pk)
    return {name: getattr(professor, name) for name in _NAMED} | {COURSES: tuple(str(e.key) for e in courses)}


def changes(professor: Professor, wanted: Mapping[str, Any]) -> dict[str, Any]:
    """What differs from what counts. A course is added or dropped by itself, so that staff's edits stay."""
    now = counted(professor)
    found = {name: wanted[name] for name in _NAMED if wanted[name] != now[name]}
    if courses := {key: key in wanted[COURSES] for key in {*wanted[COURSES]} ^ {*now[COURSES]}}:
        found[COURSES] = courses
    return found


def course_keys(round_id: int) -> list[str]:
    return list(map(str, Course.objects.filter(round=round_id).order_by("pk").values_list("key", flat=True)))


def claimed(claim: Claim, keys: Sequence[str] | None = None) -> dict[str, Any]:
    """What would count once confirmed, without courses deleted since. Give `course_keys` for many claims."""
    now, asked = counted(claim.professor), dict(claim.qualifications)
    wanted = dict.fromkeys(now[COURSES], True) | asked.get(COURSES, {})
    keys = course_keys(claim.round_id) if keys is None else keys
    return now | asked | {COURSES: tuple(key for key in keys if wanted.get(key))}


def stated(professor: Professor) -> dict[str, Any]:
    """What their form holds: a claim that still waits, or else what counts."""
    waiting = Claim.objects.filter(professor=professor, status=Claim.Status.WAITING)
    claim = waiting.select_related("professor").first()
    return claimed(claim) if claim else counted(professor)
