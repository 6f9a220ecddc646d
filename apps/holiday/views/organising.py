"""The programme as staff run it."""

from __future__ import annotations

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import ngettext

from apps.accounts.delivery import ONLY_PRINTED, announce_mail, has_mail_server
from apps.holiday.bookings import organising
from apps.holiday.bookings.forms import EVERYONE, CancelForm, LetterForm
from apps.holiday.bookings.offers import offer_free_seats
from apps.holiday.bookings.overview import occupancy, open_offers, waiting_for
from apps.holiday.bookings.timetables import is_published
from apps.holiday.catalogue.programme import Programme, title_of
from apps.holiday.views import frame
from apps.rounds import pages
from apps.rounds.mail.selectors import held_notices, printed_notices
from apps.rounds.permissions import Access, for_staff
from apps.sheets.values.spelling import folded
from apps.text import say
from apps.ui.browsing import Browsing
from apps.ui.forms import posted


@for_staff
def programme(request: HttpRequest, access: Access) -> HttpResponse:
    round, browsing = access.round, Browsing(request.GET)
    programme = Programme(round)
    if request.method == "POST":
        count = offer_free_seats(round=round, options=programme.options)
        offered = ngettext("{count} seat has been offered.", "{count} seats have been offered.", count)
        messages.success(request, offered.format(count=count))
        if count and not has_mail_server():
            messages.warning(request, say(ONLY_PRINTED))
        return redirect("holiday:programme", round.pk)
    found = [
        each
        for each in occupancy(programme)
        if folded(browsing.search)
        in folded(f"{say(title_of(each.occurrence))} {each.occurrence.activity.provider}")
    ]
    context = {
        "browsing": browsing,
        "paged": browsing.paged(found),
        "is_empty": not programme.occurrences,
        "to_call": [
            offer for offer in open_offers(programme) if not (offer[0].guardian_email and has_mail_server())
        ],
        "published": is_published(round),
    }
    return pages.render(request, access, "holiday/staff/programme.html", context)


@for_staff
def waiting_list(request: HttpRequest, access: Access, key: str) -> HttpResponse:
    programme = Programme(access.round)
    option = programme.option(key)
    context = {
        "option": option,
        "offers": [offer for offer in open_offers(programme) if offer[1] is option],
        "parties": waiting_for(programme, option),
    }
    return pages.render(request, access, "holiday/staff/waiting_list.html", context)


@for_staff
def cancel(request: HttpRequest, access: Access, key: str) -> HttpResponse:
    """Asks first, and afterwards shows what is left to do."""
    round, programme = access.round, Programme(access.round)
    option = programme.option(key)
    occurrence, form = programme.occurrences[key], CancelForm(posted(request), option=option)
    if form.is_valid():
        chosen = {"whole_chain": False} | form.cleaned_data
        organising.cancel_occurrence(round=round, occurrence=key, by=access.user, **chosen)
        return redirect("holiday:cancel", round.pk, key)
    settled = all(each.cancelled for each in option.occurrences)
    context = {
        "form": form,
        "title": title_of(occurrence),
        "option": option,
        "done": settled,
        "families": organising.families_at(round, [occurrence]),
        "published": is_published(round),
        "waiting": held_notices(round).count(),
        "printed": printed_notices(round).count(),
    }
    return pages.render(request, access, "holiday/staff/cancel.html", context)


@for_staff
def write(request: HttpRequest, access: Access) -> HttpResponse:
    round = access.round
    form = LetterForm(posted(request), programme=Programme(round), to=request.GET.get("to", EVERYONE))
    if form.is_valid():
        with frame.refusal_in(form):
            subject, text = form.cleaned_data["subject"], form.cleaned_data["text"]
            families = organising.write_to_families(
                round=round, occurrences=form.occurrences, subject=subject, text=text, by=access.user
            )
            count = sum(bool(each.guardians) for each in families)
            sent = ngettext(
                "It is on its way to {count} family.", "It is on its way to {count} families.", count
            )
            if count:
                announce_mail(request, sent.format(count=count), count)
            return redirect("outbox", round.pk)
    return pages.render(request, access, "holiday/staff/write.html", {"form": form})
