"""What a workbook's cell shows beyond its bare value: a percentage, leading zeros, 00:00 or an error."""

from __future__ import annotations

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from apps.sheets.values.formulas import Failed
from apps.sheets.values.numerals import Numeral, plain

_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # `_%` only leaves the space of a per cent sign
_BRACKETED = re.compile(r"\[[^]]*\]")  # a colour or a language, as in [$-de-CH]
_MIDNIGHT = re.compile("([0-9]{4}-[0-9]{2}-[0-9]{2})(?: 00:00:00)?")
_PADDED = re.compile(r"0[0# -]*[0#]|0[0#]*(?:\.[0#]+){2,}")  # 000, 0# ## ## or 0#.##.##, but not 0.00
_DIGIT_PLACE = re.compile("[0#]")


class Display(NamedTuple):
    """How one cell is displayed. Rows and columns count from 0."""

    sheet: str
    row: int
    column: int
    number_format: str = ""
    """In Excel's notation, such as `0%`."""
    error: str = ""
    rows_spanned: int = 1
    row_is_hidden: bool = False

    def text(self, value: str) -> str:
        """What the cell shows, given the text of its bare value."""
        if self.error:
            return Failed(self.error)
        return _formatted(value, self.number_format) if self.number_format else value


@lru_cache(maxsize=4096, typed=True)
def _formatted(value: str, number_format: str) -> str:
    """Numbers are never rounded, and dates keep the one spelling that cannot be misread."""
    symbols = _BRACKETED.sub("", _LITERAL.sub("", number_format))
    if midnight := _MIDNIGHT.fullmatch(value):  # as an end, a day alone is 24 hours later than its 00:00
        return f"{midnight[1]} 00:00" if "h" in symbols.lower() else midnight[1]
    if not isinstance(value, Numeral):
        return value
    if "%" in symbols:
        return f"{plain(Decimal(value) * 100):f}%"
    pattern = _BRACKETED.sub("", number_format).replace('"', "").replace("\\", "")
    places = len(_DIGIT_PLACE.findall(pattern))
    if value.isdigit() and len(value) < places and _PADDED.fullmatch(pattern):
        return _DIGIT_PLACE.sub("{}", pattern).format(*value.zfill(places))
    return value
