"""What an owner should know before approving a plan."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from apps.edits.authors import hashed
from apps.engine.plans import in_words
from apps.engine.report.blocks import Listing
from apps.engine.review import fortunes
from apps.rounds.plans.effects import breaches, fortunes_listing, move_in_words
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.publishing.merging import BOOKINGS, BOTH, PLAN, Collision, Merge
from apps.text import Sayable, Text, _, to_json


class Review:
    def __init__(self, plan: OpenPlan, choices: Mapping[str, str] | None = None) -> None:
        self.plan, self.merge = plan, Merge(plan, choices)

    @cached_property
    def breaches(self) -> Listing | None:
        """Of the bookings as they would be."""
        return breaches(self.plan.with_rows(self.merge.rows), _("Once published, it would break rules"))

    @cached_property
    def warnings(self) -> list[Sayable]:
        found: list[Sayable] = [] if self.merge.rows else [_("This plan is empty: nobody gets anything.")]
        if self.merge.history.is_rival and self.merge.rows != self.merge.booked:
            found.append(_("This plan was made before the first version was published, and replaces that."))
        store = self.plan.store
        return found + [step.text for step in store.kind.before_a_run(store.round)]

    @property
    def seen(self) -> str:
        """A short hash of each thing that is wrong, for the page to carry."""
        rows = self.breaches.rows if self.breaches else ()
        wrong = (*self.warnings, *(row[1] for row in rows if isinstance(row[1], Text)))
        return " ".join(hashed(to_json(each))[:8] for each in wrong)

    def is_settled_by(self, seen: str | None) -> bool:
        """Whether somebody who was shown the page with this `seen`, or none, knows all that they need to."""
        is_known = set(self.seen.split()) <= set((seen or "").split())
        return is_known and not self.merge.undecided

    @property
    def collisions(self) -> list[tuple[Collision, list[tuple[str, Text, Sequence[Sayable]]]]]:
        """Each with its choices: their values, their names, and what they lead to."""
        return [(each, list(self._choices(each))) for each in self.merge.collisions]

    @property
    def kept(self) -> list[Text]:
        return move_in_words(self.plan.planner, self.merge.kept)

    @property
    def changes(self) -> Listing | None:
        if not self.merge.booked or self.merge.undecided:
            return None
        planner = self.plan.planner
        return fortunes_listing(
            planner, fortunes(planner, self.plan.problem, self.merge.booked, self.merge.rows)
        )

    def _choices(self, collision: Collision) -> Iterator[tuple[str, Text, Sequence[Sayable]]]:
        planner = self.plan.planner
        staying = [in_words(planner.plan_table, row) for row in sorted(collision.move.removed)]
        left_out = _("This part of the plan is left out.")
        yield BOOKINGS, _("Keep the bookings"), [left_out, *(_("This stays: {row}", row=r) for r in staying)]
        yield PLAN, _("Follow the plan"), move_in_words(planner, collision.move)
        if collision.own and collision.own != collision.move:
            yield BOTH, _("Keep both, even if that breaks a rule"), move_in_words(planner, collision.own)
