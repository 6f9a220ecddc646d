"""Who may do what in a round."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils import timezone
from django_scopes import scope

from apps.accounts.models import Membership, User
from apps.accounts.permissions import View
from apps.accounts.scopes import across_organisations
from apps.accounts.selectors import user_of
from apps.accounts.services import note_arrival
from apps.rounds.kinds import Kind, kind_of
from apps.rounds.locking import locked, sharing
from apps.rounds.models import Phase, Role, Round


@dataclass(frozen=True)
class Access:
    """One user's standing in one round."""

    user: User
    round: Round
    is_owner: bool
    is_staff: bool
    subjects: frozenset[str]
    """Those whom the user answers for, as a participant."""
    is_late: bool = False
    """Whether they were invited once answers were closed."""
    is_reviewer: bool = False
    """Whether they read and comment on plans, without being staff."""

    @property
    def kind(self) -> Kind:
        return kind_of(self.round)

    @property
    def reads_plans(self) -> bool:
        return self.is_staff or self.is_reviewer

    def may_see(self, subject: str) -> bool:
        return self.is_staff or subject in self.subjects

    def may_answer(self, subject: str) -> bool:
        """Participants answer while answers are collected. Staff may do it for them later too."""
        if self.is_staff:
            return self.round.phase != Phase.ARCHIVED
        return subject in self.subjects and (self.round.takes_answers or self.answers_late)

    @property
    def answers_late(self) -> bool:
        return self.is_late and self.round.phase != Phase.ARCHIVED


def access_to(round_id: int, user: User) -> Access | None:
    with across_organisations():
        round = Round.objects.select_related("organisation").filter(pk=round_id).first()
        membership = round and Membership.objects.filter(organisation=round.organisation, user=user).first()
        if not (round and membership):
            return None
        roles = list(Role.objects.filter(round=round, membership=membership))
    if not (roles or membership.is_owner):
        return None
    note_arrival(membership)
    names, own = {role.name for role in roles}, frozenset(role.subject for role in roles) - {""}
    is_staff = membership.is_owner or Role.Name.PLANNER in names
    is_late, is_reviewer = any(role.is_late for role in roles), Role.Name.REVIEWER in names and not is_staff
    return Access(user, round, membership.is_owner, is_staff, own, is_late, is_reviewer)


def round_view(allowed: Callable[[Access], bool]) -> Callable[[View], View]:
    """Calls `view(request, access, …)` in the round's scope and time zone.

    To those without a role the round does not exist, and neither do the pages of other kinds.
    """

    def decorate(view: View) -> View:
        @login_required
        @wraps(view)
        def guarded(request: HttpRequest, round_id: int, **arguments: Any) -> HttpResponse:
            access = access_to(round_id, user_of(request))
            namespace = request.resolver_match.namespace if request.resolver_match else ""
            if access is None or namespace not in ("", access.round.kind):
                raise Http404
            if not allowed(access):
                raise PermissionDenied
            if "subject" in arguments and not access.may_see(arguments["subject"]):
                raise Http404
            with scope(organisation=access.round.organisation), timezone.override(access.round.time_zone):
                lock = getattr(view, "lock", None) if request.method == "POST" else None
                with lock(access.round, arguments) if lock else nullcontext():
                    response = view(request, access, **arguments)
                return response.render() if isinstance(response, TemplateResponse) else response

        return guarded

    return decorate


def edit_page(view: View) -> View:
    """For a view with an `EditForm`. A post holds the round's lock from reading its values to saving."""
    vars(view)["lock"] = lambda round, _arguments: locked(round, even_archived=True)
    return view


def own_rows_page(view: View) -> View:
    """The same under the lock that participants share, for a page that changes only its subject's rows."""
    vars(view)["lock"] = lambda round, arguments: sharing(round, arguments["subject"])
    return view


for_members = round_view(lambda access: True)
"""A participant reaches such a view only with a `subject` in its address that they answer for, or none."""
for_plan_readers = round_view(lambda access: access.reads_plans)
for_staff = round_view(lambda access: access.is_staff)
for_owners = round_view(lambda access: access.is_owner)
