"""What a department's next year starts with."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from copy import copy
from datetime import date
from fractions import Fraction
from typing import Any

from apps.engine.plans import Rows, lines_of
from apps.sheets.dataset import Dataset, Row
from apps.sheets.values.spelling import in_natural_order
from apps.teaching.solver.inputs.derived import suggested_forecast
from apps.teaching.solver.inputs.problem import grouped
from apps.teaching.solver.inputs.tables import HISTORY, LAST_YEAR

KEPT = ("workload", "preferences", "duties", "rules")
FIRST_MONTH = 8
"""Of an academic year. It names the year only where the history has none to count on from."""


def next_year(dataset: Dataset, published: Rows | None, today: date) -> Dataset:
    """This year joins the history, which gives the forecasts. Absences and real enrolment stay behind."""
    history = [*dataset["history"], *_this_year(dataset, today)]
    earlier = grouped(history, lambda row: row["course"])
    return Dataset(
        {name: dataset[name] for name in KEPT}
        | {
            "courses": [
                _with(course, enrolled=None, **suggested_forecast(earlier[course["id"]]))
                for course in dataset["courses"]
            ],
            "professors": [_with(professor, away=()) for professor in dataset["professors"]],
            "history": history,
            "last_year": lines_of(LAST_YEAR, published or ()),
        }
    )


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


def _this_year(dataset: Dataset, today: date) -> Iterator[Row]:
    """A real enrolment is split as its forecast was. Without one, the forecast is the best figure known."""
    year = year_after([row["academic_year"] for row in dataset["history"]], today)
    earlier = grouped(dataset["history"], lambda row: row["course"])
    for course in dataset["courses"]:
        stated = {name: course[name] for name in ("first_attempt", "repeaters") if course[name] is not None}
        forecast = stated or suggested_forecast(earlier[course["id"]])
        first, again = forecast.get("first_attempt", 0), forecast.get("repeaters", 0)
        if (enrolled := course["enrolled"]) is not None:
            again = round(Fraction(enrolled * again, first + again or 1))
            first = enrolled - again
        if stated or enrolled is not None:
            yield HISTORY.row(course=course["id"], academic_year=year, first_attempt=first, repeaters=again)


def _with(row: Row, **values: Any) -> Row:
    """A copy that keeps the row's permanent key."""
    changed = copy(row)
    changed.update(values)
    return changed
