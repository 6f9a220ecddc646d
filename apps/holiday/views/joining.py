"""How a guardian comes into a family: through the catalogue, or invited by another."""

from __future__ import annotations

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext

from apps.accounts import sign_up
from apps.accounts.models import User
from apps.accounts.selectors import user_of
from apps.accounts.signing_in import sign_in
from apps.holiday.catalogue.season import season_of
from apps.holiday.families import guardians
from apps.holiday.families.forms import AddressForm, CodeForm
from apps.holiday.families.selectors import household_of
from apps.holiday.models import Guardian, Season
from apps.holiday.public import by_token
from apps.holiday.views import frame
from apps.rounds.admission import removed_addresses
from apps.rounds.models import Round
from apps.ui.forms import posted


@by_token(Season, public=True)
def join(request: HttpRequest, season: Season) -> HttpResponse:
    round, context = season.round, {"round": season.round, "season": season}
    if isinstance(user := request.user, User):
        if "own" not in request.POST and (invitation := _open_invitation(round, user)):
            return redirect(invitation)
        if request.method == "POST" or guardians.family_of(round, user):
            with frame.refusal_as_message(request):
                return redirect(guardians.join(round=round, user=user))
        return render(request, "holiday/public/join.html", context)
    form = AddressForm(posted(request))
    if form.is_valid():
        with frame.refusal_in(form):
            purpose = f"{round.organisation}: {round.name}"
            sign_up.send_code(request=request, email=form.cleaned_data["email"], purpose=purpose)
            return redirect("holiday_public:code", season.token)
    return render(request, "holiday/public/join.html", context | {"form": form})


@by_token(Season, public=True)
def code(request: HttpRequest, season: Season) -> HttpResponse:
    address, form = sign_up.pending_address(request), CodeForm(posted(request))
    if not address:
        if request.method == "POST":
            messages.warning(request, gettext("This code is too old. Please ask for a new one."))
        return redirect("holiday_public:join", season.token)
    if form.is_valid():
        with frame.refusal_in(form):
            user = sign_up.check_code(request=request, code=form.cleaned_data["code"])
            target = _open_invitation(season.round, user) or guardians.join(round=season.round, user=user)
            return sign_in(request, user, target.get_absolute_url())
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
    season = season_of(guardian.round)
    context = {
        "round": guardian.round,
        "household": household_of(guardian.family),
        "season": season,
        "may_found": season.public and not guardians.family_of(guardian.round, user),
    }
    return render(request, "holiday/public/invitation.html", context)


def _open_invitation(round: Round, user: User) -> Guardian | None:
    """Somebody who has no family yet is shown it first, or they would found a second one."""
    return (
        None if guardians.family_of(round, user) else next(iter(guardians.invitations_to(round, user)), None)
    )
