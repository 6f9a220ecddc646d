"""Finds the formats, failed formulas and hidden rows of an xlsx workbook, which calamine does not give.

openpyxl gives formats, but it cannot open Strict workbooks or those with an empty `<fill/>`, as some
systems export them. It also takes twice as long, and needs a second pass to see the formulas.
"""

from __future__ import annotations

import io
import posixpath
import string
from collections.abc import Iterator
from functools import cache
from typing import IO
from xml.etree.ElementTree import Element, iterparse, parse
from zipfile import ZipFile

from apps.sheets.formats import limits
from apps.sheets.formats.display import Display
from apps.sheets.values.formulas import NO_RESULT
from apps.text import _

EXPORT_MARK = "Placet export"
"""The category among the document's properties. Such a workbook holds none of the template's examples."""

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", "14": "m/d/yy", "22": "m/d/yy h:mm"}
_TEXT_TYPES = ("s", "str", "inlineStr")


class Xlsx:
    """The parts of a workbook, found through the links between them, whatever they are named."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        self._archive = ZipFile(io.BytesIO(content))
        self._names = {name.replace("\\", "/").lower(): name for name in self._archive.namelist()}
        self._book = self._links("").get("officeDocument", "xl/workbook.xml")
        self._parts = self._links(self._book)
        if self._book.endswith(".bin"):
            message = _("An xlsb workbook hides its percentages and failed formulas. Save it as xlsx.")
            raise limits.refusal("", message)

    @property
    def is_export(self) -> bool:
        properties = self._links("").get("core-properties")
        return bool(properties and parse(self._open(properties)).findtext("{*}category") == EXPORT_MARK)

    def with_usual_names(self) -> bytes:
        """The workbook with its strings and styles also under the only names that calamine looks for."""
        copy = io.BytesIO(self._content)
        for kind in ("sharedStrings", "styles"):
            usual = posixpath.join(posixpath.dirname(self._book), f"{kind}.xml")
            if self._parts.get(kind, "").endswith(".xml") and usual.lower() not in self._names:
                with ZipFile(copy, "a") as archive:
                    archive.writestr(usual, self._open(self._parts[kind]).read())
        return copy.getvalue()

    def displays(self) -> Iterator[Display]:
        """The cells that have a number format or a formula without a result, or that are in a hidden row."""
        book = parse(self._open(self._book))
        formats = self._number_formats()
        # Programs that cannot calculate write 0 for each result, and ask the spreadsheet to do it.
        uncalculated = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
        placeholders = ("", "0") if uncalculated else ("",)
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link = next((value for name, value in sheet.items() if name.endswith("}id")), "")
            if link in self._parts:
                for row, column, cell, hidden in _cells(self._open(self._parts[link])):
                    number_format = (
                        "" if cell.get("t") in _TEXT_TYPES else formats.get(cell.get("s", "0"), "")
                    )
                    if (error := _error(cell, placeholders)) or number_format or hidden:
                        yield Display(
                            sheet.get("name", ""), row, column, number_format, error, row_is_hidden=hidden
                        )

    def _number_formats(self) -> dict[str, str]:
        """The format of each style, by the index with which cells refer to it."""
        if "styles" not in self._parts:
            return {}
        styles = parse(self._open(self._parts["styles"]))
        custom = styles.iterfind("{*}numFmts/{*}numFmt")
        codes = _BUILT_IN_FORMATS | {each.get("numFmtId", ""): each.get("formatCode", "") for each in custom}
        used = (codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
        return {str(index): code for index, code in enumerate(used) if code != "General"}

    def _links(self, part: str) -> dict[str, str]:
        """The parts that a part links to, both by the link's id and by the last word of its type."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        found = {}
        for link in parse(self._open(listing)).getroot() if listing.lower() in self._names else ():
            path = posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/")
            if path.lower() in self._names:
                found[link.get("Id", "")] = found[posixpath.basename(link.get("Type", ""))] = path
        return found

    def _open(self, part: str) -> IO[bytes]:
        return self._archive.open(self._names[part.lower()])


def _cells(sheet: IO[bytes]) -> Iterator[tuple[int, int, Element, bool]]:
    """The cells that hold something, with row and column, and whether the row is hidden.

    One that names no place follows the one before.
    """
    row = -1
    for _event, element in iterparse(sheet):
        if element.tag.endswith("}row"):
            row = int(element.get("r", row + 2)) - 1
            column, hidden = -1, element.get("hidden") in ("1", "true")
            for cell in element:
                if place := cell.get("r"):
                    letters = place.rstrip(string.digits)
                    row, column = int(place.removeprefix(letters)) - 1, _column_index(letters)
                else:
                    column += 1
                if len(cell):
                    yield row, column, cell, hidden
            element.clear()


@cache
def _column_index(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def _error(cell: Element, placeholders: tuple[str, ...]) -> str:
    """The error that a cell shows, if any. A formula whose result is one of `placeholders` has none yet."""
    namespace = cell.tag.removesuffix("c")
    if cell.get("t") == "e":
        return cell.findtext(f"{namespace}v") or NO_RESULT
    if cell.get("t", "n") == "n" and cell.find(f"{namespace}f") is not None:
        return NO_RESULT if cell.findtext(f"{namespace}v", "") in placeholders else ""
    return ""
