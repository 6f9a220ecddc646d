"""What staff must still say or settle before a run."""

from __future__ import annotations

from functools import cached_property

from django.urls import reverse

from apps.engine.planner import Doubt, Inputs
from apps.rounds.kinds import Link
from apps.rounds.models import Round
from apps.rounds.runs.repairs import has_bookings
from apps.rounds.selectors import settings_of
from apps.rounds.store import Store, Stored
from apps.sheets.dataset import Dataset
from apps.text import Text, _


class Readiness:
    """It reads only the tables that are checked together, so that any page can afford it."""

    def __init__(self, round: Round) -> None:
        self.round, self._store = round, Store(round)
        self._planner = self._store.kind.planner

    @cached_property
    def questions(self) -> list[str]:
        """The names of the undecided settings that the tables do not settle. Publishing settles all."""
        if has_bookings(self.round):
            return []
        return [
            name for name in self.round.undecided if not self._planner.guesses(self._inputs)[name].certain
        ]

    @cached_property
    def doubts(self) -> list[tuple[Text, Link]]:
        """Each with the page on which it can be settled."""
        return [(doubt.message, self._link(doubt)) for doubt in self._planner.doubts(self._inputs)]

    @cached_property
    def _inputs(self) -> Inputs:
        store = self._store
        tables = [store.schema[name] for name in store.kind.checked_together]
        return Inputs(
            Dataset({table.name: [*store.rows(table)] for table in tables}), settings_of(self.round)
        )

    def _link(self, doubt: Doubt) -> Link:
        if isinstance(doubt.row, Stored):
            return Link(
                _("Open the row"), reverse("edit_row", args=[self.round.pk, doubt.table, doubt.row.pk])
            )
        return Link(_("Settings"), reverse("settings", args=[self.round.pk]))
