from __future__ import annotations

from django.http import HttpRequest, HttpResponse

from apps.classes.lists.selectors import Printer
from apps.classes.solver.inputs.traits import pupil_refs
from apps.rounds.permissions import Access
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.plans.views import plan_view, render_plan


@plan_view
def lists(request: HttpRequest, access: Access, plan: OpenPlan) -> HttpResponse:
    printer, asked = Printer(plan), request.GET.getlist("column")
    ticked = [column for column in printer.columns if column in asked]
    of_groups, by_name = request.GET.get("of") == "groups", request.GET.get("order") != "list"
    context = {
        "columns": printer.columns.items(),
        "ticked": ticked,
        "of_groups": of_groups,
        "by_name": by_name,
        "has_groups": bool(plan.problem.groups),
        "unplaced": pupil_refs(pupil for pupil in plan.problem.pupils if pupil not in plan.arranged.class_of),
        "printouts": list((printer.groups if of_groups else printer.classes)(ticked, by_name=by_name)),
    }
    return render_plan(request, access, plan, "classes/lists.html", context)
