"""The public catalogue."""

from __future__ import annotations

from collections import defaultdict
from datetime import date

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.holiday.catalogue.forms import FilterForm
from apps.holiday.catalogue.programme import Option, Programme
from apps.holiday.catalogue.season import takes_newcomers, why_closed
from apps.holiday.models import Picture, Season
from apps.holiday.public import by_token
from apps.sheets.values.spelling import folded
from apps.ui.browsing import Browsing


@by_token(Season, public=True)
def catalogue(request: HttpRequest, season: Season) -> HttpResponse:
    programme = Programme(season.round)
    form = FilterForm(request.GET, days=programme.days)
    form.full_clean()
    by_activity = defaultdict(list)
    for option in programme.options:
        if _matches(option, form.cleaned_data.get("day"), form.cleaned_data.get("age")):
            by_activity[option.activity.pk].append(option)
    activities = sorted(by_activity.values(), key=lambda options: folded(str(options[0].activity)))
    context = {
        "round": season.round,
        "season": season,
        "form": form,
        "closed": why_closed(season),
        "takes_newcomers": takes_newcomers(season),
        "paged": Browsing(request.GET).paged(activities, 48),
    }
    return render(request, "holiday/public/catalogue.html", context)


@by_token(Picture)
def picture(request: HttpRequest, picture: Picture) -> HttpResponse:
    """A new picture has a new address, so browsers may keep this one."""
    headers = {"Cache-Control": "public, max-age=31536000, immutable"}
    return HttpResponse(bytes(picture.jpeg), content_type="image/jpeg", headers=headers)


def _matches(option: Option, day: date | None, age: int | None) -> bool:
    if day and all(each.begin.date() != day for each in option.occurrences):
        return False
    youngest, oldest = option.age_limits
    return age is None or ((youngest or 0) <= age and (oldest is None or age <= oldest))
