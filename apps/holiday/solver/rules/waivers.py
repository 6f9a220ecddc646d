"""A programme that is eased just as far as the exceptions in its earlier plan need."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import TypeAlias

from apps.engine import waivers
from apps.engine.planner import Inputs
from apps.engine.plans import PlanRow, Rows
from apps.engine.rule_types import Limit, LimitRule
from apps.holiday.solver.explain.remedies import places_text
from apps.holiday.solver.inputs.building import build
from apps.holiday.solver.inputs.problem import Chain, Child, Occurrence, Problem
from apps.holiday.solver.inputs.tables import PREFERENCES
from apps.holiday.solver.rules.constraints import Budget, Companions, GroupSize, WholeChains
from apps.holiday.solver.rules.eligibility import Wished
from apps.holiday.solver.rules.plan import Plan
from apps.holiday.solver.rules.timetables import MostPlaces, Overlap, Similarity
from apps.sheets.dataset import Dataset, Row
from apps.text import _

Leeway: TypeAlias = waivers.Leeway[Problem, Plan]


def waive(inputs: Inputs, leeway: Leeway) -> Problem:
    problem, dataset, settings = leeway.problem, inputs.dataset, inputs.settings
    had = inputs.pins | leeway.plan.rows
    parted = {problem.chain_of[each] for each in problem.occurrences.values() if _is_parted(leeway, each)}
    unwished = (p for p in problem.places(leeway.rows_for(Wished.key)) if p[1] not in p[0].wishes)
    tables = {
        "occurrences": [_occurrence(leeway, row, parted) for row in dataset["occurrences"]],
        "companions": [each for pair in dataset["companions"] for each in _companions(leeway, pair, had)],
        "preferences": [
            *dataset["preferences"],
            *(PREFERENCES.row(child=c.id, occurrence=at.id, rank=settings.ranks) for c, at in unwished),
        ],
    }
    budget = leeway.most(Budget.key, problem.budget, lambda plan: plan.cost)
    if budget != problem.budget:
        settings = replace(settings, budget=Decimal(budget) / problem.coin.denominator)
    spared = {rule.key: leeway.rows_for(rule.key) for rule in (Overlap, Similarity, MostPlaces)}
    for chain in parted:  # its days now count as so many activities of one kind
        days = {each.id for each in chain.occurrences}
        spared[Similarity.key] |= {row for row in had if row[1] in days}
    leeway.kept_out |= {*_beside_spared(leeway, had), *_wishes_for(problem, parted, had)}
    ties = [pair for pair in _ties(leeway, parted, had) if had.issuperset(pair)]
    rules = [*problem.rules, *([Tied(ties)] if ties else [])]
    eased = replace(inputs, dataset=Dataset(dataset.tables | tables), settings=settings)
    return replace(build(eased, rules), spared=spared)


def _is_parted(leeway: Leeway, occurrence: Occurrence) -> bool:
    return leeway.lifts(WholeChains.key, occurrence.id)


def _occurrence(leeway: Leeway, row: Row, parted: set[Chain]) -> Row:
    occurrence = leeway.problem.occurrences[row["id"]]
    most, least = occurrence.activity.max_children, occurrence.activity.min_children
    seats = leeway.most(GroupSize.key, most, lambda plan: plan.taken(occurrence))
    fewest = leeway.least(GroupSize.key, least, lambda plan: plan.taken(occurrence) or least)
    limits = {} if (seats, fewest) == (most, least) else {"max_children": seats, "min_children": fewest}
    return Row(row | limits | ({"next": None} if leeway.problem.chain_of[occurrence] in parted else {}))


def _companions(leeway: Leeway, pair: Row, had: Rows) -> Iterator[Row]:
    """On the days that they were parted, neither is bound to the other, and neither gets more."""
    problem, ids = leeway.problem, (pair["child1"], pair["child2"])
    apart: set[date] = set()
    if leeway.lifts(Companions.key, *ids):
        alone = (each for each in problem.occurrences.values() if leeway.lifts(Companions.key, *ids, each.id))
        apart = {each.day for found in alone for each in problem.chain_of[found].occurrences}
        wishes = ((id, each) for id in ids for each in problem.children[id].wishes)
        leeway.kept_out |= {(id, each.id) for id, each in wishes if each.day in apart} - had
    yield from without_days(problem, pair, apart)


def without_days(problem: Problem, pair: Row, apart: set[date]) -> Iterator[Row]:
    """A pair of companions, as the rows that hold on all of its days but these."""
    if not apart:
        yield pair
        return
    days = {pair["day"]} if pair["day"] else {each.day for each in problem.occurrences.values()}
    yield from (Row(pair | {"day": day}) for day in sorted(days - apart))


def _wishes_for(problem: Problem, chains: set[Chain], had: Rows) -> set[PlanRow]:
    """A chain that is parted takes nobody new, nor do its children get another of its kind."""
    groups = {group for chain in chains for group in chain.groups}
    days = {each.id for chain in chains for each in chain.occurrences}
    members = {child for child, occurrence in had if occurrence in days}
    return {
        (child.id, each.id)
        for child in (problem.children.values() if chains else ())
        for each in child.wishes
        if each.id in days or (child.id in members and each.activity.group in groups)
    } - had


def _beside_spared(leeway: Leeway, had: Rows) -> Iterator[PlanRow]:
    """A rule does not count a spared place, so the wishes that it would have ruled out are kept out."""
    problem = leeway.problem
    for rule in (Overlap(), Similarity()):
        for child, spared in problem.places(leeway.rows_for(rule.key)):
            for wished in child.wishes:
                chain = problem.chain_of[wished]
                is_excepted = any(leeway.lifts(rule.key, child.id, each.id) for each in chain.occurrences)
                if spared in chain.occurrences or (is_excepted and leeway.plan.has(child, wished)):
                    continue
                if any(rule.hindrances(child, chain, [spared])):
                    yield child.id, wished.id
    for child, spared in problem.places(leeway.rows_for(MostPlaces.key)):
        yield from {(child.id, each.id) for each in child.wishes if _share_a_limit(child, spared, each)} - had


def _share_a_limit(child: Child, one: Occurrence, other: Occurrence) -> bool:
    return child.max_assigned is not None or not set(one.periods).isdisjoint(other.periods)


def _ties(leeway: Leeway, parted: set[Chain], had: Rows) -> Iterator[tuple[PlanRow, PlanRow]]:
    """The places that a lifted rule would have kept together, and that still are."""
    children = sorted({child for child, _occurrence in had})
    for first, *later in (chain.occurrences for chain in parted):
        yield from (((child, first.id), (child, each.id)) for child in children for each in later)
    for child, pairs in leeway.problem.companions.items():
        for other, day in pairs:
            if leeway.lifts(Companions.key, child.id, other.id):
                shared = (each for each in leeway.plan.timetable(child) if day in (None, each.day))
                yield from (((child.id, each.id), (other.id, each.id)) for each in shared)


class Tied(LimitRule[Problem, Child, Occurrence]):
    """Of each pair of places, a plan has both or neither."""

    key = "tied"
    label = _("What belongs together stays together")

    def __init__(self, pairs: Sequence[tuple[PlanRow, PlanRow]]) -> None:
        self._pairs = pairs
        self._counts: dict[PlanRow, list[tuple[int, int]]] = defaultdict(list)
        for number, (one, other) in enumerate(pairs):
            self._counts[one].append((number, 1))
            self._counts[other].append((number, -1))

    def limits(self, problem: Problem) -> Mapping[int, Limit]:
        both = (places_text(problem, frozenset(pair)) for pair in self._pairs)
        return {n: Limit(_("{places} belong together.", places=each), 0, 0) for n, each in enumerate(both)}

    def counts(self, problem: Problem, child: Child, occurrence: Occurrence) -> Sequence[tuple[int, int]]:
        return self._counts.get((child.id, occurrence.id), ())
