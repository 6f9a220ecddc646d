"""All that a family may read of what is stored about it, as JSON that a person can read."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Q

from apps.holiday import ledger
from apps.holiday.models import (
    Child,
    Companions,
    DoneBefore,
    Family,
    FriendRequest,
    Guardian,
    Occurrence,
    Preference,
    Reply,
)
from apps.holiday.solver.inputs.columns import FAMILY
from apps.holiday.solver.inputs.tables import CHILDREN
from apps.rounds.models import Booking
from apps.rounds.privacy.traces import mail_of

FORMAT = 1


def export(families: Sequence[Family]) -> bytes:
    content = {"format": FORMAT, "rounds": [_family(family) for family in families]}
    return json.dumps(content, cls=DjangoJSONEncoder, ensure_ascii=False, indent=2).encode()


def _family(family: Family) -> dict[str, Any]:
    """Mail that still waits in the outbox is left out, as are plans that are not published."""
    round = family.round
    occurrences = {
        str(each.key): {"activity": str(each.activity), "begin": each.begin, "end": each.end}
        for each in Occurrence.objects.filter(round=round).select_related("activity")
    }
    mail = mail_of(round).filter(path__contains=family.subject, sent_at__isnull=False).order_by("pk")
    children = Child.objects.filter(family=family).order_by("birthdate", "pk")
    return {
        "organisation": round.organisation.name,
        "round": round.name,
        "reference": family.reference,
        "reduced_rate": family.reduced,
        "confirmed_at": family.confirmed_at,
        "guardians": list(
            Guardian.objects.filter(family=family).values("name", "email", "phone", "accepted")
        ),
        "children": [_child(child, occurrences) for child in children],
        "payments": list(ledger.payments_of(family).values("day", "amount", "note")),
        "mail": [
            {"to": to, "sent_at": at, "subject": subject, "text": text}
            for to, at, subject, text in mail.values_list(
                "membership__user__email", "sent_at", "subject", "body"
            )
        ],
    }


def _child(child: Child, occurrences: Mapping[str, dict[str, Any]]) -> dict[str, Any]:
    replies = Reply.objects.filter(child=child).order_by("at").values_list("question__wording", "value", "at")
    wishes = Preference.objects.filter(child=child).order_by("occurrence__begin", "rank")
    bookings = Booking.objects.filter(round=child.round_id, subject=str(child.key)).order_by("pk")
    pairs = Companions.objects.filter(Q(child1=child) | Q(child2=child)).select_related("child1", "child2")
    shown = child.shown_to(FAMILY)
    return {
        **{column.name: shown[column.name] for column in CHILDREN.columns_for(FAMILY)},
        "answers": [{"question": question, "answer": value, "at": at} for question, value, at in replies],
        "wishes": [
            occurrences[str(key)] | {"rank": rank}
            for key, rank in wishes.values_list("occurrence__key", "rank")
        ],
        "places": [
            occurrences.get(each.target, {})
            | {"state": each.state, "since": each.cancelled_at or each.created_at}
            for each in bookings
        ],
        "companions": [
            {"name": str(pair.child2 if pair.child1 == child else pair.child1), "day": pair.day}
            for pair in pairs
        ],
        "open_requests_to_friends": FriendRequest.objects.filter(child=child).count(),
        "done_before": [str(each.activity) for each in DoneBefore.objects.filter(child=child)],
    }
