"""Reads a grid, or a form's question that has rows, as a row for each filled cell."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from apps.sheets.dataset import Fault, Sheet
from apps.sheets.formats import limits
from apps.sheets.matching.context import Context
from apps.sheets.matching.headings import positions_of
from apps.sheets.schema import Column
from apps.sheets.shapes.forms import PERSON, has_timestamps, is_about_the_answer, matrices_in, with_person
from apps.sheets.shapes.ranks import says_when
from apps.sheets.values.numerals import readings
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import fold, shortened, whole
from apps.text import _

DASHES = ("-", "–", "—")


@dataclass(frozen=True)
class Grid:
    sheet: Sheet
    side: Column
    corner: int
    """The position of the column for `side`."""
    top: Column
    titles: dict[int, str]
    """By position, what each column of cells is about."""
    kept: Sequence[int]
    """The columns that hold for their whole row."""
    wording: str = ""
    """That of the form's question."""

    def by_person(self, who: Column) -> list[list[str]]:
        """The filled cells, in one list for each of `who`."""
        lines = [[cells[p] for p in self.titles] for _number, cells in self.sheet.rows]
        return [
            list(filter(None, line)) for line in (lines if self.side is who else zip(*lines, strict=True))
        ]

    def as_rows(self, value: str, context: Context, read: Callable[[str], str] = str) -> Sheet:
        """With the cells under the heading `value`. One for which `read` gives nothing makes no row."""
        sheet, header = self.sheet, self.sheet.header
        filled = sum(1 for _number, cells in sheet.rows for p in self.titles if cells[p])
        limits.check_shape(sheet.source, filled, len(self.kept) + 3)
        titles = {p: Placed(title, header[p], getattr(title, "hint", "")) for p, title in self.titles.items()}
        rows = []
        for number, cells in sheet.rows:
            front = [Placed(cells[self.corner], header[self.corner]), *(cells[p] for p in self.kept)]
            for p, title in titles.items():
                if cells[p] and cells[p] not in DASHES and (text := read(cells[p])):
                    rows.append((number, [*front, title, Placed(text, header[p])]))
        note = _(
            "It is a grid: {side} down the side, and {top} along the top.",
            side=self.side.label,
            top=self.top.label,
        )
        context.remarks.note(sheet.source, note)
        names = [self.side.name, *(header[p] for p in self.kept), self.top.name, value]
        return Sheet(sheet.source, sheet.name, names, rows)


def grid(
    down: Column, across: Column, value: Column, *, skip: Collection[str] = (), keep: Sequence[Column] = ()
) -> Callable[[Sheet, Context], Sheet]:
    """A `Table.reshape` for grids of plain values. Empty cells and those in `skip` give no row."""

    def reshape(sheet: Sheet, context: Context) -> Sheet:
        found = grid_in(sheet, context, down, across, value, keep=keep)
        return (
            found.as_rows(value.name, context, lambda text: "" if whole(text) in skip else text)
            if found
            else sheet
        )

    return reshape


def grid_in(
    given: Sheet,
    context: Context,
    down: Column,
    across: Column,
    value: Column,
    *,
    keep: Sequence[Column] = (),
    also: str = "",
) -> Grid | None:
    """A grid has `down` in its first column and `across` in its header, unless its corner names `across`.

    A sheet with a heading for `value` is none. `also` is another table whose rows may stand for `across`.
    """
    knows = _knowing(context, across, also)
    people, person = with_person(given, down, context)
    if person is not None and (
        matrices := _one_about_each(matrices_in(people.header, knows), given, context)
    ):
        titles: dict[int, str] = {
            p: Placed(title, "", wording) for wording, rows in matrices.items() for p, title in rows.items()
        }
        others = [
            p
            for p, h in enumerate(people.header)
            if p not in (person, *titles) and not is_about_the_answer(h) and not _is_aside(h)
        ]
        return Grid(people, down, person, across, dict(sorted(titles.items())), others, " ".join(matrices))
    is_form = person is not None and has_timestamps(given)
    sheet = people if is_form else with_person(given, down, context, is_grid=True)[0]
    header = sheet.header
    used = [
        p
        for p, h in enumerate(header)
        if (h or any(sheet.column(p)))
        and (not is_about_the_answer(h) or (p == person and people.header == header))
    ]
    if len(used) < 2:
        return None
    first = next((p for p in used if not (knows and header[p] and knows(header[p]))), used[0])
    corner = person if is_form and person is not None else first
    rest = [p for p in used if p != corner]
    # A course may be called `A` or `DE`, which are words for columns too.
    labels = {text.casefold() for text in sheet.column(corner)}
    named = [
        heading if p in rest and heading.casefold() not in labels else "" for p, heading in enumerate(header)
    ]
    turned = positions_of(across, [header[corner]]) and not positions_of(down, [header[corner]])
    side, top = (across, down) if turned else (down, across)
    if positions_of(value, [header[corner], *named]) or positions_of(top, named):
        return None
    kept = [p for column in keep for p in positions_of(column, named)]
    titles = {p: header[p] for p in rest if p not in kept and not _is_aside(header[p])}
    knows = _knowing(context, top, "" if turned else also)
    if knows and any(map(knows, titles.values())):
        return Grid(sheet, side, corner, top, titles, kept)
    is_meant = not (knows and context.is_trial) and _holds_numbers(sheet, titles)
    return Grid(sheet, side, corner, top, titles, kept) if is_meant else None


def _one_about_each(
    matrices: dict[str, dict[int, str]], sheet: Sheet, context: Context
) -> dict[str, dict[int, str]]:
    """Two questions about the same things ask for different facts, unless each is about its own day."""
    titles = [title for rows in matrices.values() for title in set(rows.values())]
    if len(set(titles)) == len(titles) or all(says_when(wording) for wording in matrices):
        return matrices
    doubt = Fault(_("Several questions are about the same things. Which one holds the wishes?"), sheet.source)
    options = {shortened(wording, 100): wording for wording in matrices}
    chosen = context.remarks.ask(f"question:{sheet.name}", doubt, options, lasting=True) or next(
        iter(options)
    )
    return {options[chosen]: matrices[options[chosen]]}


def _knowing(context: Context, column: Column, also: str) -> Callable[[str], bool] | None:
    tables = filter(None, (getattr(column.cell, "table", ""), also))
    directories = list(filter(None, map(context.directory, tables)))
    return (lambda text: any(each.knows(text) for each in directories)) if directories else None


def _is_aside(heading: str) -> bool:
    return fold(heading) in (*PERSON, "total")


def _holds_numbers(sheet: Sheet, positions: Collection[int]) -> bool:
    texts = [
        cells[p] for _number, cells in sheet.rows[:50] for p in positions if cells[p] not in ("", *DASHES)
    ]
    return sum(bool(readings(text)) for text in texts) * 2 >= len(texts)
