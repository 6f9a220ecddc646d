"""The problems that pages have built lately, so that the next page need not load the round again."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from threading import Condition
from typing import Any, TypeVar

from cachetools import LRUCache, cached
from django.utils import translation

from apps.engine.conflicts import Conflict
from apps.engine.grounding import grounded
from apps.engine.planner import Inputs, Planner
from apps.engine.plans import Rows, Whole
from apps.engine.settings import Settings
from apps.rounds.selectors import settings_of
from apps.rounds.store import Store

T = TypeVar("T")


class CachedProblem:
    """A problem, with what has been worked out from it. Requests share it, so change nothing in it."""

    def __init__(self, planner: Planner[Any, Any], inputs: Inputs) -> None:
        self.planner, self.settings, self.problem = planner, inputs.settings, planner.build(inputs)
        self.inputs = inputs
        self._latest: dict[str, tuple[object, Any]] = {}

    @cached_property
    def obstacles(self) -> list[Conflict]:
        return grounded(self.planner, self.inputs, self.planner.obstacles(self.problem))

    def keeping(self, name: str, work_out: Callable[[], T], *given: object) -> T:
        """Keeps the latest result of that name, for as long as what it is `given` stays equal."""
        given = (*given, translation.get_language())
        kept = self._latest.get(name)
        if kept is None or kept[0] != given:
            kept = self._latest[name] = given, work_out()
        result: T = kept[1]
        return result


def cached_problem(
    store: Store,
    settings: Mapping[str, str] | None = None,
    pins: Rows = frozenset(),
    closed: frozenset[Whole] = frozenset(),
) -> CachedProblem:
    """For the round's tables as they are now, with its own settings unless given. Raises `BadInput`."""
    return _cached_problem(store, settings_of(store.round, settings), pins, closed)


def _identity(store: Store, settings: Settings, pins: Rows, closed: frozenset[Whole]) -> tuple[object, ...]:
    round = store.round
    return (
        round.pk,
        round.created_at,
        round.revision,
        store.ids,
        tuple(settings.texts().items()),
        pins,
        closed,
    )


@cached(LRUCache(5), key=_identity, condition=Condition())  # of requests that come together, one builds it
def _cached_problem(store: Store, settings: Settings, pins: Rows, closed: frozenset[Whole]) -> CachedProblem:
    return CachedProblem(store.kind.planner, Inputs(store.dataset, settings, pins, closed=closed))
