"""What a department can choose about its distribution."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal

from apps.engine.settings import Settings, setting
from apps.sheets.values.cells import Choice, Integer, Number, Words, YesNo
from apps.text import Text, _

CREDITS = Number(maximum=1000, places=6)

OBJECTIVES = {
    "weighted": _("Weigh wishes and credits together"),
    "preferences-first": _("Meet wishes first, then the rest"),
    "credits-first": _("Meet expected credits first, then the rest"),
}

RATINGS = {
    "per-credit": _("By credit, and on one scale for everybody"),
    "per-section": _("Once for each section, as they were typed"),
}

DEVIATIONS = {
    "total": _("Added up over all professors"),
    "average": _("On average per professor"),
    "max": _("For the professor who is furthest off"),
}


def _weight(default: int, label: Text, help: Text) -> Decimal:
    cell = Number(maximum=10_000, places=2)
    return setting(Decimal(default), cell, label, help, group="weight")


@dataclass(frozen=True)
class TeachingSettings(Settings):
    below: Decimal = setting(
        Decimal(3),
        CREDITS,
        _("Credits allowed below the expectation"),
        _("How far a full-time professor may fall short of their expected credits."),
        heading=_("Credits"),
    )
    above: Decimal = setting(
        Decimal(3),
        CREDITS,
        _("Credits allowed above the expectation"),
        _("How far a full-time professor may exceed their expected credits."),
    )
    balance_cap: Decimal = setting(
        Decimal(3),
        CREDITS,
        _("Most credits of a balance that one year settles"),
        _("The rest stays in the professor’s balance."),
    )
    objective: str = setting(
        "weighted", Choice(OBJECTIVES), _("What matters most"), heading=_("What to aim for")
    )
    ratings: str = setting(
        "per-credit",
        Choice(RATINGS),
        _("How ratings count"),
        _("By credit, a course’s main class type counts double, and nobody gains by rating everything high."),
    )
    least_satisfied_first: bool = setting(
        False,
        YesNo(),
        _("Lift the least satisfied professor first"),
        _("Makes the lowest satisfaction as high as it can be, even if the others lose more by it."),
    )
    deviation: str = setting(
        "total", Choice(DEVIATIONS), _("How credits off the expectation count"), advanced=True
    )
    repeater_share: Decimal = setting(
        Decimal(1),
        Number(maximum=1),
        _("Share of repeaters who attend"),
        _("From 0 to 1. With 0.5, two repeaters take one seat."),
        heading=_("Sections and workload"),
    )
    academic_year: str = setting(
        "",
        Words(),
        _("Academic year"),
        _("Such as 2027/28. Empty means the year in the round’s name."),
    )
    semester_weeks: int = setting(
        14,
        Integer(minimum=1, maximum=60),
        _("Weeks in a semester"),
        _("One hour a week for this many weeks is one credit."),
    )
    department_weight: Decimal = setting(
        Decimal(2),
        Number(maximum=100, places=2),
        _("Weight of the department’s ratings"),
        _("With 2, a rating by the department counts twice as much as a professor’s own."),
        heading=_("Rewards and costs"),
    )
    weight_preferences: Decimal = _weight(
        1, _("Reward for wishes"), _("Points won for each point of rating of what is taught.")
    )
    weight_deviation: Decimal = _weight(
        10,
        _("Cost of missing the expected credits"),
        _("Points lost for each credit that a full-time professor teaches too many or too few."),
    )
    weight_unasked: Decimal = _weight(
        15,
        _("Cost of a course nobody asked for"),
        _("Points lost when a professor gets a course without a positive rating that names it."),
    )
    weight_outside: Decimal = _weight(
        1,
        _("Cost of teaching outside the main area"),
        _("Points lost for each section of a course from another area."),
    )
    weight_part_time: Decimal = _weight(
        10, _("Cost of part-time teaching"), _("Points lost for each section of a part-time professor.")
    )
    weight_lone: Decimal = _weight(
        5,
        _("Cost of a lone section"),
        _("Points lost when a professor prepares a course for just one of its several sections."),
    )
    weight_uneven: Decimal = _weight(
        5,
        _("Cost of an uneven year"),
        _("Points lost for each credit in one semester beyond two thirds of a professor’s year."),
    )
    weight_repeats: Decimal = _weight(
        5,
        _("Cost of repeating a class"),
        _("Points lost for each section of one class type of a course beyond a professor’s fourth."),
    )
    weight_continuity: Decimal = _weight(
        1, _("Reward for continuity"), _("Points won when a professor keeps a course from last year.")
    )
