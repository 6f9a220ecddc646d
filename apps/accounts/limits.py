"""How often something may be tried. `ACCOUNT_RATE_LIMITS` in the settings has the rates."""

from __future__ import annotations

from typing import Any

from allauth.core import ratelimit
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext

from apps.accounts.permissions import View
from apps.ui.refusals import Refused, refusal_page


class TooOften(Refused):
    status = 429


def limit(request: HttpRequest, action: str, *, key: str | None = None) -> None:
    """Counts one try, unless the request is a GET. `key` is what it is aimed at, such as an address."""
    if not ratelimit.consume(request, action=action, key=key):
        raise TooOften(gettext("That was too many tries in a short time. Please try again later."))


class UploadLimitMiddleware(MiddlewareMixin):
    """Counts every form that brings a file, so that no page has to. The API has limits of its own."""

    def process_view(self, request: HttpRequest, view: View, *_arguments: Any) -> HttpResponse | None:
        if not getattr(view, "csrf_exempt", False) and request.FILES and request.user.is_authenticated:
            try:
                limit(request, "upload")
            except TooOften as refusal:
                return refusal_page(request, refusal)
        return None
