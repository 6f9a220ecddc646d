"""Fits allauth to Placet, and gives it Placet's words: its own German says “du”."""

from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.models import EmailAddress
from allauth.mfa.adapter import DefaultMFAAdapter
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest
from django.utils import translation
from django.utils.translation import gettext_lazy, gettext_noop

from apps.accounts.languages import adopt_language
from apps.accounts.mail import sending_at_once
from apps.accounts.models import Organisation, User
from apps.addresses import for_transport
from apps.text import _, say

_NEWS = {
    "account/messages/password_changed.txt": _("Your password is saved."),
    "account/messages/password_set.txt": _("Your password is saved."),
    "mfa/messages/totp_activated.txt": _("The second factor is switched on."),
    "mfa/messages/totp_deactivated.txt": _("The second factor is switched off."),
    "mfa/messages/recovery_codes_generated.txt": _("These are your new recovery codes."),
}
_OTHER_WAYS = {"reauthenticate": _("Use my password"), "reauthenticate_by_code": _("Send me a sign-in code")}

# allauth has no hook for this message. Placet's catalogues come before its own.
gettext_noop("You must type the same password each time.")


class Adapter(DefaultAccountAdapter):  # type: ignore[misc]
    error_messages = DefaultAccountAdapter.error_messages | {
        "email_password_mismatch": gettext_lazy(
            "That address and that password do not go together. Try again, or ask for a sign-in code."
        ),
        "enter_current_password": gettext_lazy("That is not your password."),
        "incorrect_password": gettext_lazy("That is not your password."),
        "incorrect_code": gettext_lazy("That is not the code in our latest mail. Please check it."),
        "rate_limited": gettext_lazy("That was too many tries in a short time. Please try again later."),
        "too_many_login_attempts": gettext_lazy(
            "That was too many tries in a short time. Please try again later."
        ),
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def login(self, request: HttpRequest, user: User) -> None:
        super().login(request, user)
        adopt_language(user)
        # With this, those who have no password can confirm a change to their account by a mailed code.
        EmailAddress.objects.get_or_create(
            user=user, email=user.email, defaults={"verified": True, "primary": True}
        )

    def get_reauthentication_methods(self, user: User) -> list[dict[str, Any]]:
        """Only the second factor itself can switch the second factor off."""
        methods: list[dict[str, Any]] = super().get_reauthentication_methods(user)
        for method in methods:
            method["description"] = _OTHER_WAYS.get(method["id"], _("Use my authenticator app"))
        return [method for method in methods if method["id"] == "mfa_reauthenticate"] or methods

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        language = User.objects.filter(email__iexact=email).values_list("language", flat=True).first()
        theirs = Organisation.objects.filter(memberships__user__email__iexact=email).order_by("pk")
        with translation.override(language or translation.get_language()), sending_at_once():
            own = {
                "organisation": say(tuple(theirs.values_list("name", flat=True))) or "Placet",
                "minutes": settings.ACCOUNT_LOGIN_BY_CODE_TIMEOUT // 60,
            }
            super().send_mail(template_prefix, for_transport(email), context | own)

    def add_message(
        self, request: HttpRequest, level: int, template: str = "", *_context: Any, **more: Any
    ) -> None:
        """Of allauth's news only `_NEWS` is told. The next page shows the rest well enough."""
        if message := more.get("message") or _NEWS.get(template):
            messages.add_message(request, level, str(message))


class SecondFactorAdapter(DefaultMFAAdapter):  # type: ignore[misc]
    error_messages = DefaultMFAAdapter.error_messages | {
        "incorrect_code": gettext_lazy("That code is wrong, or has been used. Try the app’s next one."),
        "cannot_generate_recovery_codes": gettext_lazy("Set up the second factor first."),
        "unverified_email": gettext_lazy("Sign in once with a mailed code first, to confirm your address."),
    }
