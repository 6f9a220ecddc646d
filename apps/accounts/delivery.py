"""Whether mail reaches anybody, so that no page and no log says that it does when it is only printed."""

from __future__ import annotations

from django.conf import settings
from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest

from apps.text import Text, _, say

ONLY_PRINTED = _("The mail was not delivered: no mail server is set, so it was only printed on the server.")

UNDELIVERED = ~Q(printed_at=None, error="")
"""Mail that was only printed, or has failed."""

_DELIVERING = ("django.core.mail.backends.smtp.EmailBackend", "django.core.mail.backends.locmem.EmailBackend")
"""The second is the mailbox that Django gives to tests."""


def has_mail_server() -> bool:
    return settings.EMAIL_BACKEND in _DELIVERING


def page_context(request: HttpRequest) -> dict[str, bool]:
    return {"has_mail_server": has_mail_server()}


def announce_mail(request: HttpRequest, on_its_way: str, count: int = 1) -> None:
    """Tells whoever has just caused `count` mails what becomes of them."""
    if has_mail_server() or not count:
        messages.success(request, on_its_way)
    else:
        messages.warning(request, say(ONLY_PRINTED))


def by_mail(deed: Text, count: int = 1) -> Text:
    """The log's entry for something that was done by `count` mails."""
    return deed if has_mail_server() or not count else _("{deed} {caveat}", deed=deed, caveat=ONLY_PRINTED)
