"""The grid writes nothing itself: what is typed leads to the desk's preview."""

from __future__ import annotations

from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext

from apps.engine.plans import Move
from apps.rounds.desk.requests import query_of, way_back
from apps.rounds.desk.views import render_step
from apps.rounds.models import Edit
from apps.rounds.names import PageNames
from apps.rounds.permissions import Access
from apps.rounds.plans import effects
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.plans.views import plan_view, render_plan
from apps.sheets.values.cells import Quantity, Unreadable
from apps.teaching.grid.forms import FilterForm
from apps.teaching.grid.layout import Layout
from apps.teaching.grid.moves import handovers, move_of
from apps.teaching.solver.inputs.derived import Exact, exact
from apps.teaching.solver.inputs.problem import Part, Professor
from apps.text import say
from apps.ui.browsing import Browsing
from apps.ui.numbers import Typed, read_number
from apps.ui.refusals import Refused

MOST_CELLS = 30_000
"""On one page. A larger grid has its professors on several."""
FEWEST_ROWS = 10


@plan_view
def grid(request: HttpRequest, access: Access, plan: OpenPlan) -> HttpResponse:
    names, form = PageNames(access.round), FilterForm(request.GET, plan.problem)
    layout, edits = Layout(plan, names, form.cleaned_data), Edit.objects.filter(plan=plan.plan)
    rows = max(FEWEST_ROWS, MOST_CELLS // (len(layout.columns) or 1))
    paged = Browsing(request.GET).paged(layout.professors, rows)
    context = {
        "names": names,
        "filters": form,
        "layout": layout,
        "paged": paged,
        "lines": list(map(layout.line, paged.items)),
        "breaches": list(filter(None, [effects.breaches(plan)])),
        "is_editable": not (plan.plan.is_frozen or access.round.why_closed),
        "can_undo": edits.filter(undone=False).exists(),
        "can_redo": edits.filter(undone=True).exists(),
    }
    return render_plan(request, access, plan, "teaching/grid/grid.html", context)


@plan_view
def cell(request: HttpRequest, access: Access, plan: OpenPlan) -> HttpResponse:
    """Leads straight to the preview, unless there is a choice of who makes up for the change."""

    def preview(move: Move) -> str:
        query = f"{query_of(plan.planner.plan_table, move)}&{urlencode({'back': way_back(request, plan)})}"
        return f"{reverse('preview', args=[access.round.pk, plan.plan.pk])}?{query}"

    try:
        professor, part, sections = _typed(plan, request.GET)
    except Refused as refusal:
        return render_step(request, access, plan, "desk/refused.html", {"reason": refusal})
    more = sections - plan.arranged.teams[part].get(professor, 0)
    alone = move_of(plan.arranged, part, {professor: more})
    choices = handovers(plan.problem, plan.arranged, professor, part, more)
    if not choices or (more > 0 and len(choices) == 1):
        return redirect(preview(choices[0].move if choices else alone))
    context = {
        "part": part,
        "is_more": more > 0,
        "choices": [(each, preview(each.move)) for each in choices],
        "alone": preview(alone),
    }
    return render_step(request, access, plan, "teaching/grid/handover.html", context)


def _typed(plan: OpenPlan, query: QueryDict) -> tuple[Professor, Part, Exact]:
    professor = plan.problem.professors.get(query.get("professor"))
    part = plan.problem.parts.get((query.get("course"), query.get("type")))
    if not (professor and part):
        raise Refused(gettext("That has been deleted meanwhile."))
    cell, text = plan.planner.plan_table.column("sections").cell, query.get("sections", "").strip()
    assert isinstance(cell, Quantity)
    try:
        return professor, part, exact(read_number(cell, Typed.of(text or "0", query)))
    except Unreadable as error:
        raise Refused(say(error.message)) from error
