from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext

from apps.accounts.permissions import View
from apps.engine.report.blocks import Section
from apps.rounds import pages
from apps.rounds.models import Plan, Publication, Run
from apps.rounds.permissions import Access, edit_page, for_plan_readers, for_staff
from apps.rounds.plans import services
from apps.rounds.plans.comments import comments_on
from apps.rounds.plans.downloads import PlanFile, files_of
from apps.rounds.plans.effects import breaches
from apps.rounds.plans.forms import PlanForm
from apps.rounds.plans.outcome import outcome_of
from apps.rounds.plans.selectors import OpenPlan, listed_plans, open_plan
from apps.rounds.plans.summaries import summary_of
from apps.rounds.store import Store
from apps.sheets.checking import references
from apps.sheets.dataset import BadInput
from apps.text import Ref
from apps.ui.browsing import Browsing
from apps.ui.forms import posted

RUNS_LISTED = 10


def _opening(guard: Callable[[View], View]) -> Callable[[View], View]:
    """Calls `view(request, access, plan, …)` with an `OpenPlan` whose problem can be built."""

    def decorate(view: View) -> View:
        @guard
        @wraps(view)
        def opened(request: HttpRequest, access: Access, plan_id: int, **arguments: Any) -> HttpResponse:
            plan = open_plan(access.round, plan_id)
            try:
                plan.problem  # noqa: B018
            except BadInput as error:
                context = {"plan": plan.plan, "faults": error.faults}
                return pages.render(request, access, "rounds/plan_unfit.html", context)
            return view(request, access, plan, **arguments)

        return opened

    return decorate


plan_view = _opening(for_staff)
reading_view = _opening(for_plan_readers)
"""For a page about a plan that reviewers may open too."""


def render_plan(
    request: HttpRequest, access: Access, plan: OpenPlan, template: str, context: Mapping[str, Any]
) -> HttpResponse:
    """A page about a plan, on which the names of its subjects lead to their own pages."""
    common = {"open": plan, "plan": plan.plan, "links": _Links(access, plan.plan)}
    return pages.render(request, access, template, common | dict(context))


def section_of(plan: OpenPlan, key: str) -> Section:
    """Without a key, the first."""
    for each in plan.sections:
        if key in ("", each.key):
            return each
    raise Http404


class _Links:
    do_not_call_in_templates = True

    def __init__(self, access: Access, plan: Plan) -> None:
        self._plan = plan
        self._subjects = {table for _column, table in references(access.kind.planner.plan_table)}

    def __call__(self, ref: Ref) -> str | None:
        plan = self._plan
        if ref.table == "alternatives" and plan.run_id:
            other = Plan.objects.filter(run=plan.run_id, variant=ref.id).first()
            return other.get_absolute_url() if other else None
        return (
            reverse("subject", args=[plan.round_id, plan.pk, ref.id]) if ref.table in self._subjects else None
        )


@for_plan_readers
def plans(request: HttpRequest, access: Access) -> HttpResponse:
    round, browsing, store = access.round, Browsing(request.GET), Store(access.round)
    found = Plan.objects.filter(round=round, name__mentions=browsing.search)
    paged = browsing.paged((found if browsing.search else listed_plans(round)).order_by("-pk"))
    opened = [OpenPlan(plan, store) for plan in paged.items]
    figures = {each: {f.label.template: f for f in summary_of(each)} for each in opened}
    labels = {key: figure.label for own in figures.values() for key, figure in own.items()}
    context = {
        "browsing": browsing,
        "paged": paged,
        "labels": labels.values(),
        "lines": [(each, [figures[each].get(key) for key in labels]) for each in opened],
        "runs": Run.objects.filter(round=round)
        .defer("snapshot", "best")
        .select_related("started_by")
        .order_by("-pk")[:RUNS_LISTED],
    }
    return pages.render(request, access, "rounds/plans.html", context)


@reading_view
def plan(request: HttpRequest, access: Access, plan: OpenPlan, section: str = "") -> HttpResponse:
    context = {
        "section": section_of(plan, section),
        "is_republication": not plan.plan.is_frozen
        and Publication.objects.filter(round=access.round).exists(),
        "breaches": list(filter(None, [breaches(plan)])),
        "outcome": outcome_of(plan),
        "comments": comments_on(plan.plan),
        "files": _files(access),
        "kind_notices": access.kind.plan_notices(plan) if access.is_staff else (),
        "kind_links": access.kind.plan_links(plan.plan) if access.is_staff else (),
    }
    return render_plan(request, access, plan, "rounds/plan.html", context)


@reading_view
def statement(request: HttpRequest, access: Access, plan: OpenPlan, key: str) -> HttpResponse:
    """The people or courses behind one of a plan's statements."""
    for each in plan.statements:
        if each.key == key:
            context = {"statement": each, "blocks": [each.behind] if each.behind else []}
            return render_plan(request, access, plan, "rounds/statement.html", context)
    return redirect(plan.plan)


def _files(access: Access) -> list[PlanFile]:
    """A kind's own files may hold columns of the tables, which reviewers do not read."""
    planner = access.kind.planner
    withheld = () if access.is_staff else [each.filename for each in planner.downloads]
    return [each for each in files_of(planner) if each.filename not in withheld]


@reading_view
def download(request: HttpRequest, access: Access, plan: OpenPlan, filename: str) -> HttpResponse:
    for file in _files(access):
        if file.filename == filename:
            return pages.attachment(filename, file.write(plan))
    raise Http404


@for_staff
@edit_page
def edit_plan(request: HttpRequest, access: Access, plan_id: int) -> HttpResponse:
    plan = get_object_or_404(Plan, round=access.round, pk=plan_id)
    form = PlanForm(posted(request), about=plan, initial={"name": plan.name})
    if form.save(lambda: services.rename_plan(plan=plan, name=form.cleaned_data["name"])):
        return redirect(plan)
    return pages.render(request, access, "rounds/edit_plan.html", {"plan": plan, "form": form})


@for_staff
@edit_page
def delete_plan(request: HttpRequest, access: Access, plan_id: int) -> HttpResponse:
    """Asks first, and again if the plan has been submitted or approved meanwhile."""
    plan = get_object_or_404(Plan, round=access.round, pk=plan_id)
    if request.POST.get("status") != plan.status:
        return pages.render(request, access, "rounds/delete_plan.html", {"plan": plan})
    services.delete_plan(plan=plan, by=access.user)
    messages.success(request, gettext("“{plan}” is deleted.").format(plan=plan))
    return redirect("plans", access.round.pk)
