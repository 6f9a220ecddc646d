"""Two plans side by side."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

from apps.engine.plans import Move, Rows
from apps.engine.report.blocks import Bars, Block, Figure, Figures, Histogram, Listing
from apps.engine.review import Effect, Fortune, fortunes
from apps.rounds.plans.effects import fortunes_listing, goals_listing
from apps.rounds.plans.selectors import OpenPlan
from apps.sheets.naming import shown
from apps.text import Text, _


class Comparison:
    """Both plans are scored by the first one's settings, since scores by different ones say nothing."""

    def __init__(self, first: OpenPlan, second: OpenPlan, *, start: tuple[Text, Rows] | None = None) -> None:
        """The changes count from the first plan, or from the named rows in `start`."""
        self.first, self.second = first, second
        self.headings = (first.plan.name, second.plan.name)
        self._start = start or (first.plan.name, first.rows)

    @cached_property
    def fortunes(self) -> list[Fortune]:
        return fortunes(self.first.planner, self.first.problem, self._start[1], self.second.rows)

    @property
    def changes(self) -> list[Block]:
        signs = Counter(each.sign for each in self.fortunes)
        figures = [
            Figure(_("Gain"), signs[1], tone="good" if signs[1] else ""),
            Figure(_("Lose"), signs[-1], tone="bad" if signs[-1] else ""),
            Figure(_("Change, but come out even"), signs[0]),
        ]
        title = _("From “{first}” to “{second}”", first=self._start[0], second=self.headings[1])
        return [Figures(title=title, figures=figures), fortunes_listing(self.first.planner, self.fortunes)]

    @property
    def scores(self) -> list[Block]:
        first, second = self.first, self.second
        after = first.planner.evaluate(first.problem, second.rows)
        effect = Effect(Move.between(first.rows, second.rows), first.evaluation, after)
        return [
            self._statements(),
            *self._settings(),
            self._figures(),
            goals_listing(first, effect, self.headings),
        ]

    @property
    def charts(self) -> list[tuple[Sequence[Block], Sequence[Block]]]:
        others = {str(block.title): block for block in _charts(self.second)}
        return [
            ([block], [others[str(block.title)]])
            for block in _charts(self.first)
            if str(block.title) in others
        ]

    def _statements(self) -> Listing:
        both = [{each.key: each.text for each in plan.statements} for plan in (self.first, self.second)]
        rows = [[own.get(key) for own in both] for key in both[0] | both[1]]
        return Listing(title=_("In plain words"), columns=self.headings, rows=rows)

    def _figures(self) -> Listing:
        others = {figure.label.template: figure.value for figure in self.second.figures}
        rows = [
            (figure.label, figure.value, others.get(figure.label.template)) for figure in self.first.figures
        ]
        return Listing(title=_("Main figures"), columns=(_("Figure"), *self.headings), rows=rows)

    def _settings(self) -> Iterator[Listing]:
        both = (self.first.inputs.settings, self.second.inputs.settings)
        rows = [
            (each.label, *(shown(each.cell, getattr(settings, each.name)) for settings in both))
            for each in self.first.planner.settings.describe()
            if getattr(both[0], each.name) != getattr(both[1], each.name)
        ]
        if rows:
            note = _("The goals below are those of “{plan}”, for both plans.", plan=self.headings[0])
            yield Listing(
                title=_("Settings that differ"), note=note, columns=(_("Setting"), *self.headings), rows=rows
            )


def _charts(plan: OpenPlan) -> Iterator[Block]:
    return (
        block for section in plan.sections for block in section.blocks if isinstance(block, Bars | Histogram)
    )
