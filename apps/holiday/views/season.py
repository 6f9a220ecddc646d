"""Setting a season up."""

from __future__ import annotations

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext

from apps.holiday.catalogue import services
from apps.holiday.catalogue.forms import MoveForm, QuestionForm, SeasonForm, ticks_in
from apps.holiday.catalogue.programme import picture_urls
from apps.holiday.catalogue.season import season_of, why_closed
from apps.holiday.families import questions, replies
from apps.holiday.models import Activity, Question
from apps.holiday.views import frame
from apps.rounds import pages
from apps.rounds.permissions import Access, edit_page, for_staff
from apps.sheets.values.spelling import folded, in_natural_order
from apps.ui.browsing import Browsing
from apps.ui.forms import posted


@for_staff
@edit_page
def season(request: HttpRequest, access: Access) -> HttpResponse:
    round, season = access.round, season_of(access.round)
    asked = replies.latest_versions(round)
    form = SeasonForm(posted(request), season=season)

    def write() -> None:
        services.change_season(round=round, values=form.changes, by=access.user)
        questions.show_to_providers(round=round, shown=ticks_in(request.POST, asked), by=access.user)

    if form.save(write):
        messages.success(request, gettext("The season is saved."))
        return redirect("holiday:season", round.pk)
    context = {
        "form": form,
        "season": season,
        "address": settings.SITE_URL + season.get_absolute_url(),
        "closed": why_closed(season),
        "questions": asked,
        "has_undecided": any(each.for_providers is None for each in asked),
    }
    return pages.render(request, access, "holiday/staff/season.html", context)


@for_staff
@edit_page
def question(request: HttpRequest, access: Access, pk: int | None = None) -> HttpResponse:
    """The address of any version leads to the latest."""
    round, by = access.round, access.user
    series = None if pk is None else get_object_or_404(Question, round=round, pk=pk).series
    latest = next((each for each in replies.latest_versions(round) if each.series == series), None)
    if series and ("withdraw" in request.POST or "delete" in request.POST):
        remove = questions.withdraw_question if "withdraw" in request.POST else questions.delete_question
        with frame.refusal_as_message(request):
            remove(round=round, series=series, by=by)
        return redirect("holiday:season", round.pk)
    form = QuestionForm(posted(request), latest=latest)
    if form.save(lambda: questions.save_question(round=round, series=series, by=by, **form.cleaned_data)):
        return redirect("holiday:season", round.pk)
    given = replies.standing_to(latest) if latest else []
    context = {
        "form": form,
        "question": latest,
        "answered": len(given),
        "is_refused": any(each.is_refusal for each in given),
        "outdated": [
            (each, replies.in_words(round, each))
            for each in given
            if latest and (latest.retired or not replies.answers(each, latest))
        ],
    }
    return pages.render(request, access, "holiday/staff/question.html", context)


@for_staff
def pictures(request: HttpRequest, access: Access) -> HttpResponse:
    round, browsing = access.round, Browsing(request.GET)
    activities = Activity.objects.filter(round=round)
    if request.method == "POST":
        activity = get_object_or_404(activities, pk=pages.whole_number(request.POST.get("activity")))
        upload = request.FILES.get("picture")
        with frame.refusal_as_message(request):
            if "remove" in request.POST or upload:
                services.set_picture(activity=activity, file=None if "remove" in request.POST else upload)
        return redirect(request.get_full_path())
    urls = picture_urls(round.pk)
    found = [
        (each, urls.get(each.pk))
        for each in sorted(activities, key=lambda each: in_natural_order(str(each)))
        if folded(browsing.search) in folded(str(each))
    ]
    context = {"browsing": browsing, "paged": browsing.paged(found, 24)}
    return pages.render(request, access, "holiday/staff/pictures.html", context)


@for_staff
def move(request: HttpRequest, access: Access) -> HttpResponse:
    form = MoveForm(posted(request))
    if form.is_valid():
        with frame.refusal_in(form):
            services.move_programme(round=access.round, by=access.user, **form.cleaned_data)
            return redirect("holiday:programme", access.round.pk)
    return pages.render(request, access, "holiday/staff/move.html", {"form": form})
