"""A request that a service turns down, and how a page says so."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from apps.sheets.dataset import BadInput
from apps.text import say


class Refused(Exception):
    """Its message tells the user why, and what to do instead. Nothing has been changed."""

    status = 409


def refusal_page(request: HttpRequest, refusal: Refused) -> HttpResponse:
    return render(request, "409.html", {"reason": str(refusal)}, status=refusal.status)


class RefusalMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, BadInput):  # the tables refuse an edit that its form had let pass
            exception = Refused(" ".join(say(fault.message) for fault in exception.faults))
        return refusal_page(request, exception) if isinstance(exception, Refused) else None
