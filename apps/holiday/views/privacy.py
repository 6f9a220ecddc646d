from __future__ import annotations

from django import forms
from django.contrib import messages
from django.contrib.auth import logout
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy

from apps.accounts.models import User
from apps.holiday.families.selectors import household_of
from apps.holiday.models import Family
from apps.holiday.privacy.export import export
from apps.holiday.privacy.selectors import Reach, guardians_to_ask, obstacles, reach_of
from apps.holiday.privacy.services import erase_family, keep_family
from apps.holiday.views import frame
from apps.rounds import pages
from apps.rounds.permissions import Access
from apps.ui.forms import posted


class EraseForm(forms.Form):
    sure = forms.BooleanField(label=gettext_lazy("I understand that this cannot be undone"))


@frame.family_view
def my_data(request: HttpRequest, access: Access, family: Family) -> HttpResponse:
    if "keep" in request.POST:
        keep_family(access=access, family=family)
        messages.success(request, gettext_lazy("Your family’s data is kept."))
        return frame.go_to("my_data", family)
    form = EraseForm(posted(request))
    if form.is_valid():
        with frame.refusal_in(form):
            erased = erase_family(access=access, family=family)
            return _farewell(request, access, erased) if erased else frame.go_to("my_data", family)
    reach = reach_of(access, family)
    asking = [each for each in household_of(family).guardians if each.wants_erasure]
    others = [each for each in asking if each.email != access.user.email.lower()]
    context = {
        "asking": tuple(map(str, others)),
        "has_asked": len(others) < len(asking),
        "to_ask": tuple(dict.fromkeys(map(str, guardians_to_ask(access, family, reach)))),
        "form": form,
        "households": reach.erased if reach.is_permitted else reach.readable,
        "left": _what_is_left(reach),
        "obstacles": list(obstacles(access, reach)),
    }
    return frame.render(request, access, family, "my_data", context)


@frame.family_view
def download(request: HttpRequest, access: Access, family: Family) -> HttpResponse:
    families = [each.family for each in reach_of(access, family).readable]
    return pages.attachment("family.json", export(families))


def _what_is_left(reach: Reach) -> list[str]:
    notice = gettext_lazy(
        "In “{round}”, one or more of the children belong to another family or address. "
        "That stays until its guardians or the organisers erase it there."
    )
    return [notice.format(round=round.name) for round in reach.left]


def _farewell(request: HttpRequest, access: Access, reach: Reach) -> HttpResponse:
    if access.is_staff:
        messages.success(request, gettext_lazy("The family’s data is erased."))
        for notice in _what_is_left(reach):
            messages.warning(request, notice)
        return redirect(access.round)
    if not User.objects.filter(pk=access.user.pk).exists():
        logout(request)
    return render(request, "holiday/family/erased.html", {"left": _what_is_left(reach)})
