"""What a department's next year starts with."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from copy import copy
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.utils import timezone

from apps.engine.planner import Inputs
from apps.engine.plans import Rows, lines_of
from apps.rounds.models import Round
from apps.rounds.selectors import inputs_of, settings_of
from apps.sheets.dataset import Dataset, Row
from apps.sheets.values.spelling import in_natural_order
from apps.teaching.models import Enrolment
from apps.teaching.solver.inputs.derived import Exact, decimal, exact, suggested_forecast
from apps.teaching.solver.inputs.problem import grouped
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.inputs.tables import HISTORY, LAST_YEAR
from apps.teaching.solver.planner import PLANNER

KEPT = ("workload", "preferences", "duties", "rules", "ranks", "credit_rules", "responsible", "group_bans")
FIRST_MONTH = 8
"""Of an academic year. It names the year only where the history has none to count on from."""
_YEAR = re.compile(r"\b20\d\d(?:\s?[/–-]\s?(?:20)?\d\d)?\b")


def next_year(source: Round, dataset: Dataset, published: Rows | None) -> Dataset:
    """This year joins the history, which gives the forecasts. Absences and real enrolment stay behind."""
    inputs, year = inputs_of(source, ids="code"), academic_year(source)
    others = (row for row in dataset["history"] if row["academic_year"] != year)
    history = [*others, *_this_year(dataset, year, inputs.settings)]
    earlier, balances = grouped(history, lambda row: row["course"]), _balances(inputs, published)
    following = Dataset(
        {name: dataset[name] for name in KEPT}
        | {
            "courses": [
                _with(course, enrolled=None, **suggested_forecast(earlier[course["id"]]))
                for course in dataset["courses"]
            ],
            "professors": [
                _with(
                    each,
                    away=(),
                    balance=decimal(exact(each["balance"]) + balances.get(each["id"], 0)) or None,
                )
                for each in dataset["professors"]
            ],
            "history": history,
            "last_year": _taught_before(dataset, published or frozenset()),
        }
    )
    if inputs.settings.academic_year:
        following.settings = {"academic_year": year_after([year], timezone.localdate())}
    return following


def academic_year(round: Round) -> str:
    """As its settings or its name say, or else the one after the latest year of enrolment."""
    if stated := str(settings_of(round).academic_year) or next(iter(_YEAR.findall(round.name)), ""):
        return stated
    years = Enrolment.objects.filter(round=round).values_list("academic_year", flat=True).distinct()
    return year_after(list(years), timezone.localdate())


def _balances(inputs: Inputs, published: Rows | None) -> dict[str, Exact]:
    """What the published year adds to each balance."""
    if published is None:
        return {}
    plan = PLANNER.arrange(PLANNER.build(inputs), published)
    return {each.id: plan.balance(schedule) for each, schedule in plan.schedules.items()}


def _taught_before(dataset: Dataset, published: Rows) -> list[Row]:
    """A course of an earlier year stays with 0 sections, so that it never counts as new."""
    paired = {row[:2] for row in published}
    earlier = (row for row in dataset["last_year"] if (row["professor"], row["course"]) not in paired)
    return [
        *lines_of(LAST_YEAR, published),
        *(LAST_YEAR.row(**row | {"sections": Decimal(0)}) for row in earlier),
    ]


def year_after(labels: Sequence[str], today: date) -> str:
    """The year that follows the latest, written alike: 2025/26 leads to 2026/27."""
    numbered = [label for label in labels if re.search(r"\d", label)]
    if not numbered:
        start = today.year - (today.month < FIRST_MONTH)
        return f"{start}/{(start + 1) % 100:02}"

    def following(number: re.Match[str]) -> str:
        digits = number[0]
        return "00" if digits == "99" else str(int(digits) + 1).zfill(len(digits))

    return re.sub(r"\d+", following, max(numbered, key=in_natural_order))


def _this_year(dataset: Dataset, year: str, settings: TeachingSettings) -> Iterator[Row]:
    """A real enrolment is split as its forecast was. Without one, the forecast is the best figure known.

    The enrolment holds only the repeaters who attend, and the history all of them.
    """
    share = exact(settings.repeater_share)
    earlier = grouped(dataset["history"], lambda row: row["course"])
    for course in dataset["courses"]:
        stated = {name: course[name] for name in ("first_attempt", "repeaters") if course[name] is not None}
        forecast = stated or suggested_forecast(earlier[course["id"]])
        first, again = forecast.get("first_attempt", 0), forecast.get("repeaters", 0)
        if (enrolled := course["enrolled"]) is not None:
            again = round(Fraction(enrolled * again, first + share * again or 1))
            first = max(0, enrolled - round(share * again))
        if stated or enrolled is not None:
            yield HISTORY.row(course=course["id"], academic_year=year, first_attempt=first, repeaters=again)


def _with(row: Row, **values: Any) -> Row:
    """A copy that keeps the row's permanent key."""
    changed = copy(row)
    changed.update(values)
    return changed
