"""The desk's pages that belong to no single plan: comparing, uploading, pins and remedies."""

from __future__ import annotations

from typing import Any

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from apps.engine.plan_files import read_plan
from apps.engine.plans import in_words
from apps.rounds import pages
from apps.rounds.desk import waivers
from apps.rounds.desk.forms import CompareForm, PlanUploadForm
from apps.rounds.desk.pins import unpin, unpin_all
from apps.rounds.desk.remedies import Outdated, apply_checked, remedy_of, resume_with
from apps.rounds.desk.requests import rows_from
from apps.rounds.lines import encode, pins_of, waivers_of, wholes_pinned
from apps.rounds.models import Plan, Run, Waiver
from apps.rounds.names import PageNames, RoundNames
from apps.rounds.permissions import Access, for_plan_readers, for_staff
from apps.rounds.plans.comparison import Comparison
from apps.rounds.plans.effects import move_in_words
from apps.rounds.plans.selectors import OpenPlan, listed_plans, published_plan
from apps.rounds.plans.services import score_plan
from apps.rounds.plans.views import render_plan
from apps.rounds.runs.services import run_again
from apps.rounds.store import Store
from apps.sheets.dataset import BadInput
from apps.text import _, say
from apps.ui.browsing import Browsing
from apps.ui.faults import faults_listing
from apps.ui.forms import posted
from apps.ui.listings import order
from apps.ui.refusals import Refused

ANSWER = "answer:"


@for_plan_readers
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
        sent = request.POST.dict().items()
        answers = {name.removeprefix(ANSWER): text for name, text in sent if name.startswith(ANSWER) and text}
        try:
            tables = Store(round, "code").dataset
            rows = read_plan(access.kind.planner, form.cleaned_data["uploads"], tables, answers)
            return redirect(
                score_plan(round=round, rows=rows, name=form.cleaned_data["name"], by=access.user)
            )
        except BadInput as error:
            asked = [each for each in error.questions.readings if each.is_open or each.key in answers]
            told = {(each.place, each.text) for each in asked if each.is_open}
            others = [each for each in error.faults if (each.place, say(each.message)) not in told]
            context["faults"] = [faults_listing(others)] if others else []
            context["questions"] = [(each, ANSWER + each.key, answers.get(each.key)) for each in asked]
    return pages.render(request, access, "desk/upload.html", context)


@for_staff
def pins(request: HttpRequest, access: Access) -> HttpResponse:
    round, planner, store = access.round, access.kind.planner, Store(access.round)
    table, names, wholes = planner.plan_table, PageNames(round), wholes_pinned(store)
    if request.method == "POST":
        if "all" in request.POST:
            unpin_all(round=round, by=access.user)
        else:
            chosen = [whole for whole in wholes if " ".join(whole) == request.POST.get("whole")]
            unpin(round=round, rows=rows_from(table, request.POST, "row"), wholes=chosen, by=access.user)
        return redirect("pins", round.pk)
    closed = (
        (_("Nothing is added to {what}", what=planner.desk.whole_in_words(w)), "whole", " ".join(w))
        for w in wholes
    )
    pinned = ((in_words(table, row), "row", encode(table, row)) for row in pins_of(store))
    lines = [
        line for part in (closed, pinned) for line in sorted(part, key=lambda each: order(each[0], names))
    ]
    context = {"names": names, "paged": Browsing(request.GET).paged(lines), **_exceptions(store)}
    return pages.render(request, access, "desk/pins.html", context)


def _exceptions(store: Store) -> dict[str, Any]:
    planner, found, published = store.kind.planner, waivers_of(store), published_plan(store)
    listed = [
        (stored, move_in_words(planner, each.move), [r.label for r in planner.rules if r.key in each.rules])
        for stored, each in found.items()
    ]
    return {"exceptions": listed, "unpublished": found.keys() - published.waivers.keys() if published else ()}


@for_staff
@require_POST
def withdraw(request: HttpRequest, access: Access, waiver_id: int) -> HttpResponse:
    for waiver in Waiver.objects.filter(round=access.round, pk=waiver_id):
        waivers.withdraw(waiver=waiver, by=access.user)
    messages.success(request, gettext("The exception is withdrawn. The next repair no longer keeps it."))
    return redirect("pins", access.round.pk)


@for_staff
@require_POST
def remedy(request: HttpRequest, access: Access) -> HttpResponse:
    try:
        apply_checked(round=access.round, remedy=remedy_of(request.POST.get("remedy", "")), by=access.user)
        messages.success(request, gettext("The remedy is applied."))
    except Outdated as refusal:
        messages.warning(request, str(refusal))
    except BadInput as error:
        raise Refused(str(error)) from error
    return redirect("check", access.round.pk)


@for_staff
@require_POST
def again(request: HttpRequest, access: Access, run_id: int) -> HttpResponse:
    """Starts a run again, with a remedy that it has offered if one is sent."""
    run = get_object_or_404(Run, round=access.round, pk=run_id)
    try:
        if "remedy" not in request.POST:
            return redirect(run_again(run=run, by=access.user))
        return redirect(resume_with(run=run, remedy=remedy_of(request.POST["remedy"]), by=access.user))
    except BadInput as error:
        raise Refused(say(error.faults[0].message, RoundNames(access.round))) from error
    except Outdated as refusal:
        outcome = gettext("Placet works the remedies out again.")
        messages.warning(request, f"{refusal} {outcome}")
        return redirect(run_again(run=run, by=access.user))
