"""How the hours of an occurrence are put into words, on pages, on passes and in letters."""

from __future__ import annotations

from datetime import datetime, time

from apps.sheets.values.dates import as_end
from apps.text import Text, _


def fills_its_days(begin: datetime, end: datetime) -> bool:
    return begin.time() == end.time() == time()


def hours(begin: datetime, end: datetime) -> Text:
    """What stands beside the day on which it begins."""
    last = as_end(end)
    if fills_its_days(begin, end):
        return _("All day") if last == begin.date() else _("All day, until {day}", day=last)
    until = end.time() if end.date() == begin.date() else "24:00" if last == begin.date() else last
    return Text("{begin}–{end}", {"begin": begin.time(), "end": until})
