"""The ways out of a conflict. An empty plan keeps every rule, so each conflict has pins in it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from decimal import Decimal

from apps.engine.conflicts import EditRow, EditSetting, Remedy, Unpin
from apps.engine.plans import Rows
from apps.holiday.solver.inputs.problem import Chain, Child, Period, Problem
from apps.holiday.solver.rules.bundles import Bundle, rows_of
from apps.sheets.values.dates import as_end
from apps.text import Ref, Text, _, ngettext

LIFT_BUDGET = Remedy(_("Plan without a budget."), (EditSetting("budget", None),))


def places_text(problem: Problem, rows: Rows) -> tuple[Text, ...]:
    return tuple(
        _("{child} in {occurrence}", child=child.ref, occurrence=occurrence.ref)
        for child, occurrence in problem.places(rows)
    )


def unpin(problem: Problem, bundles: Iterable[Bundle]) -> Remedy:
    pins = rows_of(bundles) & problem.pins
    return Remedy(_("Unpin {places}.", places=places_text(problem, pins)), tuple(map(Unpin, sorted(pins))))


def add_seats(chain: Chain, seats: int) -> Remedy:
    limited = _limited_by(chain, "max_children", lambda most: most < seats)
    message = ngettext(
        "Give {activities} {count} seat.",
        "Give {activities} {count} seats.",
        seats,
        activities=limited,
    )
    return Remedy(
        message, tuple(EditRow(each.table, (each.id,), {"max_children": seats}) for each in limited)
    )


def lower_minimum(chain: Chain, fewest: int) -> Remedy:
    limited = _limited_by(chain, "min_children", lambda least: least > fewest)
    message = ngettext(
        "Let {activities} run with {count} child.",
        "Let {activities} run with {count} children.",
        fewest,
        activities=limited,
    )
    edits = tuple(EditRow(each.table, (each.id,), {"min_children": fewest}) for each in limited)
    return Remedy(message, edits)


def allow_places(limited: Child | Period, places: int) -> Remedy:
    if isinstance(limited, Child):
        ref = limited.ref
        message = ngettext("Allow {child} {count} place.", "Allow {child} {count} places.", places, child=ref)
    else:
        ref = Ref("periods", limited.id)
        message = ngettext(
            "Allow {count} place from {begin} to {end}.",
            "Allow {count} places from {begin} to {end}.",
            places,
            begin=limited.begin,
            end=as_end(limited.end),
        )
    return Remedy(message, (EditRow(ref.table, (ref.id,), {"max_assigned": places}),))


def raise_budget(budget: Decimal) -> Remedy:
    return Remedy(_("Raise the budget to {budget}.", budget=budget), (EditSetting("budget", budget),))


def _limited_by(chain: Chain, limit: str, is_in_the_way: Callable[[int], bool]) -> tuple[Ref, ...]:
    """The rows that set this limit: an occurrence if it has its own, and else its activity."""
    found = (each for each in chain.occurrences if is_in_the_way(getattr(each.activity, limit)))
    return tuple(dict.fromkeys(each.ref if limit in each.own_limits else each.activity.ref for each in found))
