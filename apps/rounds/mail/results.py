"""What holds for each participant now, and how that differs from what they were told."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from threading import Lock
from typing import Any

from cachetools import LRUCache, cached

from apps.edits.authors import hashed
from apps.edits.reading import one_moment
from apps.rounds.kinds import Participant, Result, kind_of
from apps.rounds.models import Publication, Round
from apps.rounds.plans.selectors import published_plan
from apps.rounds.store import Store
from apps.text import Sayable, Text, _, from_json, to_json

Facts = Sequence[Any]
"""`Result.facts` as they are stored."""


@dataclass(frozen=True)
class Standing:
    """One participant's result as it holds now."""

    participant: Participant
    result: Result
    everybodys: set[str]
    """The identities of all the facts that hold for anybody."""

    @cached_property
    def facts(self) -> Facts:
        return [to_json(each) for each in self.result.facts]

    @cached_property
    def digest(self) -> str:
        return hashed(*sorted(map(_identity, self.facts)))

    def is_news(self, told: Facts | None) -> bool:
        return bool(_lacking(self.facts, told or ()) or sentences(_lacking(told or (), self.facts)))

    def difference(self, told: Facts | None) -> list[Sayable]:
        """As the lines of a letter. For somebody who was told nothing, nothing has changed."""
        if told is None:
            return []
        gone, new = _lacking(told, self.facts), _lacking(self.facts, told)
        passed_on = [each for each in gone if _identity(each) in self.everybodys]
        return [
            *listed(_("This no longer holds:"), sentences(_lacking(gone, passed_on))),
            *listed(_("This no longer concerns you:"), sentences(passed_on)),
            *listed(_("This is new:"), sentences(new)),
        ]


def standings(round: Round) -> Mapping[str, Standing]:
    """By subject, and empty before publication. Not for use in the middle of a change."""
    with one_moment():
        versions = Publication.objects.filter(round=round).select_related("round").defer("snapshot")
        latest = versions.order_by("number").last()
        return _standings(latest.round, latest.at) if latest else {}


def sentences(facts: Facts) -> list[Text]:
    return [each for each in map(from_json, facts) if isinstance(each, Text)]


def listed(heading: Text, facts: Sequence[Text]) -> Iterator[Sayable]:
    if facts:
        yield heading
        yield from (_("- {fact}", fact=each) for each in facts)
        yield ""


@cached(LRUCache(4), key=lambda round, published_at: (round.pk, round.revision, published_at), lock=Lock())
def _standings(round: Round, _published_at: object) -> Mapping[str, Standing]:
    """Each mail of a publication asks for them, so they are worked out once."""
    audience, plan = kind_of(round).audience, published_plan(Store(round))
    if not (audience and plan):
        return {}
    results = audience.results(plan)
    everybodys = {
        _identity(to_json(fact)) for each in results.values() for fact in each.facts if audience.hands_on
    }
    return {
        each.subject: Standing(each, results.get(each.subject, Result()), everybodys)
        for each in audience.participants(round)
    }


def _lacking(facts: Facts, others: Facts) -> Facts:
    known = set(map(_identity, others))
    return [each for each in facts if _identity(each) not in known]


def _identity(fact: Any) -> str:
    return json.dumps(fact, sort_keys=True)
