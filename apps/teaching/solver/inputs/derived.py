"""Values that follow from the tables.

Each function reads rows as plain mappings, so a page can call it on a form that is half filled in.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from apps.engine import units
from apps.sheets.values.numerals import plain
from apps.sheets.values.spelling import in_natural_order
from apps.teaching.solver.inputs.settings import CREDITS, TeachingSettings

Exact: TypeAlias = int | Fraction
Values: TypeAlias = Mapping[str, Any]

YEARS_OF_HISTORY = 3
_EXACT_PLACES = 4
_NEARLY = Fraction(1, 100_000)


def exact(number: Exact | Decimal | None) -> Exact:
    """Four decimals count as they are. More stand for a quotient, so three of `0.333333` make a whole."""
    if isinstance(number, Decimal) and (rounded := round(number, _EXACT_PLACES)) != number:
        twelfths = Fraction(round(12 * number), 12)
        return units.exact(twelfths if abs(twelfths - Fraction(number)) < _NEARLY else rounded)
    return units.exact(number or 0)


def decimal(number: Exact) -> Decimal:
    """A number as the tables hold it."""
    return plain(round(Decimal(number.numerator) / number.denominator, CREDITS.places))


def students(course: Values, settings: TeachingSettings) -> Exact | None:
    """The real enrolment once it is known, else the forecast, else None."""
    if course.get("enrolled") is not None:
        return exact(course["enrolled"])
    if course.get("first_attempt") is None and course.get("repeaters") is None:
        return None
    return exact(course.get("first_attempt")) + exact(settings.repeater_share) * exact(
        course.get("repeaters")
    )


def sections(workload: Values, students: Exact | None) -> int:
    """How many sections of one class type must be taught."""
    if workload.get("sections") is not None:
        return int(workload["sections"])
    seats = exact(workload.get("seat_limit")) * (1 + Fraction(exact(workload.get("overfill")), 100))
    return math.ceil(students / seats) if students and seats else 0


def section_credits(workload: Values, settings: TeachingSettings) -> Exact:
    """What one section is worth. Without `weeks`, it runs for the whole semester."""
    if workload.get("credits") is not None:
        return exact(workload["credits"])
    weeks = settings.semester_weeks if workload.get("weeks") is None else workload["weeks"]
    return exact(Fraction(exact(workload.get("hours_per_week")) * exact(weeks), settings.semester_weeks))


def credits_to_teach(professor: Values, duties: Iterable[Values]) -> Exact:
    """The expected credits that the professor's duties leave."""
    relief = sum(exact(duty.get("credits")) for duty in duties)
    return max(0, exact(professor.get("expected_credits")) - relief)


@dataclass(frozen=True, slots=True)
class Rating:
    """One row of the preferences. Its empty fields match everything."""

    points: Exact
    """The rate, times the department's weight where the row is the department's."""
    semester: str = ""
    campus: str = ""
    course: str = ""
    type: str = ""
    own: bool = True

    @classmethod
    def of(cls, row: Values, settings: TeachingSettings) -> Rating:
        own = row.get("source") != "department"
        points = exact(row.get("rate")) * (1 if own else exact(settings.department_weight))
        semester, campus, course, type = (row.get(f) or "" for f in ("semester", "campus", "course", "type"))
        return cls(points, semester, campus, course, type, own)


def rating(ratings: Iterable[Rating], *, course: str, type: str, semester: str, campus: str) -> Exact:
    """One professor's rating of a section. To show it to them, pass only their `own` ratings."""
    return sum(
        each.points
        for each in ratings
        if each.course in ("", course)
        and each.type in ("", type)
        and each.semester in ("", semester)
        and each.campus in ("", campus)
    )


def suggested_forecast(history: Iterable[Values]) -> dict[str, int]:
    """`first_attempt` and `repeaters` from one course's history, or nothing without one.

    Each is the mean of the latest years, counting only the students who attended.
    """
    latest = sorted(history, key=lambda row: in_natural_order(row["academic_year"]))[-YEARS_OF_HISTORY:]

    def mean(column: str) -> int:
        total = sum(exact(row.get(column)) * _attending(row) for row in latest)
        return math.floor(Fraction(total, len(latest)) + Fraction(1, 2))

    return {column: mean(column) for column in ("first_attempt", "repeaters")} if latest else {}


def _attending(year: Values) -> Exact:
    return 1 if year.get("attendance") is None else Fraction(exact(year["attendance"]), 100)
