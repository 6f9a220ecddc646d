"""A plan as the rules read it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

from apps.engine.plans import Rows
from apps.engine.rules import Arrangement, Assignments
from apps.holiday.solver.inputs.problem import Child, Occurrence, Problem

IN_ORDER_OF_TIME = attrgetter("begin", "end", "id")


@dataclass(frozen=True)
class Plan(Arrangement):
    rows: Rows
    timetables: Mapping[Child, Sequence[Occurrence]]
    """The places of each child who has any, in order of time."""
    groups: Mapping[Occurrence, Sequence[Child]]
    """The children of each occurrence that runs."""

    @property
    def places(self) -> Iterator[tuple[Child, Occurrence]]:
        return ((child, occurrence) for child, own in self.timetables.items() for occurrence in own)

    @cached_property
    def assignments(self) -> Assignments:
        return dict.fromkeys(self.places, 1)

    @cached_property
    def cost(self) -> int:
        """What the providers are paid, in coins."""
        return sum(map(self.cost_of, self.groups))

    def plus(self, problem: Problem, added: Assignments) -> Plan:
        return arrange(problem, self.rows | {(child.id, occurrence.id) for child, occurrence in added})

    def has(self, child: Child, occurrence: Occurrence) -> bool:
        return occurrence in self.timetable(child)

    def timetable(self, child: Child) -> Sequence[Occurrence]:
        return self.timetables.get(child, ())

    def taken(self, occurrence: Occurrence) -> int:
        return len(self.groups.get(occurrence, ()))

    def cost_of(self, occurrence: Occurrence) -> int:
        taken, activity = self.taken(occurrence), occurrence.activity
        return activity.price_fixed + taken * activity.price_child if taken else 0

    def share_of(self, child: Child) -> int:
        """What the child's places cost, in coins."""
        return sum(occurrence.activity.share for occurrence in self.timetable(child))


def arrange(problem: Problem, rows: Rows) -> Plan:
    """Sorts rows into timetables and groups. Rows of a child or occurrence that is gone are passed over."""
    timetables, groups = defaultdict(list), defaultdict(list)
    for child_id, occurrence_id in rows:
        child, occurrence = problem.children.get(child_id), problem.occurrences.get(occurrence_id)
        if child and occurrence:
            timetables[child].append(occurrence)
            groups[occurrence].append(child)
    for own in timetables.values():
        own.sort(key=IN_ORDER_OF_TIME)
    return Plan(rows, dict(timetables), dict(groups))
