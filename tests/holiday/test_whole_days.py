"""Ends without a time, and times with a zone, from the file to the plan and to what people read."""

import json
import time
from datetime import date, datetime

import pytest
from click.testing import CliRunner
from django.urls import reverse
from icalendar import Calendar

from apps.holiday.catalogue.season import season_of
from apps.holiday.hours import hours
from apps.holiday.models import Child, Occurrence
from config.cli.planning import solve
from tests.rounds.importing import apply, upload
from tests.support import key_of, make_public, planned, round_with, words_on

TABLES = {
    "activities": "id,name,max_children\nfarm,Farm stay,4\nswim,Swimming,4\n",
    "children": "id,name,birthdate,guardian_email\numa,Uma Roth,2039-06-02,roth@example.org\n",
    "preferences": "child,occurrence,rank\numa,farm,1\numa,swim,2\n",
}


def occurrences(farm, swim="2048-04-22 14:00,2048-04-22 16:00"):
    return f"id,activity,begin,end\nfarm,farm,{farm}\nswim,swim,{swim}\n"


@pytest.fixture
def stay(organisation):
    return round_with(organisation, "holiday", **TABLES, occurrences=occurrences("2048-04-20,2048-04-22"))


@pytest.mark.parametrize(
    ("tables", "flags"),
    [
        ({"occurrences": occurrences("2048-04-20,2048-04-22")}, []),
        (
            {
                "occurrences": occurrences("2048-04-20 09:00,2048-04-20 17:00"),
                "periods": "begin,end,max_assigned\n2048-04-20,2048-04-22,1\n",
            },
            [],
        ),
        (
            {
                "occurrences": occurrences(
                    "2048-04-22T11:00Z,2048-04-22T12:00Z", "2048-04-22T14:00+03:00,2048-04-22T15:00+03:00"
                )
            },
            [],
        ),
        (
            {"occurrences": occurrences("2048-04-22T11:00Z,2048-04-22T12:00Z")},
            ["--time-zone", "Europe/Athens"],
        ),
    ],
)
def test_the_command_gives_one_of_two_places_that_exclude_each_other(tmp_path, monkeypatch, tables, flags):
    monkeypatch.setattr("config.cli.planning.STARTED", time.monotonic())
    (source := tmp_path / "in").mkdir()
    for name, text in (TABLES | tables).items():
        (source / f"{name}.csv").write_text(text)
    arguments = ["holiday", str(source), "--out", str(tmp_path), "--workers", "1", "--time-limit", "20"]
    assert CliRunner().invoke(solve, [*arguments, *flags]).exit_code == 0
    assert (tmp_path / "plan.csv").read_text().split() == ["child,occurrence", "uma,farm"]
    assert json.loads((tmp_path / "summary.json").read_text())["status"] == "optimal"


def test_an_import_converts_to_the_rounds_zone(staff, stay):
    stay.time_zone = "America/Toronto"
    stay.save()
    apply(staff, upload(staff, stay, occurrences=occurrences("2048-04-20T13:00Z,2048-04-20T22:00+02:00")))
    farm = Occurrence.objects.get(code="farm")
    assert (farm.begin, farm.end) == (datetime(2048, 4, 20, 9), datetime(2048, 4, 20, 16))


@pytest.mark.parametrize(
    ("day", "clock", "end"),
    [("2048-04-23", "", datetime(2048, 4, 24)), ("2048-04-23", "16:30", datetime(2048, 4, 23, 16, 30))],
)
def test_a_form_takes_an_end_with_or_without_its_time_and_shows_it_so(staff, stay, day, clock, end):
    address = reverse("edit_row", args=[stay.pk, "occurrences", Occurrence.objects.get(code="farm").pk])
    row = {
        "id": "farm",
        "activity": key_of(stay, "activities", "farm"),
        "begin": "2048-04-20",
        "end": day,
        "end-time": clock,
    }
    assert staff.post(address, row).status_code == 302
    assert Occurrence.objects.get(code="farm").end == end
    shown = staff.get(address).text
    assert f'name="end" value="{day}"' in shown
    assert f'name="end-time" value="{clock}"' in shown


def test_a_closing_date_includes_its_day(staff, stay):
    stay.phase = "collecting"
    stay.save()
    form = {"public": "on", "cancel_hours": "0", "offer_hours": "24"}
    dates = {"opens_at": "2020-03-01", "closes_at": "2048-03-15", "cancel_until": "2048-04-10"}
    staff.post(reverse("holiday:season", args=[stay.pk]), form | dates)
    stay.refresh_from_db()
    season = season_of(stay)
    assert (season.opens_at, season.closes_at) == (datetime(2020, 3, 1), datetime(2048, 3, 16))
    assert season.cancel_until == datetime(2048, 4, 11)
    assert "Choose until 15 Mar 2048." in words_on(staff.get(season.get_absolute_url()))


def test_pages_and_calendars_name_the_last_day(staff, stay, owner):
    make_public(planned(stay, {("uma", "farm")}), owner)
    child = Child.objects.get()
    timetable = reverse("holiday:timetable", args=[stay.pk, child.family.key, child.key])
    assert "All day, until 22 Apr 2048" in words_on(staff.get(timetable))
    listed = words_on(staff.get(reverse("table", args=[stay.pk, "occurrences"])))
    assert "22 Apr 2048" in listed
    assert "23 Apr" not in listed
    feed = staff.get(reverse("holiday_public:calendar", args=[child.calendar_token]))
    [event] = Calendar.from_ical(feed.content).walk("VEVENT")
    assert (event.start, event.end) == (date(2048, 4, 20), date(2048, 4, 23))  # a calendar's end is outside


@pytest.mark.parametrize(
    ("begin", "end", "said"),
    [
        ("20 09:00", "20 12:00", "09:00–12:00"),
        ("20 19:00", "21 00:00", "19:00–24:00"),
        ("20 19:00", "21 08:00", "19:00–Tue 21 Apr 2048 08:00"),
        ("20 19:00", "23 00:00", "19:00–22 Apr 2048"),
        ("20 00:00", "21 00:00", "All day"),
    ],
)
def test_hours_are_said_as_people_give_them(begin, end, said):
    assert str(hours(*(datetime.fromisoformat(f"2048-04-{each}") for each in (begin, end)))) == said
