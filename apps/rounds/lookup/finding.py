"""What a round's one search box finds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.urls import reverse

from apps.rounds.kinds import Link
from apps.rounds.names import RoundNames
from apps.rounds.store import Store
from apps.rounds.tables.selectors import searched
from apps.sheets.values.spelling import folded, in_natural_order
from apps.text import Ref, Sayable, say

MOST_SHOWN = 20


@dataclass(frozen=True)
class Group:
    label: Sayable
    links: Sequence[Link]
    count: int
    all_of_them: str
    """The list that shows the rest."""


@dataclass(frozen=True)
class Finds:
    rows: Sequence[Group]
    participants: Sequence[Group]

    @property
    def groups(self) -> list[Group]:
        return [*self.rows, *self.participants]

    @property
    def only(self) -> Link | None:
        """A child that is found with their own family still counts as one, since their page leads there."""
        is_one = len(self.rows) <= 1 and {group.count for group in self.groups} == {1}
        return self.groups[0].links[0] if is_one else None


def find(store: Store, names: RoundNames, words: str) -> Finds:
    both = (_rows(store, names, words), _participants(store, words)) if words else ((), ())
    return Finds(*([group for group in groups if group.count] for groups in both))


def _rows(store: Store, names: RoundNames, words: str) -> Iterator[Group]:
    """Those whose name has the words come before those that have them in another column."""
    round, tables = store.round, (table for table in store.schema.tables if table.has_ids)
    for table in sorted(tables, key=lambda each: each.name != store.kind.subjects):
        found = searched(store, table, words).values_list("pk", "key")
        named = [(say(Ref(table.name, str(key)), names), pk) for pk, key in found]
        named.sort(key=lambda pair: (not _has(pair[0], words), in_natural_order(pair[0])))
        links = [
            Link(name, reverse("about", args=[round.pk, table.name, pk])) for name, pk in named[:MOST_SHOWN]
        ]
        yield Group(
            table.label, links, len(named), reverse("table", args=[round.pk, table.name], query={"q": words})
        )


def _participants(store: Store, words: str) -> Iterator[Group]:
    """Families and teachers, who are no rows themselves."""
    round, audience = store.round, store.kind.audience
    if not audience or any(table.label == audience.label for table in store.schema.tables):
        return
    found = [
        each for each in audience.participants(round) if _has(" ".join([each.name, *each.addresses]), words)
    ]
    found.sort(key=lambda each: in_natural_order(each.name))
    links = [Link(each.name, audience.page(round, each.subject)) for each in found[:MOST_SHOWN]]
    yield Group(audience.label, links, len(found), reverse("answers", args=[round.pk], query={"q": words}))


def _has(text: str, words: str) -> bool:
    return all(word in folded(text) for word in folded(words).split())
