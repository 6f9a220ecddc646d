import io
from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest
import xlsxwriter

from apps.holiday.solver.inputs.tables import CHILDREN, PERIODS
from apps.sheets.dataset import BadInput, File
from apps.sheets.export.writing import table_csv, workbook
from apps.sheets.reading import read
from apps.sheets.schema import Schema

ZURICH = ZoneInfo("Europe/Zurich")


def periods_in(file, **options):
    return read(Schema((PERIODS,)), [file], **options)["periods"]


def spans_in(file, **options):
    return [(f"{row['begin']:%d %H:%M}", f"{row['end']:%d %H:%M}") for row in periods_in(file, **options)]


def typed(*lines, header="begin,end"):
    rows = "".join(f"{line},1\n" for line in lines)
    return File("periods.csv", f"{header},max_assigned\n{rows}".encode())


@pytest.mark.parametrize("end", ["2028-04-19", "19.4.2028", "19 avril 2028", "46862", "2028-04-19 24:00"])
def test_an_end_without_a_time_includes_its_day(end):
    assert spans_in(typed(f"2028-04-17,{end}")) == [("17 00:00", "20 00:00")]


def test_one_day_can_be_its_own_end_and_a_written_midnight_stays():
    file = typed("2028-04-17,2028-04-17", "2028-04-17,2028-04-19 00:00")
    assert spans_in(file) == [("17 00:00", "18 00:00"), ("17 00:00", "19 00:00")]


@pytest.mark.parametrize(
    "header", ["Start date,Start time,End date,End time", "Début,Heure de début,Fin,Heure de fin"]
)
def test_an_end_date_beside_an_empty_time_includes_its_day(header):
    file = typed("17.4.2028,,19.4.2028,", "17.4.2028,9:00,19.4.2028,16:00", header=header)
    assert spans_in(file) == [("17 00:00", "20 00:00"), ("17 09:00", "19 16:00")]


@pytest.mark.parametrize("hours", ["12:00", "9h00–12h00"])
def test_a_day_is_not_taken_whole_beside_a_time_that_was_not_understood(hours):
    with pytest.raises(BadInput, match=f"“Pick-up” has “{hours}”"):
        periods_in(typed(f"17.4.2028,17.4.2028,{hours}", header="begin,end,Pick-up"))
    assert spans_in(typed("17.4.2028,17.4.2028,12.50", header="begin,end,Price")) == [
        ("17 00:00", "18 00:00")
    ]


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("date,begin,end", "17/04/2028,22:00,1:30"),
        ("date,time", "17.4.2028,22h00–1h30"),
        ("begin,end", "2028-04-17 22:00,01:30"),
    ],
)
def test_an_end_time_before_the_beginning_is_on_the_next_day(header, line):
    assert spans_in(typed(line, header=header)) == [("17 22:00", "18 01:30")]


@pytest.mark.parametrize(
    ("shown", "end"),
    [
        ("dd.mm.yyyy", "20 00:00"),
        (14, "20 00:00"),
        ("[$-de-CH]d mmmm yyyy", "20 00:00"),
        ("yyyy-mm-dd hh:mm", "19 00:00"),
        (22, "19 00:00"),
    ],
)
def test_a_workbooks_midnight_means_what_its_cell_shows(shown, end):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet, style = book.add_worksheet("periods"), book.add_format({"num_format": shown})
        sheet.write_row(0, 0, ["begin", "end", "max_assigned"])
        sheet.write_row(1, 0, [date(2028, 4, 17), date(2028, 4, 19)], style)
        sheet.write(1, 2, 1)
    assert spans_in(File("book.xlsx", out.getvalue())) == [("17 00:00", end)]


def test_exports_bring_every_end_back_unchanged():
    ends = [datetime(2028, 4, 18), datetime(2028, 4, 18, 0, 1), datetime(2028, 4, 19, 23, 59, 59)]
    rows = [
        PERIODS.row(id=str(n), begin=datetime(2028, 4, 17), end=end, max_assigned=1)
        for n, end in enumerate(ends)
    ]
    assert periods_in(File("periods.csv", table_csv(PERIODS, rows))) == rows
    assert periods_in(File("book.xlsx", workbook([(PERIODS, rows)]))) == rows


@pytest.mark.parametrize(
    "begin",
    [
        "2028-04-17T08:00:00.000Z",
        "2028-04-17 08:00:00+00",
        "2028-04-17T03:00-05:00",
        "2028-04-17 13:30 +0530",
        "17.4.2028 11:00 UTC+3",
        "2028-04-16 22:00-10:00",
    ],
)
def test_a_time_with_a_zone_is_converted_to_the_rounds(begin):
    assert spans_in(typed(f"{begin},2028-04-17 12:00"), zone=ZURICH) == [("17 10:00", "17 12:00")]


@pytest.mark.parametrize("begin", ["17.4.2028 9:00-12:00", "2028-04-17T09:00+25:00"])
def test_what_only_looks_like_an_offset_is_refused(begin):
    with pytest.raises(BadInput, match="is not a date"):
        periods_in(typed(f"{begin},2028-04-19"), zone=ZURICH)


@pytest.mark.parametrize(
    ("first", "second", "clocks"),
    [
        ("04-17T09:00Z", "04-18T09:00Z", ["17 09:00", "18 09:00"]),
        ("04-17T09:00-04:00", "04-18T09:00-04:00", ["17 09:00", "18 09:00"]),
        ("03-24T09:00+01:00", "03-27T09:00+02:00", ["24 09:00", "27 09:00"]),
        ("03-24T09:00Z", "03-27T09:00+01:00", ["24 09:00", "27 09:00"]),
        ("04-17T06:00Z", "04-17T09:00+03:00", ["17 09:00", "17 09:00"]),
        ("04-17T03:00-04:00", "04-17T09:00+02:00", ["17 03:00", "17 03:00"]),
    ],
)
def test_without_a_round_one_places_clock_is_kept_and_others_are_brought_to_one(first, second, clocks):
    file = typed(f"2028-{first},2028-05-01", f"2028-{second},2028-05-01")
    assert [begin for begin, _end in spans_in(file)] == clocks


def test_without_a_round_times_with_and_without_a_zone_are_a_question():
    with pytest.raises(BadInput, match=r"row 2.*--time-zone"):
        periods_in(typed("2028-04-17T07:00Z,2028-04-19", "2028-04-17 09:00,2028-04-19"))


@pytest.mark.parametrize("born", ["2019-06-02T00:00:00Z", "2019-06-01T22:00:00Z", "2019-06-02T00:00-07:00"])
def test_a_date_that_was_saved_as_a_midnight_keeps_its_day(born):
    file = File("children.csv", f"name,birthdate\nUma,{born}\n".encode())
    assert read(Schema((CHILDREN,)), [file], zone=ZURICH)["children"][0]["birthdate"] == date(2019, 6, 2)
