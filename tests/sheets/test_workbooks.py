"""Cells arrive as the sheet shows them, in every format and however the XML is written."""

import io
import re
import zipfile
from pathlib import Path

import pytest

from apps.sheets.dataset import BadInput, File
from apps.sheets.formats.workbooks import sheets_in
from tests.sheets.club import xlsx

SAVED = Path(__file__).parent / "workbooks"
"""One sheet, which LibreOffice saved in each format."""
SHOWN = [
    (1, ["zeros", "share", "end", "formula", "merged"]),
    (2, ["007", "12.5%", "2027-10-13 00:00", "#DIV/0!", "Ada"]),
    (3, ["06 12 34 56 78", "0.5", "2027-10-13", "4", "Ada"]),
    (4, ["#N/A", "", "", "", ""]),
]


def rows_of(content):
    [(_name, rows, *_more)] = sheets_in(File("book", content))
    return rows


def rewritten(name, *changes):
    """A saved workbook with these patterns replaced in the names and the texts of its parts."""
    out = io.BytesIO()
    made = 0
    with zipfile.ZipFile(SAVED / name) as saved, zipfile.ZipFile(out, "w") as archive:
        for part in saved.namelist():
            text = saved.read(part).decode("latin-1")
            for pattern, replacement in changes:
                part = re.sub(pattern, replacement, part)
                text, count = re.subn(pattern, replacement, text)
                made += count
            archive.writestr(part, text.encode("latin-1"))
    assert made
    return out.getvalue()


@pytest.mark.parametrize("name", ["shown.xlsx", "shown.xls", "shown.ods"])
def test_every_format_gives_what_the_sheet_shows(name):
    assert rows_of((SAVED / name).read_bytes()) == SHOWN


MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
SPELLINGS = {
    "cells and rows without a place": [(r'<(c|row) r="\w+"', r"<\1")],
    "other order of attributes": [(r'<c (r="\w+") ([^>/]*)', r"<c \2 \1")],
    "single quotes and line breaks": [(r'<c r="(\w+)" s="(\d+)"', r"<c\n r='\1'\n s='\2'"), ("<v>", "\n<v>")],
    "prefixes": [(f'xmlns="{MAIN}"', rf'\g<0> xmlns:x="{MAIN}"'), (r"<(/?)(row|c|v|f)\b", r"<\1x:\2")],
    "other names of parts": [(r"(workbook|styles|sharedStrings|sheet1)\.xml", r"\1-2.xml")],
    "another folder": [("xl/", "book/")],
    "absolute links": [('Target="(worksheets/|styles)', r'Target="/xl/\1')],
    "strict": [(MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main")],
    "empty fills": [("<fill>.*?</fill>", "<fill/>")],
}


@pytest.mark.parametrize("changes", SPELLINGS.values(), ids=SPELLINGS)
def test_an_xlsx_workbook_is_the_same_however_its_xml_is_written(changes):
    assert rows_of(rewritten("shown.xlsx", *changes)) == SHOWN


def test_a_cell_keeps_its_own_place_in_a_row_that_names_none():
    rows = rows_of(rewritten("shown.xlsx", ('<row r="4"', "<row"), ('<c r="A4"', '<c r="A9"')))
    assert rows[-1] == (9, ["#N/A", "", "", "", ""])


def test_a_format_adds_zeros_and_a_percent_sign_but_neither_rounds_nor_adds_units():
    cells = [
        (612345678, '0#"."##"."##"."##"."##', "06.12.34.56.78"),
        (1234, "000", "1234"),
        (7, "00.00", "7"),
        (7, '00" kg"', "7"),
        (5, '0"%"', "5"),
        (0.125, "0%", "12.5%"),
        ("2027-10-13", "d.m.y h:mm", "2027-10-13"),
    ]
    content = xlsx(cells=[[(value, code) for value, code, _shown in cells]])
    assert rows_of(content) == [(1, [shown for _value, _code, shown in cells])]


def test_the_zero_that_a_program_wrote_for_a_formula_is_not_its_result():
    def sums(sheet):
        sheet.write_formula("B1", "=2+3")
        return [[0]]

    assert rows_of(xlsx(sums=sums)) == [(1, ["0", "#FORMULA"])]


def test_a_zero_that_a_spreadsheet_calculated_is_a_result():
    rows = rows_of(rewritten("shown.xlsx", (r"2\+2</f><v>4", "2-2</f><v>0")))
    assert rows[2][1][3] == "0"


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('<table:table-cell table:formula="of:=2+2"/>', "#FORMULA"),
        ('<table:table-cell table:formula="of:=T(1)"><text:p/></table:table-cell>', ""),
        (
            '<table:table-cell calcext:value-type="error"><text:p>Err:502</text:p></table:table-cell>',
            "Err:502",
        ),
    ],
)
def test_an_ods_formula_without_a_result_differs_from_one_whose_result_is_empty(cell, text):
    rows = rows_of(rewritten("shown.ods", (r'<table:table-cell table:formula="of:=2\+2".*?-cell>', cell)))
    assert rows[2][1][3] == text


def test_repeated_rows_and_cells_of_an_ods_sheet_are_all_shown_alike():
    row = (
        '<table:table-row table:number-rows-repeated="2">'
        '<table:table-cell table:number-columns-repeated="2"/>'
        '<table:table-cell table:number-columns-repeated="2" '
        'office:value-type="percentage" office:value="1"/>'
        "</table:table-row>"
    )
    rows = rows_of(rewritten("shown.ods", ("(?s)<table:table-row.*</table:table-row>", row + r"\g<0>")))
    assert rows[:2] == [(number, ["", "", "100%", "100%", ""]) for number in (1, 2)]
    assert rows[2:] == [(number + 2, cells) for number, cells in SHOWN]


def test_a_far_off_formula_without_a_result_counts_towards_the_limits():
    def sums(sheet):
        sheet.write_formula("XFD9", "=2+3", None, "")
        return [["id"]]

    with pytest.raises(BadInput, match="2,000 columns"):
        rows_of(xlsx(sums=sums))


def test_the_space_of_a_per_cent_sign_makes_no_percentage():
    assert rows_of(xlsx(a=[[(0.5, "0.00_%"), (0.5, "0.00%")]])) == [(1, ["0.5", "50%"])]


def test_the_rows_that_a_filter_hides_in_an_ods_sheet_are_known():
    content = rewritten("shown.ods", ("<table:table-row ", '<table:table-row table:visibility="filter" '))
    [sheet] = sheets_in(File("book", content))
    assert sheet.hidden_rows == {number for number, _cells in sheet.rows}


def test_a_workbook_with_a_password_is_told_from_a_damaged_one():
    locked = rewritten(
        "shown.ods",
        ("</manifest:manifest>", "<manifest:encryption-data/></manifest:manifest>"),
        ("<office:body>.*", ""),
    )
    with pytest.raises(BadInput, match="has a password"):
        sheets_in(File("book", locked))
