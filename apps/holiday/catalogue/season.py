"""What families may do when. Times are those on the clock in the round's time zone."""

from __future__ import annotations

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from apps.holiday.models import Season
from apps.rounds.models import Phase, Round
from apps.rounds.permissions import Access
from apps.sheets.values.dates import as_end
from apps.text import Text, _


def season_of(round: Round) -> Season:
    season = Season.objects.get_or_create(round=round)[0]
    season.round = round
    return season


clock = Round.clock


def moment_of(round: Round, shown: datetime) -> datetime:
    return shown.replace(tzinfo=ZoneInfo(round.time_zone))


def why_closed(season: Season) -> Text | None:
    """Why families cannot choose just now, if they cannot."""
    phase, now = season.round.phase, clock(season.round)
    if phase in (Phase.SETUP, Phase.COLLECTING) and season.opens_at and now < season.opens_at:
        return _("Choices open on {time}.", time=season.opens_at)
    if phase == Phase.SETUP:
        return _("Choices are not open yet.")
    if season.closes_at and season.round.is_past_deadline:
        return _("Choices closed on {time}.", time=as_end(season.closes_at))
    return None if phase == Phase.COLLECTING else _("Choices are closed.")


def closed_for(access: Access, season: Season | None = None) -> Text | None:
    """Staff enter paper forms at any time, and may let a late family choose."""
    if (access.is_staff and access.round.phase != Phase.ARCHIVED) or access.answers_late:
        return None
    return why_closed(season or season_of(access.round))


def takes_newcomers(season: Season) -> bool:
    """Children can join until choices close, and again for the seats that the plan leaves free."""
    if season.round.phase == Phase.COLLECTING:
        return not season.round.is_past_deadline
    return season.round.phase in (Phase.SETUP, Phase.PUBLISHED)


def cancel_deadline(season: Season, begin: datetime) -> datetime:
    notice = timedelta(hours=season.cancel_hours)
    return min(max(begin, datetime.min + notice) - notice, season.cancel_until or datetime.max)
