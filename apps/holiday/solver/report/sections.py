"""What organisers look at, before a run and after it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any

from apps.engine.report.blocks import (
    Bar,
    Bars,
    Block,
    Figure,
    Figures,
    LazyRows,
    Listing,
    Marked,
    Section,
    Tone,
)
from apps.holiday.solver.explain import reasons
from apps.holiday.solver.explain.review import wishes_in_order
from apps.holiday.solver.inputs.problem import Child, Occurrence, Problem, refs_of
from apps.holiday.solver.inputs.settings import OBJECTIVES
from apps.holiday.solver.report import spending
from apps.holiday.solver.rules.bundles import bundle_of
from apps.holiday.solver.rules.plan import Plan
from apps.holiday.solver.rules.terms import TERMS, objective
from apps.text import Sayable, Text, _


def objectives(problem: Problem, plan: Plan) -> dict[str, float]:
    """The plan's value under each of the three objectives."""
    amounts = {term.key: term.value(problem, plan) for term in TERMS}
    return {name: objective(problem, name).value(amounts) for name in OBJECTIVES}


def headline(problem: Problem, plan: Plan) -> list[Figure]:
    no_place, no_first = len(placeless(problem, plan)), len(without_first_choice(problem, plan))
    by_rank = _places_by_rank(plan)
    return [
        Figure(_("Places"), by_rank.total(), _("of which first choices: {number}", number=by_rank[1])),
        Figure(_("Children without a place"), no_place, tone="warning" if no_place else "good"),
        Figure(_("Children without a first choice"), no_first, tone="" if no_first else "good"),
        Figure(_("Total cost"), problem.amount(plan.cost)),
        *(
            Figure(
                OBJECTIVES[name],
                value,
                _("score, and the goal of this plan") if name == problem.settings.objective else _("score"),
            )
            for name, value in objectives(problem, plan).items()
        ),
    ]


def facts(problem: Problem, plan: Plan | None) -> dict[str, Any]:
    known = {"rate": float(problem.rate)}
    if plan is None:
        return known
    return known | {
        "objectives": objectives(problem, plan),
        "places_by_rank": {str(rank): count for rank, count in sorted(_places_by_rank(plan).items()) if rank},
        "children_without_place": len(placeless(problem, plan)),
        "children_without_first_choice": len(without_first_choice(problem, plan)),
    }


def sections(problem: Problem, plan: Plan) -> list[Section]:
    missed = places_missed(problem, plan, placeless(problem, plan)), first_choices_missed(problem, plan)
    return [
        Section("wishes", _("Wishes"), [_ranks(problem, plan), *missed]),
        Section("children", _("By child"), [by_child(problem, plan)]),
        Section("occurrences", _("By occurrence"), [_states(problem, plan), by_occurrence(problem, plan)]),
        Section("costs", _("Costs"), [*spending.blocks(problem, plan), _side_by_side(problem, plan)]),
        Section("unmet", _("Unmet wishes"), [_unmet(problem, plan)]),
    ]


def overview(problem: Problem) -> list[Block]:
    """Sets the demand against the seats, before any run."""
    offered = [occurrence for occurrence in _in_order(problem) if not occurrence.cancelled]
    firsts = _first_choices(problem)
    seats: Counter[date] = Counter()
    for occurrence in offered:
        seats[occurrence.day] += occurrence.activity.max_children
    wishing = Counter(
        day for child in problem.children.values() for day in {each.day for each in child.wishes}
    )
    return [
        Figures(
            figures=[
                Figure(_("Children"), len(problem.children)),
                Figure(_("Wishes"), sum(len(child.wishes) for child in problem.children.values())),
                Figure(_("Occurrences"), len(offered)),
                Figure(_("Seats"), seats.total()),
            ]
        ),
        Bars(
            title=_("Children and seats by day"),
            note=_("The bar counts the children who have a wish on that day, and the mark the seats."),
            bars=[
                Bar(day, wishing[day], count, "warning" if wishing[day] > count else "")
                for day, count in seats.items()
            ],
        ),
        Listing(
            title=_("Demand for each occurrence"),
            note=_(
                "The most sought-after come first. Only the wishes of children who could come are counted."
            ),
            columns=[_("Occurrence"), _("Seats"), _("Wishes"), _("First choices"), _("Outlook")],
            rows=[
                (
                    each.ref,
                    each.activity.max_children,
                    _demand(problem, each),
                    firsts[each],
                    _outlook(problem, each),
                )
                for each in sorted(
                    offered, key=lambda each: -_demand(problem, each) / max(1, each.activity.max_children)
                )
            ],
            empty=_("There are no occurrences yet."),
        ),
    ]


def _outlook(problem: Problem, occurrence: Occurrence) -> Marked | None:
    demand, activity = _demand(problem, occurrence), occurrence.activity
    if demand < max(1, activity.min_children):
        return Marked(_("Too few wishes to run"), "bad")
    return Marked(_("More wishes than seats"), "warning") if demand > activity.max_children else None


def _ranks(problem: Problem, plan: Plan) -> Bars:
    places = _places_by_rank(plan)
    wished = Counter(wish.rank for child in problem.children.values() for wish in child.wishes.values())
    bars = [Bar(_("Choice {rank}", rank=rank), places[rank], wished[rank]) for rank in sorted(wished)]
    if places[0]:
        bars.append(Bar(_("Not wished for"), places[0], tone="bad"))
    note = _("The bar counts the places given, and the mark the wishes of that rank.")
    return Bars(title=_("Places by rank"), note=note, bars=bars)


def places_missed(problem: Problem, plan: Plan, children: Sequence[Child]) -> Listing:
    return _with_reasons(
        problem, plan, children, _("Children without a place"), _("Every child has a place.")
    )


def first_choices_missed(problem: Problem, plan: Plan) -> Listing:
    title, empty = _("Children without a first choice"), _("Every child who made a first choice has one.")
    return _with_reasons(problem, plan, without_first_choice(problem, plan), title, empty)


def _with_reasons(
    problem: Problem, plan: Plan, children: Sequence[Child], title: Text, empty: Text
) -> Listing:
    def why(child: Child) -> tuple[Sayable, ...]:
        best = min(wishes_in_order(child), key=lambda each: child.wishes[each].rank, default=None)
        if best is None:
            return child.ref, 0, None, _("No wishes were made.")
        return child.ref, len(child.wishes), best.ref, reasons.unmet(problem, plan, child, best).message

    columns = [_("Child"), _("Wishes"), _("Best wish"), _("Why not")]
    return Listing(title=title, columns=columns, rows=LazyRows(children, why), empty=empty)


def by_child(problem: Problem, plan: Plan) -> Listing:
    def line(child: Child) -> tuple[Sayable | Marked, ...]:
        own = plan.timetable(child)
        firsts = sum(_rank(child, occurrence) == 1 for occurrence in own)
        count = len(own) or Marked(0, "warning")
        return child.ref, child.category, count, firsts, problem.amount(plan.share_of(child)), refs_of(own)

    return Listing(
        columns=[_("Child"), _("Category"), _("Places"), _("First choices"), _("Cost"), _("Timetable")],
        rows=LazyRows(list(problem.children.values()), line),
        empty=_("There are no children yet."),
    )


def _states(problem: Problem, plan: Plan) -> Figures:
    counts = Counter(_state(plan, occurrence) for occurrence in problem.occurrences.values())
    return Figures(figures=[Figure(label, counts[label]) for label in _TONES if counts[label]])


def by_occurrence(problem: Problem, plan: Plan) -> Listing:
    firsts, members = _first_choices(problem), defaultdict(list)
    for child in problem.children.values():
        for occurrence in plan.timetable(child):
            members[occurrence].append(child.ref)

    def line(occurrence: Occurrence) -> tuple[Sayable | Marked, ...]:
        taken, seats = plan.taken(occurrence), occurrence.activity.max_children
        wishes, cost = _demand(problem, occurrence), problem.amount(plan.cost_of(occurrence))
        state, who = _state(plan, occurrence), tuple(members[occurrence])
        return (
            occurrence.ref,
            Marked(state, _TONES[state]),
            taken,
            seats,
            wishes,
            firsts[occurrence],
            cost,
            who,
        )

    return Listing(
        note=_("Wishes are those of the children who could come."),
        columns=[
            *(_("Occurrence"), _("State"), _("Children"), _("Seats")),
            *(_("Wishes"), _("First choices"), _("Cost"), _("Who comes")),
        ],
        rows=LazyRows(_in_order(problem), line),
        empty=_("There are no occurrences yet."),
    )


_FULL, _RUNS, _HALF_EMPTY = _("Full"), _("Seats left"), _("Half empty")
_CLOSED, _CANCELLED = _("Closed"), _("Cancelled")
_TONES: dict[Text, Tone] = {
    _FULL: "good",
    _RUNS: "",
    _HALF_EMPTY: "warning",
    _CLOSED: "bad",
    _CANCELLED: "quiet",
}


def _state(plan: Plan, occurrence: Occurrence) -> Text:
    taken, seats = plan.taken(occurrence), occurrence.activity.max_children
    if occurrence.cancelled:
        return _CANCELLED
    if not taken:
        return _CLOSED
    if taken >= seats:
        return _FULL
    return _HALF_EMPTY if 2 * taken <= seats else _RUNS


def _side_by_side(problem: Problem, plan: Plan) -> Listing:
    amounts = {term.key: term.value(problem, plan) for term in TERMS}
    scores = objectives(problem, plan)
    return Listing(
        title=_("The three goals side by side"),
        note=_(
            "This plan, scored by each goal. 100 of cost weighs as much as {points} points.",
            points=100 * problem.rate,
        ),
        columns=[_("Goal"), _("Points"), _("Taken off for cost"), _("Score")],
        rows=[
            (OBJECTIVES[name], amounts["points"], amounts["points"] - score, score)
            for name, score in scores.items()
        ],
    )


def _unmet(problem: Problem, plan: Plan) -> Listing:
    def line(wish: tuple[Child, Occurrence]) -> tuple[Sayable, ...]:
        child, occurrence = wish
        return child.ref, occurrence.ref, _rank(*wish), reasons.unmet(problem, plan, *wish).message

    wishes = [
        (child, each)
        for child in problem.children.values()
        for each in child.wishes
        if not plan.has(child, each)
    ]
    return Listing(
        note=_("First choices come first."),
        columns=[_("Child"), _("Occurrence"), _("Rank"), _("Why not")],
        rows=LazyRows(sorted(wishes, key=lambda wish: _rank(*wish)), line),
        empty=_("Every wish is granted."),
    )


def _rank(child: Child, occurrence: Occurrence) -> int:
    """The rank that a child gave an occurrence, which is 0 if they did not wish for it."""
    return wish.rank if (wish := child.wishes.get(occurrence)) else 0


def _places_by_rank(plan: Plan) -> Counter[int]:
    return Counter(_rank(*place) for place in plan.places)


def placeless(problem: Problem, plan: Plan) -> Sequence[Child]:
    return [child for child in problem.children.values() if not plan.timetable(child)]


def without_first_choice(problem: Problem, plan: Plan) -> Sequence[Child]:
    return [
        child
        for child in problem.children.values()
        if all(_rank(child, occurrence) != 1 for occurrence in plan.timetable(child))
        and any(wish.rank == 1 for wish in child.wishes.values())
    ]


def _first_choices(problem: Problem) -> Counter[Occurrence]:
    wishes = (
        (child, each)
        for child in problem.children.values()
        for each, wish in child.wishes.items()
        if wish.rank == 1
    )
    return Counter(
        each for child, each in wishes if reasons.is_eligible(problem, bundle_of(problem, child, each))
    )


def _demand(problem: Problem, occurrence: Occurrence) -> int:
    return reasons.demand_of(problem, problem.chain_of[occurrence])


def _in_order(problem: Problem) -> list[Occurrence]:
    return sorted(problem.occurrences.values(), key=lambda occurrence: occurrence.begin)
