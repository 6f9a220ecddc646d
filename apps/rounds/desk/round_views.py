"""The desk's pages that belong to no single plan: comparing, uploading, pins and remedies."""

from __future__ import annotations

from typing import Any

from django.contrib import messages
from django.core import signing
from django.core.exceptions import BadRequest
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from apps.engine.plan_files import read_plan
from apps.rounds import pages
from apps.rounds.desk import services
from apps.rounds.desk.forms import CompareForm, PlanUploadForm
from apps.rounds.desk.remedies import apply_remedy, remedy_of
from apps.rounds.desk.requests import rows_from
from apps.rounds.lines import encode, in_words, pins_of
from apps.rounds.models import Plan
from apps.rounds.names import PageNames
from apps.rounds.permissions import Access, for_staff
from apps.rounds.plans.comparison import Comparison
from apps.rounds.plans.selectors import OpenPlan, listed_plans
from apps.rounds.plans.services import score_plan
from apps.rounds.plans.views import render_plan
from apps.rounds.store import Store
from apps.sheets.dataset import BadInput
from apps.ui.browsing import Browsing
from apps.ui.faults import faults_listing
from apps.ui.forms import posted
from apps.ui.listings import order
from apps.ui.refusals import Refused


@for_staff
def compare(request: HttpRequest, access: Access) -> HttpResponse:
    asked = [pages.whole_number(request.GET[name]) for name in ("first", "second") if request.GET.get(name)]
    listed = Q(pk__in=listed_plans(access.round).values("pk")) | Q(pk__in=asked)
    plans = Plan.objects.filter(listed, round=access.round).order_by("-pk")
    newest = [str(pk) for pk in plans.values_list("pk", flat=True)[:2]]
    second = request.GET.get("second") or next(iter(newest), None)
    first = request.GET.get("first") or next((pk for pk in newest if pk != second), None)
    form = CompareForm({"first": first, "second": second}, plans=plans)
    context: dict[str, Any] = {"form": form if len(newest) > 1 else None}
    if not form.is_valid():
        return pages.render(request, access, "desk/compare.html", context)
    store = Store(access.round)
    comparison = Comparison(
        OpenPlan(form.cleaned_data["first"], store), OpenPlan(form.cleaned_data["second"], store)
    )
    try:
        context |= {"comparison": comparison, "blocks": [*comparison.scores, *comparison.changes]}
    except BadInput as error:
        return pages.render(request, access, "desk/compare.html", context | {"faults": error.faults})
    return render_plan(request, access, comparison.second, "desk/compare.html", context)


@for_staff
def upload_plan(request: HttpRequest, access: Access) -> HttpResponse:
    round, table = access.round, access.kind.planner.plan_table
    form = PlanUploadForm(posted(request), request.FILES or None)
    context: dict[str, Any] = {"form": form, "table": table}
    if form.is_valid():
        try:
            rows = read_plan(access.kind.planner, form.cleaned_data["uploads"], Store(round, "code").dataset)
            return redirect(
                score_plan(round=round, rows=rows, name=form.cleaned_data["name"], by=access.user)
            )
        except BadInput as error:
            context["faults"] = [faults_listing(error.faults)]
    return pages.render(request, access, "desk/upload.html", context)


@for_staff
def pins(request: HttpRequest, access: Access) -> HttpResponse:
    round, table = access.round, access.kind.planner.plan_table
    pinned, names = pins_of(Store(round)), PageNames(round)
    if request.method == "POST":
        rows = pinned if "all" in request.POST else rows_from(table, request.POST, "row")
        services.unpin(round=round, rows=rows, by=access.user)
        return redirect("pins", round.pk)
    lines = sorted(
        ((in_words(table, row), encode(table, row)) for row in pinned), key=lambda pin: order(pin[0], names)
    )
    context = {"names": names, "paged": Browsing(request.GET).paged(lines)}
    return pages.render(request, access, "desk/pins.html", context)


@for_staff
@require_POST
def remedy(request: HttpRequest, access: Access) -> HttpResponse:
    try:
        apply_remedy(round=access.round, remedy=remedy_of(request.POST.get("remedy", "")), by=access.user)
    except signing.BadSignature as error:
        raise BadRequest from error
    except BadInput as error:
        raise Refused(str(error)) from error
    messages.success(request, gettext("The remedy is applied."))
    return redirect("check", access.round.pk)
