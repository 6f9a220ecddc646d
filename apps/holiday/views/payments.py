from __future__ import annotations

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext, ngettext

from apps.accounts.delivery import announce_mail
from apps.holiday.catalogue.season import season_of
from apps.holiday.families.selectors import find_family
from apps.holiday.models import Entry, Family
from apps.holiday.payments import services
from apps.holiday.payments.forms import PaymentForm
from apps.holiday.payments.selectors import (
    Account,
    Bill,
    bill_of,
    bills,
    described_entries,
    erased_bills,
    totals,
)
from apps.holiday.views import frame
from apps.rounds import pages
from apps.rounds.mail.paper import waiting_letters
from apps.rounds.models import Round
from apps.rounds.permissions import Access, for_staff
from apps.sheets.export.writing import plain_workbook
from apps.sheets.values.spelling import in_natural_order
from apps.ui.browsing import Browsing


@frame.family_view
def bill(request: HttpRequest, access: Access, family: Family) -> HttpResponse:
    """The family reads it, and staff note payments on it."""
    data, by = request.POST, access.user
    if request.method == "POST" and not access.is_staff:
        raise PermissionDenied
    form = PaymentForm(data if "amount" in data else None)
    if request.method == "POST" and (form.is_valid() or not form.is_bound):
        if form.is_bound:
            services.record_payment(family=family, by=by, **form.cleaned_data)
        elif "reduced" in data:
            services.set_reduced(family=family, reduced=data["reduced"] == "yes", by=by)
        return frame.go_to("bill", family)
    return frame.render(request, access, family, "bill", {"bill": bill_of(family), "form": form})


@for_staff
def take_back(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    payment = get_object_or_404(Entry, round=access.round, kind=Entry.Kind.PAYMENT, pk=pk)
    family = get_object_or_404(Family, pk=payment.family_id)
    if request.method != "POST":
        return frame.render(request, access, family, "take_back", {"payment": payment})
    with frame.refusal_as_message(request):
        services.reverse_payment(payment=payment, by=access.user)
    return frame.go_to("bill", family)


@for_staff
def payments(request: HttpRequest, access: Access) -> HttpResponse:
    round, browsing = access.round, Browsing(request.GET)
    if request.method == "POST":
        with frame.refusal_as_message(request):
            if "paid" in request.POST:
                services.mark_paid(family=find_family(access, request.POST.get("paid", "")), by=access.user)
            else:
                count = services.send_reminders(round=round, by=access.user)
                sent = ngettext("{count} family is reminded.", "{count} families are reminded.", count)
                announce_mail(request, sent.format(count=count), count)
                if waiting_letters(round):
                    return redirect("outbox", round.pk)
        return redirect(request.get_full_path())
    season, everyone = season_of(round), [each for each in bills(round) if each.total or each.payments]
    everyone.sort(key=lambda each: (each.due <= 0, in_natural_order(each.household.name)))
    erased = erased_bills(round)
    if "download" in request.GET:
        return pages.attachment(gettext("payments") + ".xlsx", _workbook(round, everyone, erased))
    context = {
        "browsing": browsing,
        "paged": browsing.paged([each for each in everyone if each.household.matches(browsing.search)]),
        "is_empty": not (everyone or erased),
        "has_entries": Entry.objects.filter(round=round).exists(),
        "season": season,
        "erased": erased,
        "to_remind": sum(map(services.to_remind, everyone)),
        "figures": totals(season, everyone, erased),
    }
    return pages.render(request, access, "holiday/staff/payments.html", context)


def _workbook(round: Round, everyone: list[Bill], erased: list[Account]) -> bytes:
    header = [
        gettext("Family"),
        gettext("Reference"),
        gettext("Fees"),
        gettext("Paid"),
        gettext("Still to pay"),
    ]
    rows = [
        [each.household.name, each.household.family.reference, each.total, each.paid, each.due]
        for each in everyone
    ]
    rows += [[gettext("Erased family"), each.reference, each.total, each.paid, 0] for each in erased]
    return plain_workbook([(gettext("Payments"), header, rows), _ledger_sheet(round)])


def _ledger_sheet(round: Round) -> tuple[str, list[str], list[list[Any]]]:
    header = [
        gettext("Entry"),
        gettext("Day"),
        gettext("Kind"),
        gettext("Account"),
        gettext("For"),
        gettext("Amount"),
        gettext("Currency"),
        gettext("Reverses"),
    ]
    rows = [
        [e.pk, e.day, e.get_kind_display(), e.account, purpose, e.amount, e.currency, e.reverses_id]
        for e, purpose in described_entries(round)
    ]
    return gettext("Ledger"), header, rows
