"""The one rule for ages and school grades, for the solver, the wish form and the waiting list alike."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from apps.sheets.values.cells import Integer
from apps.sheets.values.spelling import words
from apps.text import Text, _

_BEFORE_SCHOOL = {"k", "kg", "kindergarten", "reception", "r", "maternelle", "gs"}
_FRENCH_PRIMARY = {"cp": 1, "ce1": 2, "ce2": 3, "cm1": 4, "cm2": 5}
_GRADE = re.compile(r"[a-z]{0,5}([0-9]{1,2})[a-z]{0,6}")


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


def within(number: int, least: int | None, most: int | None) -> AgeFit:
    """For an age in whole years, or a school grade."""
    if least and number < least:
        return AgeFit.TOO_YOUNG
    return AgeFit.TOO_OLD if most is not None and number > most else AgeFit.FITS


def grade_number(text: str) -> int | None:
    """Of `5`, `5b`, `Year 5`, `5th grade` or `CM2`. Kindergarten is 0."""
    parts = words(text)
    if named := [
        _FRENCH_PRIMARY.get(part, 0) for part in parts[:1] if part in (*_BEFORE_SCHOOL, *_FRENCH_PRIMARY)
    ]:
        return named[0]
    return next((int(found[1]) for part in parts if (found := _GRADE.fullmatch(part))), None)


def grades_in_words(lowest: int | None, highest: int | None) -> Text | None:
    if lowest and highest is not None:
        return _("Grades {lowest} to {highest}", lowest=lowest, highest=highest)
    if highest is not None:
        return _("Up to grade {grade}", grade=highest)
    return _("From grade {grade}", grade=lowest) if lowest else None


@dataclass(frozen=True)
class Grade(Integer):
    maximum: int = 20

    def read(self, text: str, mark: str) -> int:
        number = None if text[:1].isdigit() and not text[-1:].isalpha() else grade_number(text)
        return super().read(text if number is None else str(number), mark)


def _months(birthdate: date, day: date, by_birth_year: bool) -> int:
    born = date(birthdate.year, 1, 1) if by_birth_year else birthdate
    return 12 * (day.year - born.year) + day.month - born.month - (day.day < born.day)
