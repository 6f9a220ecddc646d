"""How a guardian comes into a family: through the catalogue, or invited by another."""

from __future__ import annotations

from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.accounts import sign_up
from apps.accounts.models import User
from apps.accounts.selectors import user_of
from apps.accounts.signing_in import sign_in
from apps.holiday.families import guardians
from apps.holiday.families.forms import AddressForm, CodeForm
from apps.holiday.families.selectors import household_of
from apps.holiday.models import Guardian, Season
from apps.holiday.public import by_token
from apps.holiday.views import frame
from apps.rounds.admission import removed_addresses
from apps.ui.forms import posted


@by_token(Season, public=True)
def join(request: HttpRequest, season: Season) -> HttpResponse:
    round, context = season.round, {"round": season.round, "season": season}
    if isinstance(user := request.user, User):
        if request.method == "POST" or guardians.family_of(round, user):
            with frame.refusal_as_message(request):
                return redirect(guardians.join(round=round, user=user))
        return render(request, "holiday/public/join.html", context)
    form = AddressForm(posted(request))
    if form.is_valid():
        with frame.refusal_in(form):
            sign_up.send_code(request=request, email=form.cleaned_data["email"], purpose=round.name)
            return redirect("holiday_public:code", season.token)
    return render(request, "holiday/public/join.html", context | {"form": form})


@by_token(Season, public=True)
def code(request: HttpRequest, season: Season) -> HttpResponse:
    address, form = sign_up.pending_address(request), CodeForm(posted(request))
    if not address:
        return redirect("holiday_public:join", season.token)
    if form.is_valid():
        with frame.refusal_in(form):
            user = sign_up.check_code(request=request, code=form.cleaned_data["code"])
            family = guardians.join(round=season.round, user=user)
            return sign_in(request, user, family.get_absolute_url())
    context = {"round": season.round, "season": season, "form": form, "address": address}
    return render(request, "holiday/public/code.html", context)


@login_required
@by_token(Guardian)
def invitation(request: HttpRequest, guardian: Guardian) -> HttpResponse:
    user = user_of(request)
    is_removed = removed_addresses(guardian.round.organisation_id, among=[guardian.email])
    if user.email.lower() != guardian.email or is_removed:
        raise Http404
    if guardian.accepted:
        return redirect(guardian.family)
    if request.method == "POST":
        with frame.refusal_as_message(request):
            guardians.accept_invitation(round=guardian.round, guardian=guardian, user=user)
            return redirect(guardian.family)
    context = {"round": guardian.round, "household": household_of(guardian.family)}
    return render(request, "holiday/public/invitation.html", context)
