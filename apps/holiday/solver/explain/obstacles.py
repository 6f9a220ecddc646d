"""The conflicts that the pins show by themselves, with what each pin brings along."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import partial

from apps.engine.conflicts import Conflict, Remedy
from apps.holiday.solver.explain import reasons, remedies
from apps.holiday.solver.inputs.problem import Chain, Child, Period, Problem, refs_of
from apps.holiday.solver.rules.bundles import Bundle, pinned_bundles, rows_of
from apps.holiday.solver.rules.constraints import GroupSize, Pins
from apps.holiday.solver.rules.plan import arrange
from apps.holiday.solver.rules.timetables import MostPlaces, Overlap, Similarity
from apps.text import Text, _, ngettext

MOST_CHOICES = 6
"""How many single pins are offered as a way out of one conflict."""
MOST_TRIED = 50
"""How many single pins are tried for that, since each trial goes through all the others."""


def obstacles(problem: Problem) -> list[Conflict]:
    pinned = pinned_bundles(problem)
    by_chain: dict[Chain, list[Bundle]] = defaultdict(list)
    by_child: dict[Child, list[Bundle]] = defaultdict(list)
    found = []
    for bundle in pinned:
        if reasons.is_eligible(problem, bundle):
            by_chain[bundle.chain].append(bundle)
            for child in bundle.children:
                by_child[child].append(bundle)
        elif reason := reasons.never(problem, *problem.places(bundle.rows & problem.pins)[0]):
            lifts = (each for place in bundle.places for bar in problem.bars(*place) for each in bar.remedies)
            found.append(_conflict(problem, reason.message, [bundle], lambda kept: not kept, *lifts))
    for chain, bundles in by_chain.items():
        found.extend(_group_size(problem, chain, bundles))
    for child, bundles in by_child.items():
        found.extend(_timetable(problem, child, bundles))
    return found or list(_budget(problem, pinned))


def _group_size(problem: Problem, chain: Chain, bundles: Sequence[Bundle]) -> Iterator[Conflict]:
    children = [child for bundle in bundles for child in bundle.children]
    if len(children) > chain.seats:
        message = ngettext(
            "{occurrence} has {count} seat, but the pins need one for each of {children}.",
            "{occurrence} has {count} seats, but the pins need one for each of {children}.",
            chain.seats,
            occurrence=chain.occurrences[0].ref,
            children=refs_of(children),
        )
        more = remedies.add_seats(chain, len(children))
        yield _conflict(problem, message, bundles, lambda kept: _size(kept) <= chain.seats, more)
    elif reason := reasons.never(problem, children[0], chain.occurrences[0]):
        fewer = GroupSize().fewest(problem, chain).remedies
        yield _conflict(problem, reason.message, bundles, lambda kept: not kept, *fewer)


def _timetable(problem: Problem, child: Child, bundles: Sequence[Bundle]) -> Iterator[Conflict]:
    plan = arrange(problem, frozenset(row for row in rows_of(bundles) if row[0] == child.id))
    for finding in (*Overlap().findings(problem, plan), *Similarity().findings(problem, plan)):
        named = [each for each in bundles if finding.subjects.intersection(refs_of(each.chain.occurrences))]
        yield _conflict(problem, finding.message, named, lambda kept: len(kept) < 2)
    counted = arrange(problem, plan.rows - problem.spared.get(MostPlaces.key, frozenset()))
    for period, count in MostPlaces.exceeded(child, counted.timetable(child)):
        within = [bundle for bundle in bundles if _places([bundle], period)]
        fits = partial(_within_limit, child, period)
        more = remedies.allow_places(period or child, count)
        yield _conflict(problem, MostPlaces.limit(child, period), within, fits, more)


def _budget(problem: Problem, pinned: Sequence[Bundle]) -> Iterator[Conflict]:
    if (budget := problem.budget) is not None and (least := _least_cost(pinned)) > budget:
        cost = Decimal(least) / problem.coin.denominator
        message = _(
            "The pinned places and their groups cost at least {cost}, and the budget is {budget}.",
            cost=cost,
            budget=problem.settings.budget,
        )
        costly = [bundle for bundle in pinned if bundle.chain.share]
        yield _conflict(
            problem, message, costly, lambda kept: _least_cost(kept) <= budget, remedies.raise_budget(cost)
        )


def _conflict(
    problem: Problem,
    message: Text,
    bundles: Sequence[Bundle],
    fits: Callable[[Sequence[Bundle]], bool],
    *others: Remedy,
) -> Conflict:
    """A conflict among pinned bundles, with the fewest unpinnings after which the rest `fits`."""
    choices = [[each] for each in bundles[:MOST_TRIED] if fits([other for other in bundles if other != each])]
    if not choices:
        count = bisect_left(range(len(bundles)), True, key=lambda dropped: fits(bundles[dropped:]))
        choices = [list(bundles[:count])]
    unpinnings = [remedies.unpin(problem, choice) for choice in choices[:MOST_CHOICES]]
    return Conflict(
        message, tuple(Pins().requirement(problem, each) for each in bundles), (*others, *unpinnings)
    )


def _size(bundles: Sequence[Bundle]) -> int:
    return sum(len(bundle.children) for bundle in bundles)


def _places(bundles: Sequence[Bundle], period: Period | None) -> int:
    return sum(
        period is None or period in each.periods for bundle in bundles for each in bundle.chain.occurrences
    )


def _within_limit(child: Child, period: Period | None, bundles: Sequence[Bundle]) -> bool:
    return _places(bundles, period) <= ((period or child).max_assigned or 0)


def _least_cost(bundles: Sequence[Bundle]) -> int:
    taken = Counter(bundle.chain for bundle in bundles for _child in bundle.children)
    return sum(
        chain.price_fixed + chain.price_child * max(count, chain.fewest) for chain, count in taken.items()
    )
