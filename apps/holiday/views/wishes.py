"""Choosing, day by day, and the summary at the end."""

from __future__ import annotations

from http import HTTPStatus
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.translation import gettext

from apps.holiday.catalogue.programme import Programme
from apps.holiday.catalogue.season import closed_for
from apps.holiday.families.replies import to_answer
from apps.holiday.families.selectors import household_of
from apps.holiday.models import Child, Family
from apps.holiday.views import frame
from apps.holiday.wishes import services
from apps.holiday.wishes.forms import DayForm
from apps.holiday.wishes.selectors import Slot, WishList, demand_in
from apps.rounds.permissions import Access, own_rows_page
from apps.text import say
from apps.ui.forms import posted


@frame.child_view
def choose(request: HttpRequest, access: Access, child: Child) -> HttpResponse:
    if slots := WishList(access.round, child).slots:
        return frame.go_to("choose_day", child, slots[0].key)
    messages.warning(
        request, gettext("No activity is open to {child}. Is the date of birth right?").format(child=child)
    )
    return redirect(frame.family_of(child))


@frame.child_view
@own_rows_page
def choose_day(request: HttpRequest, access: Access, child: Child, slot: str) -> HttpResponse:
    """A form that saves itself gets back only what has changed on the page, which keeps a save cheap."""
    wishes = WishList(access.round, child)
    shown = wishes.slot_named(slot)
    form = DayForm(posted(request), wishes=wishes, slot=shown)
    saved = form.save(lambda: services.save_wishes(access=access, wishes=wishes, ranks=form.ranks))
    status = HTTPStatus.CONFLICT if form.refusal else HTTPStatus.UNPROCESSABLE_ENTITY if form.errors else 200
    context: dict[str, Any] = {"form": form, "faults": form.faults, "warnings": list(wishes.warnings(shown))}
    if request.headers.get("HX-Request"):
        return TemplateResponse(request, "holiday/family/choices_saved.html", context, status=status)
    if saved:
        onward = request.POST.get("go", slot)
        if any(each.key == onward for each in wishes.slots):
            return frame.go_to("choose_day", child, onward)
        return frame.go_to("answer" if onward == "family" else "summary", frame.family_of(child))
    context |= _day(wishes, shown, form) | {"closed": say(closed_for(access))}
    return frame.render(request, access, child, "choices", context, status)


@frame.family_view
def summary(request: HttpRequest, access: Access, family: Family) -> HttpResponse:
    round = access.round
    if request.method == "POST":
        with frame.refusal_as_message(request):
            services.confirm_wishes(access=access, family=family)
            messages.success(request, gettext("Thank you. Your choices are confirmed."))
            return redirect(family)
    programme = Programme(round)
    lists = [
        (WishList(round, child, programme), to_answer(round, child))
        for child in household_of(family).children
    ]
    return frame.render(request, access, family, "summary", {"lists": lists, "closed": closed_for(access)})


def _day(wishes: WishList, slot: Slot, form: DayForm) -> dict[str, Any]:
    options, chosen = wishes.within(slot), wishes.chosen
    demand = demand_in(options)
    return {
        "slot": slot,
        "slots": [(each, len(chosen.get(each, ()))) for each in wishes.slots],
        "following": next((each for each in wishes.slots if each > slot), None),
        "ranks": range(1, wishes.most + 1),
        "carried": wishes.carried_into(slot),
        "cards": [
            {
                "option": option,
                "rank": form.rank_of(option),
                "fault": form.fault_of(option) or wishes.objection(option),
                "demand": demand[option],
                "company": list(wishes.company(option)),
            }
            for option in options
        ],
    }
