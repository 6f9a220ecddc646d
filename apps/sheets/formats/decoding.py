"""Turns bytes into text, whichever encoding the spreadsheet chose.

Detectors such as chardet go by the statistics of one language, and a list of names from many countries
has none: they take some of the files that Excel saves on Windows for Mac Roman, and `Théo` becomes `ThÈo`.
So the two older encodings are told apart here, by how each accent suits the letters beside it.
"""

from __future__ import annotations

import codecs
import re
from collections import Counter

from apps.sheets.dataset import Fault, File
from apps.sheets.formats import limits
from apps.sheets.values.spelling import shortened
from apps.text import _

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman"}
_SAMPLE = 1_000_000
_IN_CONTEXT = re.compile(r"(?=(.[^\x00-\x7f].))", re.DOTALL)
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]")
_GARBLED = re.compile("Ã[\x80-\x9f¡-¿]|â€|\ufffd")
_WEB_PAGE = re.compile(r"\s*<(?:!doctype|html|table|head|meta|\?xml)", re.IGNORECASE)
_CELL_END = re.compile(r'[,;\t\r\n"]')
_COMMON_LETTERS = "éèêëàâäçîïôöùûüßáíóúñãõåøæœ"
_COMMON_SIGNS = "–—€£°«»“”„‘’…\xa0"


def decode(file: File) -> tuple[str, list[Fault]]:
    """The file's text, and a warning if its encoding had to be guessed. Raises `BadInput`."""
    content = file.content
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None) or _wide(content)
    warnings = []
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding or content.startswith(codecs.BOM_UTF8) or _mostly_utf8(content):
            row = None if encoding else content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            message = _("The text is damaged or mixes two encodings. Save the file again as CSV UTF-8.")
            raise limits.refusal(file.name, message, row) from None
        text, guess = _guessed(file)
        warnings.append(guess)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if not warnings and 0 < text.count("\x00") < 4:
        row = text.count("\n", 0, text.find("\x00")) + 1
        raise limits.refusal(file.name, _("This row holds a character that is not text."), row)
    if "\x00" in text or text.startswith("%PDF"):
        raise limits.refusal(file.name, _("This is neither a CSV file nor a workbook (xlsx, xls or ods)."))
    if _WEB_PAGE.match(text):
        message = _("This is a web page or an XML file. Open it in a spreadsheet and save it as xlsx or CSV.")
        raise limits.refusal(file.name, message)
    if not text.isascii() and (garbled := _GARBLED.search(text)):
        message = _("Some accents look garbled, as in “{example}”.", example=_around(text, garbled.start()))
        warnings.append(Fault(message, file.name))
    return text, warnings


def _around(text: str, at: int) -> str:
    """The part of a cell's text that surrounds a position."""
    before, after = (_CELL_END.split(part) for part in (text[max(0, at - 20) : at], text[at : at + 20]))
    return shortened(before[-1] + after[0])


def _wide(content: bytes) -> str | None:
    """UTF-16 without its mark shows in the zero half of each Latin letter."""
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _mostly_utf8(content: bytes) -> bool:
    sample = content[:_SAMPLE]
    return len(_UTF8_LETTER.findall(sample)) * 4 > sample.decode(errors="replace").count("\ufffd")


def _guessed(file: File) -> tuple[str, Fault]:
    """The text in the more plausible of the older encodings, and a warning that shows a word to check."""
    sample = file.content[:_SAMPLE]
    scores = {name: _plausibility(sample.decode(name, "replace")) for name in _LEGACY}
    if b"\r" in sample and b"\n" not in sample:
        scores["mac_roman"] += 1
    encoding = max(scores, key=scores.__getitem__)
    text = file.content.decode(encoding, "replace")
    accent = re.search(r"[^\x00-\x7f]", text)
    message = _(
        "The encoding was guessed to be {encoding}. If “{example}” looks wrong, save the file as CSV UTF-8.",
        encoding=_LEGACY[encoding],
        example=_around(text, accent.start() if accent else 0),
    )
    return text, Fault(message, file.name)


def _plausibility(text: str) -> int:
    return sum(_fit(*triple) * count for triple, count in Counter(_IN_CONTEXT.findall(f" {text} ")).items())


def _fit(before: str, character: str, after: str) -> int:
    """How well a character suits its neighbours in a Western European text."""
    if character == "\ufffd":
        return -10
    if character.isalpha():
        if character.isupper() and before.islower():
            return -3
        if not (before.isalpha() or after.isalpha()):
            return 1 if character in "àÀ" else -2
        return 2 if character.lower() in _COMMON_LETTERS else 0
    if character == "’" and before.isalpha():
        return 2
    if before.isalpha() and after.isalpha():
        return -3
    return 1 if character in _COMMON_SIGNS else -1
