"""Limits and companions whose dates miss the programme, so that a plan would ignore them."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta

from apps.engine.planner import Doubt
from apps.sheets.dataset import Dataset, Row
from apps.text import Ref, _

NEARBY = timedelta(days=7)
"""Limits are often set for each day of a week, whether or not that day has activities."""


def doubts(dataset: Dataset) -> Iterator[Doubt]:
    if begins := sorted(row["begin"] for row in dataset["occurrences"]):
        yield from _periods(dataset["periods"], begins)
        yield from _companions(dataset["companions"], begins[0].date(), begins[-1].date())


def _periods(periods: Sequence[Row], begins: Sequence[datetime]) -> Iterator[Doubt]:
    empty = [row for row in periods if bisect_left(begins, row["begin"]) == bisect_left(begins, row["end"])]
    for row in empty:
        if len(empty) == len(periods) or max(begins[0] - row["end"], row["begin"] - begins[-1]) > NEARBY:
            message = _(
                "No activity begins in the period that starts on {day}, so its limit would hold for nothing. "
                "The programme runs from {first} to {last}. Correct the period, or remove it.",
                day=row["begin"].date(),
                first=begins[0].date(),
                last=begins[-1].date(),
            )
            yield Doubt(message, "begin", "periods", row, row["begin"].date().isoformat())


def _companions(pairs: Sequence[Row], first: date, last: date) -> Iterator[Doubt]:
    for row in pairs:
        if (day := row["day"]) and max(first - day, day - last) > NEARBY:
            message = _(
                "{child} and {other} are to stay together on {day}, but the programme runs from {first} to "
                "{last}. Correct the day, or remove the row.",
                child=Ref("children", row["child1"]),
                other=Ref("children", row["child2"]),
                day=day,
                first=first,
                last=last,
            )
            yield Doubt(message, "day", "companions", row, day.isoformat())
