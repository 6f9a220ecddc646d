"""Signing in through the installation's OpenID Connect provider.

The provider only vouches for an address, as a mailed code does. It makes no account and gives no role,
and nothing that it says is stored.
"""

from __future__ import annotations

import logging
from typing import Any, NoReturn

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.providers.openid_connect import views
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext

from apps.accounts.models import User
from apps.accounts.permissions import View
from apps.accounts.signing_in import sign_in
from apps.addresses import usable

logger = logging.getLogger(__name__)


class ProviderAdapter(DefaultSocialAccountAdapter):  # type: ignore[misc]
    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> NoReturn:
        verified = [
            usable(address.email).lower() for address in sociallogin.email_addresses if address.verified
        ]
        if not any(verified) or _denies_verifying(sociallogin.account.extra_data):
            response = _turned_away(request, gettext("Your provider has not confirmed your email address."))
        elif user := User.objects.filter(email__in=verified).first():
            response = sign_in(request, user, sociallogin.get_redirect_url(request) or reverse("home"))
        else:
            reason = gettext("Nobody has invited {email} yet. An owner of your organisation can do so.")
            response = _turned_away(request, reason.format(email=verified[0]))
        raise ImmediateHttpResponse(response)

    def on_authentication_error(
        self, request: HttpRequest, provider: Any, exception: Exception | None = None, **details: Any
    ) -> NoReturn:
        raise ImmediateHttpResponse(_failed(request, exception))


def _denies_verifying(said: dict[str, Any]) -> bool:
    """The named domains stand in for a provider's silence, never for a “no” in either of its answers."""
    claims = (said.get(answer, {}).get("email_verified") for answer in ("userinfo", "id_token"))
    return any(claim is not None and str(claim).lower() != "true" for claim in claims)


def start(request: HttpRequest, provider_id: str) -> HttpResponse:
    return _asking_the_provider(views.login, request, provider_id)


def finish(request: HttpRequest, provider_id: str) -> HttpResponse:
    return _asking_the_provider(views.callback, request, provider_id)


def _asking_the_provider(view: View, request: HttpRequest, provider_id: str) -> HttpResponse:
    try:
        return view(request, provider_id)
    except (OSError, KeyError) as error:  # it is away, or its answer lacks what the standard asks for
        return _failed(request, error)


def _failed(request: HttpRequest, error: Exception | None) -> HttpResponse:
    if error:
        logger.warning("Signing in through the provider failed: %s", type(error).__name__)
    return _turned_away(request, gettext("Your provider did not sign you in. Try again, or ask for a code."))


def _turned_away(request: HttpRequest, reason: str) -> HttpResponse:
    messages.error(request, reason)
    return redirect("account_login")
