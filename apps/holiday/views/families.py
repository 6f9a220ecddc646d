"""A family's home page, its children and its guardians. Staff may open them too."""

from __future__ import annotations

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from apps.accounts.delivery import announce_mail
from apps.accounts.limits import limit
from apps.holiday.bookings.timetables import is_published, timetable_of
from apps.holiday.catalogue.programme import Programme
from apps.holiday.catalogue.season import closed_for
from apps.holiday.families import guardians as guardianship
from apps.holiday.families import services
from apps.holiday.families.forms import ChildForm, ContactForm, GuardianForm
from apps.holiday.families.replies import to_answer
from apps.holiday.families.selectors import household_of
from apps.holiday.models import Child, Family, Guardian
from apps.holiday.payments.selectors import bill_of
from apps.holiday.views import frame
from apps.holiday.wishes.companions import requests_to
from apps.holiday.wishes.selectors import WishList
from apps.rounds.admission import removed_addresses
from apps.rounds.models import Phase
from apps.rounds.permissions import Access, edit_page
from apps.ui.forms import posted


@frame.family_view
def home(request: HttpRequest, access: Access, family: Family) -> HttpResponse:
    """Where every mail leads: to the choices until there are places, and to the timetables from then on."""
    round, household, programme = access.round, household_of(family), Programme(access.round)
    published = is_published(round)
    choosing = not published or round.phase == Phase.COLLECTING or access.answers_late
    cards: list[dict[str, Any]] = [
        {
            "child": child,
            "unanswered": to_answer(round, child),
            "wishes": WishList(round, child, programme) if choosing else None,
            "asked": choosing and bool(requests_to(child)),
            "timetable": timetable_of(programme, child) if published else None,
        }
        for child in household.children
    ]
    own = _own_guardian(access, family)
    context = {
        "household": household,
        "cards": cards,
        "choosing": choosing,
        "closed": closed_for(access),
        "has_wishes": any(card["wishes"] and card["wishes"].ranks for card in cards),
        "may_add": services.may_add_children(access),
        "lacks_phone": own and not own.phone and household.children,
        "invitations": guardianship.invitations_to(round, access.user) if own else (),
        "asking_erasure": [each.email for each in household.guardians if each.wants_erasure],
        "bill": bill_of(family) if published else None,
    }
    return frame.render(request, access, family, "home", context)


@frame.family_view
@edit_page
def add_child(request: HttpRequest, access: Access, family: Family) -> HttpResponse:
    """With the first child, it also asks how to reach the guardian."""
    form, own = ChildForm(posted(request), round=access.round), _own_guardian(access, family)
    contact = ContactForm(posted(request), guardian=own) if own and not (own.name and own.phone) else None

    def write() -> None:
        if own and contact:
            guardianship.change_contact(access=access, guardian=own, **contact.changes)
        services.add_child(access=access, family=family, **form.values)

    if (contact is None or contact.is_valid()) and form.save(write):
        return redirect(family)
    return frame.render(request, access, family, "child", {"form": form, "contact": contact})


@frame.child_view
@edit_page
def edit_child(request: HttpRequest, access: Access, child: Child) -> HttpResponse:
    # A form that was opened in time still brings a name, and is told if its change comes too late.
    settled = "name" not in request.POST and not services.may_change_identity(access, child)
    form = ChildForm(posted(request), round=access.round, child=child, settled=settled)
    if form.save(lambda: services.change_child(access=access, child=child, **form.edits)):
        messages.success(request, gettext("Saved."))
        return redirect(frame.family_of(child))
    return frame.render(request, access, child, "child", {"form": form, "settled": settled})


@frame.child_view
def remove_child(request: HttpRequest, access: Access, child: Child) -> HttpResponse:
    if request.method != "POST":
        return frame.render(request, access, child, "remove_child", {})
    family = frame.family_of(child)
    with frame.refusal_as_message(request):
        services.remove_child(access=access, child=child)
    return redirect(family)


@frame.family_view
@edit_page
def guardians(request: HttpRequest, access: Access, family: Family) -> HttpResponse:
    own, inviting = _own_guardian(access, family), "email" in request.POST
    contact = ContactForm(None if inviting else posted(request), guardian=own) if own else None
    invite = GuardianForm(request.POST if inviting else None)
    if (
        own
        and contact
        and contact.save(lambda: guardianship.change_contact(access=access, guardian=own, **contact.changes))
    ):
        messages.success(request, gettext("Saved."))
        return redirect(family)
    if invite.is_valid():
        with frame.refusal_in(invite):
            if not access.is_staff:
                limit(request, "invite")
            guardianship.invite_guardian(access=access, family=family, **invite.cleaned_data)
            announce_mail(
                request, gettext("An invitation is on its way to {email}.").format(**invite.cleaned_data)
            )
            return frame.go_to("guardians", family)
    everyone = Guardian.objects.filter(family=family).order_by("-accepted", "pk")
    unreached = [each for each in everyone if guardianship.invitation_is_undelivered(each)]
    context = {
        "contact": contact,
        "invite": invite,
        "guardians": everyone,
        "unreached": unreached,
        "removed": removed_addresses(access.round.organisation_id, [each.email for each in everyone]),
    }
    return frame.render(request, access, family, "guardians", context)


@frame.family_view
@require_POST
def remove_guardian(request: HttpRequest, access: Access, family: Family, pk: int) -> HttpResponse:
    guardian = get_object_or_404(Guardian, family=family, pk=pk)
    with frame.refusal_as_message(request):
        guardianship.remove_guardian(access=access, guardian=guardian)
        if guardian.email == access.user.email.lower() and not access.is_staff:
            return redirect("home")
    return frame.go_to("guardians", family)


def _own_guardian(access: Access, family: Family) -> Guardian | None:
    return Guardian.objects.filter(family=family, email=access.user.email.lower(), accepted=True).first()
