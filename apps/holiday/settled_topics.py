"""Finds the letters to families that would no longer be true."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

from django.utils import timezone

from apps.holiday import topics
from apps.holiday.catalogue.programme import Programme
from apps.holiday.catalogue.season import season_of
from apps.holiday.models import Child, FriendRequest, Guardian
from apps.holiday.payments.selectors import bills
from apps.rounds.kinds import Matter
from apps.rounds.models import Booking, RemovedRow, Round


def settled_matters(round: Round, matters: Collection[Matter]) -> Iterable[Matter]:
    names = {topic.partition(":")[0] for _recipient, topic in matters} & _OPEN_MATTERS.keys()
    still_open = {matter for name in names for matter in _OPEN_MATTERS[name](round)}
    return (
        (recipient, topic)
        for recipient, topic in matters
        if topic.partition(":")[0] in names and still_open.isdisjoint([(recipient, topic), ("", topic)])
    )


def _offers(round: Round) -> Iterator[Matter]:
    held = Booking.objects.filter(round=round, state=Booking.State.HELD, held_until__gt=timezone.now())
    offered = list(held.values_list("subject", "target"))
    children = Child.objects.filter(round=round, key__in=[child for child, _at in offered])
    families = {str(child): str(family) for child, family in children.values_list("key", "family__key")}
    return ((families.get(child, ""), topics.topic(topics.OFFER, at)) for child, at in offered)


def _cancellations(round: Round) -> Iterator[Matter]:
    cancelled = (key for key, each in Programme(round).occurrences.items() if each.cancelled)
    deleted = RemovedRow.objects.filter(round=round, table="occurrences").values_list("key", flat=True)
    return (("", topics.topic(topics.CANCELLATION, key)) for key in (*cancelled, *deleted))


def _debts(round: Round) -> Iterator[Matter]:
    currency = season_of(round).currency
    for bill in (each for each in bills(round) if each.due > 0):
        for topic in (topics.payment(bill.due, currency), topics.PAYMENT):
            yield bill.household.family.subject, topic


def _requests(round: Round) -> Iterator[Matter]:
    waiting = FriendRequest.objects.filter(round=round).values_list("pk", flat=True)
    return (("", topics.topic(topics.REQUEST, pk)) for pk in waiting)


def _erasures(round: Round) -> Iterator[Matter]:
    asking = Guardian.objects.filter(round=round, wants_erasure=True).values_list("family__key", flat=True)
    return ((str(family), topics.ERASURE) for family in asking)


_OPEN_MATTERS: Mapping[str, Callable[[Round], Iterator[Matter]]] = {
    topics.OFFER: _offers,
    topics.CANCELLATION: _cancellations,
    topics.PAYMENT: _debts,
    topics.REQUEST: _requests,
    topics.ERASURE: _erasures,
}
"""For each topic that can be settled, where it still holds. An empty recipient stands for every family."""
