"""Folders, archives, workbooks and the limits on all of them."""

import io
import struct
import zipfile
from datetime import date, datetime, time
from decimal import Decimal

import pytest

from apps.sheets.dataset import BadInput
from apps.sheets.formats import limits
from apps.sheets.formats.files import files_at
from tests.sheets.club import PROGRAMME, column, load, places, refusal, warnings, xlsx


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def claiming(archive, size):
    """The archive, stating this size for its last member."""
    at = archive.rindex(b"PK\x01\x02") + 24
    return archive[:at] + struct.pack("<I", size) + archive[at + 4 :]


def ods(rows):
    table = f'<table:table table:name="members">{rows}</table:table>'
    content = (
        f"<office:document-content><office:spreadsheet>{table}</office:spreadsheet></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def test_a_folder_gives_its_tables_and_nothing_else(tmp_path):
    for name in (
        "members.CSV",
        "trips.xlsx",
        "LICENSE",
        "README.txt",
        "~$trips.xlsx",
        ".hidden.csv",
        "logo.png",
    ):
        (tmp_path / name).write_text("id")
    assert [file.name for file in files_at(tmp_path)] == ["members.CSV", "trips.xlsx"]


def test_a_missing_path_an_empty_folder_and_a_large_file_are_refused(tmp_path):
    with pytest.raises(BadInput, match="no such file"):
        files_at(tmp_path / "nothing")
    with pytest.raises(BadInput, match="holds no CSV"):
        files_at(tmp_path)
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(BadInput, match="50 MB"):
        files_at(tmp_path)


def test_a_zip_is_read_like_a_folder():
    members = {f"club/{name}.csv": text for name, text in PROGRAMME.items()} | {
        "__MACOSX/club/trips.csv": "\0"
    }
    assert load({"club.zip": zipped(members)}).tables == load(PROGRAMME).tables


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (claiming(zipped({"members.csv": "id"}), 3_000_000_000), "200 MB"),
        (claiming(zipped({"members.csv": "id\n" * 10_000}), 10), "damaged"),
        (zipped({f"{n}.csv": "" for n in range(1001)}), "1,000 files"),
        (zipped({"members.csv": "id"})[:-30], "damaged"),
        (b"\xd0\xcf\x11\xe0 and no more", "cannot be read as a workbook"),
        (b"id\n" + b"1\n" * 1_000_001, "1,000,000 rows"),
        (b"a," * 2_000 + b"a", "2,000 columns"),
        (
            xlsx(members=lambda sheet: sheet.write("A1", "id") or sheet.write("XFD1048576", 1)),
            "too many cells",
        ),
        (xlsx(members=lambda sheet: sheet.write(0, 2_000, "id")), "2,000 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_damaged_or_past_a_limit_is_refused(content, cause):
    bad = refusal({"upload": content})
    assert places(bad) == [("upload.csv", None, "")]
    assert cause in str(bad)


def test_empty_rows_at_the_end_do_not_count_towards_the_limit():
    assert len(load({"members": "id,name\n1,Ada\n" + ",\n" * 1_048_574})["members"]) == 1


def test_a_workbooks_cells_are_read_as_its_spreadsheet_shows_them():
    def outings(sheet):
        sheet.merge_range("A2:A3", "T1")
        day = date(2027, 10, 11)
        return [["trip", "date", "begin"], ["T1", day, (time(9), "hh:mm")], ["", day, (time(14), "hh:mm")]]

    content = xlsx(
        Notes=[["Kept by the office"]],
        Membres=[
            [],
            ["", "id", "born", "level"],
            ["", (7, "000"), date(2016, 3, 4), 2.0],
            ["", 8.0, None, 0.1 + 0.2],
        ],
        Trips=[["id", "seats", "price", "discount", "cancelled"], ["T1", 8.0, 1.125, (0.1, "0%"), True]],
        Outings=outings,
    )
    dataset = load({"club.xlsx": content})
    assert [(row["id"], row["birthdate"], row["extras"], row.number) for row in dataset["members"]] == [
        ("007", date(2016, 3, 4), {"level": "2"}, 3),
        ("8", None, {"level": "0.3"}, 4),
    ]
    [trip] = dataset["trips"]
    assert (trip["seats"], trip["price"], trip["discount"], trip["cancelled"]) == (
        8,
        Decimal("1.125"),
        10,
        True,
    )
    assert column(dataset, "outings", "begin") == [datetime(2027, 10, 11, 9), datetime(2027, 10, 11, 14)]
    assert warnings(dataset) == ""


def test_a_failed_formula_is_not_an_empty_cell():
    def trips(sheet):
        sheet.write_formula("B2", "=1/0", None, "#DIV/0!")
        sheet.write_formula("B3", "=2+2", None, "")
        sheet.write_formula("B4", "=2+2", None, 4)
        return [["seats", "price"], [1], [2], [3]]

    bad = refusal({"club.xlsx": xlsx(members=[["id"]], trips=trips)})
    assert places(bad) == [("club.xlsx, sheet trips", 2, "price"), ("club.xlsx, sheet trips", 3, "price")]


def test_a_workbook_of_one_sheet_is_known_by_the_name_of_its_file():
    dataset = load({"trips.xlsx": xlsx(Sheet1=[["seats"], [3]]), "members": "id"})
    assert column(dataset, "trips", "seats") == [3]


def test_an_ods_workbook_is_read():
    heading = '<table:table-cell office:value-type="string"><text:p>id</text:p></table:table-cell>'
    seven = '<table:table-cell office:value-type="float" office:value="7"/>'
    content = ods("".join(f"<table:table-row>{cell}</table:table-row>" for cell in (heading, seven)))
    assert column(load({"club.ods": content}), "members", "id") == ["7"]
