"""Lets a seed decide the same way on the server as on the command line.

A search puts rows into the order of their ids before its seed shuffles them. On the server they go by
permanent keys, whose order is chance. So for the length of a search the rows swap keys among themselves,
until the keys stand in the order of the users' ids. The ids themselves never reach the solver's process.
"""

from __future__ import annotations

import gzip
import json
from collections.abc import Mapping
from typing import Any

from apps.rounds.models import Entity, Round
from apps.rounds.store import KEY_PATTERN, Store


class KeyOrder:
    def __init__(self, round: Round) -> None:
        store = Store(round)
        self._swapped: dict[str, str] = {}
        for table, model in store.kind.models.items():
            if issubclass(model, Entity):
                keys = [str(key) for _code, key in sorted(store.query(table).values_list("code", "key"))]
                self._swapped.update(zip(keys, sorted(keys), strict=True))
        self._own = {swapped: key for key, swapped in self._swapped.items()}

    def snapshot_to_solver(self, snapshot: bytes) -> bytes:
        return gzip.compress(_replaced(gzip.decompress(snapshot).decode(), self._swapped).encode(), 1)

    def to_solver(self, content: Any) -> Any:
        return json.loads(_replaced(json.dumps(content), self._swapped))

    def from_solver(self, content: Any) -> Any:
        return json.loads(_replaced(json.dumps(content), self._own))


def _replaced(text: str, keys: Mapping[str, str]) -> str:
    return KEY_PATTERN.sub(lambda found: keys.get(found[0], found[0]), text)
