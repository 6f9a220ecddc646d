"""Finds the occurrences that a wish means when it names an activity: any of them, or those of a period."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache
from typing import Any

from apps.holiday.solver.inputs.columns import ACTIVITY, OCCURRENCE
from apps.sheets.dataset import Fault, Sheet
from apps.sheets.formats import limits
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.matching.directory import Directory
from apps.sheets.shapes.ranks import span_in, without_span
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import shortened, whole, words
from apps.text import _

_NOON = 12
_MORNING = re.compile(r"\b(mornings?|matin|matinee|\w*vormittags?|morgens)\b|\bam$")
_AFTERNOON = re.compile(r"\b(afternoons?|apres midi|\w*nachmittags?)\b|\bpm$")
_COUNTED_BY: dict[str, Sequence[Callable[[datetime], Any]]] = {
    "slot": (lambda begin: begin, datetime.time, datetime.date, lambda begin: begin.isocalendar()[:2]),
    "day": (datetime.date,),
    "week": (lambda begin: begin.isocalendar()[:2],),
}
"""What `Block 2`, `Day 2` and `Week 2` may be the second of."""


def with_sessions(sheet: Sheet, context: Context) -> Sheet:
    """A row for each occurrence that a wish may mean. What cannot be settled here is left as it is."""
    at = headings.positions(context.schema["preferences"], sheet.header).get("occurrence")
    occurrences, activities = context.directory("occurrences"), context.directory("activities")
    if at is None or not (occurrences and activities):
        return sheet
    texts = {
        (text, getattr(text, "heading", sheet.header[at]), getattr(text, "hint", ""))
        for text in sheet.column(at)
        if text
    }
    by_activity = _are_activities(sheet, texts, occurrences, activities, context)
    if not by_activity and all(occurrences.has_id(text) for text, _heading, _hint in texts):
        return sheet
    sessions = _Sessions(occurrences, activities, {hint for _text, _heading, hint in texts}, by_activity)
    meant = cache(sessions.meant)
    if several := sorted(text for text, _heading, hint in texts if len(meant(text, hint)) > 1):
        doubt = Fault(_("“{value}” takes place several times.", value=shortened(several[0])), sheet.source)
        options = {"any": _("A wish holds for any of these times"), "ask": _("Ask me which time is meant")}
        if context.remarks.ask("sessions:preferences", doubt, options, guess="any", lasting=True) == "ask":
            meant = cache(lambda text, hint: found if len(found := sessions.meant(text, hint)) == 1 else ())
        else:
            context.remarks.note(sheet.source, _("A wish for an activity holds for any of its occurrences."))
    limits.check_shape(
        sheet.source, sum(len(meant(t, getattr(t, "hint", ""))) for t in sheet.column(at)), len(sheet.header)
    )
    rows = []
    for number, cells in sheet.rows:
        text = cells[at]
        heading, hint = getattr(text, "heading", sheet.header[at]), getattr(text, "hint", "")
        for id in meant(text, hint) or [""]:
            rows.append((number, [*cells[:at], Placed(text, heading, hint, id), *cells[at + 1 :]]))
    return replace(sheet, rows=rows)


def _are_activities(
    sheet: Sheet,
    texts: set[tuple[str, str, str]],
    occurrences: Directory,
    activities: Directory,
    context: Context,
) -> bool:
    """Whether the ids among the wishes are those of activities, as against those of occurrences."""
    ids = {
        whole(text)
        for text, _heading, _hint in texts
        if activities.has_id(whole(text)) or occurrences.has_id(whole(text))
    }
    wording = {word for _text, heading, _hint in texts for word in words(heading)}
    if not ids or wording & headings.things_called([OCCURRENCE.name, *OCCURRENCE.aliases]):
        return False
    if not all(map(activities.has_id, ids)) or not all(map(occurrences.has_id, ids)):
        return sum(map(activities.has_id, ids)) > sum(map(occurrences.has_id, ids))
    differing = sorted(id for id in ids if occurrences.rows[id]["activity"] != id)
    guess = "activities" if wording & headings.things_called([ACTIVITY.name, *ACTIVITY.aliases]) else None
    if not differing:
        return bool(guess)
    id = differing[0]
    doubt = Fault(
        _("“{value}” is the id of an activity and of an occurrence. Which is meant?", value=id), sheet.source
    )
    options = {
        "activities": _("The activity, {name}", name=activities.title(id)),
        "occurrences": _("The occurrence, {name}", name=occurrences.title(id)),
    }
    return context.remarks.ask("ids:preferences", doubt, options, guess=guess) == "activities"


class _Sessions:
    def __init__(
        self, occurrences: Directory, activities: Directory, hints: set[str], by_activity: bool
    ) -> None:
        self._occurrences, self._activities, self._by_activity = occurrences, activities, by_activity
        self._begins = {id: row["begin"] for id, row in occurrences.rows.items() if row["begin"]}
        self._of_activity = defaultdict(list)
        for id, row in occurrences.rows.items():
            self._of_activity[row["activity"]].append(id)
        self._last: dict[str, int] = {}
        for sort, number in filter(None, map(span_in, hints)):
            self._last[sort] = max(number, self._last.get(sort, 0))

    def meant(self, text: str, hint: str) -> Sequence[str]:
        """Nothing if the text is unknown, or fits different activities."""
        hint_of_day = without_span(hint)
        if self._by_activity and self._activities.has_id(whole(text)):
            found = self._occurrences.on_day(self._of_activity[whole(text)], hint_of_day)
        elif not text or self._occurrences.has_id(whole(text)):
            return ()
        else:
            found = self._occurrences.meant(text, hint_of_day) or [
                id
                for ref in self._activities.rows_called(text)
                for id in self._occurrences.on_day(self._of_activity[ref.id], hint_of_day)
            ]
        if len(found) > 1:
            found = self._in_period(found, hint)
        groups = (self._activities.rows.get(self._occurrences.rows[id]["activity"]) for id in found)
        return found if len({row and (row["similarity"] or row["id"]) for row in groups}) == 1 else ()

    def _in_period(self, ids: list[str], hint: str) -> list[str]:
        wording, ids = " ".join(words(hint)), [id for id in ids if id in self._begins]
        if (is_morning := bool(_MORNING.search(wording))) or _AFTERNOON.search(wording):
            ids = [id for id in ids if (self._begins[id].hour < _NOON) == is_morning]
        if not (span := span_in(hint)) or len(ids) < 2:
            return ids
        sort, number = span
        for key in _COUNTED_BY[sort]:
            counted = sorted(set(map(key, self._begins.values())))
            if len(counted) == self._last[sort] or (sort != "slot" and number <= len(counted)):
                return [id for id in ids if key(self._begins[id]) == counted[number - 1]]
        in_order = sorted(ids, key=self._begins.__getitem__)
        return in_order[number - 1 : number] if len(ids) == self._last[sort] else []
