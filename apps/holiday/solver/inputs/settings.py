"""What organisers can choose."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal

from apps.engine.settings import Settings, setting
from apps.sheets.values.cells import Choice, Integer, ListOf, Number, YesNo
from apps.text import _

MOST_RANKS = 20

OBJECTIVES = {
    "preferences": _("Wishes only"),
    "cost": _("Wishes at a low total cost"),
    "fair": _("Wishes with costs shared fairly"),
}

WHAT_GOALS_DO = {
    "preferences": _(
        "Children get as many of their wishes as there are seats for, whatever these cost. "
        "A budget in the settings still holds."
    ),
    "cost": _(
        "Cheaper activities are preferred. A wished seat stays empty if it costs more than the wish is worth."
    ),
    "fair": _(
        "No child should cost far more than the others. "
        "A wished seat stays empty if the child already has a large share."
    ),
}


@dataclass(frozen=True)
class HolidaySettings(Settings):
    objective: str = setting(
        "preferences",
        Choice(OBJECTIVES),
        _("Goal"),
        _("Wishes always count. The goals that also count prices may leave a wished seat empty."),
        explanations=WHAT_GOALS_DO,
        question=_("Your activities have prices. Should these count in the plan?"),
        heading=_("What to aim for"),
    )
    at_least: int = setting(
        1,
        Integer(0, 1000),
        _("Places for everyone first"),
        _("First bring as many children as possible to this many places. With 0, only the goal counts."),
    )
    budget: Decimal | None = setting(
        None,
        Number(0, 1_000_000_000),
        _("Budget"),
        _("The most that the whole plan may cost. Leave it empty for no limit."),
    )
    ranks: int = setting(
        4,
        Integer(1, MOST_RANKS),
        _("Number of ranks"),
        _("How many choices a child may rank for a day. Each rank is worth twice the next."),
        heading=_("Wishes"),
    )
    short_lists: bool = setting(
        False,
        YesNo(),
        _("Short lists gain no advantage"),
        _("A child who names fewer choices for a day has them counted as that day’s last ranks."),
    )
    travel_minutes: int = setting(
        0,
        Integer(0, 1440),
        _("Minutes between two places"),
        _("The time that a child needs to get from one activity to the next."),
    )
    age_bands: tuple[int, ...] = setting(
        (),
        ListOf(Integer(1, 150)),
        _("Age bands"),
        _("For children without a category: the ages at which a new one begins, on the first day."),
        heading=_("Ages"),
    )
    age_by_birth_year: bool = setting(
        False,
        YesNo(),
        _("Count age by birth year"),
        _("All children born in one year are then the same age. Otherwise the birthday counts."),
    )
    age_tolerance: int = setting(
        0,
        Integer(0, 120),
        _("Months of tolerance on age"),
        _("A child may be this many months too young or too old for an activity."),
    )
    preference_weight: Decimal = setting(
        Decimal(2),
        Number(Decimal("0.01"), 1000, places=2),
        _("Weight of wishes against cost"),
        _("With 2, all wishes together count twice as much as what they would cost."),
        advanced=True,
    )
    margin: Decimal = setting(
        Decimal("1.2"),
        Number(0, 100, places=2),
        _("Fair margin"),
        _("With 1.2, a child may cost 20% more than the mean of their category before it counts as unfair."),
        advanced=True,
    )
