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
from apps.text import Sayable, _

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
            lasting = not _NAMELESS.fullmatch(fold(page.label))
            guess = table if is_certain else None
            self._remarks.ask(self._key(page), doubt, self._options, guess=guess, lasting=lasting)

    def _key(self, page: Page) -> str:
        return question_key(
            "sheet:" + (page.label if self._labels[page.label] == 1 else f"{page.file}/{page.name}")
        )
