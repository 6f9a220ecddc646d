"""Writing and resolving comments."""

from __future__ import annotations

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from apps.engine.plans import in_words
from apps.rounds import pages
from apps.rounds.desk.requests import rows_from, subject_of, way_back
from apps.rounds.lines import existing
from apps.rounds.models import Comment
from apps.rounds.permissions import Access
from apps.rounds.plans.comments import add_comment, set_resolved
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.plans.views import reading_view
from apps.text import Sayable


@reading_view
@require_POST
def comment(request: HttpRequest, access: Access, plan: OpenPlan) -> HttpResponse:
    """A row that has left the plan since the page was opened can still be commented on."""
    table, data = plan.planner.plan_table, request.POST
    about: Sayable = None
    if data.get("row") and (rows := existing(plan.store, rows_from(table, data, "row"))):
        about = in_words(table, min(rows))
    elif key := data.get("about"):
        about = subject_of(plan, key)
    add_comment(
        plan=plan.plan, about=about, text=pages.typed(data, "text").replace("\r\n", "\n"), by=access.user
    )
    return redirect(f"{way_back(request, plan)}#comments")


@reading_view
@require_POST
def resolve(request: HttpRequest, access: Access, plan: OpenPlan, comment_id: int) -> HttpResponse:
    found = get_object_or_404(Comment, plan=plan.plan, pk=comment_id)
    if not (access.is_staff or found.by == access.user):
        raise PermissionDenied
    set_resolved(comment=found, resolved="reopen" not in request.POST, by=access.user)
    return redirect(f"{way_back(request, plan)}#comments")
