"""Limits and companions whose dates miss the programme, and limits on ages that are not known."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta

from apps.engine.planner import Doubt
from apps.holiday.solver.inputs.ages import grade_number
from apps.holiday.solver.inputs.limits import as_held
from apps.sheets.dataset import Dataset, Row
from apps.text import Ref, Text, _, ngettext

NEARBY = timedelta(days=7)
"""Limits are often set for each day of a week, whether or not that day has activities."""


def doubts(dataset: Dataset) -> Iterator[Doubt]:
    if begins := sorted(row["begin"] for row in dataset["occurrences"]):
        yield from _periods(dataset["periods"], begins)
        yield from _companions(dataset["companions"], begins[0].date(), begins[-1].date())
    yield from _unknown_ages(dataset)


def _unknown_ages(dataset: Dataset) -> Iterator[Doubt]:
    """One for ages and one for grades, since a list that lacks them mostly lacks them all."""
    activities = {row["id"]: row for row in dataset["activities"]}
    held = {
        row["id"]: as_held(activities[row["activity"]], row)
        for row in dataset["occurrences"]
        if not row["cancelled"]
    }
    without = {
        "age": {r["id"]: r for r in dataset["children"] if r["birthdate"] is None and r["age"] is None},
        "grade": {r["id"]: r for r in dataset["children"] if grade_number(r["grade"]) is None},
    }
    for fact, children in without.items():
        limited = {id for id, row in held.items() if row[f"min_{fact}"] or row[f"max_{fact}"] is not None}
        wishes = (
            [r for r in dataset["preferences"] if r["child"] in children and r["occurrence"] in limited]
            if children and limited
            else []
        )
        if wishes:
            count = len({row["child"] for row in wishes})
            who = {
                "child": Ref("children", wishes[0]["child"]),
                "occurrence": Ref("occurrences", wishes[0]["occurrence"]),
            }
            message = _missing_age(count, who) if fact == "age" else _missing_grade(count, who)
            yield Doubt(
                message, "birthdate" if fact == "age" else fact, "children", children[wishes[0]["child"]]
            )


def _missing_age(count: int, who: dict[str, Ref]) -> Text:
    return ngettext(
        "{child} wishes for {occurrence}, which has an age limit. Give their date of birth or their age.",
        "{count} children wish for activities that have an age limit, as {child} does for {occurrence}. "
        "Give their dates of birth or their ages.",
        count,
        **who,
    )


def _missing_grade(count: int, who: dict[str, Ref]) -> Text:
    return ngettext(
        "{child} wishes for {occurrence}, which is for certain school grades. Give their grade as a number.",
        "{count} children wish for activities that are for certain school grades, as {child} does for "
        "{occurrence}. Give their grades as numbers.",
        count,
        **who,
    )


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
