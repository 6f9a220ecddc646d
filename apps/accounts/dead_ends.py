"""Leads people on where a page that was left open would end nowhere."""

from __future__ import annotations

from urllib.parse import urlsplit

from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRedirect, reswap

from apps.text import _, say

_TOO_OLD = _("This code is too old. Please ask for a new one.")
_STEPS = {
    "account_confirm_login_code": ("account_request_login_code", _TOO_OLD),
    "account_confirm_reauthentication_code": ("account_request_reauthentication_code", _TOO_OLD),
    "mfa_authenticate": ("account_login", _("Signing in took too long. Please start again.")),
}
"""For each step of signing in that runs out: where to start again, and why."""


class DeadEndMiddleware(MiddlewareMixin):
    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        name = request.resolver_match.url_name if request.resolver_match else None
        leads_to = urlsplit(response.get("Location", "")).path
        if leads_to and response["Location"] == redirect_to_login(request.get_full_path()).url:
            return _sign_in_and_come_back(request) or response
        if name in _STEPS and leads_to in (reverse("account_login"), reverse(_STEPS[name][0])):
            return _start_again(request, name)
        if name == "account_login" and "HX-Request" in request.headers:
            return reswap(response, "none")
        if response.status_code == 405 and not response.content:
            response.content = render(request, "405.html").content
        return response


def _start_again(request: HttpRequest, step: str) -> HttpResponse:
    """allauth drops a step that has run out without a word, and forgets where the user wanted to go."""
    start, reason = _STEPS[step]
    if not getattr(messages.get_messages(request), "added_new", False):
        messages.warning(request, say(reason))
    onward = request.POST.get("next") or request.GET.get("next")
    return redirect_to_login(onward, start) if onward else redirect(start)


def _sign_in_and_come_back(request: HttpRequest) -> HttpResponse | None:
    """Back to the page that sent the request, since a part of a page or a form's target is none.

    A page that saves itself stays, with what was typed into it.
    """
    if request.method == "POST" and "HX-Request" not in request.headers:
        page = request.headers.get("Referer")
        return redirect_to_login(_path_of(page)) if page else None
    if request.method == "GET" and (page := request.headers.get("HX-Current-URL")):
        return HttpResponseClientRedirect(redirect_to_login(_path_of(page)).url)
    return None


def _path_of(url: str) -> str:
    return "/" + "".join(url.split("/", 3)[3:])
