"""Chooses the clock for times that name their zone, where no round says which it is."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from datetime import UTC, datetime, timezone, tzinfo
from zoneinfo import ZoneInfo, available_timezones


def common_clock(moments: Collection[datetime]) -> tzinfo:
    """The zone on whose clock these aware times can be compared, and which changes the fewest of them.

    Programs write UTC wherever they run, so any other offset says more about the place.
    """
    local = [moment for moment in moments if moment.utcoffset()]
    if not local:
        return UTC
    if place := _place_of(moments) or _place_of(local):
        return place
    offsets = Counter(offset for moment in local if (offset := moment.utcoffset()))
    return timezone(max(sorted(offsets), key=offsets.__getitem__))


def _place_of(moments: Collection[datetime]) -> tzinfo | None:
    """A zone in which each of the times is as written, such as one with summer time."""
    if len({moment.utcoffset() for moment in moments}) == 1:
        return next(iter(moments)).tzinfo
    for zone in map(ZoneInfo, sorted(available_timezones())):
        if all(moment.astimezone(zone).utcoffset() == moment.utcoffset() for moment in moments):
            return zone
    return None
