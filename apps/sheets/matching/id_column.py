"""Finds a list's own ids under a heading that Placet does not know, such as `NumÉtudiant`."""

from __future__ import annotations

import re
from dataclasses import replace

from apps.sheets.dataset import Fault, Sheet
from apps.sheets.matching import headings
from apps.sheets.remarks import Remarks
from apps.sheets.schema import Table
from apps.sheets.values.spelling import fold, shortened, words
from apps.text import _

_NUMBERING = re.compile(
    r"id|ident\w*|no|nr|num|numero|number|\w*nummer|code|ref|matri[ck]\w+|roll|admission|upn|uln|ine|sciper|key"
)
_OF_OTHER_THINGS = re.compile(
    r"phone|tel|mobil|handy|portable|post|zip|plz|npa|house|haus|street|rue|room|salle|raum|class|klass|group"
    r"|grupp|famil|parent|teacher|friend|sibling|sequence|response|answer|score|mark|point|of$"
)
_WORD_BEGINS = re.compile(r"(?<=[a-z])(?=[^\W\da-z])")
_CODE = re.compile(r"\S*\d\S*")


def with_id_column(sheet: Sheet, table: Table, remarks: Remarks) -> tuple[Sheet, dict[str, str]]:
    """Also gives the file's own heading, by the one that it now has."""
    if (
        not table.has_ids
        or "id" in (found := headings.match(table, sheet.header))
        or not sheet.rows
        or len(sheet.header) < 2
    ):
        return sheet, {}
    taken = {position for positions in found.values() for position in positions}
    things = headings.things_in(table)
    for position, heading in enumerate(sheet.header):
        if position in taken or not _heads_ids(heading, things) or not _are_ids(sheet.column(position)):
            continue
        message = _(
            "“{heading}” seems to hold the ids, such as “{value}”.",
            heading=shortened(heading),
            value=shortened(sheet.rows[0][1][position]),
        )
        options = {"id": _("These are the ids"), "other": _("These are not the ids")}
        doubt = Fault(message, sheet.source, column=heading)
        if remarks.ask(f"ids:{heading}", doubt, options, guess="id", lasting=True) == "id":
            return replace(sheet, header=[*sheet.header[:position], "id", *sheet.header[position + 1 :]]), {
                "id": heading
            }
    return sheet, {}


def _heads_ids(heading: str, things: set[str]) -> bool:
    parts = [
        part
        for part in words(_WORD_BEGINS.sub(" ", heading[:200].replace("°", "o").replace("#", " no")))
        if part not in things
    ]
    if any(_OF_OTHER_THINGS.search(part) for part in parts):
        return False
    glued = (fold(heading).removeprefix(thing).removesuffix(thing) for thing in things)
    return any(map(_NUMBERING.fullmatch, (*parts, *glued)))


def _are_ids(texts: list[str]) -> bool:
    """A newcomer may have none yet."""
    filled = list(filter(None, texts))
    return len(set(filled)) == len(filled) >= 0.8 * len(texts) and all(map(_CODE.fullmatch, filled))
