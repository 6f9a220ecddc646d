"""Lets the user say which table each file or sheet holds."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from apps.sheets.dataset import Fault
from apps.sheets.matching.pages import Page
from apps.sheets.remarks import Remarks, question_key
from apps.sheets.schema import Table
from apps.sheets.values.spelling import fold
from apps.text import Sayable, Text, _

NONE = "none"

_NAMELESS = re.compile(
    r"(sheet|feuille?|tabelle|blatt|hoja|foglio|book|classeur|mappe|export|data|list|download|untitled)?[0-9]*"
)
"""Next year's file of such a name may hold anything."""


class SheetChoices:
    def __init__(self, pages: Sequence[Page], tables: Sequence[Table], remarks: Remarks) -> None:
        self._labels = Counter(page.label for page in pages)
        self._options: dict[str, Sayable] = {table.name: table.label for table in tables}
        self._options[NONE] = _("Leave it out")
        self._remarks = remarks

    def said(self, page: Page) -> str | None:
        """The name of a table, or `NONE`."""
        answer = None if page.converted else self._remarks.answers.get(self._key(page))
        return answer if answer in self._options else None

    def show(self, page: Page, table: str, *, is_certain: bool = True) -> None:
        """Lists the table that the page is read as, to be corrected. If it is not certain, this asks."""
        if not page.converted:
            doubt = Fault(_("Which table does this hold?"), page.source)
            guess = table if is_certain else None
            self._remarks.ask(self._key(page), doubt, self._options, guess=guess, lasting=_lasts(page))

    def refuse(self, page: Page, reason: Text) -> None:
        """Asks what else the page holds. The reason is a fault even if the user has given its table."""
        self._remarks.fault(doubt := Fault(reason, page.source))
        if not page.converted:
            self._remarks.offer(self._key(page), doubt, self._options, lasting=_lasts(page))

    def _key(self, page: Page) -> str:
        return question_key(
            "sheet:" + (page.label if self._labels[page.label] == 1 else f"{page.file}/{page.name}")
        )


def _lasts(page: Page) -> bool:
    return not _NAMELESS.fullmatch(fold(page.label))
