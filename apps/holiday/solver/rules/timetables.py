"""The rules that limit which places one child can have together."""

from __future__ import annotations

from abc import abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations
from operator import attrgetter
from typing import TYPE_CHECKING, TypeAlias

from apps.engine.conflicts import Requirement
from apps.engine.rules import Assignments, Finding, Rule, new_findings
from apps.holiday.solver.inputs.problem import Chain, Child, Occurrence, Period, Problem, refs_of
from apps.holiday.solver.rules.bundles import Bundle
from apps.holiday.solver.rules.plan import IN_ORDER_OF_TIME, Plan
from apps.sheets.values.dates import as_end
from apps.text import Ref, Text, _, ngettext

if TYPE_CHECKING:
    from apps.holiday.solver.rules.model import Model


Hindrance: TypeAlias = tuple[Text, list[Occurrence]]
"""Why a child cannot have something, with those of their places that are the cause."""


class TimetableRule(Rule[Problem, Plan, "Model"]):
    """A rule that each child's timetable keeps or breaks by itself, and that fewer places never break."""

    @abstractmethod
    def check(self, problem: Problem, child: Child, timetable: Sequence[Occurrence]) -> Iterator[Finding]:
        """What is wrong with a timetable, which is in order of time."""

    @abstractmethod
    def hindrances(self, child: Child, chain: Chain, others: Sequence[Occurrence]) -> Iterator[Hindrance]:
        """What keeps a child with these other places from a chain."""

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        spared = problem.spared.get(self.key)
        for child, timetable in plan.timetables.items():
            counted = (
                [each for each in timetable if (child.id, each.id) not in spared] if spared else timetable
            )
            yield from self.check(problem, child, counted)

    def counted(self, model: Model, child: Child) -> dict[Bundle, int]:
        """The variables of the child's bundles, less those that an exception spares."""
        own = model.of_child(child)
        if not (spared := model.problem.spared.get(self.key)):
            return own
        return {
            bundle: variable
            for bundle, variable in own.items()
            if spared.isdisjoint((child.id, each.id) for each in bundle.chain.occurrences)
        }

    def broken_by(self, problem: Problem, plan: Plan, added: Assignments) -> Iterator[Finding]:
        for child in dict.fromkeys(child for child, _occurrence in added):
            before = plan.timetable(child)
            after = sorted({*before, *(each for who, each in added if who is child)}, key=IN_ORDER_OF_TIME)
            yield from new_findings(self.check(problem, child, before), self.check(problem, child, after))


class Overlap(TimetableRule):
    key = "overlap"
    label = _("No child is in two places at once")
    in_heuristics = True

    def encode(self, problem: Problem, model: Model) -> None:
        for child in model.children:
            variables = {
                occurrence: variable
                for bundle, variable in self.counted(model, child).items()
                for occurrence in bundle.chain.occurrences
            }
            for clique in _cliques(variables):
                counts = Counter(variables[occurrence] for occurrence in clique)
                model.limit(counts, 1, partial(self._requirement, child, clique))

    def check(self, problem: Problem, child: Child, timetable: Sequence[Occurrence]) -> Iterator[Finding]:
        for position, first in enumerate(timetable, 1):
            for second in timetable[position:]:
                if second.begin >= first.free_at:
                    break
                who = {"child": child.ref, "first": first.ref, "second": second.ref}
                yield Finding(
                    _("{child} cannot be at both {first} and {second}: they overlap.", **who)
                    if second.begin < first.end
                    else _("{child} has too little time to get from {first} to {second}.", **who)
                )

    def hindrances(self, child: Child, chain: Chain, others: Sequence[Occurrence]) -> Iterator[Hindrance]:
        days = chain.occurrences
        if len(days) > 1 and any(first.clashes(second) for first, second in combinations(days, 2)):
            yield _("{days} belong together, but are too close in time.", days=refs_of(days)), []
        for other in others:
            who = {"child": child.ref, "other": other.ref}
            if any(each.begin < other.end and other.begin < each.end for each in days):
                yield _("{child} has {other} at the same time.", **who), [other]
            elif any(map(other.clashes, days)):
                yield _("{child} has {other}, with too little time to travel.", **who), [other]

    def _requirement(self, child: Child, clique: Sequence[Occurrence]) -> Requirement:
        message = _(
            "{child} has time for only one of {occurrences}.", child=child.ref, occurrences=refs_of(clique)
        )
        return Requirement(self.key, message)


def _cliques(occurrences: Iterable[Occurrence]) -> Iterator[list[Occurrence]]:
    """The largest sets of occurrences that are all under way at one moment."""
    under_way: list[Occurrence] = []
    for occurrence in sorted(occurrences, key=attrgetter("begin")):
        still = [other for other in under_way if other.free_at > occurrence.begin]
        if len(still) < len(under_way):
            yield under_way
        under_way = [*still, occurrence]
    yield under_way


class MostPlaces(TimetableRule):
    """A child has no more places than each period allows, nor more than their own limit."""

    key = "max_assigned"
    label = _("No child has more places than allowed")
    in_heuristics = True

    def encode(self, problem: Problem, model: Model) -> None:
        for child in model.children:
            counts: dict[Period | None, dict[int, int]] = defaultdict(dict)
            for bundle, variable in self.counted(model, child).items():
                for occurrence in bundle.chain.occurrences:
                    for period in (None, *occurrence.periods):
                        counts[period][variable] = counts[period].get(variable, 0) + 1
            for period, within in counts.items():
                if (most := (period or child).max_assigned) is not None:
                    model.limit(within, most, partial(self._requirement, child, period))

    def check(self, problem: Problem, child: Child, timetable: Sequence[Occurrence]) -> Iterator[Finding]:
        for period, count in self.exceeded(child, timetable):
            most, limit = (period or child).max_assigned or 0, self.limit(child, period)
            yield Finding(_("{limit} The plan has {count}.", limit=limit, count=count), count - most)

    def hindrances(self, child: Child, chain: Chain, others: Sequence[Occurrence]) -> Iterator[Hindrance]:
        for period, _count in self.exceeded(child, [*others, *chain.occurrences]):
            if period is None or any(period in each.periods for each in chain.occurrences):
                within = [other for other in others if period is None or period in other.periods]
                yield self.limit(child, period), within

    @staticmethod
    def exceeded(child: Child, timetable: Sequence[Occurrence]) -> Iterator[tuple[Period | None, int]]:
        """Yields each period whose limit a timetable passes, with its count. None is the child's limit."""
        tight = [
            period for each in timetable for period in each.periods if period.max_assigned < len(timetable)
        ]
        for period in dict.fromkeys(tight):
            if (count := tight.count(period)) > period.max_assigned:
                yield period, count
        if child.max_assigned is not None and len(timetable) > child.max_assigned:
            yield None, len(timetable)

    @staticmethod
    def limit(child: Child, period: Period | None) -> Text:
        if period is None:
            return ngettext(
                "{child} takes at most {count} place in all.",
                "{child} takes at most {count} places in all.",
                child.max_assigned or 0,
                child=child.ref,
            )
        return ngettext(
            "{child} can have at most {count} place from {begin} to {end}.",
            "{child} can have at most {count} places from {begin} to {end}.",
            period.max_assigned,
            child=child.ref,
            begin=period.begin,
            end=as_end(period.end),
        )

    def _requirement(self, child: Child, period: Period | None) -> Requirement:
        return Requirement(self.key, self.limit(child, period))


class Similarity(TimetableRule):
    key = "similarity"
    label = _("No child has two similar activities")
    in_heuristics = True

    def encode(self, problem: Problem, model: Model) -> None:
        for child in model.children:
            variables = {bundle.chain: variable for bundle, variable in self.counted(model, child).items()}
            for alike in self._alike(variables):
                counts = {variables[chain]: 1 for chain in alike}
                model.limit(counts, 1, partial(self._requirement, child, alike))

    def check(self, problem: Problem, child: Child, timetable: Sequence[Occurrence]) -> Iterator[Finding]:
        groups: dict[str | Ref, dict[Chain, Occurrence]] = defaultdict(dict)
        for occurrence in timetable:
            groups[occurrence.activity.group].setdefault(problem.chain_of[occurrence], occurrence)
        for alike in groups.values():
            if len(alike) > 1:
                yield Finding(self._message(child, alike.values()), len(alike) - 1)

    def hindrances(self, child: Child, chain: Chain, others: Sequence[Occurrence]) -> Iterator[Hindrance]:
        for other in others:
            if other.activity.group in chain.groups:
                who = {"child": child.ref, "other": other.ref}
                yield _("{child} has {other}, and gets only one of that kind.", **who), [other]

    @staticmethod
    def _alike(chains: Iterable[Chain]) -> list[list[Chain]]:
        groups = defaultdict(list)
        for chain in chains:
            for group in chain.groups:
                groups[group].append(chain)
        return [alike for alike in groups.values() if len(alike) > 1]

    def _requirement(self, child: Child, alike: Iterable[Chain]) -> Requirement:
        return Requirement(self.key, self._message(child, (chain.occurrences[0] for chain in alike)))

    @staticmethod
    def _message(child: Child, alike: Iterable[Occurrence]) -> Text:
        return _(
            "{child} can have only one of {alike}: they are similar.", child=child.ref, alike=refs_of(alike)
        )
