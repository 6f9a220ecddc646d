"""The limits on a group and on who may join it. An occurrence may have its own in place of its activity's."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from apps.sheets.dataset import Dataset, Fault, Row
from apps.text import _

LIMITS = ("min_children", "max_children", "min_age", "max_age", "min_grade", "max_grade")


def own_limits(occurrence: Mapping[str, Any]) -> dict[str, int]:
    return {name: occurrence[name] for name in LIMITS if occurrence[name] is not None}


def as_held(activity: Row, occurrence: Row) -> Row:
    """The activity with the limits that hold on this occurrence."""
    own = own_limits(occurrence)
    return Row(activity | own) if own else activity


def contradictions(row: Row) -> Iterator[Fault]:
    if 0 < row["max_children"] < row["min_children"]:
        message = _(
            "The activity needs {least} children but has only {most} seats.",
            least=row["min_children"],
            most=row["max_children"],
        )
        yield row.fault("min_children", message)
    if None not in (row["min_age"], row["max_age"]) and row["min_age"] > row["max_age"]:
        message = _(
            "The youngest age, {least}, is above the oldest, {most}.",
            least=row["min_age"],
            most=row["max_age"],
        )
        yield row.fault("min_age", message)
    if None not in (row["min_grade"], row["max_grade"]) and row["min_grade"] > row["max_grade"]:
        message = _(
            "The lowest grade, {least}, is above the highest, {most}.",
            least=row["min_grade"],
            most=row["max_grade"],
        )
        yield row.fault("min_grade", message)


def session_faults(dataset: Dataset) -> Iterator[Fault]:
    activities = {row["id"]: row for row in dataset["activities"]}
    for row in dataset["occurrences"]:
        if (own := own_limits(row)) and row["activity"] in activities:
            for fault in contradictions(as_held(activities[row["activity"]], row)):
                other = fault.column.replace("min", "max")
                yield row.fault(fault.column if fault.column in own else other, fault.message)
