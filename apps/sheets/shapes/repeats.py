"""People who have filled in a form more than once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import replace

from apps.sheets.dataset import Fault, Sheet
from apps.sheets.matching import headings
from apps.sheets.remarks import Remarks, some_of
from apps.sheets.schema import Table
from apps.sheets.shapes.forms import has_timestamps, in_order_of_time, is_address
from apps.sheets.values import dates
from apps.sheets.values.names import name_key
from apps.sheets.values.spelling import fold, shortened
from apps.text import _

Cells = list[str]


def without_earlier_answers(
    sheet: Sheet,
    person: int,
    remarks: Remarks,
    *,
    whose: Callable[[Cells], Hashable],
    covers: Callable[[Cells], Collection[Hashable]],
) -> Sheet:
    """Of the rows for which `whose` gives the same, only the latest. Nothing stands for somebody unknown.

    `covers` gives what a row answers, such as headings or days. Rows that share none of it may add up.
    """
    dropped: set[int] = set()
    for indexes in _repeated(sheet, whose):
        *earlier, (number, cells) = (sheet.rows[index] for index in in_order_of_time(sheet, indexes))
        replaces = any(not set(covers(cells)).isdisjoint(covers(each)) for _number, each in earlier)
        numbers = [sheet.rows[index][0] for index in indexes]
        message = _(
            "{name} has answered more than once, in rows {rows}.",
            name=shortened(cells[person]),
            rows=_listed(numbers),
        )
        options = {"latest": _("Only the latest answer counts"), "all": _("The answers add up")}
        guess = "latest" if replaces else None if has_timestamps(sheet) else "all"
        doubt = Fault(message, sheet.source, number)
        if remarks.ask(f"twice:{cells[person]}.{number}", doubt, options, guess=guess) != "all":
            dropped.update(each for each, _cells in earlier)
            message = _("{fault} Row {row} counts.", fault=message, row=str(number))
            remarks.warn(Fault(message, sheet.source, number))
    return replace(sheet, rows=[row for row in sheet.rows if row[0] not in dropped])


def each_person_once(sheet: Sheet, table: Table, facts: Sequence[str], remarks: Remarks) -> Sheet:
    """A form's export as a list of those who answered. `facts` are the columns that tell namesakes apart."""
    found = headings.positions(table, sheet.header)
    if (key := found.get("id", found.get("name"))) is None:
        return sheet
    name, telling = found.get("name", key), [found[fact] for fact in facts if fact in found]
    addresses = [p for p, heading in enumerate(sheet.header) if is_address(heading)]
    dropped: set[int] = set()
    for indexes in _repeated(
        sheet, lambda cells: cells[key] and (name_key(cells[key]), name_key(cells[name]))
    ):
        rows = [sheet.rows[index] for index in in_order_of_time(sheet, indexes)]
        by_facts = {tuple(_plain(cells[p]) for p in telling): number for number, cells in rows}
        has_one_address = len({cells[p].lower() for _number, cells in rows for p in addresses[:1]}) < 2
        if len(by_facts) == 1:
            guess = "one" if has_one_address or "id" in found or set(table.identity) <= found.keys() else None
        else:
            guess = "one" if "id" in found else None if has_one_address and addresses else "several"
        numbers = sorted(number for number, _cells in rows)
        message = _(
            "“{name}” stands in rows {rows}. Is that one person?",
            name=shortened(rows[0][1][name]),
            rows=_listed(numbers),
        )
        options = {"one": _("One person"), "several": _("Namesakes")}
        chosen = remarks.ask(
            f"same:{rows[0][1][key]}", Fault(message, sheet.source, numbers[0]), options, guess=guess
        )
        kept = [rows[-1][0]] if chosen != "several" else by_facts.values() if len(by_facts) > 1 else numbers
        dropped.update(set(numbers) - set(kept))
    return replace(sheet, rows=[row for row in sheet.rows if row[0] not in dropped])


def _repeated(sheet: Sheet, whose: Callable[[Cells], Hashable]) -> Iterable[list[int]]:
    groups = defaultdict(list)
    for index, (_number, cells) in enumerate(sheet.rows):
        if key := whose(cells):
            groups[key].append(index)
    return (indexes for indexes in groups.values() if len(indexes) > 1)


def _plain(text: str) -> Hashable:
    return dates.understand(text).day_first or fold(text)


def _listed(numbers: Sequence[int]) -> tuple[str, ...] | str:
    return tuple(map(str, numbers)) if len(numbers) < 5 else some_of(numbers)
