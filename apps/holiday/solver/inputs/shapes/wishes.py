"""Wishes as forms and lists give them: side by side, in one cell or as a grid, and for activities."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from apps.holiday.solver.inputs.columns import ACTIVITY, CHILD, OCCURRENCE
from apps.holiday.solver.inputs.settings import HolidaySettings
from apps.holiday.solver.inputs.shapes.sessions import with_sessions
from apps.sheets.dataset import Dataset, Row, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.shapes.choices import NO_CHOICE, Choosable, latest_answers, ranked_choices
from apps.sheets.shapes.direction import RANKS, direction
from apps.sheets.shapes.grids import grid_in
from apps.sheets.shapes.ranks import rank_of, ranks_in
from apps.sheets.values.cells import YesNo, is_yes_or_no
from apps.sheets.values.numerals import readings
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import fold, whole
from apps.text import Ref, Sayable, Text, _, joined

_MOST_READ_BACK = 4


def as_rows(sheet: Sheet, context: Context) -> Sheet:
    table = context.schema["preferences"]
    found = headings.match(table, sheet.header)
    options = Choosable.among(("occurrences", "activities"), context)
    by_activity = headings.positions_of(ACTIVITY, sheet.header)
    if "occurrence" not in found and "rank" in found and by_activity and not ranks_in(sheet.header):
        heading = sheet.header[by_activity[0]]
        sheet = sheet.with_column(
            by_activity[0], (Placed(t, heading) for t in sheet.column(by_activity[0])), "occurrence"
        )
    elif "occurrence" not in found or ranks_in(sheet.header):
        sheet = (
            ranked_choices(sheet, context, CHILD, options, ("occurrence", "rank"))
            or _from_grid(sheet, context, options)
            or sheet
        )
    return sheet if context.is_trial else with_sessions(sheet, context)


def _from_grid(sheet: Sheet, context: Context, options: Choosable) -> Sheet | None:
    """A column for each activity, with cells such as `2`, `2nd choice` or a tick."""
    facts = list(map(context.schema["children"].column, ("birthdate", "age", "grade")))
    found = grid_in(
        sheet,
        context,
        CHILD,
        OCCURRENCE,
        context.schema["preferences"].column("rank"),
        keep=facts,
        also="activities",
    )
    if not found:
        return None
    if found.side is CHILD:
        found = replace(
            found, sheet=latest_answers(found.sheet, context, CHILD, found.corner, found.titles, (), options)
        )
    are_ranks = (
        direction(found.by_person(CHILD), found.wording, found.sheet, context.remarks, usually=RANKS) == RANKS
    )
    texts = {text for p in found.titles for text in found.sheet.column(p)}
    best = max((value for text in texts for value in readings(text).values()), default=0)

    def rank(text: str) -> str:
        if fold(text) in NO_CHOICE or whole(text) == "0":
            return ""
        if not are_ranks and (values := readings(text).values()):
            return str(best + 1 - min(values)) if min(values) > 0 else ""
        if is_yes_or_no(text):
            return "1" if YesNo().parse(text) else ""
        return str(rank_of(text) or text)

    return found.as_rows("rank", context, rank)


def settle(rows: list[Row], context: Context) -> list[Row]:
    rows = _each_once(rows, context)
    last = max(rows, key=lambda row: row["rank"], default=None)
    if last and last["rank"] > int(context.stored.settings.get("ranks") or HolidaySettings.ranks):
        doubt = last.fault("rank", _("Should the round have {count} ranks?", count=last["rank"]))
        options = {"yes": _("Yes: each rank is worth twice the next")}
        if context.remarks.offer("ranks:preferences", doubt, options):
            context.settings["ranks"] = str(last["rank"])
    return rows


def _each_once(rows: list[Row], context: Context) -> list[Row]:
    """Of a choice that one answer names twice, the better rank counts."""
    best: dict[tuple[object, ...], Row] = {}
    for row in rows:
        key = row.number, row["child"], row["occurrence"]
        if (first := best.setdefault(key, row)) is not row:
            best[key], worse = sorted((first, row), key=lambda each: each["rank"])
            message = _(
                "This choice is named twice in its row. The better rank counts, {rank}.",
                rank=best[key]["rank"],
            )
            context.remarks.warn(worse.fault("occurrence", message))
    return list(best.values())


def answered_anew(context: Context, given: Dataset) -> Iterator[Row]:
    """A form's row is a child's whole answer for the days that it names."""
    days = {row["id"]: row["begin"].date() for row in context.rows("occurrences")}
    wide = (
        row
        for row in given["preferences"]
        if row.origin.headings["rank"] == row.origin.headings["occurrence"]
    )
    answered = {(row["child"], days.get(row["occurrence"])) for row in wide}
    return (
        row
        for row in context.stored["preferences"]
        if (row["child"], days.get(row["occurrence"])) in answered
    )


def read_back(rows: Sequence[Row]) -> Text:
    by_rank = defaultdict(list)
    for row in rows:
        by_rank[row["rank"]].append(Ref("occurrences", row["occurrence"]))
    first, *others = (_some(by_rank[rank]) for rank in sorted(by_rank)[:_MOST_READ_BACK])
    parts = [_("first {wish}", wish=first), *(_("then {wish}", wish=each) for each in others)]
    return _("{name}: {facts}", name=Ref("children", rows[0]["child"]), facts=joined(parts, ", "))


def _some(equals: Sequence[Ref]) -> Sayable:
    return joined([*equals[:2], *["…"][: len(equals) > 2]], " / ")
