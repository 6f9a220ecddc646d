"""The department's own ratings and rules, and the credits that wait for its word."""

from __future__ import annotations

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext, ngettext

from apps.rounds import pages
from apps.rounds.permissions import Access, edit_page, for_staff
from apps.sheets.values.spelling import folded
from apps.teaching import selectors, services, summaries
from apps.teaching.forms.ratings import RatingsForm
from apps.teaching.models import Source
from apps.teaching.ratings import RatingSheet, rates_of
from apps.teaching.views import frame
from apps.ui.browsing import Browsing
from apps.ui.forms import posted

LONGEST_REPLY = 2_000


@for_staff
def professors(request: HttpRequest, access: Access) -> HttpResponse:
    everyone, browsing = summaries.department_says(access.round), Browsing(request.GET)
    search = folded(browsing.search)
    found = [each for each in everyone if search in folded(f"{each.professor} {each.professor.main_area}")]
    context = {"anybody": bool(everyone), "browsing": browsing, "paged": browsing.paged(found)}
    return pages.render(request, access, "teaching/professors.html", context)


@for_staff
@edit_page
def department(request: HttpRequest, access: Access, subject: str) -> HttpResponse:
    professor = selectors.professor_in(access.round, subject)
    sheet = RatingSheet(professor, Source.DEPARTMENT)
    form = RatingsForm(posted(request), sheet=sheet)
    saved = form.save(
        lambda: services.rate_for_department(professor=professor, rates=form.rates, rulings=form.rulings)
    )
    if saved and (onward := frame.saved(request)):
        return onward
    context = {
        "form": form,
        "weight": sheet.settings.department_weight,
        "claim": selectors.claim_of(professor),
    }
    context |= form.layout(rates_of(professor, Source.PROFESSOR), sheet.results(*Source))
    return frame.render(request, access, professor, "department", context)


@for_staff
def claims(request: HttpRequest, access: Access) -> HttpResponse:
    round = access.round
    if request.method != "POST":
        waiting = [(claim, summaries.comparison(claim)) for claim in selectors.waiting_claims(round)]
        return pages.render(request, access, "teaching/claims.html", {"waiting": waiting})
    versions = dict(map(_claim_as_read, request.POST.getlist("claim")))
    if "decline" in request.POST:
        reply = request.POST.get("reply", "").replace("\0", "").strip()[:LONGEST_REPLY]
        for pk, version in versions.items():
            services.decline(round=round, pk=pk, version=version, reply=reply, by=access.user)
        messages.success(request, gettext("Declined. The credits stay as they were."))
    else:
        services.confirm(round=round, versions=versions, by=access.user, for_good="for_good" in request.POST)
        done = ngettext(
            "What {count} professor stated counts now.",
            "What {count} professors stated counts now.",
            len(versions),
        )
        messages.success(request, done.format(count=len(versions)))
    return redirect("teaching:claims", round.pk)


def _claim_as_read(text: str) -> tuple[int, int]:
    pk, _dash, version = text.partition("-")
    return pages.whole_number(pk), pages.whole_number(version)
