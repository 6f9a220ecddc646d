"""What a round's rows are called on its pages."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

from cachetools.func import lru_cache

from apps.rounds.models import Plan, RemovedRow, Round
from apps.rounds.store import Ids, Store
from apps.sheets.dataset import Row
from apps.sheets.naming import shown
from apps.sheets.schema import Table
from apps.text import CURRENCY, Ref, Sayable, _, from_json, say
from apps.ui.listings import order

PLANS = "_plans"
"""The `Ref.table` of plans, which no kind's table can be called."""


class RoundNames:
    """Looks a table's names up when the first of them is needed."""

    def __init__(self, round: Round, ids: Ids = "key") -> None:
        self._store = Store(round, ids)
        self._titles: dict[str, dict[str, Sayable]] = {}

    def __call__(self, ref: Ref) -> Sayable:
        return self.titles(ref.table).get(ref.id, _("(deleted)"))

    do_not_call_in_templates = True

    def titles(self, table: str) -> dict[str, Sayable]:
        if table not in self._titles:
            self._titles[table] = dict(self._read(table))
        return self._titles[table]

    def choices(self, table: str) -> list[tuple[str, str]]:
        """Each row's id and name, in alphabetical order."""
        named = [(id, say(title, self)) for id, title in self.titles(table).items()]
        return sorted(named, key=lambda choice: order(choice[1], None))

    def _read(self, name: str) -> Iterator[tuple[str, Sayable]]:
        store = self._store
        if name == PLANS:
            yield from (
                (str(pk), title)
                for pk, title in Plan.objects.filter(round=store.round).values_list("pk", "name")
            )
            return
        if name == CURRENCY.table:
            yield CURRENCY.id, store.kind.currency(store.round)
            return
        table = store.schema[name]
        codes = dict(store.query(name).values_list("pk", "code"))
        titles = {
            row["id"]: (table.title_of(row.but({"id": codes[row.pk]})), codes[row.pk])
            for row in store.rows(table)
        }
        yield from _told_apart(titles)


class PageNames(RoundNames):
    """Shares what it has looked up with later requests, so it is not for the middle of a change."""

    def _read(self, name: str) -> Iterator[tuple[str, Sayable]]:
        if name in (PLANS, CURRENCY.table):
            return super()._read(name)
        round = self._store.round
        return iter(_titles(round, self._store.ids, name, round.created_at, self._revision).items())

    @cached_property
    def _revision(self) -> int | None:
        """As it is now, which is no older than any row that the page has read."""
        return Round.objects.filter(pk=self._store.round.pk).values_list("revision", flat=True).first()


class LastingNames(RoundNames):
    """Also knows the rows that were removed after publication, for frozen versions and for letters."""

    def __call__(self, ref: Ref) -> Sayable:
        titles = self.titles(ref.table)
        return titles[ref.id] if ref.id in titles else self._removed.get(ref, _("(deleted)"))

    @cached_property
    def _removed(self) -> dict[Ref, Sayable]:
        rows = RemovedRow.objects.filter(round=self._store.round).values_list("table", "key", "title")
        return {Ref(table, key): from_json(title) for table, key, title in rows}


@lru_cache(maxsize=32)
def _titles(round: Round, ids: Ids, table: str, *_state: object) -> dict[str, Sayable]:
    return RoundNames(round, ids).titles(table)


def _told_apart(titles: dict[str, tuple[Sayable, str]]) -> Iterator[tuple[str, Sayable]]:
    """Two rows of one name are shown with their ids."""
    counts = Counter(title for title, _code in titles.values() if isinstance(title, str))
    for id, (title, code) in titles.items():
        yield id, f"{title} ({code})" if isinstance(title, str) and counts[title] > 1 else title


def plan_ref(plan: Plan) -> Ref:
    return Ref(PLANS, str(plan.pk))


def described(table: Table, row: Row) -> Sayable:
    """Any row in a few words."""
    if table.has_ids:
        return table.title_of(row)
    return joined([shown(table.column(name).cell, row[name]) for name in table.key])


def joined(parts: Sequence[Sayable]) -> Sayable:
    first, *rest = [part for part in parts if part not in (None, "", ())] or [""]
    return _("{first} · {rest}", first=first, rest=joined(rest)) if rest else first
