"""Mail to owners and planners that has not reached them. No round's outbox lists it."""

from __future__ import annotations

from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext

from apps.accounts.delivery import UNDELIVERED, announce_mail
from apps.accounts.mail import release
from apps.accounts.models import Mail, Organisation
from apps.accounts.permissions import owner_view
from apps.rounds import pages
from apps.rounds.models import Notice, Role
from apps.ui.browsing import Browsing


def undelivered_to_staff(organisation: Organisation) -> QuerySet[Mail]:
    """Warnings of retention are left out: they name a day, and so are written again and not sent late."""
    planners = Role.objects.filter(name=Role.Name.PLANNER).values("membership")
    return (
        Mail.objects.filter(Q(membership__is_owner=True) | Q(membership__in=planners))
        .filter(UNDELIVERED)
        .exclude(pk__in=Notice.objects.values("mail"))
        .exclude(path__startswith=reverse("retention", args=[organisation.pk]))
    )


@owner_view
def staff_mail(request: HttpRequest, organisation: Organisation) -> HttpResponse:
    mails = undelivered_to_staff(organisation).select_related("membership__user", "job").order_by("-pk")
    if request.method == "POST":
        for mail in mails.filter(pk=pages.whole_number(request.POST.get("mail"))):
            release(mail)
            announce_mail(
                request,
                gettext("The mail is on its way to {email}.").format(email=mail.membership.user.email),
            )
        return redirect("staff_mail", organisation.pk)
    browsing = Browsing(request.GET)
    context = {"organisation": organisation, "browsing": browsing, "paged": browsing.paged(mails)}
    return render(request, "rounds/staff_mail.html", context)
