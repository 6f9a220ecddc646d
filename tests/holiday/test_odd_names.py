import io
import zipfile
from datetime import UTC, datetime

import pytest
from django.core import mail
from icalendar import Calendar
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from tests.holiday.season import Parent, page
from tests.support import deliver_all, words_on

pytestmark = pytest.mark.parametrize(("code", "name"), [("zoe", "Zoë Dvořák-Şahin"), ("max", "<b>=1+1")])


def test_a_name_comes_out_as_typed_on_pages(staff, live, code, name):
    parent = Parent(live, code)
    own = [parent.page("answer"), parent.page("summary")]
    own += [parent.childs(each) for each in ("timetable", "together", "edit_child", "remove_child")]
    responses = [parent.get(each) for each in own] + [parent.get(parent.childs("choose"), follow=True)]
    responses += [staff.get(page(live, each)) for each in ("families", "attendance", "merge")]
    for response in responses:
        assert name in words_on(response)
        assert "<b>=" not in response.text


def test_a_name_comes_out_as_typed_in_mail(staff, live, code, name):
    staff.post(f"{live.get_absolute_url()}outbox/")
    deliver_all()
    assert any(f"{name} has these places" in each.body for each in mail.outbox)


def test_a_name_comes_out_as_typed_on_the_pass(live, code, name):
    parent = Parent(live, code)
    printed = PdfReader(io.BytesIO(parent.get(parent.childs("pass")).content)).pages[0].extract_text()
    assert name in printed
    assert "Monday 14 October 2047" in printed


def test_a_name_comes_out_as_typed_in_the_calendar_at_the_local_time(client, live, code, name):
    live.time_zone = "Europe/Zurich"
    live.save()
    feed = client.get(f"/holiday/calendars/{Parent(live, code).child.calendar_token}.ics")
    first = Calendar.from_ical(feed.content).walk("VEVENT")[0]
    assert first["summary"].startswith(f"{name}: ")
    assert first.start == datetime(2047, 10, 14, 7 if code == "zoe" else 8, tzinfo=UTC)


def test_a_name_is_text_in_a_workbook(staff, live, code, name):
    content = staff.get(f"{page(live, 'attendance')}?download").content
    rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    assert name in [row[4] for row in rows]
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
