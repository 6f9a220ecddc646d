"""One table for the whole programme, with a row for each session, and limits such as `6–12`."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from apps.holiday.solver.inputs.limits import LIMITS
from apps.sheets.dataset import Row, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.matching.joining import joined
from apps.sheets.values.numerals import readings
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import category_key, fold, is_nothing
from apps.text import _

_RANGES = {
    "age": {"age", "ages", "agerange", "agegroup", "trancheage", "tranchedage", "alter", "altersgruppe"},
    "grade": {
        "grade",
        "grades",
        "graderange",
        "yeargroups",
        "degres",
        "klasse",
        "klassen",
        "klassenstufe",
        "klassenstufen",
    },
}
_BOUND = r"([0-9]{1,2}|k)(?:st|nd|rd|th|\.)?"
_WORDS = r"(?: ?(?:years?|yrs|ans|jahren?|j\.))?"
_BETWEEN = re.compile(rf"(?:ages? |grades? |de |von )?{_BOUND} ?(?:[-–—]|to|à|bis) ?{_BOUND}{_WORDS}")
_FROM = re.compile(rf"{_BOUND}{_WORDS} ?(?:\+|and (?:up|over)|et plus)|(?:from|dès|ab) {_BOUND}{_WORDS}")
_UP_TO = re.compile(rf"(?:up to|jusqu['’]à|bis) {_BOUND}{_WORDS}")
_ANY = {"", "all", "any", "allages", "tous", "alle"}
_SMALL_HOURS = range(1, 6)
_HALF_A_DAY = timedelta(hours=12)
_OF_SESSIONS = ("begin", "end", "cancelled", "next", "previous")

Cells = list[str]


def with_ranges_apart(sheet: Sheet, context: Context) -> Sheet:
    """A column `Ages` holds both limits."""
    for fact, spellings in _RANGES.items():
        names = f"min_{fact}", f"max_{fact}"
        at = next((p for p, heading in enumerate(sheet.header) if fold(heading) in spellings), None)
        if at is None or headings.match(context.schema["activities"], sheet.header).keys() & set(names):
            continue
        heading, bounds = sheet.header[at], list(map(_bounds, sheet.column(at)))
        sheet = sheet.with_column(at, (Placed(low, heading) for low, _high in bounds), names[0])
        sheet = sheet.with_column(None, (Placed(high, heading) for _low, high in bounds), names[1])
    return sheet


def _bounds(text: str) -> tuple[str, str]:
    """Any other text stands for both, and is refused as it is unless it is a number."""
    plain = category_key(text)
    if fold(text) in _ANY or is_nothing(text):
        return "", ""
    if found := _BETWEEN.fullmatch(plain):
        return found[1], found[2]
    if found := _FROM.fullmatch(plain):
        return found[1] or found[2], ""
    return ("", found[1]) if (found := _UP_TO.fullmatch(plain)) else (text, text)


def split_sessions(given: Sheet, context: Context) -> list[Sheet]:
    """Rows of one name are an activity's sessions.

    If they differ in more than their limits, as in their price, they are activities of one similarity group.
    """
    sheet = joined(given, context.schema["occurrences"])
    own = headings.positions(context.schema["activities"], sheet.header)
    timed = headings.positions(context.schema["occurrences"], sheet.header)
    if "begin" not in timed or "occurrences" in context.given or not own.keys() & {"id", "name"}:
        return [given]
    label = own.get("name", own.get("id", 0))
    of_sessions = sorted(at for name, at in timed.items() if name in _OF_SESSIONS)
    ids = [own["id"]] if "id" in own and _are_distinct(sheet.column(own["id"])) else []
    gone = of_sessions if _are_distinct(sheet.column(label)) else [*of_sessions, *ids]
    limits = {name: own[name] for name in LIMITS if name in own}
    activities, sessions = [], []
    for lines in _by_activity(sheet, label, {name: at for name, at in own.items() if at not in gone}):
        first, shared = lines[0][0], list(lines[0][1])
        for name, at in limits.items():
            shared[at] = _widest(name, [cells[at] for _number, cells in lines])
        activities.append((first, shared))
        for number, cells in lines:
            differing = (cells[at] if cells[at] != shared[at] else "" for at in limits.values())
            activity = Placed(cells[label], sheet.header[label], target=first)
            sessions.append((number, [activity, *(cells[at] for at in (*ids, *of_sessions)), *differing]))
    header = [
        "activity",
        *("id" for _at in ids),
        *(sheet.header[at] for at in (*of_sessions, *limits.values())),
    ]
    context.remarks.note(
        sheet.source, _("Each row is one occurrence. A child gets at most one of those of the same name.")
    )
    offer = _in_groups(replace(sheet, rows=activities), label, own.get("similarity"))
    return [offer.without(gone), Sheet(sheet.source, "occurrences", header, sorted(sessions))]


def _are_distinct(texts: Sequence[str]) -> bool:
    return len(set(map(category_key, texts))) == len(texts)


def _by_activity(sheet: Sheet, label: int, columns: dict[str, int]) -> Iterable[list[tuple[int, Cells]]]:
    telling = [at for name, at in columns.items() if name not in (*LIMITS, "description")]
    groups = defaultdict(list)
    for number, cells in _filled_down(sheet, label, list(columns.values())):
        groups[tuple(category_key(cells[at]) for at in telling)].append((number, cells))
    return groups.values()


def _filled_down(sheet: Sheet, label: int, positions: Sequence[int]) -> list[tuple[int, Cells]]:
    """A further session may leave empty what the row above says of the activity."""
    rows: list[tuple[int, Cells]] = []
    for number, cells in sheet.rows:
        above = rows[-1][1] if rows and not cells[label] else cells
        rows.append((number, [cell or (above[p] if p in positions else "") for p, cell in enumerate(cells)]))
    return rows


def _widest(limit: str, texts: Sequence[str]) -> str:
    """The activity's own limit, which holds for a session that has none."""
    if len(set(texts)) == 1:
        return texts[0]
    if limit != "max_children":
        return ""
    return "" if "" in texts else max(texts, key=lambda text: min(readings(text).values(), default=0))


def _in_groups(activities: Sheet, label: int, similarity: int | None) -> Sheet:
    names = activities.column(label)
    counts = Counter(map(category_key, names))
    if len(counts) == len(names):
        return activities
    given = [""] * len(names) if similarity is None else activities.column(similarity)
    groups = (
        own or (name if counts[category_key(name)] > 1 else "")
        for own, name in zip(given, names, strict=True)
    )
    return activities.with_column(similarity, groups, "similarity")


def ask_about_nights(rows: list[Row], context: Context) -> list[Row]:
    """`1:00–3:00` and `9:00–1:00` are more likely by the twelve-hour clock than at night."""
    known = {(row["begin"], row["end"]) for row in context.stored["occurrences"]}
    odd = [
        row
        for row in rows
        if row.origin.source not in context.exports
        and (row["begin"], row["end"]) not in known
        and _by_day(row) != (row["begin"], row["end"])
    ]
    if not odd:
        return rows
    begin, end = _by_day(odd[0])
    doubt = odd[0].fault("begin", _("Do times such as these lie in the night or in the afternoon?"))
    options = {
        "afternoon": _("{begin} to {end}", begin=begin, end=end),
        "night": _("{begin} to {end}", begin=odd[0]["begin"], end=odd[0]["end"]),
    }
    if context.remarks.ask("hours:occurrences", doubt, options) == "afternoon":
        for row in odd:
            row["begin"], row["end"] = _by_day(row)
    return rows


def _by_day(row: Row) -> tuple[datetime, datetime]:
    begin, end = row["begin"], row["end"]
    if begin.hour in _SMALL_HOURS and begin.date() == end.date() and begin < end:
        later = begin + _HALF_A_DAY, end + _HALF_A_DAY if end.hour < 12 else end
        return later if later[0] < later[1] else (begin, end)
    if begin.hour <= 12 and end.hour in _SMALL_HOURS and _HALF_A_DAY < end - begin < 2 * _HALF_A_DAY:
        return begin, end - _HALF_A_DAY
    return begin, end
