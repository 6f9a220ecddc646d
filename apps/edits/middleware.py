"""Gives every form of every page the guarantee that sending it twice is sending it once."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import is_valid_path

from apps.edits.authors import acting_as
from apps.edits.receipts import Answer, KeyReused, Submission, Unanswered
from apps.text import Text, _, say
from apps.ui.forms import PAGE_KEY

REPLAY_SECONDS = 60
"""A later repeat is told that it is one, since the first answer's “Saved” may no longer be true."""

Handler = Callable[[HttpRequest], HttpResponse]
_SENT_BEFORE = _("You had sent this form already, so nothing was done a second time.")
_UNANSWERED = _("You had sent this form already. Look whether that has worked before you fill it in again.")


class OnceMiddleware:
    """It stands outside the session, since signing in changes the cookies that a second click still sends."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if not _has_key(request):
            return self.get_response(request)
        submission = Submission(request.POST[PAGE_KEY], request.get_full_path(), request.POST, request.FILES)
        session = request.COOKIES.get(settings.SESSION_COOKIE_NAME, "")
        try:
            first = _claim(submission)
        except Unanswered:
            return self._turned_away(request, "/", _UNANSWERED)
        if first is None:
            response = self.get_response(request)
            submission.settle(response, session)
            return response
        if session not in (first.session, _session_set_by(first)):  # they have signed out since
            return self.get_response(request)
        if time.time() < first.at + REPLAY_SECONDS:
            return first.again()
        return self._turned_away(request, first.headers.get("Location", request.path), _SENT_BEFORE)

    def process_view(self, request: HttpRequest, *_view: Any) -> HttpResponse | None:
        if "turned_away" not in vars(request):
            return None
        address, reason = vars(request)["turned_away"]
        messages.warning(request, say(reason))
        return redirect(address)

    def _turned_away(self, request: HttpRequest, address: str, reason: Text) -> HttpResponse:
        """The request goes on as far as `process_view`, where it has its language and its messages."""
        vars(request)["turned_away"] = address, reason
        return self.get_response(request)


def note_authors(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        with acting_as(request.user):
            return get_response(request)

    return middleware


def _has_key(request: HttpRequest) -> bool:
    """A form that saves itself needs no receipt, since its fields are merged. The API has its own keys."""
    if request.method != "POST" or "HX-Request" in request.headers:
        return False
    found = is_valid_path(request.path_info)
    if not found or getattr(found.func, "csrf_exempt", False):
        return False
    return bool(request.POST.get(PAGE_KEY))


def _claim(submission: Submission) -> Answer | None:
    """Whoever goes back to a form and types something else is not repeating themselves."""
    try:
        return submission.claim()
    except KeyReused:
        submission.supersede()
        return _claim(submission)


def _session_set_by(answer: Answer) -> str:
    cookie = answer.again().cookies.get(settings.SESSION_COOKIE_NAME)
    return cookie.value if cookie else answer.session
