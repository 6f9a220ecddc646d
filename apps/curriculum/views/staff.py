from __future__ import annotations

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext

from apps.curriculum import selectors, services
from apps.curriculum.forms import Scored, ScoresForm, WindowForm
from apps.curriculum.heat_map import matrix, pair_of
from apps.curriculum.models import Course, Score
from apps.curriculum.solver.report.tradeoffs import frontier
from apps.rounds import pages
from apps.rounds.names import RoundNames
from apps.rounds.permissions import Access, edit_page, for_staff
from apps.rounds.plans.selectors import open_plan
from apps.rounds.plans.views import render_plan
from apps.rounds.runs.forms import QuestionsForm
from apps.rounds.runs.readiness import Readiness
from apps.sheets.dataset import BadInput
from apps.ui.forms import posted


@for_staff
def heat_map(request: HttpRequest, access: Access) -> HttpResponse:
    names = RoundNames(access.round)
    window = WindowForm(request.GET, courses=selectors.scorable_courses(access.round), names=names)
    context = {
        "names": names,
        "window": window,
        "columns": window.part("columns"),
        "rows": matrix(window.part("rows"), window.part("columns")),
        "unscored": not Score.objects.filter(round=access.round).exists(),
    }
    return pages.render(request, access, "curriculum/heat_map.html", context)


@for_staff
@edit_page
def pair(request: HttpRequest, access: Access, course_id: int, source_id: int | None = None) -> HttpResponse:
    """Everybody's scores for one cell. The heat map's script shows this page's form below the map."""
    if course_id == source_id:
        raise Http404
    course = get_object_or_404(Course, round=access.round, pk=course_id)
    source = None if source_id is None else get_object_or_404(Course, round=access.round, pk=source_id)
    form = _pair_form(posted(request), source, course)

    def write() -> None:
        scores = {scored.lecturer: score for scored, score in form.scores}
        services.score_pair(round=access.round, source=source, course=course, scores=scores, by=access.user)

    if saved := form.save(write):
        form = _pair_form(None, source, course)
    context = {
        "pair": pair_of(source, course),
        "form": form,
        "scorers": [(each.lecturer or gettext("Staff"), form[name]) for name, each in form.scored.items()],
        "saved": saved,
    }
    return pages.render(request, access, "curriculum/pair.html", context)


@for_staff
def trade_offs(request: HttpRequest, access: Access) -> HttpResponse:
    readiness = Readiness(access.round)
    questions = QuestionsForm(posted(request), readiness=readiness)
    context: dict[str, Any] = {"questions": questions, "doubts": readiness.doubts}
    if questions.is_valid():
        try:
            questions.save(by=access.user)
            return redirect(services.find_trade_offs(round=access.round, by=access.user))
        except BadInput as error:
            context["faults"] = error.faults
    if questions.fields or (latest := selectors.latest_trade_offs(access.round)) is None:
        return pages.render(request, access, "curriculum/trade_offs.html", context)
    plan = open_plan(access.round, latest)
    context["blocks"] = frontier(plan.problem, plan.arranged, plan.plan.notes)
    return render_plan(request, access, plan, "curriculum/trade_offs.html", context)


def _pair_form(data: QueryDict | None, source: Course | None, course: Course) -> ScoresForm:
    asked = {
        str(who.key) if who else "staff": (Scored(source, course, who), score)
        for who, score in selectors.scores_for(source, course).items()
    }
    return ScoresForm(data, course=course, asked=asked)
