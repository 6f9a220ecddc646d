"""Places that are only ever given together: a whole chain, to all the companions on its days."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from apps.engine.plans import Rows
from apps.engine.units import total
from apps.holiday.solver.inputs.problem import Chain, Child, Occurrence, Problem


class Bundle(NamedTuple):
    chain: Chain
    children: tuple[Child, ...]

    @property
    def places(self) -> list[tuple[Child, Occurrence]]:
        return [(child, occurrence) for child in self.children for occurrence in self.chain.occurrences]

    @property
    def points(self) -> int | Fraction:
        """What a bundle is worth, if all its places were wished for."""
        return total(child.wishes[each].points for child in self.children for each in self.chain.occurrences)

    @property
    def rows(self) -> Rows:
        return rows_of([self])


def bundle_of(problem: Problem, child: Child, occurrence: Occurrence) -> Bundle:
    """All that must be given for the child to have this place."""
    chain = problem.chain_of[occurrence]
    if child not in problem.companions:
        return Bundle(chain, (child,))
    days = {None, *(each.day for each in chain.occurrences)}
    group = [child]
    for member in group:
        for companion, day in problem.companions[member]:
            if day in days and companion not in group:
                group.append(companion)
    # The order only makes equal groups compare as equal.
    return Bundle(chain, tuple(sorted(group, key=lambda member: member.id)))


def bundles_of(problem: Problem, child: Child) -> list[Bundle]:
    """The bundles that hold the child's wishes, each once."""
    return list(dict.fromkeys(bundle_of(problem, child, occurrence) for occurrence in child.wishes))


def bundles_in(problem: Problem, rows: Rows) -> list[Bundle]:
    """The bundles that hold any of the places, each once."""
    return list(dict.fromkeys(bundle_of(problem, *place) for place in problem.places(rows)))


@lru_cache(maxsize=1)
def pinned_bundles(problem: Problem) -> Sequence[Bundle]:
    return bundles_in(problem, problem.pins)


def rows_of(bundles: Iterable[Bundle]) -> Rows:
    return frozenset(
        (child.id, occurrence.id)
        for chain, children in bundles
        for child in children
        for occurrence in chain.occurrences
    )
