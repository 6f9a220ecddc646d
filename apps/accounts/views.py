from __future__ import annotations

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.forms import model_to_dict
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import get_language, gettext
from django.views.decorators.http import require_POST

from apps.accounts import first_owner, mail, services
from apps.accounts.forms import FirstOwnerForm, NewOrganisationForm, OrganisationForm, ProfileForm
from apps.accounts.models import Organisation, User
from apps.accounts.permissions import owner_view
from apps.accounts.selectors import user_of
from apps.accounts.signing_in import sign_in
from apps.edits.authors import update
from apps.ui.forms import posted


def set_up(request: HttpRequest, token: str) -> HttpResponse:
    if not first_owner.opens_setup(token):
        return redirect("home")
    form = FirstOwnerForm(posted(request))
    if form.is_valid():
        return sign_in(request, first_owner.create_first_owner(**form.cleaned_data), reverse("home"))
    return render(request, "accounts/first_owner.html", {"form": form})


def invitation(request: HttpRequest, token: str) -> HttpResponse:
    """Opening the link only shows a button, since mail scanners open links too."""
    letter = mail.mail_of(token)
    if letter is None:
        raise Http404
    if request.user == letter.membership.user:
        return redirect(letter.path)
    if request.method == "POST" and mail.use_link(letter):
        return sign_in(request, letter.membership.user, letter.path)
    if request.method == "POST" or not mail.link_works(letter):
        messages.info(request, gettext("That link has been used or is too old. Ask for a code to sign in."))
        return redirect_to_login(letter.path, reverse("account_request_login_code"))
    return render(request, "accounts/invitation.html", {"mail": letter})


@require_POST
def demo_sign_in(request: HttpRequest, user_id: int) -> HttpResponse:
    if not settings.DEMO:
        raise Http404
    user = get_object_or_404(User, pk=user_id, memberships__organisation__is_demo=True)
    return sign_in(request, user, reverse("home"))


@login_required
def profile(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = ProfileForm(posted(request), about=user, initial={"name": user.name})
    if form.save(lambda: update(user, form.changes)):
        messages.success(request, gettext("Your name is saved."))
        return redirect("home")
    return render(request, "accounts/profile.html", {"form": form})


@login_required
def new_organisation(request: HttpRequest) -> HttpResponse:
    if not user_of(request).is_superuser:
        raise PermissionDenied
    form = NewOrganisationForm(posted(request), initial={"language": get_language()})
    if form.is_valid():
        services.found_organisation(owner=user_of(request), **form.cleaned_data)
        return redirect("home")
    return render(request, "accounts/organisation.html", {"form": form})


@owner_view
def edit_organisation(request: HttpRequest, organisation: Organisation) -> HttpResponse:
    form = OrganisationForm(posted(request), about=organisation, initial=model_to_dict(organisation))
    if form.save(lambda: update(organisation, form.changes)):
        return redirect("home")
    return render(request, "accounts/organisation.html", {"form": form})
