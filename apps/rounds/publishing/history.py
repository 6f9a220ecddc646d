"""What a plan knew of the bookings, and what it cannot have known."""

from __future__ import annotations

from functools import cached_property

from django.db.models import QuerySet

from apps.engine.plans import Rows
from apps.rounds.bookings.selectors import bookings_at, confirmed_bookings, live_bookings, rows_of_bookings
from apps.rounds.lines import existing
from apps.rounds.models import Booking, Edit, Publication
from apps.rounds.plans.selectors import OpenPlan


class History:
    def __init__(self, plan: OpenPlan) -> None:
        self._plan, self._round = plan, plan.store.round
        versions = Publication.objects.filter(round=self._round).defer("snapshot")
        self.first_publication = first = versions.order_by("number").first()
        self.is_rival = first is not None and plan.plan.began_at < first.at
        """Whether it was made before the first version. It then counts as begun from that."""
        self._moment = first.at if first and self.is_rival else plan.plan.began_at

    @property
    def began_from(self) -> Rows:
        """An offer counts only if the plan has it, or somebody has taken it out by hand."""
        confirmed = self._rows(bookings_at(self._round, self._moment).filter(confirmed_at__lte=self._moment))
        known = self._offered & (self._plan.rows | self._removed_by_hand)
        return existing(self._plan.store, confirmed | known)

    @property
    def accepted(self) -> Rows:
        """The offers of that moment that are places by now."""
        return self._offered and self._offered & self._rows(confirmed_bookings(self._round))

    @property
    def withdrawn(self) -> Rows:
        """What its holders have given up, at any time."""
        return self._rows(Booking.objects.filter(round=self._round, withdrawn=True))

    @property
    def booked_unseen(self) -> Rows:
        """A run knew of the families' own bookings at its start. An uploaded file may be older than any."""
        if self._plan.plan.run_id:
            return frozenset()
        return self._rows(live_bookings(self._round).filter(publication=None)) - self._removed_by_hand

    @cached_property
    def _offered(self) -> Rows:
        return self._rows(bookings_at(self._round, self._moment).exclude(confirmed_at__lte=self._moment))

    @cached_property
    def _removed_by_hand(self) -> Rows:
        edits = Edit.objects.filter(plan=self._plan.plan, undone=False)
        return frozenset(row for edit in edits for row in edit.move.removed)

    def _rows(self, bookings: QuerySet[Booking]) -> Rows:
        return rows_of_bookings(self._round, bookings)
