"""What the holiday pages share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from typing import Any

from django.contrib import messages
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.cache import add_never_cache_headers

from apps.accounts.permissions import View
from apps.holiday.catalogue.season import season_of
from apps.holiday.families.selectors import find_child, find_family
from apps.holiday.models import Child, Family
from apps.rounds import pages
from apps.rounds.permissions import Access, for_members
from apps.ui.refusals import Refused


def family_view(view: View) -> View:
    """Calls `view(request, access, family, …)` for the family's guardians and for staff."""

    @for_members
    @wraps(view)
    def found(request: HttpRequest, access: Access, subject: str, **arguments: Any) -> HttpResponse:
        return _private(view(request, access, find_family(access, subject), **arguments))

    return found


def child_view(view: View) -> View:
    """Calls `view(request, access, child, …)` likewise."""

    @for_members
    @wraps(view)
    def found(request: HttpRequest, access: Access, subject: str, key: str, **arguments: Any) -> HttpResponse:
        return _private(view(request, access, find_child(access, key, subject), **arguments))

    return found


def family_of(member: Family | Child) -> Family:
    family = member if isinstance(member, Family) else member.family
    if family is None:
        raise Http404
    return family


def render(
    request: HttpRequest,
    access: Access,
    member: Family | Child,
    name: str,
    context: Mapping[str, Any],
    status: int = 200,
) -> HttpResponse:
    """One of the pages about a family or its child."""
    family = family_of(member)
    common = {
        "family": family,
        "subject": family.subject,
        "child": member if isinstance(member, Child) else None,
        "season": season_of(access.round),
        "on_behalf": family.subject not in access.subjects,
    }
    return pages.render(request, access, f"holiday/family/{name}.html", common | dict(context), status=status)


def go_to(name: str, member: Family | Child, *more: str) -> HttpResponse:
    """Leads to one of those pages."""
    own = [str(member.key)] if isinstance(member, Child) else []
    return redirect(f"holiday:{name}", member.round_id, family_of(member).subject, *own, *more)


@contextmanager
def refusal_in(form: BaseForm) -> Iterator[None]:
    """Shows a refusal above the form, which keeps what was typed."""
    try:
        yield
    except Refused as refusal:
        form.add_error(None, str(refusal))


@contextmanager
def refusal_as_message(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        messages.warning(request, str(refusal))


def _private(response: HttpResponse) -> HttpResponse:
    """Going back must show what has been saved since, and a shared computer must keep nothing."""
    add_never_cache_headers(response)
    return response
