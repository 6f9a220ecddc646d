"""The public catalogue."""

from __future__ import annotations

from collections import defaultdict

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.holiday.catalogue.forms import FilterForm
from apps.holiday.catalogue.programme import Programme
from apps.holiday.catalogue.season import takes_newcomers, why_closed
from apps.holiday.models import Picture, Season
from apps.holiday.public import by_token
from apps.sheets.values.spelling import in_natural_order
from apps.ui.browsing import Browsing
from apps.ui.pictures import lasting_picture


@by_token(Season, public=True)
def catalogue(request: HttpRequest, season: Season) -> HttpResponse:
    programme = Programme(season.round)
    form = FilterForm(request.GET, programme=programme)
    by_activity = defaultdict(list)
    for option in filter(form.lets_in, programme.options):
        by_activity[option.activity.pk].append(option)
    activities = sorted(by_activity.values(), key=lambda options: in_natural_order(str(options[0].activity)))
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
    return lasting_picture(picture.jpeg, "image/jpeg")
