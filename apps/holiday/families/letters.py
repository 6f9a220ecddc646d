"""Mail to families."""

from __future__ import annotations

from collections.abc import Iterable

from apps.holiday.families.selectors import Household
from apps.holiday.hours import fills_its_days
from apps.holiday.models import Occurrence
from apps.rounds.models import Round
from apps.rounds.people.services import write_to_participant
from apps.sheets.values.dates import as_end
from apps.text import Sayable, Text, _, joined


def write_to_family(
    round: Round,
    household: Household,
    subject: Sayable,
    lines: Iterable[Sayable],
    *,
    hold: bool = False,
    topic: str = "",
) -> None:
    """Each guardian gets it, with a link to the family's page. With `hold`, it waits in the outbox."""
    write_to_participant(
        round=round,
        participant=household.participant,
        subject=_("“{round}”: {subject}", round=round.name, subject=subject),
        text=joined(lines, "\n"),
        path=household.family.get_absolute_url(),
        hold=hold,
        topic=topic,
    )


def appointment(occurrence: Occurrence) -> Text:
    activity, begin, end = occurrence.activity, occurrence.begin, occurrence.end
    until = end.time() if end.date() == begin.date() else as_end(end)
    line = _("{begin} to {end}: {activity}", begin=begin, end=until, activity=str(activity))
    if fills_its_days(begin, end):
        line = _(
            "{day}, {hours}: {activity}", day=begin.date(), hours=occurrence.hours, activity=str(activity)
        )
    return _("{what}, meeting at {place}", what=line, place=activity.place) if activity.place else line
