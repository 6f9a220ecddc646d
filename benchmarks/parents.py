"""Parents who save choices over HTTP, as their browsers do, and remember what was accepted."""

from __future__ import annotations

import random
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException
from typing import TYPE_CHECKING
from urllib.parse import urlencode

if TYPE_CHECKING:
    from apps.rounds.models import Round

CSRF_TOKEN = "x" * 32

Ranks = dict[str, int | None]
"""By the occurrence's key."""


@dataclass
class Parent:
    session: str
    child: int
    forms: list[tuple[str, Ranks]]
    """For each day, its address and choices that differ from the stored ones."""
    accepted: Ranks = field(default_factory=dict)

    def save(self, port: int, day: int) -> bool:
        path, ranks = self.forms[day]
        body = urlencode({f"rank-{key}": rank or "" for key, rank in ranks.items()})
        headers = {
            "Content-Type": "application/x-www-form-urlencoded",
            "Cookie": f"sessionid={self.session}; csrftoken={CSRF_TOKEN}",
            "HX-Request": "true",
            "X-CSRFToken": CSRF_TOKEN,
        }
        connection = HTTPConnection("127.0.0.1", port, timeout=120)
        try:
            connection.request("POST", path, body, headers)
            response = connection.getresponse()
            response.read()
        except (OSError, HTTPException):
            return False
        finally:
            connection.close()
        if response.status == 200:
            self.accepted |= ranks
        return response.status == 200


def invite(round: Round, count: int, days: int) -> list[Parent]:
    """Opens a holiday round, and signs in the guardians of so many families."""
    from django.test import Client
    from django.urls import reverse

    from apps.holiday.families.selectors import household_of
    from apps.holiday.models import Child
    from apps.holiday.wishes.selectors import WishList
    from apps.rounds.admission import admit
    from apps.rounds.models import Phase, Round

    Round.objects.filter(pk=round.pk).update(phase=Phase.COLLECTING)
    chance, parents = random.Random(0), list[Parent]()
    children = Child.objects.filter(round=round).exclude(guardian_email="").select_related("family")
    for family, child in {child.family: child for child in children}.items():
        assert family
        wishes, forms = WishList(round, child), []
        for slot in wishes.slots:
            options = wishes.within(slot)
            allowed = [each for each in options if not wishes.objection(each)]
            chance.shuffle(allowed)
            allowed.sort(key=lambda each: wishes.ranks.get(each) == 1)
            chosen = {each: rank for rank, each in enumerate(allowed[: wishes.most], 1)}
            if any(chosen.get(each) != wishes.ranks.get(each) for each in options):
                path = reverse("holiday:choose_day", args=[round.pk, family.subject, child.key, slot.key])
                forms.append((path, {each.key: chosen.get(each) for each in options}))
        if len(forms) >= days:
            client = Client()
            client.force_login(admit(round=round, participant=household_of(family).participant)[0].user)
            parents.append(Parent(client.cookies["sessionid"].value, child.pk, forms[:days]))
        if len(parents) == count:
            return parents
    raise ValueError(f"Only {len(parents)} families have something to choose on {days} days.")


def lost_writes(parents: list[Parent]) -> int:
    """How many of the ranks that were accepted are not in the database."""
    from apps.holiday.models import Preference

    found = Preference.objects.filter(child__in=[each.child for each in parents])
    stored = {
        (child, str(key)): rank for child, key, rank in found.values_list("child", "occurrence__key", "rank")
    }
    return sum(
        stored.get((each.child, key)) != rank for each in parents for key, rank in each.accepted.items()
    )
