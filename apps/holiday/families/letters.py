"""Mail to families."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from apps.holiday.families.selectors import Household
from apps.holiday.hours import fills_its_days
from apps.holiday.models import Occurrence
from apps.rounds.mail.letters import write_to_participant
from apps.rounds.models import Round
from apps.sheets.values.dates import as_end
from apps.text import Sayable, Text, _, joined


def write_to_family(
    round: Round, household: Household, subject: Sayable, lines: Iterable[Sayable], **how: Any
) -> None:
    """Each guardian gets it, with a link to the family's page. `how` is for `write_to_participant`."""
    write_to_participant(
        round=round,
        participant=household.participant,
        subject=_("“{round}”: {subject}", round=round.name, subject=subject),
        text=joined(lines, "\n"),
        path=household.family.get_absolute_url(),
        **how,
    )


def appointment(occurrence: Occurrence, name: Sayable = None) -> Text:
    """`name` stands for the activity's."""
    activity, begin, end = occurrence.activity, occurrence.begin, occurrence.end
    until, name = end.time() if end.date() == begin.date() else as_end(end), name or str(activity)
    line = _("{begin} to {end}: {activity}", begin=begin, end=until, activity=name)
    if fills_its_days(begin, end):
        line = _("{day}, {hours}: {activity}", day=begin.date(), hours=occurrence.hours, activity=name)
    return _("{what}, meeting at {place}", what=line, place=activity.place) if activity.place else line
