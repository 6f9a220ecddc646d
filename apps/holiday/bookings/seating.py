"""The live bookings under the round's rules: who may take a seat, and whose turn it is."""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Sequence
from functools import cached_property

from apps.engine.plans import Rows
from apps.engine.rules import would_break
from apps.holiday.catalogue.season import clock, season_of
from apps.holiday.problems import bar, published_problem
from apps.holiday.solver.explain import reasons
from apps.holiday.solver.inputs.problem import Chain, Child
from apps.holiday.solver.rules.bundles import Bundle, bundle_of
from apps.holiday.solver.rules.constraints import GroupSize
from apps.holiday.solver.rules.plan import Plan, arrange
from apps.rounds.bookings.selectors import confirmed_bookings, live_bookings
from apps.rounds.models import Booking, Round, Waiver
from apps.text import Text, _


class Seating:
    """Children and chains are the solver's. A seat that is held for an offer counts as taken."""

    def __init__(self, round: Round, *, with_offers: bool = True) -> None:
        self.round, self.problem = round, published_problem(round)
        self.season, self.now = season_of(round), clock(round)
        bookings = live_bookings(round) if with_offers else confirmed_bookings(round)
        self.plan: Plan = arrange(self.problem, frozenset(bookings.values_list("subject", "target")))

    def note(self, bundle: Bundle) -> None:
        """Takes in places that have just been booked."""
        self.plan = arrange(self.problem, self.plan.rows | bundle.rows)

    def free(self, chain: Chain) -> int:
        return max(0, min(each.activity.max_children - self.plan.taken(each) for each in chain.occurrences))

    def has(self, child: Child, chain: Chain) -> bool:
        return any(self.plan.has(child, each) for each in chain.occurrences)

    def party(self, child: Child, chain: Chain) -> Bundle:
        """The child with the companions who must come along: not those who have it or gave it up."""
        first = chain.occurrences[0]
        members = (
            each
            for each in bundle_of(self.problem, child, first).children
            if each is child or not (self.has(each, chain) or (each.id, first.id) in self._withdrawn)
        )
        return Bundle(chain, tuple(members))

    def objection(self, party: Bundle, own: Collection[str] = (), *, is_offered: bool = False) -> Text | None:
        """Why the party could not go even if there were seats. Details are given for `own` children only."""
        chain = party.chain
        if min(each.begin for each in chain.occurrences) <= self.now:
            return _("It has already begun.")
        for child in sorted(party.children, key=lambda each: each.id not in own):
            if reason := bar(self.problem, child, chain) or self._clash(child, chain):
                return reason if child.id in own else _("A friend who would come along cannot go.")
        if not is_offered and party.rows & self._kept_out:
            return _("The organisers did not give this place.")
        if not (is_offered or self.plan.taken(chain.occurrences[0])):
            for finding in GroupSize().findings(self.problem, arrange(self.problem, party.rows)):
                return finding.message if len(party.children) > chain.seats else _("It does not take place.")
        refusal = reasons.against(self.problem, self.plan, party.places, own)
        return refusal.message if refusal else None

    def queue(self, chain: Chain) -> Sequence[Bundle]:
        """Those who wished for it and could go: fewest places first, then by rank, then by lot."""
        wishers = {
            child
            for child in self.problem.children.values()
            if chain.occurrences[0] in child.wishes
            and all(each in child.wishes for each in chain.occurrences)
            and not self.has(child, chain)
        }
        parties = {self.party(child, chain) for child in wishers}
        waiting = [each for each in parties if wishers.issuperset(each.children) and not self.objection(each)]
        return sorted(waiting, key=self._turn)

    def next_in_line(self, chain: Chain) -> list[Bundle]:
        """Those whom the free seats are due to. A party that does not fit beside them lets others pass."""
        left = self.free(chain)
        due: list[Bundle] = []
        for party in self.queue(chain) if left else ():
            if len(party.children) > left:
                continue
            places = [place for each in (*due, party) for place in each.places]
            if not reasons.against(self.problem, self.plan, places):
                due.append(party)
                left -= len(party.children)
        return due

    def has_room(self, party: Bundle) -> bool:
        """Whether there are seats that are due to this party, or to nobody."""
        due = self.next_in_line(party.chain)
        others = sum(len(each.children) for each in due if each != party)
        return len(party.children) <= self.free(party.chain) - others

    @cached_property
    def _withdrawn(self) -> set[tuple[str, str]]:
        return set(Booking.objects.filter(round=self.round, withdrawn=True).values_list("subject", "target"))

    @cached_property
    def _kept_out(self) -> Rows:
        """What staff have taken away by hand goes to nobody by the waiting list either."""
        exceptions = (each.value for each in Waiver.objects.filter(round=self.round))
        return frozenset(row for each in exceptions if not each.breaks for row in each.move.removed)

    def _clash(self, child: Child, chain: Chain) -> Text | None:
        """What the chain would break in the child's timetable, apart from what staff have let pass."""
        added = dict.fromkeys(Bundle(chain, (child,)).places, 1)
        broken = would_break(reasons.timetable_rules(self.problem), self.problem, self.plan, added)
        return next((finding.message for _rule, finding in broken), None)

    def _turn(self, party: Bundle) -> tuple[int, int, bytes]:
        first = party.chain.occurrences[0]
        lot = f"{self.season.token} {first.id} {party.children[0].id}"
        return (
            min(len(self.plan.timetable(child)) for child in party.children),
            min(child.wishes[first].rank for child in party.children),
            hashlib.sha256(lot.encode()).digest(),
        )
