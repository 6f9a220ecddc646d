"""Siblings are linked by their own family. Friends need a yes from both families."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date

from django.db.models import Q
from django.utils.translation import gettext

from apps.holiday.families.letters import write_to_family
from apps.holiday.families.selectors import household_of, own_family
from apps.holiday.models import Child, FriendRequest
from apps.holiday.solver.inputs.tables import COMPANIONS
from apps.holiday.wishes.services import choosing
from apps.rounds.locking import changing
from apps.rounds.models import EnteredBy, Phase, Round
from apps.rounds.permissions import Access
from apps.rounds.tables.saving import editing
from apps.text import _
from apps.ui.refusals import Refused

EVERY_DAY = (None,)


def link_siblings(*, access: Access, child: Child, sibling: Child, days: Collection[date] = ()) -> None:
    """Without `days`, for every day."""
    with choosing(access, child):
        if sibling == child or sibling.family_id != child.family_id:
            raise Refused(gettext("Only children of one family can be linked without a code."))
        _link(access.round, child, sibling, days or EVERY_DAY)


def ask_friend(*, access: Access, child: Child, code: str, days: Collection[date] = ()) -> None:
    """Nothing about the friend is told until their family accepts."""
    round = access.round
    with choosing(access, child):
        letters = "".join(filter(str.isalnum, code)).upper()
        friend = Child.objects.filter(round=round, friend_code=letters).exclude(family=child.family).first()
        if friend is None or friend.family is None:
            raise Refused(gettext("No child of another family has this code. Please check it."))
        wanted = {"days": sorted(day.isoformat() for day in days)}
        _request, new = FriendRequest.objects.update_or_create(
            wanted, round=round, child=child, friend=friend
        )
        if new:
            who = {"child": str(child), "friend": str(friend)}
            text = _(
                "The family of {child} has entered the friend code of {friend}. If you accept on your page, "
                "the two get the same places, from the activities that both have chosen.",
                **who,
            )
            subject = _("{child} would like to go with {friend}", **who)
            write_to_family(round, household_of(friend.family), subject, [text])


def accept_friend(*, access: Access, request: FriendRequest) -> None:
    with choosing(access, request.friend):
        if not FriendRequest.objects.filter(pk=request.pk, days=request.days).exists():
            raise Refused(gettext("The other family has changed or taken back its request."))
        days = [date.fromisoformat(day) for day in request.days]
        _link(access.round, request.child, request.friend, days or EVERY_DAY)
        if request.child.family:
            who = {"child": str(request.child), "friend": str(request.friend)}
            text = _(
                "The family of {friend} has accepted. Please choose the same activities for both.", **who
            )
            subject = _("{child} goes with {friend}", **who)
            write_to_family(access.round, household_of(request.child.family), subject, [text])


def part(*, access: Access, child: Child, other: Child) -> None:
    """Either family can end a link or a request. Places that are given already stay."""
    with _parting(access, child):
        _link(access.round, child, other, days=())


@contextmanager
def _parting(access: Access, child: Child) -> Iterator[None]:
    """After publication too, so that a child can book a free seat alone."""
    with changing(access.round) if access.round.phase == Phase.PUBLISHED else choosing(access, child):
        own_family(access, child)
        yield


def _link(round: Round, child: Child, other: Child, days: Collection[date | None]) -> None:
    """These days take the place of whatever linked the two, and of their requests."""
    with editing(round, EnteredBy.PARTICIPANT) as draft:
        pair = Q(child1=child, child2=other) | Q(child1=other, child2=child)
        draft.remove(COMPANIONS, draft.find(COMPANIONS, pair))
        for day in set(days):
            draft.add(COMPANIONS, COMPANIONS.row(child1=str(child.key), child2=str(other.key), day=day))
    FriendRequest.objects.filter(Q(child=child, friend=other) | Q(child=other, friend=child)).delete()
