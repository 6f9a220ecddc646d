"""A child's timetable to take away: as a pass to print, and as a calendar."""

from __future__ import annotations

import io
import unicodedata
from datetime import UTC, timedelta
from functools import cache
from xml.sax.saxutils import escape

import font_roboto
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext
from icalendar import Calendar, Event
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Flowable, Paragraph, SimpleDocTemplate, Spacer, Table

from apps.holiday.bookings.timetables import Timetable, Visit
from apps.holiday.catalogue.season import moment_of, season_of
from apps.holiday.hours import fills_its_days, hours
from apps.holiday.solver.inputs.columns import CALENDAR, FAMILY
from apps.rounds.models import Round
from apps.text import say

ACCENT, LINE = HexColor("#0c6b5d"), HexColor("#c9c7be")
REGULAR, BOLD = "Roboto", "RobotoBold"


def pass_pdf(round: Round, timetable: Timetable) -> bytes:
    _load_fonts()
    child, contact = timetable.child.shown_to(FAMILY), season_of(round).contact
    name = child["name"] or child["id"]
    story: list[Flowable] = [
        _text(f"{round.organisation} · {round}", 12, BOLD, accent=True),
        _text(name, 26, BOLD),
    ]
    if child["birthdate"]:
        story.append(_text(gettext("Born on {day}").format(day=say(child["birthdate"]))))
    if guardian := f"{child['guardian_name']} {child['guardian_phone']}".strip():
        story.append(_text(gettext("In an emergency: {guardian}").format(guardian=guardian)))
    story.append(Spacer(0, 8 * mm))
    if timetable.visits:
        table = Table([_row(each) for each in timetable.visits], [52 * mm, 114 * mm], hAlign="LEFT")
        table.setStyle(
            [
                ("LINEABOVE", (0, 0), (-1, -1), 0.5, LINE),
                ("VALIGN", (0, 0), (-1, -1), "TOP"),
                ("LEFTPADDING", (0, 0), (-1, -1), 0),
                ("TOPPADDING", (0, 0), (-1, -1), 7),
                ("BOTTOMPADDING", (0, 0), (-1, -1), 7),
            ]
        )
        story.append(table)
    else:
        story.append(_text(gettext("No places.")))
    story.append(Spacer(0, 8 * mm))
    if contact:
        story.append(_text(gettext("The organisers: {contact}").format(contact=contact)))
    story.append(_text(gettext("As of {day}.").format(day=say(timezone.localdate())), 9))
    out = io.BytesIO()
    SimpleDocTemplate(out, pagesize=A4, leftMargin=20 * mm, rightMargin=20 * mm, title=name).build(story)
    return out.getvalue()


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


def _row(visit: Visit) -> list[list[Paragraph]]:
    begin, end, activity = visit.occurrence.begin, visit.occurrence.end, visit.occurrence.activity
    details = filter(None, (activity.place, activity.provider))
    return [
        [_text(date_format(begin, "DAY_FORMAT"), font=BOLD), _text(say(hours(begin, end)))],
        [_text(str(activity), font=BOLD), *map(_text, details)],
    ]


def _text(words: str, size: int = 11, font: str = REGULAR, *, accent: bool = False) -> Paragraph:
    style = ParagraphStyle("", fontName=font, fontSize=size, leading=size * 1.35)
    if accent:
        style.textColor = ACCENT
    return Paragraph(escape(unicodedata.normalize("NFC", words)), style)


@cache
def _load_fonts() -> None:
    """The fonts that every PDF reader has cover western European letters only."""
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(TTFont(name, font_roboto.font_files[name]))
