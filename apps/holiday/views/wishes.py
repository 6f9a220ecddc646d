"""Choosing, day by day, and the summary at the end."""

from __future__ import annotations

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext

from apps.holiday.catalogue.programme import Programme
from apps.holiday.catalogue.season import closed_for
from apps.holiday.families.replies import to_answer
from apps.holiday.families.selectors import household_of
from apps.holiday.models import Child, Family
from apps.holiday.views import frame
from apps.holiday.wishes import services
from apps.holiday.wishes.forms import ranks_in
from apps.holiday.wishes.selectors import Slot, WishList, demand_in
from apps.rounds.permissions import Access
from apps.text import say
from apps.ui.refusals import Refused


@frame.child_view
def choose(request: HttpRequest, access: Access, child: Child) -> HttpResponse:
    if slots := WishList(access.round, child).slots:
        return frame.go_to("choose_day", child, slots[0].key)
    messages.warning(
        request, gettext("No activity is open to {child}. Is the date of birth right?").format(child=child)
    )
    return redirect(frame.family_of(child))


@frame.child_view
def choose_day(request: HttpRequest, access: Access, child: Child, slot: str) -> HttpResponse:
    """A form that saves itself gets back only what has changed on the page, which keeps a save cheap."""
    typed, wishes = ranks_in(request.POST), None
    faults: Mapping[str, str] = {}
    refusal, status = "", HTTPStatus.OK
    if request.method == "POST":
        try:
            wishes = services.save_wishes(access=access, child=child, ranks=typed)
        except services.BadWishes as error:
            faults, status = error.faults, HTTPStatus.UNPROCESSABLE_ENTITY
        except Refused as error:
            refusal, status = str(error), HTTPStatus.CONFLICT
    saved, wishes = wishes is not None, wishes or WishList(access.round, child)
    shown = wishes.slot_named(slot)
    context: dict[str, Any] = {
        "refusal": refusal,
        "faults": list(dict.fromkeys(faults.values())),
        "warnings": list(wishes.warnings(shown)),
    }
    if request.headers.get("HX-Request"):
        return render(request, "holiday/family/choices_saved.html", context, status=status)
    if saved:
        onward = request.POST.get("go", slot)
        if any(each.key == onward for each in wishes.slots):
            return frame.go_to("choose_day", child, onward)
        return frame.go_to("answer" if onward == "family" else "summary", frame.family_of(child))
    context |= _day(wishes, shown, typed, faults) | {"closed": say(closed_for(access))}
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


def _day(
    wishes: WishList, slot: Slot, typed: Mapping[str, int | None], faults: Mapping[str, str]
) -> dict[str, Any]:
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
                "rank": typed.get(option.key, wishes.ranks.get(option)),
                "fault": faults.get(option.key) or wishes.objection(option),
                "demand": demand[option],
                "company": list(wishes.company(option)),
            }
            for option in options
        ],
    }
