from __future__ import annotations

from datetime import date, timedelta
from http import HTTPStatus

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.views.decorators.cache import never_cache

from apps.holiday.catalogue.forms import day_choices
from apps.holiday.catalogue.programme import Programme
from apps.holiday.catalogue.season import clock
from apps.holiday.models import ProviderLink
from apps.holiday.providers import selectors, services
from apps.holiday.providers.forms import LinkForm
from apps.holiday.providers.workbooks import attendance_workbook, statements_workbook
from apps.holiday.public import by_token
from apps.rounds import pages
from apps.rounds.permissions import Access, for_staff
from apps.sheets.values.spelling import in_natural_order

LINK_GRACE = timedelta(days=7)
"""How long after a provider's last occurrence their link works, unless staff say otherwise."""


@never_cache
@for_staff
def attendance(request: HttpRequest, access: Access) -> HttpResponse:
    """Of one occurrence, or of a day and a provider. It opens on the next day that has any.

    The lists of one provider are made to be passed on, so they have only the answers that providers see.
    """
    round, query, programme = access.round, request.GET, Programme(access.round)
    upcoming = [day for day in programme.busy_days if day >= clock(round).date()] or programme.busy_days
    day = query.get("day", "" if query or not upcoming else upcoming[0].isoformat())
    occurrences = [
        each
        for key, each in programme.occurrences.items()
        if query.get("occurrence", key) == key
        and day in ("", *map(str, each.days))
        and query.get("provider", "") in ("", each.activity.provider)
    ]
    questions = (selectors.providers_questions if query.get("provider") else selectors.listed_questions)(
        round
    )
    lists = selectors.attendance(round, occurrences, questions)
    if "download" in query:
        return pages.attachment(gettext("attendance") + ".xlsx", attendance_workbook(lists, questions))
    context = {
        "lists": lists,
        "questions": questions,
        "day": day,
        "has_staff_answers": not all(each.for_providers for each in questions),
        "days": day_choices(programme.busy_days),
        "providers": sorted(
            {each.activity.provider for each in programme.occurrences.values()} - {""}, key=in_natural_order
        ),
    }
    return pages.render(request, access, "holiday/staff/attendance.html", context)


@for_staff
def providers(request: HttpRequest, access: Access) -> HttpResponse:
    round, programme = access.round, Programme(access.round)
    if request.method == "POST":
        form = LinkForm(request.POST)
        if "withdraw" in request.POST:
            services.withdraw_link(
                round=round, provider=pages.typed(request.POST, "provider"), by=access.user
            )
        elif form.is_valid():
            services.issue_link(round=round, by=access.user, **form.cleaned_data)
            messages.success(request, gettext("The link is ready. Please pass it on to the provider."))
        for errors in () if "withdraw" in request.POST else form.errors.values():
            messages.warning(request, str(errors[0]))
        return redirect("holiday:providers", round.pk)
    statements, today = selectors.statements(programme), clock(round).date()
    if "download" in request.GET:
        return pages.attachment(gettext("providers") + ".xlsx", statements_workbook(statements))
    links = {each.provider: each for each in ProviderLink.objects.filter(round=round, last_day__gte=today)}
    context = {
        "season": programme.season,
        "site": settings.SITE_URL,
        "providers": [(each, links.get(each.provider), _link_end(each, today)) for each in statements],
    }
    return pages.render(request, access, "holiday/staff/providers.html", context)


@by_token(ProviderLink)
def own_lists(request: HttpRequest, link: ProviderLink) -> HttpResponse:
    round, programme = link.round, Programme(link.round)
    context = {"round": round, "season": programme.season, "link": link}
    if link.last_day < clock(round).date():
        return render(request, "holiday/public/expired.html", context, status=HTTPStatus.GONE)
    own = [each for each in programme.occurrences.values() if each.activity.provider == link.provider]
    questions = selectors.providers_questions(round)
    lists = selectors.attendance(round, own, questions)
    if "download" in request.GET:
        return pages.attachment(gettext("attendance") + ".xlsx", attendance_workbook(lists, questions))
    statement = next(
        (each for each in selectors.statements(programme) if each.provider == link.provider), None
    )
    shown = {"lists": lists, "questions": questions, "statement": statement}
    cancelled = [each for each in own if each.cancelled]
    return render(request, "holiday/public/provider.html", context | shown | {"cancelled": cancelled})


def _link_end(statement: selectors.Statement, today: date) -> date:
    last = max([today, *(each.occurrence.end.date() for each in statement.items)])
    return min(last, date.max - LINK_GRACE) + LINK_GRACE
