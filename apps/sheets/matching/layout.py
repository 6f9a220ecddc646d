"""Finds the table on a page: below its titles, above its totals, between its empty rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from statistics import median_high

from apps.sheets.dataset import Fault, Sheet
from apps.sheets.formats.splitting import Rows
from apps.sheets.matching.context import Context
from apps.sheets.matching.data_rows import content_rows
from apps.sheets.matching.headings import is_known, known_headings
from apps.sheets.matching.pages import Page
from apps.sheets.matching.tall_headers import has_survey_codes, survey_ids_index, with_one_header
from apps.sheets.remarks import Remarks
from apps.sheets.schema import Table
from apps.sheets.values import numerals
from apps.sheets.values.spelling import fold, shortened
from apps.text import _

_ROWS_SEARCHED = 40


def header_index(page: Page, table: Table, mapped: Iterable[str] = ()) -> int:
    """The row with most of the table's headings, and else the first that is as wide as the table."""
    if page.converted:
        return 0
    if (ids := survey_ids_index(page)) is not None:
        return ids - 1
    if has_survey_codes(page):
        return 1
    known = (known_headings(table) - {"no"}) | set(map(fold, mapped))  # `no` is more often an answer
    rows = [[cell for cell in cells if cell] for _number, cells in page.rows[:_ROWS_SEARCHED]]
    counts = [len({fold(cell) for cell in cells if is_known(cell, known)}) for cells in rows]
    usual = median_high(map(len, rows))
    wide = next(n for n, cells in enumerate(rows) if len(cells) >= max(0.6 * usual, min(usual, 2)))

    def could_be_header(n: int) -> bool:
        """A title or a row of values may hold a known word by chance."""
        if n == wide:
            return counts[n] > 1 or not _is_key_and_value(rows[n]) or not any(counts[n + 1 :])
        if counts[n] > 1 and (counts[n] * 2 >= len(rows[n]) or _is_wording(rows[n])):
            return True
        if n < wide:
            names_the_table = fold(rows[n][0]) in map(fold, (table.name, *table.aliases))
            return n == wide - 1 and not names_the_table and page.rows[n][0] + 1 == page.rows[wide][0]
        below_titles = all(
            len(cells) < max(2, len(rows[n]) - 1) or _is_key_and_value(cells) for cells in rows[:n]
        )
        return below_titles and len(set(rows[n])) == len(rows[n])

    candidates = [n for n, count in enumerate(counts) if count and could_be_header(n)]
    return max(candidates, key=lambda n: (counts[n], len(rows[n]) > 1), default=wide)


def sheet_of(page: Page, at: int, table: Table, context: Context) -> Sheet:
    """The page's table under the header at this index, with every row as long as the header."""
    page, remarks = with_one_header(page, at, table, context.remarks), context.remarks
    header = page.rows[at][1]
    rows = content_rows(page, at, table, context)
    if not page.converted:
        remarks.extend(_overflows(page, rows, len(header), remarks))
    width = len(header)
    even = [(n, cells if len(cells) == width else (cells + [""] * width)[:width]) for n, cells in rows]
    return Sheet(page.source, page.name, list(header), even)


def _is_wording(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and not any(map(numerals.readings, cells))


def _is_key_and_value(cells: list[str]) -> bool:
    """A title such as `Printed:, 12.10.2027`."""
    return len(cells) == 2 and (cells[0].endswith(":") or cells[1][0].isdigit())


def _overflows(page: Page, rows: Rows, width: int, remarks: Remarks) -> Iterator[Fault]:
    """A separator inside an unquoted value shifts the rest of its row to the right."""
    widths = Counter(len(cells) for _number, cells in rows)
    for number, cells in rows if max(widths, default=0) > width else ():
        if stray := next(filter(None, cells[width:]), ""):
            message = _(
                "“{value}” stands beyond the last column. Give its column a heading, "
                "or put quotation marks around any value that holds the separator.",
                value=shortened(stray),
            )
            yield Fault(message, page.source, number, value=stray)
        elif len(cells) > width and widths[width] > len(rows) / 2:
            message = _(
                "This row has more cells than the others. Check that its values are in the right columns."
            )
            remarks.warnings.append(Fault(message, page.source, number))
