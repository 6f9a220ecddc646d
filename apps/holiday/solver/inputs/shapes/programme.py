"""One table for the whole programme, with a row for each session, and limits such as `6–12`."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from apps.holiday.solver.inputs.limits import LIMITS
from apps.sheets.dataset import Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.matching.joining import joined
from apps.sheets.values.numerals import readings
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import category_key, fold, is_nothing
from apps.text import _

_RANGES = {
    "age": {"age", "ages", "agerange", "agegroup", "trancheage", "tranchedage", "alter", "altersgruppe"},
    "grade": {"grade", "grades", "graderange", "yeargroups", "degres", "klassen", "klassenstufen"},
}
_BOUND = r"([0-9]{1,2}|k)(?:st|nd|rd|th|\.)?"
_WORDS = r"(?: ?(?:years?|yrs|ans|jahren?|j\.))?"
_BETWEEN = re.compile(rf"(?:ages? |grades? |de |von )?{_BOUND} ?(?:[-–—]|to|à|bis) ?{_BOUND}{_WORDS}")
_FROM = re.compile(rf"{_BOUND}{_WORDS} ?(?:\+|and (?:up|over)|et plus)|(?:from|dès|ab) {_BOUND}{_WORDS}")
_UP_TO = re.compile(rf"(?:up to|jusqu['’]à|bis) {_BOUND}{_WORDS}")
_ANY = {"", "all", "any", "allages", "tous", "alle"}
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
    """Rows of one name are an activity's sessions. If they differ in more than their limits, such as in
    their price, they are activities of one similarity group.
    """
    activities, occurrences = context.schema["activities"], context.schema["occurrences"]
    sheet = joined(given, occurrences)
    timed = {
        name: at[0] for name, at in headings.match(occurrences, sheet.header).items() if name in _OF_SESSIONS
    }
    own = {name: at[0] for name, at in headings.match(activities, sheet.header).items()}
    if (
        "begin" not in timed
        or ("occurrences" in context.given and not context.is_trial)
        or not own.keys() & {"id", "name"}
    ):
        return [given]
    label = own.get("name", own.get("id", 0))
    names_repeat = len(set(map(category_key, sheet.column(label)))) < len(sheet.rows)
    ids_are_sessions = "id" in own and len(set(sheet.column(own["id"]))) == len(sheet.rows)
    apart = {own["id"]} if ids_are_sessions and names_repeat else set()
    lasting = [p for name, p in own.items() if name not in (*LIMITS, "description") and p not in apart]
    groups = defaultdict(list)
    for number, cells in _filled_down(sheet, label, [p for p in own.values() if p not in apart]):
        groups[tuple(category_key(cells[p]) for p in lasting)].append((number, cells))
    limits = {name: own[name] for name in LIMITS if name in own}
    rows, sessions = [], []
    for group in groups.values():
        first, shared = group[0][0], list(group[0][1])
        for name, p in limits.items():
            shared[p] = _widest(name, [cells[p] for _number, cells in group])
        rows.append((first, shared))
        for number, cells in group:
            differing = (cells[p] if cells[p] != shared[p] else "" for p in limits.values())
            activity = Placed(cells[label], sheet.header[label], target=first)
            ids = [cells[own["id"]]] if ids_are_sessions else []
            sessions.append((number, [*ids, activity, *(cells[p] for p in timed.values()), *differing]))
    header = [
        *["id"][:ids_are_sessions],
        "activity",
        *(sheet.header[p] for p in (*timed.values(), *limits.values())),
    ]
    offer = _in_groups(Sheet(sheet.source, sheet.name, sheet.header, rows), label, own.get("similarity"))
    context.remarks.note(
        sheet.source, _("Each row is one occurrence. A child gets at most one of those of the same name.")
    )
    return [
        offer.without({*timed.values(), *apart}),
        Sheet(sheet.source, "occurrences", header, sorted(sessions)),
    ]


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
