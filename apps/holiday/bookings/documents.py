"""A child's timetable to take away: as a pass to print, and as a calendar."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import UTC, timedelta

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext
from icalendar import Calendar, Event

from apps.holiday.bookings.timetables import Timetable, Visit
from apps.holiday.catalogue.season import moment_of, season_of
from apps.holiday.hours import fills_its_days, hours
from apps.holiday.solver.inputs.columns import CALENDAR, FAMILY
from apps.rounds.models import Round
from apps.text import say
from apps.ui.pdf import bound_together, isolated, render_pdf

PASSES_AT_ONCE = 250


def all_passes_pdf(round: Round, timetables: Sequence[Timetable]) -> bytes:
    batches = (timetables[at : at + PASSES_AT_ONCE] for at in range(0, len(timetables), PASSES_AT_ONCE))
    return bound_together((passes_pdf(round, each, round.name) for each in batches), round.name)


def passes_pdf(round: Round, timetables: Sequence[Timetable], title: str) -> bytes:
    contact = season_of(round).contact
    values = {
        "title": title,
        "issuer": f"{isolated(str(round.organisation))} · {isolated(str(round))}",
        "passes": [_pass(each) for each in timetables],
        "no_places": gettext("No places."),
        "contact": contact and gettext("The organisers: {contact}").format(contact=contact),
        "as_of": gettext("As of {day}.").format(day=say(timezone.localdate())),
    }
    return render_pdf("pdf/passes.typ", values)


def calendar_feed(round: Round, timetable: Timetable) -> bytes:
    """Events keep their ids, so that a calendar which subscribes follows changes."""
    child, calendar = timetable.child, Calendar()
    shown = child.shown_to(CALENDAR)
    name = shown["name"] or shown["id"]
    calendar.add("prodid", "-//Placet//Holiday//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", f"{name} · {round}")
    calendar.add("refresh-interval", timedelta(hours=6), parameters={"VALUE": "DURATION"})
    for occurrence in (visit.occurrence for visit in timetable.visits):
        event, activity = Event(), occurrence.activity
        event.add("uid", f"{round.pk}-{child.key}-{occurrence.key}")
        event.add("dtstamp", timezone.now())
        whole_days = fills_its_days(occurrence.begin, occurrence.end)
        for field, moment in (("dtstart", occurrence.begin), ("dtend", occurrence.end)):
            event.add(field, moment.date() if whole_days else moment_of(round, moment).astimezone(UTC))
        event.add("summary", gettext("{child}: {activity}").format(child=name, activity=activity))
        event.add("location", activity.place)
        event.add("description", activity.description)
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _pass(timetable: Timetable) -> dict[str, object]:
    child, about = timetable.child.shown_to(FAMILY), []
    if child["birthdate"]:
        about.append(gettext("Born on {day}").format(day=say(child["birthdate"])))
    if guardian := f"{isolated(child['guardian_name'])} {child['guardian_phone']}".strip():
        about.append(gettext("In an emergency: {guardian}").format(guardian=guardian))
    return {"name": child["name"] or child["id"], "about": about, "visits": list(map(_row, timetable.visits))}


def _row(visit: Visit) -> list[list[str]]:
    """The lines of its two cells: when, and what."""
    begin, end, activity = visit.occurrence.begin, visit.occurrence.end, visit.occurrence.activity
    return [
        [date_format(begin, "DAY_FORMAT"), say(hours(begin, end))],
        [str(activity), *filter(None, (activity.place, activity.provider))],
    ]
