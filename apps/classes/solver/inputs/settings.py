"""What a director chooses: the columns that matter, further wishes, and the ant colony's numbers."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal

from apps.engine.settings import Settings, setting
from apps.sheets.values.cells import Integer, ListOf, Number, Words, YesNo
from apps.text import _

NO_COLUMN = "none"
"""Stands in `balance` or `mean` for no column at all, since an empty one asks for the guess."""

WEIGHT = Number(maximum=100, places=2)

_NAMES = ListOf(Words(max_length=None))


@dataclass(frozen=True)
class ClassesSettings(Settings):
    classes: int | None = setting(
        None,
        Integer(minimum=1, maximum=200),
        _("Number of classes"),
        _("For a pupil list that comes without classes. Each grade and section gets this many."),
        heading=_("Classes"),
    )
    max_size: int | None = setting(
        None,
        Integer(),
        _("Largest class"),
        _(
            "No class takes more pupils than this, whatever its own seats. Without classes, it sets their "
            "number."
        ),
    )
    balance: tuple[str, ...] = setting(
        (),
        _NAMES,
        _("Columns to spread evenly"),
        _("Such as gender,level. If empty, they are guessed from the values. “none” spreads no column."),
        heading=_("What to aim for"),
    )
    mean: tuple[str, ...] = setting(
        (),
        _NAMES,
        _("Marks to even out"),
        _("Columns of numbers whose class averages should agree. Guessed too, if no column is named."),
    )
    weights: tuple[str, ...] = setting(
        (), _NAMES, _("Weights of columns"), _("Such as level=2,gender=0.5. Other columns weigh 1.")
    )
    size_slack: int = setting(
        1,
        Integer(maximum=1000),
        _("Difference in class sizes"),
        _("By how many pupils two classes may differ, unless the smaller one is full."),
    )
    balance_first: bool = setting(
        False,
        YesNo(),
        _("Put balance before friends"),
        _("Otherwise giving every pupil one of their friends comes first."),
    )
    never_alone: tuple[str, ...] = setting(
        (),
        _NAMES,
        _("Leave nobody as the only one of"),
        _("Such as gender=F, or a column’s name for all of its values."),
    )
    gather: tuple[str, ...] = setting(
        (),
        _NAMES,
        _("Keep in as few classes as possible"),
        _("Such as options=latin. This eases the timetable, and the option is then not spread evenly."),
    )
    list_columns: tuple[str, ...] = setting(
        (),
        _NAMES,
        _("Further columns on class lists"),
        _("Otherwise the lists show names alone."),
        heading=_("Results"),
    )
    scenarios: int = setting(
        0,
        Integer(maximum=1000),
        _("Scenarios"),
        _("How many outcomes to try for undecided cells such as “1 or 2”."),
    )
    equal_shares: bool = setting(
        False,
        YesNo(),
        _("Same ideal counts in classes of unequal size"),
        _("Otherwise a class that has to be smaller gets a smaller part of each category."),
        advanced=True,
    )
    marks_anywhere: bool = setting(
        False,
        YesNo(),
        _("Let a class go without marks"),
        _("Otherwise the pupils who have a mark are spread over the classes."),
        advanced=True,
    )
    most_values: int | None = setting(
        None,
        Integer(minimum=1, maximum=1000),
        _("Most values of a category"),
        _("In place of the guess, spreads every column with at most so many values, marks too."),
        advanced=True,
    )
    ants: int = setting(
        60,
        Integer(minimum=1, maximum=10_000),
        _("Ants"),
        _("How many placements the ant colony builds in each iteration."),
        advanced=True,
    )
    iterations: int = setting(
        80, Integer(minimum=1, maximum=100_000), _("Iterations of the ant colony"), advanced=True
    )
    evaporation: Decimal = setting(
        Decimal("0.2"),
        Number(maximum=Decimal("0.99")),
        _("Evaporation (ρ)"),
        _("The share of all pheromone that is lost after each iteration."),
        advanced=True,
    )
    deposit: Decimal = setting(
        Decimal(5),
        Number(),
        _("Deposit (φ)"),
        _("Divided by its cost, this is the pheromone that an iteration’s best ant leaves."),
        advanced=True,
    )
