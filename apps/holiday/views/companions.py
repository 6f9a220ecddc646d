"""Whom a child goes with."""

from __future__ import annotations

from functools import partial

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from apps.accounts.delivery import has_mail_server
from apps.accounts.limits import limit
from apps.holiday.catalogue.season import closed_for
from apps.holiday.families.selectors import household_of
from apps.holiday.models import Child, FriendRequest
from apps.holiday.views import frame
from apps.holiday.wishes import companions
from apps.holiday.wishes.forms import FriendForm, SiblingForm
from apps.holiday.wishes.selectors import WishList, companions_of
from apps.holiday.wishes.services import copy_wishes
from apps.rounds.permissions import Access, edit_page
from apps.text import _, say
from apps.ui.forms import posted
from apps.ui.refusals import Refused

_OTHERS_ARE_ASKED = _("It concerns other families too, and holds once they have accepted.")


@frame.child_view
def together(request: HttpRequest, access: Access, child: Child) -> HttpResponse:
    wishes = WishList(access.round, child)
    form = FriendForm(posted(request), days=wishes.programme.days)
    if form.is_valid():
        with frame.refusal_in(form):
            if not access.is_staff:
                limit(request, "friend_code")
            companions.ask_friend(access=access, child=child, **form.cleaned_data)
            if has_mail_server():
                messages.success(request, gettext("We have asked the friend’s family."))
            else:
                on_their_page = gettext(
                    "Your request is on the page of the friend’s family. Please tell them."
                )
                messages.warning(request, on_their_page)
            return frame.go_to("together", child)
    return _page(request, access, wishes, form, _sibling_forms(None, wishes))


def _page(
    request: HttpRequest, access: Access, wishes: WishList, form: FriendForm, siblings: list[SiblingForm]
) -> HttpResponse:
    child = wishes.child
    own = FriendRequest.objects.filter(Q(child=child) | Q(friend=child, is_answered=True))
    requests, incoming = own.select_related("child", "friend").order_by("pk"), companions.requests_to(child)
    context = {
        "form": form,
        "closed": closed_for(access),
        "siblings": siblings,
        "companions": [
            (other, () if None in days else tuple(sorted(filter(None, days))), bool(wishes.ranks_of(other)))
            for other, days in wishes.companions.items()
        ],
        "incoming": [
            (each, companions.days_of(each), len(companions.group_of(each)), companions.terms_of(each))
            for each in incoming
        ],
        "outgoing": [each for each in requests if each not in incoming],
        "warnings": wishes.all_warnings,
    }
    return frame.render(request, access, child, "together", context)


@frame.child_view
@require_POST
@edit_page
def siblings(request: HttpRequest, access: Access, child: Child) -> HttpResponse:
    wishes = WishList(access.round, child)
    forms = _sibling_forms(request.POST, wishes)
    saved = [form.save(partial(_link_or_part, request, access, child, form)) for form in forms]
    if not all(saved):
        return _page(request, access, wishes, FriendForm(None, days=wishes.programme.days), forms)
    messages.success(request, gettext("Saved."))
    return frame.go_to("together", child)


@frame.child_view
@require_POST
def companion(request: HttpRequest, access: Access, child: Child, other: str) -> HttpResponse:
    """`other` is the key of a companion."""
    known = {str(each.key): each for each in companions_of(child)}
    if other not in known:
        messages.warning(request, gettext("That link or request has been ended in the meantime."))
        return frame.go_to("together", child)
    with frame.refusal_as_message(request):
        match request.POST.get("action"):
            case "part":
                companions.part(access=access, child=child, other=known[other])
            case "copy":
                copy_wishes(access=access, child=child, companion=known[other])
                messages.success(request, gettext("The choices are copied."))
            case _:
                raise BadRequest
    return frame.go_to("together", child)


@frame.child_view
@require_POST
def answer_request(request: HttpRequest, access: Access, child: Child, pk: int) -> HttpResponse:
    with frame.refusal_as_message(request):
        asked = FriendRequest.objects.filter(round=access.round, pk=pk).first()
        if asked is None:
            raise Refused(gettext("That link or request has been ended in the meantime."))
        if request.POST.get("action") != "accept":
            companions.decline(access=access, child=child, request=asked)
        elif not companions.accept(
            access=access, child=child, request=asked, seen=request.POST.get("seen", "")
        ):
            messages.success(request, say(_OTHERS_ARE_ASKED))
    return frame.go_to("together", child)


def _link_or_part(request: HttpRequest, access: Access, child: Child, form: SiblingForm) -> None:
    if form.changes and form.cleaned_data["together"]:
        days = form.cleaned_data["days"]
        if not companions.link_siblings(access=access, child=child, sibling=form.sibling, days=days):
            messages.warning(request, say(_OTHERS_ARE_ASKED))
    elif form.changes:
        companions.part(access=access, child=child, other=form.sibling)


def _sibling_forms(data: QueryDict | None, wishes: WishList) -> list[SiblingForm]:
    days = wishes.programme.days
    return [
        SiblingForm(data, child=wishes.child, sibling=each, days=days, linked=wishes.companions.get(each, ()))
        for each in household_of(frame.family_of(wishes.child)).children
        if each != wishes.child
    ]
