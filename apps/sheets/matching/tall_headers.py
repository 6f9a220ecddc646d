"""Makes one row of a header that takes two, such as `Marks` above `Maths` and `French`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import zip_longest

from apps.sheets.dataset import Fault
from apps.sheets.matching.headings import is_known, known_headings
from apps.sheets.matching.joining import FIRST_NAME, LAST_NAME, carried_on
from apps.sheets.matching.pages import Page
from apps.sheets.remarks import Remarks
from apps.sheets.schema import Table
from apps.sheets.values import numerals
from apps.sheets.values.spelling import shortened
from apps.text import _

_SAMPLE_ROWS = 50
_QUESTION_CODE = re.compile("Q[0-9]+(?:_[0-9]+)+")


def survey_ids_index(page: Page) -> int | None:
    """Qualtrics puts codes above its questions, and ids for its own use below them."""
    rows = enumerate(page.rows[:4])
    return next(
        (n for n, (_number, cells) in rows if n and any('{"ImportId"' in each for each in cells)), None
    )


def has_survey_codes(page: Page) -> bool:
    """Whether its first row has only codes for the questions in its second, such as `Q2_1`."""
    return len(page.rows) > 2 and sum(bool(_QUESTION_CODE.fullmatch(cell)) for cell in page.rows[0][1]) > 1


def with_one_header(page: Page, at: int, table: Table, remarks: Remarks) -> Page:
    """The header stays at its index."""
    if page.converted or page.is_export or at + 1 >= len(page.rows):
        return page
    (number, header), (next_number, below) = page.rows[at : at + 2]
    known = known_headings(table) | FIRST_NAME | LAST_NAME
    rest = page.rows[at + 2 :]
    if survey_ids_index(page) == at + 1:
        pass
    elif next_number == number + 1 and _is_lower_half(
        header, below, [c for _n, c in rest[:_SAMPLE_ROWS]], known
    ):
        message = _(
            "“{value}” looks like a second row of headings.", value=shortened(" · ".join(filter(None, below)))
        )
        options = {"headings": _("These are headings"), "row": _("Read it all the same")}
        doubt = Fault(message, page.source, next_number)
        if remarks.ask(f"row:{page.label}.{next_number}", doubt, options, guess="headings") == "row":
            return page
        header = _joined(header, below, lambda heading: is_known(heading, known))
    elif at and page.rows[at - 1][0] == number - 1:
        header, rest = _told_apart_from_above(page.rows[at - 1][1], header), page.rows[at + 1 :]
    else:
        return page
    return replace(page, rows=[*page.rows[:at], (number, header), *rest])


def _is_lower_half(upper: list[str], lower: list[str], rows: list[list[str]], known: set[str]) -> bool:
    """It has none of its columns' values, and either no key of its own or a word for a column."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    columns = [[cells[p] for cells in rows if p < len(cells) and cells[p]] for p in range(len(pairs))]
    own = [p for p, (top, cell) in enumerate(pairs) if cell and cell != top and columns[p]]
    if not own or any(lower[p] in columns[p] for p in own) or all(lower[p][0] in "([-–" for p in own):
        return False
    spans = any(pairs[p][0] in ("", pairs[p - 1][0]) for p in own if p)
    heads_numbers = any(_are_numbers(columns[p]) and not numerals.readings(lower[p]) for p in own)
    has_values = any(_are_numbers([lower[p], *columns[p]]) for p in own)
    key = next(p for p, texts in enumerate(columns) if texts)
    if has_values or not (spans or heads_numbers or any(top and top == cell for top, cell in pairs)):
        return False
    lacks_key = key not in own and len(columns[key]) == len(rows)
    return lacks_key or (spans and any(len(lower[p]) > 2 and is_known(lower[p], known) for p in own))


def _are_numbers(texts: list[str]) -> bool:
    return all(map(numerals.readings, texts))


def _joined(upper: list[str], lower: list[str], is_column: Callable[[str], bool]) -> list[str]:
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    tops = carried_on([top for top, _cell in pairs])
    spans = Counter(top for top, (_own, cell) in zip(tops, pairs, strict=True) if cell)
    header = []
    for top, (own, cell) in zip(tops, pairs, strict=True):
        both = f"{top} {cell}".strip() if cell and cell != top else own
        readings = (both, cell, top if spans[top] == 1 else "")
        header.append(next((each for each in readings if cell and is_column(each)), both))
    return header


def _told_apart_from_above(upper: list[str], header: list[str]) -> list[str]:
    """`Choice 1` and `Choice 2` come again below each day."""
    counts, tops = Counter(header), carried_on([*upper, *[""] * len(header)])
    pairs = zip(tops, header, strict=False)
    joined = [
        f"{top} {heading}".strip() if heading and counts[heading] > 1 else heading for top, heading in pairs
    ]
    return joined if len(set(joined)) > len(counts) else header
