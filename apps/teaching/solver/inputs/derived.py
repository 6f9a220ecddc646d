"""Values that follow from the tables.

Each function reads rows as plain mappings, so a page can call it on a form that is half filled in.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from apps.engine import units
from apps.sheets.values.numerals import plain
from apps.sheets.values.semesters import semester_key
from apps.sheets.values.spelling import fold, in_natural_order, singular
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


def credit_factor(workload: Values, year: str, students: Exact | None, rules: Iterable[Values]) -> Exact:
    """What the department's credit rules multiply a section's credits by, unless those are given."""

    def matches(rule: Values) -> bool:
        least, most = rule["min_students"], rule["max_students"]
        return (
            singular(rule["type"]) in ("", singular(workload.get("type") or ""))
            and rule["year"] in ("", year)
            and (least is None or (students or 0) >= least)
            and (most is None or (students is not None and students <= most))
        )

    return (
        1
        if workload.get("credits") is not None
        else math.prod(exact(r["factor"]) for r in rules if matches(r))
    )


def expected_credits(professor: Values, ranks: Iterable[Values]) -> Decimal | None:
    """Their own, or else those of their rank."""
    own: Decimal | None = professor.get("expected_credits")
    theirs = (
        each["expected_credits"] for each in ranks if fold(each["rank"]) == fold(professor.get("rank") or "")
    )
    return next(theirs, None) if own is None else own


def groups_of(professor: Values) -> set[str]:
    """Their rank and their tags, as a ban finds them."""
    return {fold(word) for word in (professor.get("rank") or "", *professor.get("tags", ()))} - {""}


@dataclass(frozen=True)
class Obligation:
    """How a professor's expected credits become their credits to teach."""

    expected: Exact
    duties: Exact = 0
    present: Exact = 1
    """The share of the year for which they are not on leave."""
    settled: Exact = 0
    """As much of their balance as this year settles."""

    @classmethod
    def of(
        cls,
        professor: Values,
        settings: TeachingSettings,
        *,
        duties: Iterable[Values],
        ranks: Iterable[Values],
        leave: Iterable[Values],
        semesters: Collection[str],
    ) -> Obligation:
        """Leave in a semester without courses takes nothing off, since the round does not plan it."""
        planned = set(map(semester_key, semesters))
        shares = {semester_key(each["semester"]): exact(each["share"]) for each in leave}
        away = Fraction(sum(shares.get(each, 0) for each in planned), len(planned) or 1)
        whole = cls(
            exact(expected_credits(professor, ranks)),
            sum(exact(each.get("credits")) for each in duties),
            exact(1 - away),
        )
        if professor.get("part_time") or not whole.present:
            return whole
        cap = exact(settings.balance_cap)
        return replace(whole, settled=max(-cap, min(exact(professor.get("balance")), cap, whole.to_teach)))

    @property
    def to_teach(self) -> Exact:
        return exact(max(0, self.expected - self.duties) * self.present - self.settled)

    def expecting(self, to_teach: Exact) -> Exact:
        """The expected credits that would leave so many to teach."""
        return self.duties + Fraction(max(0, to_teach + self.settled), self.present or 1)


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
