"""References that fit nobody as they stand: a first name alone, a slip, a friend from another school."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache

from apps.sheets.dataset import Fault
from apps.sheets.matching.directory import Directory
from apps.sheets.remarks import Remarks
from apps.sheets.values.spelling import is_nothing, shortened
from apps.text import Sayable, Text, _

_NOBODY = "nobody"
_FEW = 2


class Strangers:
    """The mentions of one column that its directory does not know."""

    def __init__(self, mentions: Iterable[str], directory: Directory, remarks: Remarks, key: str) -> None:
        self._directory, self._remarks, self._key = directory, remarks, key
        texts = [text for text in dict.fromkeys(mentions) if not is_nothing(text)]
        unknown = [text for text in texts if not directory.knows(text)]
        self._short = {text: ids[0] for text in unknown if len(ids := directory.shortened_to(text)) == 1}
        self._likely = cache(directory.likely)
        lost = sum(not directory.shortened_to(text) for text in unknown)
        self.are_exceptions = lost <= max(_FEW, len(texts) - lost)
        """Where most are unknown, the column goes by something else than the list does."""

    def meant(self, text: str, place: Callable[[Text], Fault]) -> str | None:
        """The id of the row, if it is or may be said. Somebody who is not on the list is warned of."""
        if is_nothing(text):
            return None
        if text in self._short and len(self._short) > _FEW and self._takes_short_forms(place):
            return self._short[text]
        unknown = _("“{value}” is not on the list.", value=shortened(text))
        if (likely := self._directory.shortened_to(text) or self._likely(text)) != []:
            options: dict[str, Sayable] = {id: self._directory.title(id) for id in likely or ()}
            near = " / ".join(map(str, options.values()))
            doubt = place(_("{fault} Did you mean “{near}”?", fault=unknown, near=near) if near else unknown)
            options[_NOBODY] = _("Somebody who is not on the list")
            if (meant := self._remarks.ask(f"{self._key}:{text}", doubt, options)) != _NOBODY:
                return meant
        self._remarks.warn(place(_("“{value}” is not on the list, and was left out.", value=shortened(text))))
        return None

    def _takes_short_forms(self, place: Callable[[Text], Fault]) -> bool:
        text, id = next(iter(self._short.items()))
        message = _(
            "Names are shortened here, as “{value}” may be for {name}.",
            value=text,
            name=self._directory.title(id),
        )
        options = {"yes": _("Take each that fits just one row"), "ask": _("Ask me about each")}
        doubt = replace(place(message), row=None, value="")
        return self._remarks.ask(f"short:{self._key}", doubt, options, lasting=True) != "ask"
