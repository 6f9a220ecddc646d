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
from apps.rounds.bookings.selectors import booked_rows, bookings_at, live_bookings, rows_of_bookings
from apps.rounds.lines import encode, existing
from apps.rounds.models import Booking, Edit, Publication
from apps.rounds.names import shown
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.tables.promises import bookable
from apps.text import Text, _

PLAN, BOOKINGS = "plan", "bookings"
"""The two sides, one of which staff choose for each collision."""

Slot = PlanRow


@dataclass(frozen=True)
class Collision:
    key: str
    """It stays the same for as long as both sides do."""
    reason: Text
    move: Move
    """From what the bookings have to what the plan has."""
    choice: str | None


class Merge:
    """Until somebody has chosen, a collision leaves the bookings as they are."""

    def __init__(self, plan: OpenPlan, choices: Mapping[str, str] | None = None) -> None:
        self.plan, self._round = plan, plan.store.round
        self._choices = plan.plan.choices if choices is None else choices
        self.booked = booked_rows(plan.store)
        self.collisions: list[Collision] = []
        self._planned, self._now = self._by_slot(bookable(self._round, plan.rows)), self._by_slot(self.booked)
        self._began = self._by_slot(self._rows_at_the_beginning())
        slots = self._planned.keys() | self._now.keys()
        self._undecided = {slot for slot in slots if self._planned.get(slot) != self._now.get(slot)}
        self._own = {slot for slot in self._undecided if self._planned.get(slot) != self._began.get(slot)}
        self._taken = set(self._own)
        if self._first_publication:
            self._decide_slots()
            self._decide_breaches()

    @property
    def rows(self) -> Rows:
        """The live bookings as they would be."""
        return self._move(self._taken).apply(self.booked)

    @property
    def undecided(self) -> list[Collision]:
        return [each for each in self.collisions if each.choice is None]

    @property
    def kept(self) -> Move:
        """What has happened meanwhile, and stays although the plan does not have it."""
        move = self._move(self._undecided - self._own)
        return Move(move.added, move.removed)

    @property
    def replaces_a_stranger(self) -> bool:
        """Whether it changes bookings although it was made before there were any."""
        first = self._first_publication
        return first is not None and self.plan.plan.began_at < first.at and self.rows != self.booked

    @cached_property
    def _first_publication(self) -> Publication | None:
        return Publication.objects.filter(round=self._round).defer("snapshot").order_by("number").first()

    def _rows_at_the_beginning(self) -> Rows:
        """A plan from before the first version is its rival. An offer counts only if the plan has it."""
        if self._first_publication is None:
            return frozenset()
        moment = max(self.plan.plan.began_at, self._first_publication.at)
        then = bookings_at(self._round, moment)
        confirmed = rows_of_bookings(self._round, then.filter(confirmed_at__lte=moment))
        offered = rows_of_bookings(self._round, then.exclude(confirmed_at__lte=moment))
        return existing(self.plan.store, confirmed | (offered & self.plan.rows))

    def _decide_slots(self) -> None:
        """The plan's changes that would undo something of which it cannot have known."""
        subject_cell = self.plan.planner.plan_table.columns[0].cell
        for slot in sorted(self._own):
            who = shown(subject_cell, slot[0])
            if slot not in self._undecided:
                continue
            if self._now.get(slot) != self._began.get(slot):
                self._decide(_("{who}: the plan changes what has been changed meanwhile.", who=who), {slot})
            elif slot in self._withdrawn:
                self._decide(_("{who}: the plan books what was given up.", who=who), {slot})
            elif slot in self._booked_unseen:
                self._decide(_("{who}: the plan lacks what was booked after publication.", who=who), {slot})

    def _decide_breaches(self) -> None:
        """What breaks a rule only together. A choice may bring in another breach, so this goes in turns."""
        decided = None
        while decided != len(self.collisions) and self.rows not in (self.booked, self.plan.rows):
            decided = len(self.collisions)
            for finding in list(self._new_breaches()):
                named = {ref.id for ref in finding.subjects}
                slots = self._undecided - (self._withdrawn - self._own)
                involved = {slot for slot in slots if not named or named & self._cells_in(slot)}
                if involved:
                    reason = _("Together they would break a rule: {breach}", breach=finding.message)
                    self._decide(reason, involved)

    def _new_breaches(self) -> Iterator[Finding]:
        for rule, findings in self.plan.with_rows(self.rows).evaluation.broken.items():
            for each in findings:
                if each.amount > self._known_breaches.get((rule, each.subjects), 0):
                    yield each

    @cached_property
    def _known_breaches(self) -> dict[object, float]:
        """How badly either side alone breaks each rule, for the rows that a finding names."""
        known: dict[object, float] = {}
        for side in (self.plan, self.plan.with_rows(self.booked)):
            for rule, findings in side.evaluation.broken.items():
                for each in findings:
                    known[rule, each.subjects] = max(float(each.amount), known.get((rule, each.subjects), 0))
        return known

    def _decide(self, reason: Text, slots: set[Slot]) -> None:
        """The plan's changes for one subject stand or fall together, so that nobody has half a move."""
        subjects = {slot[0] for slot in slots & self._own}
        slots = slots | {slot for slot in self._own & self._undecided if slot[0] in subjects}
        move, table = self._move(slots), self.plan.planner.plan_table
        key = hashed(*(sorted(encode(table, row) for row in rows) for rows in (move.removed, move.added)))
        self.collisions.append(Collision(key, reason, move, self._choices.get(key)))
        self._undecided -= slots
        self._taken = self._taken | slots if self._choices.get(key) == PLAN else self._taken - slots

    @cached_property
    def _withdrawn(self) -> set[Slot]:
        given_up = rows_of_bookings(self._round, Booking.objects.filter(round=self._round, withdrawn=True))
        return set(self._by_slot(given_up - self.booked))

    @cached_property
    def _booked_unseen(self) -> set[Slot]:
        """A run knew of the bookings at its start. An uploaded file may be older than any of them."""
        if self.plan.plan.run_id:
            return set()
        own = rows_of_bookings(self._round, live_bookings(self._round).filter(publication=None))
        edits = Edit.objects.filter(plan=self.plan.plan, undone=False)
        return set(self._by_slot(own.difference(*(edit.move.removed for edit in edits))))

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
