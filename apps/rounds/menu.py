"""A round's menu: the steps of the work, each with its pages and tables as tabs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.urls import reverse

from apps.rounds.kinds import Link, Stage
from apps.rounds.permissions import Access
from apps.rounds.selectors import row_counts
from apps.text import Text, _


@dataclass(frozen=True)
class Menu:
    entries: Sequence[Link]
    entry: Link | None
    """The step that the page belongs to."""
    tabs: Sequence[Link]
    """The pages of that step."""
    tab: Link | None


def menu_of(access: Access, path: str) -> Menu:
    kind = access.round.kind
    path = path.replace(f"/{kind}/plans/", "/plans/").replace(f"/{kind}/answer/", "/answers/")
    stages = {Link(stage.value, tabs[0].href): tabs for stage, tabs in _pages(access).items() if tabs}
    within = [(entry, tab) for entry, tabs in stages.items() for tab in tabs if path.startswith(tab.href)]
    if not within:
        return Menu(list(stages), None, (), None)
    entry, tab = max(within, key=lambda pair: len(pair[1].href))
    return Menu(list(stages), entry, stages[entry], tab)


def _pages(access: Access) -> Mapping[Stage, Sequence[Link]]:
    round, kind = access.round, access.kind

    def link(label: Text, name: str, *arguments: str, count: int | None = None) -> Link:
        return Link(label, reverse(name, args=[round.pk, *arguments]), count)

    plans = [link(_("Plans"), "plans"), link(_("Compare"), "compare")]
    if not access.is_staff:
        return {Stage.PLAN: plans}
    own, counts = kind.links(round), row_counts(round)
    tables: dict[Stage, list[Link]] = {stage: [] for stage in Stage}
    for each in kind.planner.schema.tables:
        tab = link(each.label, "table", each.name, count=counts[each.name])
        tables[kind.stages.get(each.name, Stage.PREPARE)].append(tab)
    first = {
        Stage.OVERVIEW: [link(_("Overview"), "round")],
        Stage.IMPORT: [link(_("Import"), "upload")],
        Stage.PREPARE: tables.pop(Stage.PREPARE),
        Stage.COLLECT: [link(_("Answers"), "answers")] if kind.audience else [],
        Stage.GOALS: [link(_("Settings"), "settings")],
        Stage.PLAN: [*plans, link(_("Data check"), "check"), link(_("Pins and exceptions"), "pins")],
        Stage.TELL: [link(_("Outbox"), "outbox")] if kind.audience else [],
        Stage.TEAM: [link(_("Team"), "planners"), link(_("Log"), "log")],
    }
    return {stage: [*first.get(stage, ()), *own.get(stage, ()), *tables.get(stage, ())] for stage in Stage}
