"""The one age rule, for the solver, the wish form and the waiting list alike."""

from __future__ import annotations

from datetime import date
from enum import StrEnum


class AgeFit(StrEnum):
    FITS = "fits"
    TOO_YOUNG = "too_young"
    TOO_OLD = "too_old"


def age_on(birthdate: date, day: date, *, by_birth_year: bool = False) -> int:
    """Completed years, or by birth year the age that the child reaches in that calendar year."""
    return _months(birthdate, day, by_birth_year) // 12


def age_fit(
    birthdate: date,
    day: date,
    min_age: int | None,
    max_age: int | None,
    *,
    by_birth_year: bool = False,
    tolerance_months: int = 0,
) -> AgeFit:
    """Whether a child may come on `day`. Both limits are included, and tolerance widens both."""
    months = _months(birthdate, day, by_birth_year)
    if min_age and (months + tolerance_months) // 12 < min_age:
        return AgeFit.TOO_YOUNG
    if max_age is not None and (months - tolerance_months) // 12 > max_age:
        return AgeFit.TOO_OLD
    return AgeFit.FITS


def _months(birthdate: date, day: date, by_birth_year: bool) -> int:
    born = date(birthdate.year, 1, 1) if by_birth_year else birthdate
    return 12 * (day.year - born.year) + day.month - born.month - (day.day < born.day)
