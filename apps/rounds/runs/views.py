from __future__ import annotations

from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from apps.engine import snapshots
from apps.engine.plans import in_words
from apps.engine.report.verdict import verdict
from apps.engine.sections import progress_chart
from apps.rounds import pages
from apps.rounds.bookings.selectors import booked_rows
from apps.rounds.forms import SettingsForm
from apps.rounds.lines import pins_of
from apps.rounds.models import Plan, Round, Run
from apps.rounds.permissions import Access, for_staff
from apps.rounds.plans.comparison import Comparison
from apps.rounds.plans.outcome import outcome_of
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.runs import services
from apps.rounds.runs.forms import AFRESH, BOOKINGS, QuestionsForm, RunForm
from apps.rounds.runs.readiness import Readiness
from apps.rounds.runs.repairs import close_to_plan
from apps.rounds.selectors import missing_tables, row_counts, settings_of
from apps.rounds.store import Store
from apps.sheets.dataset import BadInput
from apps.text import _, say
from apps.ui.forms import posted

_ANSWERED_MEANWHILE = _(
    "Somebody gave another answer meanwhile, and the round keeps theirs. Yours counts for this plan only."
)


@for_staff
def new_run(request: HttpRequest, access: Access) -> HttpResponse:
    round, data = access.round, posted(request)
    form = RunForm(data, round=round, close_to=request.GET.get("close_to", ""))
    like = Plan.objects.filter(round=round, pk=pages.whole_number(request.GET.get("like", "0"))).first()
    readiness = Readiness(round)
    questions = QuestionsForm(data, readiness=readiness)
    hidden = [*access.kind.hidden_settings, *questions.fields]
    settings = SettingsForm(
        data, about=None, settings=settings_of(round, like.settings if like else None), hidden=hidden
    )
    context: dict[str, Any] = {"form": form, "questions": questions, "settings": settings}
    if form.is_valid() and questions.is_valid() and settings.is_valid():
        chosen = dict(form.cleaned_data)
        chosen |= _starting_point(round, chosen.pop("close_to", ""))
        try:
            answers = questions.save(by=access.user)
            run = services.start_run(round=round, by=access.user, settings=settings.texts | answers, **chosen)
            if not answers.items() <= settings_of(round).texts().items():
                messages.warning(request, say(_ANSWERED_MEANWHILE))
            return redirect(run)
        except BadInput as error:
            context["faults"] = error.faults
    context["doubts"] = readiness.doubts
    context["first"] = access.kind.before_a_run(round)
    context["missing"] = tuple(table.label for table in missing_tables(round, row_counts(round)))
    context["pins"] = len(pins_of(Store(round)))
    return pages.render(request, access, "rounds/new_run.html", context)


def _starting_point(round: Round, choice: str) -> dict[str, Any]:
    if choice == AFRESH:
        return {"afresh": True}
    if choice not in ("", BOOKINGS):
        return close_to_plan(round, get_object_or_404(Plan, round=round, pk=choice))
    return {}


@for_staff
def run(request: HttpRequest, access: Access, run_id: int) -> HttpResponse:
    """While the run lasts the page asks for its middle part every second, or reloads without JavaScript."""
    run = _run(access, run_id)
    polling = "HX-Request" in request.headers
    if polling and run.ended_at:
        return HttpResponseClientRefresh()
    reading = run.reading
    context: dict[str, Any] = {
        "run": run,
        "reading": reading,
        "verdict": verdict(reading.standings),
        "score": next((each for each in reading.standings if each.level.primary), None),
        "seconds": round(reading.seconds),
        "chart": [progress_chart(reading.history, reading.seconds)],
        "waited_long": timezone.now() - run.created_at > services.SILENCE,
        "plans": Plan.objects.filter(run=run).order_by("pk"),
    }
    if reading.conflicts:
        forced = snapshots.unpack(bytes(run.snapshot))[1].forced
        context["forced"] = tuple(in_words(access.kind.planner.plan_table, row) for row in sorted(forced))
    if plan := context["plans"].first():
        found = OpenPlan(plan, Store(access.round))
        with suppress(BadInput):  # the plan's own page says what no longer fits
            context |= {"plan": plan, "outcome": outcome_of(found)}
            if run.base:
                context["changes"] = _comparison(OpenPlan(run.base, found.store), found).changes
    return pages.render(
        request, access, "rounds/run_progress.html" if polling else "rounds/run.html", context
    )


@for_staff
@require_POST
def stop(request: HttpRequest, access: Access, run_id: int) -> HttpResponse:
    run = _run(access, run_id)
    services.stop_run(run=run)
    return redirect(run)


def _comparison(base: OpenPlan, found: OpenPlan) -> Comparison:
    """What was booked or cancelled since a plan was published is none of the repair's doing."""
    if base.plan.status == Plan.Status.PUBLISHED:
        return Comparison(base, found, start=(_("The live bookings"), booked_rows(base.store)))
    return Comparison(base, found)


def _run(access: Access, run_id: int) -> Run:
    return get_object_or_404(Run.objects.defer("snapshot", "best"), round=access.round, pk=run_id)
