"""Columns of a pupil list that name other pupils: friends, and those to keep together or apart."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

from apps.classes.solver.inputs.profiles import speaks_of_marks
from apps.sheets.dataset import Dataset, Fault, Row, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.absent import Strangers
from apps.sheets.matching.context import Context
from apps.sheets.matching.directory import Directory
from apps.sheets.matching.joining import as_one_list
from apps.sheets.remarks import Remarks, quoted
from apps.sheets.schema import EXTRAS
from apps.sheets.shapes.relations import further_columns, items_in, names_rows
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import shortened, whole, words
from apps.text import Text, _

PAIR_HEADINGS = (("apart", _("Pupils to keep apart")), ("together", _("Pupils to keep together")))

_MEANINGS: dict[str, Text] = {
    "friends": _("Friends: at least one is in the same class"),
    **dict(PAIR_HEADINGS),
    "column": _("Neither: keep it as a further column"),
}
_WORDS = {
    "apart": (
        r"apart|separat\w*|split|avoid\w*|away from|conflicts?"
        r"|(not|never|no|dont|don t)( \w+){0,3} (with|together)"
        r"|separe\w*|eviter|incompatib\w+|pas( \w+){0,2} (avec|ensemble)"
        r"|\w*trenn\w*|(nicht|keinen fall|nie)( \w+){0,2} (mit|zusammen)"
    ),
    "together": (
        r"together|(keep|must|place|pair\w*)( \w+){0,2} with|ensemble|garder avec|(muss|bleibt) mit|zusammen"
    ),
    "friends": (
        r"\w*friends?\w*|buddy|buddies|(like|wants?) to be with|well with|mochte mit|amie?s?|copains?"
        r"|copines?|camarades?"
        r"|affinites?|\w*freund\w*|wunsch(partner|kind)\w*"
    ),
}
_OPPOSITE = {"apart": "together", "together": "apart"}
_NOT_APART = re.compile(
    r"\b(not|never|dont|don t|pas|jamais|nicht|nie)( \w+){0,2} (separ\w+|split|apart|\w*trenn\w*)\b"
)
_LINKING = re.compile(
    r"\b(wunsch|voeux?|with|partners?|requests?|wish\w*|twins?|siblings?|avec|jumeaux?|mit|zwilling)\b"
)
_WISHFUL = re.compile(r"\b(friends?|like|wants?|wish\w*|prefer\w*|souhait\w*|aimerait|mochte|wunsch\w*)\b")


def split_relations(sheet: Sheet, context: Context) -> list[Sheet]:
    """The list with one column of friends, and the rules that its other columns hold."""
    table = context.schema["students"]
    if not (further := list(further_columns(sheet, table))):
        return [sheet]
    pupils = context.listed_in(sheet, table)
    meanings = {p: _meaning(sheet, p, pupils, context) for p in further}
    paired = {p: meaning for p, meaning in meanings.items() if meaning in dict(PAIR_HEADINGS)}
    rules = list(
        {(n, *cells): (n, cells) for n, cells in _rules(sheet, paired, pupils, context.remarks)}.values()
    )
    friends = [
        *headings.match(table, sheet.header).get("friends", ()),
        *(p for p, m in meanings.items() if m == "friends"),
    ]
    own = sheet.without(paired)
    if "friends" in meanings.values():
        own = as_one_list(own, [p - sum(gone < p for gone in paired) for p in friends], "friends")
        names = quoted(sheet.header[p] for p in friends)
        context.remarks.note(sheet.source, _("The friends are under {headings}.", headings=names))
    return [own, Sheet(sheet.source, "rules", ["rule", "student", "other"], rules)] if rules else [own]


def _meaning(sheet: Sheet, position: int, pupils: Directory, context: Context) -> str | None:
    heading = sheet.header[position]
    if mapped := next((name for name, _label in PAIR_HEADINGS if heading.startswith(f"{name} (")), None):
        return mapped
    wording = " ".join(words(heading[:200]))
    guess = next(
        (meaning for meaning, pattern in _WORDS.items() if re.search(rf"\b({pattern})\b", wording)), None
    )
    is_settled = any(heading in row[EXTRAS] for row in context.stored["students"][:1]) and guess is None
    if (
        is_settled
        or (not guess and speaks_of_marks(heading))
        or not names_rows(sheet, position, pupils, is_expected=bool(guess or _LINKING.search(wording)))
    ):
        return None
    if _NOT_APART.search(wording):
        guess = "together"
    elif guess == "together" and _WISHFUL.search(wording):
        guess = "friends"
    example = shortened(next(filter(None, sheet.column(position))))
    doubt = Fault(
        _("This column names other pupils, such as “{value}”. What are they?", value=example),
        sheet.source,
        column=heading,
    )
    # Until it is answered, the column goes, so that nothing else is asked about it.
    return context.remarks.ask(f"column:{heading}", doubt, _MEANINGS, guess=guess, lasting=True) or "friends"


def _rules(
    sheet: Sheet, paired: dict[int, str], pupils: Directory, remarks: Remarks
) -> Iterator[tuple[int, list[str]]]:
    for position, rule in paired.items():
        heading = sheet.header[position]
        mentions = [
            (number, item) for number, cells in sheet.rows for item in items_in(cells[position], pupils)
        ]
        strangers = Strangers((item for _number, item in mentions), pupils, remarks, rule)
        for number, item in mentions:
            other = Placed(item, heading)
            if strangers.are_exceptions and not pupils.knows(whole(item)):
                place = partial(Fault, source=sheet.source, row=number, column=heading, value=item)
                if not (id := strangers.meant(item, place)):
                    continue
                other = Placed(item, heading, target=pupils.rows[id].number or id)
            yield number, [rule, Placed(str(number), heading, target=number), other]


def contradicted(context: Context, given: Dataset) -> Iterator[Row]:
    """The round's rules about two pupils of whom the files say the opposite."""
    said = {(frozenset((row["student"], row["other"])), row["rule"]) for row in given["rules"]}
    for row in context.stored["rules"]:
        if (frozenset((row["student"], row["other"])), _OPPOSITE.get(row["rule"])) in said:
            yield row
