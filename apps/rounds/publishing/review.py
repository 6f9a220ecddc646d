"""What an owner should know before approving a plan."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

from apps.edits.authors import hashed
from apps.engine.report.blocks import Listing
from apps.engine.review import fortunes
from apps.rounds.plans.effects import breaches, fortunes_listing, move_in_words
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.publishing.merging import Collision, Merge
from apps.text import Text, _, to_json


class Review:
    def __init__(self, plan: OpenPlan, choices: Mapping[str, str] | None = None) -> None:
        self.plan, self.merge = plan, Merge(plan, choices)

    @cached_property
    def breaches(self) -> Listing | None:
        """Of the bookings as they would be."""
        return breaches(self.plan.with_rows(self.merge.rows), _("Once published, it would break rules"))

    @property
    def warnings(self) -> list[Text]:
        found = [] if self.merge.rows else [_("This plan is empty: nobody gets anything.")]
        if self.merge.replaces_a_stranger:
            found.append(_("This plan was made before the first version was published, and replaces that."))
        return found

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
    def collisions(self) -> list[tuple[Collision, list[Text]]]:
        """Each with what following the plan would do."""
        return [(each, move_in_words(self.plan.planner, each.move)) for each in self.merge.collisions]

    @property
    def kept(self) -> list[Text]:
        return move_in_words(self.plan.planner, self.merge.kept)

    @property
    def changes(self) -> Listing | None:
        if not self.merge.booked:
            return None
        planner = self.plan.planner
        return fortunes_listing(
            planner, fortunes(planner, self.plan.problem, self.merge.booked, self.merge.rows)
        )
