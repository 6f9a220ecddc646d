from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.models import EmailAddress
from django.contrib import messages
from django.http import HttpRequest
from django.utils import translation

from apps.accounts.delivery import has_mail_server
from apps.accounts.languages import adopt_language
from apps.accounts.mail import sending_at_once
from apps.accounts.models import User
from apps.addresses import for_transport


class Adapter(DefaultAccountAdapter):  # type: ignore[misc]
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
        return [method for method in methods if method["id"] == "mfa_reauthenticate"] or methods

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        language = User.objects.filter(email__iexact=email).values_list("language", flat=True).first()
        with translation.override(language or translation.get_language()), sending_at_once():
            super().send_mail(template_prefix, for_transport(email), context)

    def format_email_subject(self, subject: str) -> str:
        return f"Placet: {subject}"

    def add_message(
        self, request: HttpRequest, level: int, template: str = "", *args: Any, **more: Any
    ) -> None:
        """The next page shows well enough that somebody has signed in or out, or that a code was not sent."""
        if "code_sent" in template and not has_mail_server():
            return
        if level != messages.SUCCESS or "logged_" not in template:
            super().add_message(request, level, template, *args, **more)
