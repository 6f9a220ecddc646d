"""A child's places after publication."""

from __future__ import annotations

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext

from apps.holiday.bookings import services
from apps.holiday.bookings.documents import all_passes_pdf, calendar_feed, passes_pdf
from apps.holiday.bookings.timetables import (
    Prospects,
    given_up,
    is_published,
    may_book,
    timetable_of,
    timetables_with_places,
)
from apps.holiday.catalogue.programme import Programme
from apps.holiday.catalogue.season import clock
from apps.holiday.models import Child
from apps.holiday.public import by_token
from apps.holiday.views import frame
from apps.holiday.wishes.selectors import WishList
from apps.rounds import pages
from apps.rounds.permissions import Access, for_staff
from apps.text import say
from apps.ui.refusals import Refused


@frame.child_view
def timetable(request: HttpRequest, access: Access, child: Child) -> HttpResponse:
    if not is_published(access.round):
        return redirect(frame.family_of(child))
    programme = Programme(access.round)
    feed = settings.SITE_URL + reverse("holiday_public:calendar", args=[child.calendar_token])
    timetable = timetable_of(programme, child)
    present = {each.option for each in timetable.visits} | {each.option for each in timetable.offers}
    context = {
        "timetable": timetable,
        "unmet": Prospects(programme, child).unmet(),
        "given_up": [each for each in given_up(programme, child) if each[0] not in present],
        "may_book": may_book(access),
        "now": clock(access.round),
        "feed": feed,
        "subscription": f"webcal:{feed.partition(':')[2]}",
    }
    return frame.render(request, access, child, "timetable", context)


@frame.child_view
def seats(request: HttpRequest, access: Access, child: Child) -> HttpResponse:
    if not may_book(access):
        return redirect(frame.family_of(child))
    programme, today = Programme(access.round), clock(access.round).date()
    days = sorted({each.day for each in programme.options if each.day >= today})
    day = next(
        (each for each in days if each.isoformat() == request.GET.get("day")), min(days, default=today)
    )
    context = {"days": days, "day": day, "prospects": Prospects(programme, child).on(day), "may_book": True}
    return frame.render(request, access, child, "seats", context)


@frame.child_view
def place(request: HttpRequest, access: Access, child: Child, occurrence: str) -> HttpResponse:
    """Takes each of a place's buttons. Opened, it asks whether to cancel."""
    programme = Programme(access.round)
    option, action = programme.option(occurrence), request.POST.get("action", "")
    if request.method != "POST":
        context = {
            "option": option,
            "companions": tuple(map(str, WishList(access.round, child, programme).companions_for(option))),
            "rivals": tuple(each.title for each in services.rivals_of(programme, child, option)),
        }
        return frame.render(request, access, child, "cancel", context)
    try:
        done = _act(access, child, occurrence, action, keep_waiting="keep_waiting" in request.POST)
    except Refused as refusal:
        messages.warning(request, str(refusal))
        if action == "book":
            return redirect(f"{frame.go_to('seats', child)['Location']}?day={option.day.isoformat()}")
    else:
        messages.success(request, done.format(child=child, activity=say(option.title)))
    return frame.go_to("timetable", child)


@frame.child_view
def holiday_pass(request: HttpRequest, access: Access, child: Child) -> HttpResponse:
    timetable = timetable_of(Programme(access.round), child)
    return pages.attachment(f"{child}.pdf", passes_pdf(access.round, [timetable], str(child)))


@for_staff
def passes(request: HttpRequest, access: Access) -> HttpResponse:
    round = access.round
    if not (timetables := timetables_with_places(Programme(round))):
        messages.warning(request, gettext("No child has a place yet, so there are no passes."))
        return redirect("holiday:families", round.pk)
    return pages.attachment(gettext("passes") + ".pdf", all_passes_pdf(round, timetables))


@by_token(Child, "calendar_token")
def calendar(request: HttpRequest, child: Child) -> HttpResponse:
    feed = calendar_feed(child.round, timetable_of(Programme(child.round), child))
    return HttpResponse(feed, content_type="text/calendar; charset=utf-8")


def _act(access: Access, child: Child, occurrence: str, action: str, *, keep_waiting: bool) -> str:
    """Gives the template of what to tell the family."""
    match action:
        case "book":
            if len(services.book(access=access, child=child, occurrence=occurrence)) > 1:
                return gettext("{activity} is booked for {child}, and for the siblings who go along.")
            return gettext("{activity} is booked for {child}.")
        case "accept":
            services.accept_offer(access=access, child=child, occurrence=occurrence)
            return gettext("{activity} is booked for {child}.")
        case "cancel":
            services.cancel(access=access, child=child, occurrence=occurrence, keep_waiting=keep_waiting)
            return gettext("{activity} is cancelled for {child}.")
        case "wait":
            services.join_waiting_list(access=access, child=child, occurrence=occurrence)
            return gettext("{child} is on the waiting list for {activity}.")
        case "leave":
            services.leave_waiting_list(access=access, child=child, occurrence=occurrence)
            return gettext("{child} no longer waits for {activity}.")
    raise BadRequest
