import io
import zipfile
from datetime import date, datetime
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from apps.sheets.export.writing import csv_bytes, plain_workbook, table_csv, template, workbook
from apps.sheets.values.cells import Id, Words
from tests.sheets.club import CLUB, MEMBERS, OUTINGS, TRIPS, WISHES, column, load, warnings

AWKWARD = [
    "=1+1",
    "'=x",
    "+41 79",
    "-2",
    "@me",
    "007",
    "1,5",
    "a;b",
    '"',
    '="7"',
    "<r>&</r>",
    "_x0041_",
    "id",
    "a\nb",
]
TEXTS = st.sampled_from(AWKWARD) | st.text(st.characters(exclude_categories=("Cc", "Cs", "Cn")), max_size=12)
IDS = st.lists(
    st.sampled_from(["1", "007", "7", "-3", "=A", "a,b", "A b", "é"]), unique=True, min_size=1, max_size=4
)
MINUTES = st.datetimes(datetime(1900, 1, 1), datetime(2150, 1, 1)).map(lambda at: at.replace(microsecond=0))


@st.composite
def clubs(draw):
    ids = draw(IDS)
    members = [
        MEMBERS.row(
            id=id,
            name=Words().parse(draw(TEXTS)),
            birthdate=draw(st.none() | MINUTES.map(datetime.date)),
            sports=tuple(draw(st.lists(st.sampled_from(["Ski", "=Golf", "a, b"]), max_size=2))),
            friends=tuple(draw(st.lists(st.sampled_from(ids), max_size=2))),
            notes=Words(None).parse(draw(TEXTS)),
            extras={"=Home town": Id().parse(draw(TEXTS))},
        )
        for id in ids
    ]
    trips = [
        TRIPS.row(
            id=id,
            seats=draw(st.integers(0, 5000)),
            price=draw(st.decimals(-100, 10_000, places=3)),
            level=draw(st.sampled_from(["", "easy"])),
            cancelled=draw(st.booleans()),
        )
        for id in ids
    ]
    outings = [OUTINGS.row(id=id, trip=draw(st.sampled_from(ids)), begin=draw(MINUTES)) for id in ids]
    wishes = [WISHES.row(member=id, outing=ids[0], rank=1) for id in ids[1:]]
    return {"members": members, "trips": trips, "outings": outings, "wishes": wishes}


@settings(derandomize=True, deadline=None, max_examples=80, database=None)
@given(clubs(), st.booleans())
def test_any_round_survives_export_as_csv(tables, bom):
    assert (
        load({name: table_csv(CLUB[name], rows, bom=bom) for name, rows in tables.items()}).tables == tables
    )


@settings(derandomize=True, deadline=None, max_examples=12, database=None)
@given(clubs())
def test_any_round_survives_export_as_a_workbook(tables):
    assert (
        load({"club.xlsx": workbook([(CLUB[name], rows) for name, rows in tables.items()])}).tables == tables
    )


def test_awkward_texts_survive_both_formats():
    rows = [MEMBERS.row(id=str(n), notes=text) for n, text in enumerate(AWKWARD)]
    for content in (table_csv(MEMBERS, rows), workbook([(MEMBERS, rows)])):
        assert column(load({"members": content}), "members", "notes") == AWKWARD


def test_csv_guards_text_that_looks_like_a_formula_but_not_numbers():
    row = ["=1+1", "+41", "-x", "@me", "\t=1", -2, Decimal("-1.50"), None, True]
    assert csv_bytes(["=a"], [row]) == b"'=a\r\n'=1+1,'+41,'-x,'@me,'\t=1,-2,-1.5,,yes\r\n"


def test_a_workbook_holds_real_numbers_and_dates_and_no_formula():
    content = plain_workbook(
        [("Plan", ["a", "b", "c", "d"], [["=1+1", "007", Decimal("1.5"), date(2027, 1, 2)]])]
    )
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0)
    assert sheet.to_python()[1] == ["=1+1", "007", 1.5, date(2027, 1, 2)]
    xml = zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    assert b"<f>" not in xml
    assert b'state="frozen"' in xml


def test_sheet_names_are_made_legal_and_unique():
    titles = ["9A/9B", "9a 9b", "", "'x'", "History", "y" * 40, "y" * 41]
    content = plain_workbook([(title, ["a"], []) for title in titles])
    names = CalamineWorkbook.from_filelike(io.BytesIO(content)).sheet_names
    assert names == ["9A 9B", "9a 9b (2)", "Sheet", "x", "History_", "y" * 31, "y" * 27 + " (2)"]


def test_a_template_imports_and_its_examples_are_pointed_out():
    dataset = load({"template.xlsx": template(CLUB)})
    assert column(dataset, "members", "name") == ["Ada Byron", "Another member"]
    assert "sheet wishes, row 2: This is the template’s example" in warnings(dataset)


def test_a_template_has_a_note_on_each_column_and_drop_down_lists():
    archive = zipfile.ZipFile(io.BytesIO(template(CLUB)))
    notes = archive.read("xl/comments2.xml").decode()
    assert notes.count("<comment ") == len(TRIPS.columns)
    assert "How many fit.\nA whole number from 0 to 5,000.\nRequired." in notes
    assert b'"easy,hard"' in archive.read("xl/worksheets/sheet2.xml")
    assert b"trips!$A$2:" in archive.read("xl/worksheets/sheet3.xml")
