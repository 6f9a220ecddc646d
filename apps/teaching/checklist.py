"""What a department does between the answers and approval."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from django.urls import reverse

from apps.rounds.kinds import Link, Step
from apps.rounds.models import Round
from apps.rounds.plans.selectors import OpenPlan, foremost_plan
from apps.rounds.problems import cached_problem
from apps.rounds.store import Store
from apps.sheets.dataset import BadInput
from apps.teaching import loads, summaries
from apps.teaching.models import LoadReply
from apps.teaching.selectors import waiting_claims
from apps.text import Text, _, ngettext


def claims_link(round: Round) -> Link:
    href = reverse("teaching:claims", args=[round.pk])
    return Link(_("Credits to confirm"), href, waiting_claims(round).count())


def claims_to_confirm(round: Round) -> Iterator[Step]:
    claims = claims_link(round)
    if claims.count:
        text = ngettext(
            "{count} professor has stated credits, duties, areas or absences that do not count yet.",
            "{count} professors have stated credits, duties, areas or absences that do not count yet.",
            claims.count,
        )
        yield Step("claims", _("Confirm the stated credits"), text, False, claims, is_urgent=True)


def before_a_run(round: Round) -> Iterator[Step]:
    yield from claims_to_confirm(round)
    text, possible = _balance(round)
    link = Link(_("See each area"), reverse("check", args=[round.pk]))
    yield Step(
        "balance", _("Compare credits needed and available"), text, possible, link, is_urgent=not possible
    )


def objections(round: Round) -> Iterator[Step]:
    """Those to the draft that is shown, or else to the foremost plan, until it is approved."""
    if not LoadReply.objects.filter(round=round, accepts=False).exists():
        return
    plan, count = loads.shown_plan(round) or foremost_plan(round), 0
    if plan and loads.is_undecided(plan):
        with suppress(BadInput):
            count = sum(each.status == "objected" for each in loads.loads_in(OpenPlan(plan, Store(round))))
    if plan and count:
        text = ngettext(
            "{count} professor objects to their load.", "{count} professors object to their loads.", count
        )
        link = Link(_("Loads and replies"), loads.staff_page(plan))
        yield Step("objections", _("Read the objections"), text, False, link, is_urgent=True)


def plan_notices(plan: OpenPlan) -> Iterator[Link]:
    round, href = plan.store.round, loads.staff_page(plan.plan)
    if plan.plan.is_frozen:
        return
    counts = Counter(each.status for each in loads.loads_in(plan))
    if counts["waiting"] < counts.total() or loads.shown_plan(round) == plan.plan:
        yield Link(loads.tally(counts), href)
    if count := len(summaries.notes(round)):
        yield Link(
            ngettext("{count} professor has left a note.", "{count} professors have left notes.", count), href
        )


def _balance(round: Round) -> tuple[Text, bool]:
    try:
        found = cached_problem(Store(round))
    except BadInput as error:
        return error.faults[0].message, False
    problem = found.problem
    if not (problem.parts and problem.professors):
        return _("This follows from the workload and the professors’ credits."), False
    if obstacles := found.obstacles:
        return obstacles[0].message, False
    needed = sum(part.sections * part.credits for part in problem.parts.values())
    available = sum(professor.expected for professor in problem.professors.values())
    return _("Credits needed: {needed}. Available: {available}.", needed=needed, available=available), True
