"""Links between children. One that joins two groups of companions needs the yes of every family in them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from datetime import date

import networkx
from django.db.models import Q
from django.utils.translation import gettext

from apps.edits.authors import hashed
from apps.holiday import topics
from apps.holiday.families.letters import write_to_family
from apps.holiday.families.selectors import household_of, own_family
from apps.holiday.models import Child, Companions, Family, FriendRequest
from apps.holiday.solver.inputs.tables import COMPANIONS
from apps.holiday.wishes.services import choosing
from apps.rounds.locking import changing
from apps.rounds.models import EnteredBy, Phase, Round
from apps.rounds.permissions import Access
from apps.rounds.tables.saving import editing
from apps.text import Text, _
from apps.ui.refusals import Refused

EVERY_DAY = (None,)


def link_siblings(*, access: Access, child: Child, sibling: Child, days: Collection[date] = ()) -> bool:
    """Without `days`, for every day. Says whether it holds at once, or waits for their friends' families."""
    with choosing(access, child):
        if sibling == child or sibling.family_id != child.family_id:
            raise Refused(gettext("Only children of one family can be linked without a code."))
        return _agree(_request(access.round, child, sibling, days), child)


def ask_friend(*, access: Access, child: Child, code: str, days: Collection[date] = ()) -> None:
    """Nothing about the friend is told until their family accepts."""
    round = access.round
    with choosing(access, child):
        letters = "".join(filter(str.isalnum, code)).upper()
        friend = Child.objects.filter(round=round, friend_code=letters).exclude(family=child.family).first()
        if friend is None or friend.family is None:
            raise Refused(gettext("No child of another family has this code. Please check it."))
        is_new = not FriendRequest.objects.filter(child=child, friend=friend).exists()
        request = _request(round, child, friend, days)
        if is_new:
            who = {"child": str(child), "friend": str(friend)}
            text = _(
                "The family of {child} has entered the friend code of {friend}. If you accept on your page, "
                "the two get the same places, from the activities that both have chosen.",
                **who,
            )
            subject = _("{child} would like to go with {friend}", **who)
            _write([friend], subject, text, topics.topic(topics.REQUEST, request.pk))


def accept(*, access: Access, child: Child, request: FriendRequest, seen: str) -> bool:
    """The yes of this child's family to what `terms_of` gave as `seen`. Says whether the link now holds."""
    with choosing(access, child):
        current = next((each for each in requests_to(child) if each == request), None)
        if current is None or terms_of(current) != seen:
            raise Refused(gettext("The other family has changed or taken back its request."))
        return _agree(current, child)


def decline(*, access: Access, child: Child, request: FriendRequest) -> None:
    """Any family whom it would bind can end a request, and whoever made it can take it back."""
    with _parting(access, child):
        if child not in (request.child, request.friend) and request not in requests_to(child):
            raise Refused(gettext("That link or request has been ended in the meantime."))
        waiting = [request.child, request.friend] if request.is_answered else [request.child]
        text = _("The link that was asked for {child} does not come about.", child=str(request.child))
        others = [each for each in waiting if each.family_id != child.family_id]
        _write(others, _("a link between friends"), text, topics.link(request.child_id, request.friend_id))
        FriendRequest.objects.filter(pk=request.pk).delete()


def part(*, access: Access, child: Child, other: Child) -> None:
    """Either family can end a link, and the other is told. Places that are given already stay."""
    with _parting(access, child):
        if other.family_id != child.family_id and Companions.objects.filter(_pair(child, other)).exists():
            who = {"child": str(child), "friend": str(other)}
            text = _(
                "The family of {child} has ended the link with {friend}. Places that are given stay.", **who
            )
            _write(
                [other],
                _("{child} no longer goes with {friend}", **who),
                text,
                topics.link(child.pk, other.pk),
            )
        _link(access.round, child, other, days=())


def requests_to(child: Child) -> list[FriendRequest]:
    """Those that wait for the yes of this child's family. Other families are asked after the friend's."""
    waiting = FriendRequest.objects.filter(Q(friend=child) | Q(is_answered=True), round=child.round_id)
    found = []
    for request in waiting.select_related("child", "friend").order_by("pk"):
        group = group_of(request)
        if child.pk in group and not (sorted(group) == request.group and child.pk in request.agreed):
            found.append(request)
    return found


def group_of(request: FriendRequest) -> set[int]:
    """The primary keys of all who would go with the two, on any of its days."""
    links = list(Companions.objects.filter(round=request.round_id).values_list("child1", "child2", "day"))
    days = days_of(request) or {None, *(day for _first, _second, day in links)}
    group: set[int] = set()
    for day in days:
        graph = networkx.Graph([(first, second) for first, second, on in links if on in (None, day)])
        graph.add_edge(request.child_id, request.friend_id)
        group |= networkx.node_connected_component(graph, request.child_id)
    return group


def days_of(request: FriendRequest) -> tuple[date, ...]:
    return tuple(map(date.fromisoformat, request.days))


def terms_of(request: FriendRequest) -> str:
    """What a page carries, so that a yes counts only for the days and the group that it showed."""
    return hashed(*request.days, *sorted(group_of(request)))


def _request(round: Round, child: Child, other: Child, days: Collection[date]) -> FriendRequest:
    wanted = {
        "days": sorted(day.isoformat() for day in days),
        "group": [],
        "agreed": [],
        "is_answered": False,
    }
    return FriendRequest.objects.update_or_create(wanted, round=round, child=child, friend=other)[0]


def _agree(request: FriendRequest, child: Child) -> bool:
    """Notes the yes of the child's family, and links the two or asks whoever has yet to agree."""
    members = list(Child.objects.filter(pk__in=group_of(request)).select_related("family").order_by("pk"))
    is_asked = request.group == [each.pk for each in members]
    agreed = {each.family_id for each in members if is_asked and each.pk in request.agreed} | {
        child.family_id
    }
    if all(each.family_id in (request.child.family_id, request.friend.family_id) for each in members):
        agreed.add(request.child.family_id)  # they asked for just this
    lacking = (
        [] if _binds_nobody_anew(request) else [each for each in members if each.family_id not in agreed]
    )
    who = {"child": str(request.child), "friend": str(request.friend)}
    if not lacking:
        _link(request.round, request.child, request.friend, days_of(request) or EVERY_DAY)
        text = _("Every family has accepted. Please choose the same activities for all who go together.")
        others = [each for each in members if each.family_id != child.family_id]
        _write(
            others,
            _("{child} goes with {friend}", **who),
            text,
            topics.link(request.child_id, request.friend_id),
        )
        return True
    request.group, request.is_answered = [each.pk for each in members], True
    request.agreed = [each.pk for each in members if each not in lacking]
    request.save()
    if not is_asked:
        text = _(
            "With this link, {size} children would get the same places, and yours is among them. "
            "It holds only once every family has accepted on its page.",
            size=len(members),
        )
        subject = _("{child} would like to go with {friend}", **who)
        _write(lacking, subject, text, topics.topic(topics.REQUEST, request.pk))
    return False


def _binds_nobody_anew(request: FriendRequest) -> bool:
    """Whether the two are linked on all of its days already, so that it only takes days away."""
    linked = set(
        Companions.objects.filter(_pair(request.child, request.friend)).values_list("day", flat=True)
    )
    return None in linked or linked.issuperset(days_of(request) or EVERY_DAY)


def _write(children: Iterable[Child], subject: Text, text: Text, topic: str) -> None:
    families: dict[Family, None] = dict.fromkeys(each.family for each in children if each.family)
    for family in families:
        write_to_family(family.round, household_of(family), subject, [text], topic=topic)


@contextmanager
def _parting(access: Access, child: Child) -> Iterator[None]:
    """After publication too, so that a child can book a free seat alone."""
    with changing(access.round) if access.round.phase == Phase.PUBLISHED else choosing(access, child):
        own_family(access, child)
        yield


def _link(round: Round, child: Child, other: Child, days: Collection[date | None]) -> None:
    """These days take the place of whatever linked the two, and of their requests."""
    with editing(round, EnteredBy.PARTICIPANT) as draft:
        draft.remove(COMPANIONS, draft.find(COMPANIONS, _pair(child, other)))
        for day in set(days):
            draft.add(COMPANIONS, COMPANIONS.row(child1=str(child.key), child2=str(other.key), day=day))
    FriendRequest.objects.filter(Q(child=child, friend=other) | Q(child=other, friend=child)).delete()


def _pair(child: Child, other: Child) -> Q:
    return Q(child1=child, child2=other) | Q(child1=other, child2=child)
