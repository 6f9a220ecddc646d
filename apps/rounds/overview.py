"""A round's home page: a checklist while it is set up, and then how things stand and what needs somebody."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from apps.engine.report.blocks import Figure
from apps.engine.stored import figures_from_json
from apps.rounds import pages
from apps.rounds.checklist import checklist, due
from apps.rounds.models import Phase
from apps.rounds.permissions import Access, for_members
from apps.rounds.plans.outcome import outcome_of
from apps.rounds.plans.selectors import OpenPlan, foremost_plan
from apps.rounds.selectors import row_counts
from apps.rounds.store import Store
from apps.sheets.dataset import BadInput
from apps.text import _, some_of


@for_members
def overview(request: HttpRequest, access: Access) -> HttpResponse:
    round, own = access.round, _own_pages(access)
    if not access.is_staff:
        ways = [*own, *([(_("Plans"), reverse("plans", args=[round.pk]))] if access.is_reviewer else [])]
        if len(ways) == 1:
            return redirect(ways[0][1])
        return pages.render(request, access, "rounds/own.html", {"own": ways})
    if round.anonymised_at:
        figures = figures_from_json(round.summary)
        return pages.render(request, access, "rounds/anonymised.html", {"figures": figures})
    plan, counts = foremost_plan(round), row_counts(round)
    steps = checklist(round, plan)
    context: dict[str, Any] = {"own": own, "steps": steps, "is_empty": not any(counts.values())}
    if plan or round.phase != Phase.SETUP:
        steps = [] if round.why_closed else due(round, steps)
        context |= {"is_under_way": True, "due": steps, "figures": list(_figures(access, counts))}
    if plan:
        with suppress(BadInput):
            opened = OpenPlan(plan, Store(round))
            context |= {"outcome": outcome_of(opened), "plan": plan, "open": opened}
    context["next"] = next((step for step in steps if step.done is False), None)
    return pages.render(request, access, "rounds/overview.html", context)


def _own_pages(access: Access) -> list[tuple[str, str]]:
    """Where the user answers as a participant."""
    audience = access.kind.audience
    if not (audience and access.subjects):
        return []
    own = (each for each in audience.participants(access.round) if each.subject in access.subjects)
    return [(each.name, audience.page(access.round, each.subject)) for each in own]


def _figures(access: Access, counts: dict[str, int]) -> Iterator[Figure]:
    round, audience = access.round, access.kind.audience
    for table in access.kind.planner.schema.tables:
        if table.has_ids and counts[table.name]:
            yield Figure(table.label, counts[table.name])
    if audience and (subjects := {each.subject for each in audience.participants(round)}):
        answered = subjects & audience.answered(round)
        if answered or round.phase == Phase.COLLECTING:
            yield Figure(_("Have answered"), some_of(len(answered), len(subjects)), audience.label)
