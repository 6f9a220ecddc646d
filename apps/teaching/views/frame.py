"""What the pages about one professor share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext

from apps.rounds import pages
from apps.rounds.models import Publication
from apps.rounds.permissions import Access
from apps.teaching.loads import shown_plan
from apps.teaching.models import Professor
from apps.text import _


def render(
    request: HttpRequest, access: Access, professor: Professor, tab: str, context: Mapping[str, Any]
) -> HttpResponse:
    round, subject = access.round, str(professor.key)
    labels = {"ratings": _("Ratings"), "details": _("Credits and details")}
    if Publication.objects.filter(round=round).exists():
        labels = {"classes": _("Classes to teach"), "distribution": _("Whole distribution")} | labels
    if tab == "draft" or shown_plan(round):
        labels = {"draft": _("Draft load")} | labels
    if access.is_staff:
        labels["department"] = _("Department only")
    common = {
        "professor": professor,
        "subject": subject,
        "tab": tab,
        "tabs": [
            (name, label, reverse(f"teaching:{name}", args=[round.pk, subject]))
            for name, label in labels.items()
        ],
        "on_behalf": subject not in access.subjects,
        "editable": access.may_answer(subject),
    }
    response = pages.render(request, access, f"teaching/{tab}.html", common | dict(context))
    add_never_cache_headers(response)  # going back must show what has been saved since
    return response


def saved(request: HttpRequest) -> HttpResponse | None:
    """Where a form leads once it is saved. One that saves itself stays where it is."""
    if request.headers.get("HX-Request"):
        return None
    messages.success(request, gettext("Saved."))
    return redirect(request.path)
