"""The pages on which owners see and remove an organisation's members."""

from __future__ import annotations

from django.contrib import messages
from django.db.models import Exists, OuterRef, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext

from apps.accounts.delivery import announce_mail
from apps.accounts.forms import InviteForm
from apps.accounts.models import Organisation
from apps.accounts.permissions import owner_view
from apps.accounts.selectors import user_of, with_mail_state
from apps.accounts.services import invite_owner
from apps.rounds import pages
from apps.rounds.admission import removed_addresses
from apps.rounds.models import Role
from apps.rounds.people import services
from apps.ui.browsing import Browsing
from apps.ui.forms import posted


@owner_view
def members(request: HttpRequest, organisation: Organisation) -> HttpResponse:
    if "allow" in request.POST:
        email = pages.typed(request.POST, "allow")
        services.allow_again(organisation=organisation, email=email)
        messages.success(request, gettext("{email} can be invited again.").format(email=email))
        return redirect("members", organisation.pk)
    form = InviteForm(posted(request))
    if form.is_valid():
        invite_owner(organisation=organisation, by=user_of(request), **form.cleaned_data)
        announce_mail(request, gettext("An invitation is on its way to {email}.").format(**form.cleaned_data))
        return redirect("members", organisation.pk)
    browsing = Browsing(request.GET)
    found = Q(user__email__mentions=browsing.search) | Q(
        user__name__mentions=browsing.search, joined_at__isnull=False
    )
    listed = with_mail_state(organisation.memberships.filter(found)).annotate(
        has_role=Exists(Role.objects.filter(membership=OuterRef("pk")))
    )
    context = {
        "organisation": organisation,
        "form": form,
        "browsing": browsing,
        "paged": browsing.paged(listed.order_by("-is_owner", "user__email")),
        "removed": sorted(removed_addresses(organisation.pk)),
    }
    return render(request, "accounts/members.html", context)


@owner_view
def remove_member(request: HttpRequest, organisation: Organisation, membership_id: int) -> HttpResponse:
    membership = get_object_or_404(organisation.memberships, pk=membership_id)
    if request.method != "POST":
        return render(request, "accounts/remove_member.html", {"membership": membership})
    services.remove_member(membership=membership)
    messages.success(request, gettext("{person} is no longer a member.").format(person=membership))
    return redirect("home") if membership.user == request.user else redirect("members", organisation.pk)
