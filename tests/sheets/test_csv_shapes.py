"""The same small list, saved in every way that spreadsheets and people save it."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.sheets.dataset import BadInput
from tests.sheets.club import column, load, places, refusal, warnings

CLEAN = "id,name,birthdate\n1,Zoé Müller,2017-10-13\n2,Noël,2016-03-04\n"
BODY = CLEAN.partition("\n")[2]
SHAPES = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "Mac Roman": CLEAN.encode("mac_roman"),
    "carriage returns": CLEAN.replace("\n", "\r"),
    "semicolons and spaces": CLEAN.replace(",", " ; "),
    "declared separator": "sep=^\n" + CLEAN.replace(",", "^"),
    "bars": CLEAN.replace(",", "|"),
    "titles": "Members,,\nPrinted:,12.10.2027\n\n" + CLEAN,
    "title with commas": "Club, autumn, 2027, final\n" + CLEAN.replace(",", ";"),
    "group headings": "Who,,When\n" + CLEAN,
    "empty rows and columns": "".join(f",{line},,\n,,,,,\n" for line in CLEAN.splitlines()),
    "French": "N°,NOM,Date de naissance\n" + BODY,
    "German": "Nr.,Name,Geburtsdatum (TT.MM.JJJJ)\n" + BODY,
    "the table's own word": "Member-ID,member_name,BORN\n" + BODY,
    "first and last name": "id,Nom,Prénom,birthdate\n1,Müller,Zoé,13.10.2017\n2,,Noël,4.3.2016\n",
    "other order": "birthdate,name,id\n13/10/2017,Zoé Müller,1.0\n4/3/2016,Noël,2.0\n",
    "repeated header and rule": CLEAN.replace("\n2", "\n-----\nid,name,birthdate\n2"),
    "total and note": CLEAN + "Total,2,\n\nPrinted by the office on Monday\n",
    "guarded ids": CLEAN.replace("\n1,", '\n="1",'),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
}


@pytest.mark.parametrize("content", SHAPES.values(), ids=SHAPES)
def test_every_shape_gives_the_same_rows(content):
    rows = load({"list": content})["members"]
    assert [(row["id"], row["name"], row["birthdate"], row["extras"]) for row in rows] == [
        ("1", "Zoé Müller", date(2017, 10, 13), {}),
        ("2", "Noël", date(2016, 3, 4), {}),
    ]


def test_a_guessed_encoding_is_reported_with_an_example():
    dataset = load({"list": "name\rOptics – Lab\r".encode("mac_roman")})
    assert column(dataset, "members", "name") == ["Optics – Lab"]
    assert "Mac Roman. If “Optics – Lab” looks wrong" in warnings(dataset)


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman"])
@pytest.mark.parametrize("names", [["Théo Kaya"], ["Maëlle Rossi", "Léa Khan"], ["ZOË GARCÍA", "JOÃO SILVA"]])
def test_names_from_many_countries_keep_their_accents_in_the_older_encodings(names, encoding):
    content = "\r\n".join(["name", *names]).encode(encoding)
    assert column(load({"list": content}), "members", "name") == names


def test_commas_in_every_row_are_not_taken_for_the_separator():
    text = "Class list\nname;mark\nCosta, Léa;4,5\nBaumann, Milan;5,5\nFavre, Tereza;3,5\n"
    first, *_others = load({"list": text})["members"]
    assert (first["name"], first["extras"]) == ("Costa, Léa", {"mark": "4,5"})


def test_accents_that_were_garbled_earlier_are_pointed_out():
    assert "ZoÃ©" in warnings(load({"list": "name\nZoÃ©\n"}))


def test_a_row_of_values_is_not_taken_for_the_header_because_of_one_known_word():
    dataset = load({"list": "sex,job,paid\nF,notes,no\nM,name,yes\n"})
    assert column(dataset, "members", "extras")[0] == {"sex": "F", "job": "notes", "paid": "no"}


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    text = 'sep=,\nTitle\n\nname,notes,born\nAda,"two\nlines",\n\nBen,,soon\n'
    assert places(refusal({"list": text})) == [("list.csv", 6, "born")]


def test_a_quote_within_a_cell_is_harmless():
    assert column(load({"list": 'id,name\n1,"Zo" Martin\n2,Ben "B"\n'}), "members", "name") == [
        "Zo Martin",
        'Ben "B"',
    ]


@pytest.mark.parametrize(
    ("content", "row", "cause"),
    [
        ('id,name\n1,"Ada\n2,Ben\n', 2, "not closed"),
        ('id,name\n1,"Ada\n2,"Ben"\n', 2, "not closed"),
        ("id,name\n1,Byron, Ada\n2,Ben\n", 2, "beyond the last column"),
        ("name\nByron, Ada\nOkafor, Ben\n", 2, "beyond the last column"),
        ("id,name,Name\n1,Ada,Ben\n", 1, "both mean"),
        ("Ada,F\nBen,M\nCleo,F\n", 1, "headings are missing"),
        ('"id,name"\n"1,Ada"\n', 1, "one column"),
        ("name\nZoé\n".encode() + "Noël\n".encode("cp1252"), 3, "mixes two encodings"),
        ("id,name\n1,A\0da\n", 2, "not text"),
        ("<html><table><tr><td>id</td></tr>", None, "web page"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0", None, "neither a CSV file"),
        ("", None, "empty"),
    ],
)
def test_a_file_that_would_be_misread_is_refused_with_its_cause(content, row, cause):
    fault = refusal({"members": content}).faults[0]
    assert (fault.source, fault.row) == ("members.csv", row)
    assert cause in str(fault)


def test_values_without_a_heading_are_not_dropped_silently():
    assert "Column 3 has no heading" in warnings(load({"list": "id,name,\n1,Ada,vegan\n"}))


PIECES = [
    *',;\t"\n\r| ',
    "id",
    "name",
    "born",
    "friends",
    "sports",
    "choice 1",
    "member",
    "1",
    "2",
    "Ada",
    "1/2/2020",
]


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(st.binary() | st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_file_gives_rows_or_a_located_fault(content):
    try:
        outcome = load({"members": content}).tables
    except BadInput as bad:
        outcome = {fault.source for fault in bad.faults}
    assert set(outcome) in ({"members"}, {"members.csv"})
