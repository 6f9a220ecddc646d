"""What a cell shows when its formula has failed, or has never been calculated."""

from __future__ import annotations

import re

NO_RESULT = "#FORMULA"
"""Stands for a formula that was never calculated."""

ERROR = re.compile(
    r"#(?:N/A|N/D|N/B|NV|GETTING_DATA|FORMULA|(?:NAME|NOM|NOME|NAAM|¿NOMBRE)\?|¡?(?:[A-ZÄÖÜ]{3,12}|DIV/0)!)"
    r"|(?:Err|Fehler) ?: ?5[0-9]{2}"
)
"""As spreadsheets write them into a CSV file in their own language: `#REF!`, `#SPILL!`, `#BEZUG!`."""


class Failed(str):
    """The text of such a cell, as against a text that somebody has typed to look like it."""

    __slots__ = ()
