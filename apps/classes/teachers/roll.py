"""Pupils are picked by typing their names, from one list that the whole page shares."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Mapping

from django.http import QueryDict

from apps.sheets.values.names import name_key


class Roll:
    """Finds one teacher's pupils by name, also by the names that their page had when it was opened."""

    def __init__(self, names: Mapping[str, str], data: QueryDict | None) -> None:
        self.names = names
        earlier = _carried(data)
        self._known = earlier | dict(names)
        self._exact = {name: key for each in (names, earlier) for key, name in each.items()}
        self._alike = defaultdict(list)
        for key, name in names.items():
            self._alike[name_key(name)].append(key)

    @property
    def carried(self) -> str:
        """For the page's hidden field `roll`."""
        return json.dumps(self.names, ensure_ascii=False, separators=(",", ":"))

    def __contains__(self, key: str) -> bool:
        return key in self._known

    def key_of(self, typed: str) -> str:
        """Case, accents and the order of the words do not count. What is nobody's name stays as it is."""
        text = typed.strip()
        alike = self._alike.get(name_key(text[:1000]), []) if text else []
        return self._exact.get(text) or (alike[0] if len(alike) == 1 else text)

    def name_of(self, key: str) -> str:
        return self._known.get(key, key)


def _carried(data: QueryDict | None) -> dict[str, str]:
    try:
        return {key: str(name) for key, name in json.loads(data.get("roll", "") if data else "").items()}
    except (ValueError, AttributeError, RecursionError):
        return {}
