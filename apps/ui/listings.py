"""Turns a report's listing into the rows that one page shows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from apps.engine.report.blocks import Listing, Marked
from apps.sheets.values.spelling import folded, in_natural_order
from apps.text import Names, Ref, Sayable, say
from apps.ui.browsing import Browsing, Heading, Paged

SHORT = 15
"""A listing of at most so many rows needs no search."""

MOST_IN_A_FILE = 2_000
"""The rows of one listing in `report.html`. More would make it slow to write and to open."""

Links = Callable[[Ref], str | None]


@dataclass(frozen=True)
class Shown:
    headings: Sequence[Heading]
    rows: Sequence[SafeString]
    totals: SafeString
    browsing: Browsing | None = None
    paged: Paged | None = None
    left_out: int = 0


def show(block: Listing, names: Names | None, links: Links | None, browsing: Browsing | None) -> Shown:
    rows = block.rows
    numeric = [any(_is_number(plain(row[n])) for row in rows[:SHORT]) for n in range(len(block.columns))]

    def line(cells: Sequence[Sayable | Marked]) -> SafeString:
        return mark_safe("".join(_cell(*pair, names, links) for pair in zip(cells, numeric, strict=False)))

    if browsing is None or len(rows) <= SHORT:
        headings = [Heading(label, numeric=numeric[n]) for n, label in enumerate(block.columns)]
        lines = [line(row) for row in rows[:MOST_IN_A_FILE]]
        return Shown(headings, lines, line(block.totals), left_out=len(rows) - len(lines))

    if words := folded(browsing.search).split():
        texts = (folded(" ".join(say(plain(cell), names) for cell in row)) for row in rows)
        rows = [row for row, text in zip(rows, texts, strict=True) if all(word in text for word in words)]
    keys = {str(n + 1): n for n in range(len(block.columns))}
    if browsing.sort in keys:
        column = keys[browsing.sort]
        rows = sorted(rows, key=lambda row: order(plain(row[column]), names), reverse=browsing.descending)
    headings = [browsing.heading(key, block.columns[n], numeric=numeric[n]) for key, n in keys.items()]
    paged = browsing.paged(rows)
    return Shown(headings, [line(row) for row in paged.items], line(block.totals), browsing, paged)


def plain(cell: Sayable | Marked) -> Sayable:
    return cell.value if isinstance(cell, Marked) else cell


def order(value: Sayable, names: Names | None) -> tuple[Any, ...]:
    """A sort key for any value. Numbers within words count as numbers: class 2 comes before class 10."""
    if _is_number(value):
        return 0, value
    if isinstance(value, date):
        return 1, value.isoformat()
    return 2, in_natural_order(say(value, names))


def _is_number(value: Sayable) -> bool:
    return isinstance(value, int | float | Decimal | Fraction) and not isinstance(value, bool)


def _cell(cell: Sayable | Marked, numeric: bool, names: Names | None, links: Links | None) -> str:
    if cell is None:  # as most of a grid is
        return '<td class="number"></td>' if numeric else "<td></td>"
    value = plain(cell)
    content = escape(say(value, names))
    target = cell.link if isinstance(cell, Marked) and cell.link else value
    if links and isinstance(target, Ref) and (href := links(target)):
        content = format_html('<a href="{}">{}</a>', href, content)
    if isinstance(cell, Marked) and cell.tone and content:
        content = format_html('<span class="tag {}">{}</span>', cell.tone, content)
    return f'<td class="number">{content}</td>' if numeric else f"<td>{content}</td>"
