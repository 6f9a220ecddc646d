"""From tables, settings and pins to a problem."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import Any

from apps.engine.planner import Inputs
from apps.engine.plans import Rows
from apps.engine.rules import Rule
from apps.engine.units import exact
from apps.holiday.solver.inputs.ages import age_on, grade_number
from apps.holiday.solver.inputs.chains import chains
from apps.holiday.solver.inputs.limits import as_held, own_limits
from apps.holiday.solver.inputs.problem import Activity, Chain, Child, Occurrence, Period, Problem, Wish
from apps.holiday.solver.inputs.settings import HolidaySettings
from apps.sheets.dataset import BadInput, Dataset, Fault, Row
from apps.text import Ref, Text, _


def build(inputs: Inputs, rules: Sequence[Rule[Problem, Any, Any]]) -> Problem:
    dataset, settings = inputs.dataset, inputs.settings
    if faults := rank_faults(dataset["preferences"], settings.ranks):
        raise BadInput(faults)
    activities = {row["id"]: row for row in dataset["activities"]}
    held = {row["id"]: as_held(activities[row["activity"]], row) for row in dataset["occurrences"]}
    amounts = (amount for row in (*activities.values(), *held.values()) for amount in _amounts(row))
    coin = Fraction(1, math.lcm(*(amount.denominator for amount in amounts)))
    occurrences = _occurrences(dataset, held, settings, coin)
    linked = [Chain.of([occurrences[each] for each in ids]) for ids in chains(dataset["occurrences"])]
    children = _children(dataset, settings, occurrences)
    companions = defaultdict(list)
    for row in dataset["companions"]:
        first, second = children[row["child1"]], children[row["child2"]]
        companions[first].append((second, row["day"]))
        companions[second].append((first, row["day"]))

    def known(rows: Rows) -> Rows:
        return frozenset(row for row in rows if row[0] in children and row[1] in occurrences)

    return Problem(
        settings,
        coin,
        occurrences,
        {occurrence: chain for chain in linked for occurrence in chain.occurrences},
        children,
        dict(companions),
        known(inputs.pins),
        None if inputs.previous is None else known(inputs.previous),
        rules=rules,
    )


def rank_faults(wishes: Iterable[Row], ranks: int) -> list[Fault]:
    past = [row for row in wishes if row["rank"] > ranks]
    most = max((row["rank"] for row in past), default=0)
    message = _(
        "This rank is past the last one, {ranks}. Change it, or raise the number of ranks (--ranks {most}).",
        ranks=ranks,
        most=most,
    )
    return [row.fault("rank", message) for row in past]


def _amounts(activity: Row) -> tuple[Fraction, Fraction, Fraction]:
    fixed, each = Fraction(activity["price_fixed"]), Fraction(activity["price_child"])
    return fixed, each, each + fixed / max(1, activity["max_children"])


def _activity(row: Row, coin: Fraction) -> Activity:
    fixed, each, share = (int(amount / coin) for amount in _amounts(row))
    return Activity(
        row["id"],
        fixed,
        each,
        share,
        row["lifetime"],
        row["min_children"],
        row["max_children"],
        row["min_age"],
        row["max_age"],
        row["min_grade"],
        row["max_grade"],
        row["similarity"] or Ref("activities", row["id"]),
    )


def _occurrences(
    dataset: Dataset, held: Mapping[str, Row], settings: HolidaySettings, coin: Fraction
) -> dict[str, Occurrence]:
    """`held` has the activity of each, with its limits."""
    periods = [Period(row["id"], row["begin"], row["end"], row["max_assigned"]) for row in dataset["periods"]]
    travel = timedelta(minutes=settings.travel_minutes)
    return {
        row["id"]: Occurrence(
            row["id"],
            _activity(held[row["id"]], coin),
            row["begin"],
            row["end"],
            min(row["end"], datetime.max - travel) + travel,
            row["cancelled"],
            tuple(period for period in periods if period.begin <= row["begin"] < period.end),
            frozenset(own_limits(row)),
        )
        for row in dataset["occurrences"]
    }


def _children(
    dataset: Dataset, settings: HolidaySettings, occurrences: Mapping[str, Occurrence]
) -> dict[str, Child]:
    ranks: dict[str, dict[Occurrence, int]] = defaultdict(dict)
    for row in dataset["preferences"]:
        ranks[row["child"]][occurrences[row["occurrence"]]] = row["rank"]
    done = defaultdict(set)
    for row in dataset["lifetime"]:
        done[row["child"]].add(row["activity"])
    first_day = first_day_of(occurrences)
    return {
        row["id"]: child_of(row, first_day, settings, ranks[row["id"]], done[row["id"]])
        for row in dataset["children"]
    }


def child_of(
    row: Mapping[str, Any],
    first_day: date | None,
    settings: HolidaySettings,
    ranks: Mapping[Occurrence, int],
    done: Iterable[str],
) -> Child:
    born, age = row["birthdate"], row["age"]
    if born and first_day:
        age = age_on(born, first_day, by_birth_year=settings.age_by_birth_year)
    return Child(
        row["id"],
        born,
        age,
        grade_number(row["grade"]),
        row["category"] or _age_band(age, settings),
        row["max_assigned"],
        _wishes(ranks, exact(row["priority"] or 1), settings),
        frozenset(done),
    )


def _wishes(
    ranks: Mapping[Occurrence, int], priority: int | Fraction, settings: HolidaySettings
) -> dict[Occurrence, Wish]:
    named = Counter(occurrence.day for occurrence in ranks) if settings.short_lists else None
    wishes = {}
    for occurrence, rank in ranks.items():
        shift = max(0, settings.ranks - named[occurrence.day]) if named else 0
        wishes[occurrence] = Wish(rank, priority * 2 ** max(0, settings.ranks - rank - shift))
    return wishes


def first_day_of(occurrences: Mapping[str, Occurrence]) -> date | None:
    return min((occurrence.day for occurrence in occurrences.values()), default=None)


def _age_band(age: int | None, settings: HolidaySettings) -> Text:
    """The category of a child who was given none."""
    if not settings.age_bands or age is None:
        return _("Without a category")
    start = max((band for band in settings.age_bands if band <= age), default=None)
    following = min((band for band in settings.age_bands if band > age), default=None)
    if following is None:
        return _("Aged {age} and over", age=start)
    if start is None:
        return _("Under {age}", age=following)
    return _("Aged {youngest} to {oldest}", youngest=start, oldest=following - 1)
