"""Pupils who must be together form chains, and rules that contradict each other show along them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Generic, TypeVar

from apps.sheets.dataset import Dataset, Fault, Row
from apps.text import Ref, Text, _

T = TypeVar("T")


class Links(Generic[T]):
    """Things joined in pairs, and what is joined through others.

    networkx is slow to import, so it is loaded on first use.
    """

    def __init__(self, pairs: Iterable[tuple[T, T]]) -> None:
        import networkx

        self._graph: networkx.Graph[T] = networkx.Graph()
        self._graph.add_edges_from(pairs)

    def reach(self, start: T) -> tuple[T, ...]:
        """Everything joined to `start`, nearest first."""
        import networkx

        if start not in self._graph:
            return (start,)
        return tuple(networkx.single_source_shortest_path_length(self._graph, start))

    def path(self, start: T, end: T) -> list[T]:
        """The shortest chain from one to the other, which is empty if there is none."""
        import networkx

        try:
            return networkx.shortest_path(self._graph, start, end)
        except (networkx.NodeNotFound, networkx.NetworkXNoPath):
            return []

    def clusters(self, things: Iterable[T]) -> list[tuple[T, ...]]:
        """The groups of joined things, in the order in which `things` first names one of each."""
        seen: set[T] = set()
        found = []
        for thing in things:
            if thing not in seen:
                found.append(self.reach(thing))
                seen.update(found[-1])
        return found


def describe(rule: str, pupil: str, other: str | None, classes: Iterable[str] = ()) -> Text:
    """One row of `rules` as a clause."""
    first, second = Ref("students", pupil), Ref("students", other or "")
    listed = tuple(Ref("classes", each) for each in classes)
    return {
        "together": _("{pupil} with {other}", pupil=first, other=second),
        "apart": _("{pupil} apart from {other}", pupil=first, other=second),
        "in": _("{pupil} only in {classes}", pupil=first, classes=listed),
        "not_in": _("{pupil} not in {classes}", pupil=first, classes=listed),
    }[rule]


def describe_row(row: Row) -> Text:
    return describe(row["rule"], row["student"], row["other"], row["classes"])


def contradictions(dataset: Dataset) -> Iterator[Fault]:
    """Rules that no placement could keep, each reported on the last row of its chain."""
    rules = _Rules(dataset)
    for chain in (*rules.leaving_no_class(), *rules.joining_those_kept_apart()):
        distinct = {id(row): row for row in chain}
        last = next(row for row in reversed(dataset["rules"]) if id(row) in distinct)
        clauses = tuple(map(describe_row, distinct.values()))
        yield last.fault("rule", _("These rules contradict each other: {chain}.", chain=clauses))


class _Rules:
    """Finds chains of rows that contradict each other. No row of a chain can be spared."""

    def __init__(self, dataset: Dataset) -> None:
        self._classes = {row["id"] for row in dataset["classes"]}
        self._apart = [row for row in dataset["rules"] if row["rule"] == "apart"]
        together = [row for row in dataset["rules"] if row["rule"] == "together"]
        self._together = {frozenset((row["student"], row["other"])): row for row in together}
        self._links = Links((row["student"], row["other"]) for row in together)
        self._limits: defaultdict[str, list[Row]] = defaultdict(list)
        for row in dataset["rules"]:
            if row["rule"] in ("in", "not_in") and self._classes:
                self._limits[row["student"]].append(row)

    def leaving_no_class(self) -> Iterator[list[Row]]:
        for first, *_others in self._links.clusters(list(self._limits)):
            if not self._open(self._limits_on(first)):
                needed = self._fewest(self._limits_on(first))
                yield self._traced(needed[0]["student"], needed)

    def joining_those_kept_apart(self) -> Iterator[list[Row]]:
        for row in self._apart:
            pair = (row["student"], row["other"])
            left = [self._open(self._limits_on(pupil)) for pupil in pair]
            if chain := self._steps(*pair):
                yield [*chain, row]
            elif left[0] == left[1] and len(left[0]) == 1 < len(self._classes):
                first, second = (self._traced(each, self._fewest(self._limits_on(each))) for each in pair)
                yield [*first, *second, row]

    def _steps(self, first: str, second: str) -> list[Row]:
        return [self._together[frozenset(pair)] for pair in pairwise(self._links.path(first, second))]

    def _traced(self, pupil: str, limits: Sequence[Row]) -> list[Row]:
        """The limits, each after the rules by which it reaches this pupil."""
        return [each for row in limits for each in (*self._steps(pupil, row["student"]), row)]

    def _limits_on(self, pupil: str) -> list[Row]:
        return [row for each in self._links.reach(pupil) for row in self._limits.get(each, ())]

    def _open(self, limits: Sequence[Row]) -> set[str]:
        return {
            c for c in self._classes if all((c in row["classes"]) == (row["rule"] == "in") for row in limits)
        }

    def _fewest(self, limits: list[Row]) -> list[Row]:
        """Those of the limits that are needed to close the same classes."""
        left = self._open(limits)
        for spared in list(limits):
            if self._open(others := [row for row in limits if row is not spared]) == left:
                limits = others
        return limits
