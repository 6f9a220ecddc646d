"""Applies a plan's own changes to today's bookings, and finds where the two collide.

A *slot* is what a plan has at most one row for, such as a pupil, or a child in an occurrence. Where the plan
and today's bookings differ in a slot, the plan has its way if it changed that slot itself. Otherwise the
bookings stay.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from apps.edits.authors import hashed
from apps.engine.plans import Move, PlanRow, Rows
from apps.engine.rules import Finding
from apps.rounds.bookings.selectors import booked_rows
from apps.rounds.lines import encode
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.publishing.history import History
from apps.rounds.tables.promises import bookable
from apps.sheets.naming import shown
from apps.text import Text, _

PLAN, BOOKINGS, BOTH = "plan", "bookings", "both"
"""What staff can choose for a collision. `BOTH` applies the plan's changes and undoes none of the others."""
CHOICES = PLAN, BOOKINGS, BOTH

Slot = PlanRow


@dataclass(frozen=True)
class Collision:
    key: str
    """It stays the same for as long as both sides do."""
    reason: Text
    move: Move
    """From what the bookings have to what the plan has."""
    own: Move
    """The part of that which the plan changed itself."""
    choice: str | None


@dataclass(eq=False)
class _Group:
    """Slots that stand or fall together."""

    reason: Text
    slots: set[Slot]


class Merge:
    """Until somebody has chosen, a collision leaves the bookings as they are."""

    def __init__(self, plan: OpenPlan, choices: Mapping[str, str] | None = None) -> None:
        self.plan, self.history, self.booked = plan, History(plan), booked_rows(plan.store)
        self._planned = self._by_slot(bookable(plan.store.round, plan.rows))
        self._now, self._began = self._by_slot(self.booked), self._by_slot(self.history.began_from)
        slots = self._planned.keys() | self._now.keys()
        self._differing = {slot for slot in slots if self._planned.get(slot) != self._now.get(slot)}
        self._own = {slot for slot in self._differing if self._planned.get(slot) != self._began.get(slot)}
        self._group_of: dict[Slot, _Group] = {}
        if self.history.first_publication:
            self._find_contested()
            self._find_breaches()
        self.collisions: list[Collision] = []
        taken = self._own - self._group_of.keys()
        for group in dict.fromkeys(self._group_of[slot] for slot in sorted(self._group_of)):
            collision = self._collision(group, plan.plan.choices if choices is None else choices)
            self.collisions.append(collision)
            taken |= {PLAN: group.slots, BOTH: group.slots & self._own}.get(collision.choice or "", set())
        self.rows: Rows = self._move(taken).apply(self.booked)
        """The live bookings as they would be."""

    @property
    def undecided(self) -> list[Collision]:
        return [each for each in self.collisions if each.choice is None]

    @property
    def kept(self) -> Move:
        """What has happened meanwhile, and stays although the plan does not have it."""
        move = self._move(self._differing - self._own - self._group_of.keys())
        return Move(move.added, move.removed)

    def _find_contested(self) -> None:
        """The plan's changes that would undo something of which it cannot have known."""
        accepted, unseen = map(self._by_slot, (self.history.accepted, self.history.booked_unseen))
        for slot in sorted(self._own):
            who = shown(self.plan.planner.plan_table.columns[0].cell, slot[0])
            if self._now.get(slot) != self._began.get(slot) or slot in accepted:
                self._join(_("{who}: the plan changes what has been changed meanwhile.", who=who), {slot})
            elif slot in self._withdrawn:
                self._join(_("{who}: the plan books what was given up.", who=who), {slot})
            elif slot in unseen:
                self._join(_("{who}: the plan lacks what was booked after publication.", who=who), {slot})

    def _find_breaches(self) -> None:
        """Grows the groups until following the plan in all of them, or in none, breaks nothing anew."""
        undoable = self._differing - (self._withdrawn - self._own)
        grouped = None
        while grouped != len(self._group_of):
            grouped = len(self._group_of)
            self._join_breaches(self._own | self._group_of.keys(), among=undoable)
            self._join_breaches(self._own - self._group_of.keys(), among=self._own)

    def _join_breaches(self, taken: set[Slot], among: set[Slot]) -> None:
        for finding in self._new_breaches(self._move(taken).apply(self.booked)):
            named = {ref.id for ref in finding.subjects}
            shared = {slot: len(named & self._cells_in(slot)) for slot in among}
            most = max(shared.values(), default=0)
            if most or not named:
                reason = _("Together they would break a rule: {breach}", breach=finding.message)
                self._join(reason, {slot for slot, count in shared.items() if count == most})

    def _new_breaches(self, rows: Rows) -> Iterator[Finding]:
        if rows in (self.booked, self.plan.rows):
            return
        for rule, findings in self.plan.with_rows(rows).evaluation.broken.items():
            yield from (e for e in findings if e.amount > self._known_breaches.get((rule, e.subjects), 0))

    @cached_property
    def _known_breaches(self) -> dict[object, float]:
        """How badly either side alone breaks each rule, for the rows that a finding names."""
        known: dict[object, float] = {}
        for side in (self.plan, self.plan.with_rows(self.booked)):
            for rule, findings in side.evaluation.broken.items():
                for each in findings:
                    known[rule, each.subjects] = max(float(each.amount), known.get((rule, each.subjects), 0))
        return known

    def _join(self, reason: Text, slots: set[Slot]) -> None:
        """With all of the plan's changes for the same subjects, so that nobody is left with half a move."""
        slots = slots.union(*(self._own_by_subject[slot[0]] for slot in slots & self._own))
        earlier = [self._group_of[slot] for slot in sorted(slots) if slot in self._group_of]
        group = _Group(
            earlier[0].reason if earlier else reason, slots.union(*{e: e.slots for e in earlier}.values())
        )
        self._group_of |= dict.fromkeys(group.slots, group)

    def _collision(self, group: _Group, choices: Mapping[str, str]) -> Collision:
        move, table = self._move(group.slots), self.plan.planner.plan_table
        key = hashed(*(sorted(encode(table, row) for row in rows) for rows in (move.removed, move.added)))
        return Collision(key, group.reason, move, self._move(group.slots & self._own), choices.get(key))

    @cached_property
    def _withdrawn(self) -> set[Slot]:
        return set(self._by_slot(self.history.withdrawn - self.booked))

    @cached_property
    def _own_by_subject(self) -> dict[object, set[Slot]]:
        found = defaultdict(set)
        for slot in self._own:
            found[slot[0]].add(slot)
        return found

    def _cells_in(self, slot: Slot) -> set[object]:
        return {cell for side in (self._planned, self._now) for row in side.get(slot, ()) for cell in row}

    def _move(self, slots: set[Slot]) -> Move:
        now, planned = (
            frozenset(row for slot in slots for row in side.get(slot, ()))
            for side in (self._now, self._planned)
        )
        return Move.between(now, planned)

    def _by_slot(self, rows: Iterable[PlanRow]) -> dict[Slot, set[PlanRow]]:
        found = defaultdict(set)
        for row in rows:
            found[self.plan.planner.desk.key_of(row)].add(row)
        return dict(found)
