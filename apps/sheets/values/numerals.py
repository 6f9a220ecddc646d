"""Numbers as people write them: `12,50 €`, `CHF 1'200.–`, `−2`, `1 1/3`."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import Context, Decimal

from apps.sheets.values.spelling import tidy

_LONGEST = 60
_EXACT = Context(prec=200)
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_PLAINER = str.maketrans(dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys("’‘`´ʼ", "'")) | _FULL_WIDTH
_UNIT = r"(?:[€$£¥%]|r\$|us\$|chf|eur|euros?|usd|gbp|cad|aud|brl|s?frs?\.?|francs?|franken)"
_COUNTED = r"(?:ans|years|jahre|places|seats|plätze|ects|cr|cr[eé]dits?|st|nd|rd|th)"
_AMOUNT = re.compile(
    rf"(?P<sign>[-+])? ?(?:{_UNIT} ?)?(?P<inner>[-+])? ?"
    rf"(?P<digits>[0-9.,][0-9.,' ]*?)(?P<round>[.,]--?)?(?P<power>e[-+]?[0-9]{{1,2}})? ?"
    rf"(?:{_UNIT}|{_COUNTED})?"
)
_FRACTION = re.compile(r"(?:([0-9]+) +)?([1-7])/([23468])")
_VULGAR = str.maketrans({"½": " 1/2", "⅓": " 1/3", "⅔": " 2/3", "¼": " 1/4", "¾": " 3/4"})
_SHAPES = {
    mark: re.compile(
        rf"(?P<units>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other}' ])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<decimals>[0-9]*))?"
    )
    for mark, other in (".,", ",.")
}


class Numeral(str):
    """The text of a number that a workbook stored as a number: its point is a decimal point."""

    __slots__ = ()


def plain(value: Decimal) -> Decimal:
    """Without trailing zeros, exponent or a sign on zero."""
    return Decimal(f"{value.normalize(_EXACT):f}") if value else Decimal(0)


def readings(text: str) -> dict[str, Decimal]:
    """The value of a text under each decimal mark with which it is a number. `1,234` has two."""
    if isinstance(text, Numeral):
        return {".": plain(Decimal(text))}
    if len(text) > _LONGEST:
        return {}
    spaced = " ".join(unicodedata.normalize("NFC", text).translate(_PLAINER).lower().split())
    if fraction := _FRACTION.fullmatch(spaced.translate(_VULGAR).strip()):
        wholes, above, below = (int(part or 0) for part in fraction.groups())
        return dict.fromkeys(".,", plain(wholes + Decimal(above) / below)) if above < below else {}
    amount = _AMOUNT.fullmatch(spaced)
    if not amount or (amount["sign"] and amount["inner"]):
        return {}
    digits = amount["digits"].strip() + (amount["round"] or "")[:1]
    sign = amount["sign"] or amount["inner"] or ""
    found = {}
    for mark, pattern in _SHAPES.items():
        shape = pattern.fullmatch(digits)
        if shape and (shape["units"] or shape["decimals"]):
            units = re.sub("[^0-9]", "", shape["units"])
            found[mark] = plain(Decimal(f"{sign}0{units}.{shape['decimals'] or 0}{amount['power'] or ''}"))
    return found


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that these texts use beyond doubt."""
    typed = (readings(text) for text in texts if not isinstance(text, Numeral))
    return {mark for found in typed if len(found) == 1 for mark in found}


def text_of(value: object) -> str:
    """Any value of a spreadsheet's cell, in a spelling that can be read in one way only."""
    match value:
        case Numeral():
            return value
        case str():
            return tidy(value)
        case None:
            return ""
        case bool():
            return "true" if value else "false"
        case float() if math.isfinite(value):
            return Numeral(f"{Decimal(f'{value:.15g}'):f}")  # spreadsheets keep 15 digits
        case int() | Decimal():
            return Numeral(f"{Decimal(value):f}")
        case datetime():
            return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
        case _:
            return str(value)
