from dataclasses import replace

import pytest

from apps.sheets.checking import faults_in
from apps.sheets.dataset import Dataset, Sheet, Unmapped
from apps.sheets.naming import names_in
from apps.sheets.schema import Column, Converted, Schema, Table
from apps.sheets.values.cells import Reference
from apps.text import Ref, _, say
from tests.sheets.club import (
    CLUB,
    MEMBER,
    MEMBERS,
    OUTINGS,
    PROGRAMME,
    TRIPS,
    WISHES,
    column,
    load,
    places,
    refusal,
    warnings,
)


def test_all_faults_come_at_once_and_none_follows_from_another():
    bad = refusal(
        PROGRAMME
        | {"members": "id,name,Born\n1,Zoé,2019-13-25\n2,Ben,\n2,Cleo,"}
        | {"outings": "id,trip,begin,end\n1,T1,soon,\n2,Lakke,2027-10-12,\n3,T2,2027-10-12,2027-10-11"}
        | {"wishes": "member,outing,rank\n1,1,1\n1,22,2\n1,2,second\n1,1,3\n,3,1"}
    )
    assert str(bad).splitlines() == [
        "members.csv, row 2, column Born: “2019-13-25” is not a date, such as 2027-10-31.",
        "members.csv, row 4, column id: Rows 3 and 4 have the same id: “2”.",
        "outings.csv, row 2, column begin: “soon” is not a date, such as 2027-10-31 09:00.",
        "outings.csv, row 3, column trip: There is no trip “Lakke”. Did you mean “Lake”?",
        "outings.csv, row 4, column end: Too early for Cave.",
        "wishes.csv, row 3, column outing: There is no outing “22”.",
        "wishes.csv, row 4, column rank: “second” is not a whole number from 1 to 9.",
        "wishes.csv, row 5: Rows 2 and 5 have the same member and outing: “Zoé and 1”.",
        "wishes.csv, row 6, column member: This cell is empty, but it needs a value.",
    ]
    assert bad.faults[0].value == "2019-13-25"


def test_a_missing_or_broken_table_is_one_fault_however_many_rows_refer_to_it():
    rest = {
        "trips": PROGRAMME["trips"],
        "outings": PROGRAMME["outings"],
        "wishes": "member,outing,rank\n1,1,1",
    }
    assert str(refusal(rest)).startswith("The table “members” is missing.")
    assert len(refusal(rest).faults) == len(refusal(rest | {"members": 'id\n"1'}).faults) == 1


def test_endless_faults_of_one_column_are_counted():
    bad = refusal({"members": "born\n" + "".join(f"soon {n}\n" for n in range(600))})
    assert len(bad.faults) == 501
    assert "100 more faults" in str(bad.faults[-1])


@pytest.mark.parametrize("name", ["TRIP", "Trips 2027 (final)", "export_trips", "Tabelle1"])
def test_a_table_is_known_by_its_name_or_else_its_columns(name):
    dataset = load({"Mitglieder": PROGRAMME["members"], name: PROGRAMME["trips"]})
    assert {table: len(rows) for table, rows in dataset.tables.items()} == {"members": 2, "trips": 2}
    assert dataset.columns["trips"] == ("id", "name", "seats")


def test_what_is_passed_over_is_reported():
    dataset = load(
        PROGRAMME
        | {"trips": "id,seats,prise,colour\nT1,1,5,red\nT2,1,5,red", "budget": "item,cost\nbus,90"}
        | {"members (old)": PROGRAMME["members"]},
        leave_out=["prise"],
    )
    assert "The column colour is not used" in warnings(dataset)
    assert "budget.csv: This is not recognised" in warnings(dataset)
    assert "members (old).csv: This was left out: only members.csv was read" in warnings(dataset)


def test_a_heading_that_is_nearly_known_is_a_question():
    refused = refusal(PROGRAMME | {"trips": "id,seats,prise\nT1,1,5\nT2,1,5"})
    assert "column prise" in str(refused)
    assert "If it means “price”" in str(refused)


def test_two_files_for_one_table_are_a_fault():
    assert "also in members.csv" in str(refusal(PROGRAMME | {"Membres": PROGRAMME["members"]}))


def test_a_column_that_is_not_recognised_can_be_mapped_by_hand():
    texts = PROGRAMME | {"trips": "id,Room for,price\nT1,8,old\nT2,x,old"}
    assert refusal(texts).unmapped == [Unmapped("trips", ("seats",), ("Room for",))]
    mapped = refusal(texts, mapping={"trips": {"Room for": "seats", "price": ""}})
    assert places(mapped) == [("trips.csv", 3, "Room for")]


@pytest.mark.parametrize("friends", ["2|3", "2; 3", '"2, 3"', '"okafor, ben|CLEO"', '"Ben Okafor, Cleo"'])
def test_lists_refer_to_rows_by_id_or_name(friends):
    dataset = load({"members": f"id,name,friends\n1,Zoé,{friends}\n2,Ben Okafor,\n3,Cleo,\n"})
    assert dataset["members"][0]["friends"] == ("2", "3")


def test_an_ambiguous_name_is_a_fault_that_lists_the_candidates():
    assert "Ben (id 2) and Ben (id 3)" in str(
        refusal({"members": "id,name,friends\n1,Zoé,Ben\n2,Ben,\n3,Ben,"})
    )


def test_one_cause_is_told_once_with_its_count_and_rows():
    [fault] = refusal({"members": "born\n" + "soon\n" * 600}).faults
    assert fault.row == 2
    assert "The same holds in 599 more rows: 3, 4, 5, 6, 7, 8, 9, 10, …" in str(fault)


def test_lost_leading_zeros_are_suggested_but_not_assumed():
    assert "Did you mean “007”?" in str(refusal({"members": "id,friends\n007,\n008,7"}))


def test_rows_without_ids_go_by_their_names_and_only_those_without_both_by_their_position():
    assert column(load({"members": "name\nZoé\nBen\nBen"}), "members", "id") == ["Zoé", "Ben (1)", "Ben (2)"]
    assert column(load({"members": "born\n1.2.2015\n2.2.2015"}), "members", "id") == ["1", "2"]


@pytest.mark.parametrize("into_a_round", [{}, {"existing": Dataset(), "last_numbers": {}}])
@pytest.mark.parametrize("text", ["name,friends\nZoé,2\nBen,", "born,friends\n1.2.2015,2\n2.2.2015,"])
def test_a_number_is_never_matched_to_an_id_that_was_made_up(text, into_a_round):
    assert "“2” is a number, but the rows of “members” have no ids" in str(
        refusal({"members": text}, **into_a_round)
    )


def test_a_name_that_is_a_number_comes_before_a_row_number():
    dataset = load({"members": "name,friends\n2,\n1,2"}, existing=Dataset(), last_numbers={})
    assert dataset["members"][1]["friends"] == ("1",)


def test_a_table_may_leave_out_rows_about_what_is_gone():
    schema = Schema(
        (MEMBERS, Table("past", _("Past"), _("row"), (MEMBER,), key=("member",), skips_unknown=True))
    )
    dataset = load({"members": PROGRAMME["members"], "past": "member\n9\n2"}, schema)
    assert dataset["past"] == [{"member": "2"}]
    assert "row 2, column member: There is no member “9”. The row was left out." in warnings(dataset)


def test_a_table_may_split_rows_off_for_another():
    def split(sheet, context):
        return sheet, Sheet(sheet.source, "past", ["member"], [(n, cells[:1]) for n, cells in sheet.rows[1:]])

    past = Table("past", _("Past"), _("row"), (MEMBER,), key=("member",))
    dataset = load(
        {"members": PROGRAMME["members"], "past": "member\n1"}, Schema((replace(MEMBERS, split=split), past))
    )
    assert column(dataset, "past", "member") == ["1", "2"]


def test_other_formats_are_tried_first_and_may_carry_settings():
    def convert(file):
        return Converted(
            [Sheet(file.name, "members", ["id"], [(1, [7.0])])], {"terms": file.content.decode()}
        )

    dataset = load({"club.dat": "8"}, replace(CLUB, formats=(lambda file: None, convert)))
    assert (column(dataset, "members", "id"), dataset.settings) == (["7"], {"terms": "8"})


def _idle_trips(dataset):
    for trip in dataset["trips"]:
        if trip["id"] not in column(dataset, "outings", "trip"):
            yield trip.fault("id", _("{trip} never runs.", trip=Ref("trips", trip["id"])))


def test_the_schemas_check_reports_alongside_other_faults_but_not_because_of_them():
    texts = PROGRAMME | {"trips": PROGRAMME["trips"] + "T3,Zoo,5"}
    texts["outings"] = texts["outings"].replace("2027-10-12 14:00", "soon")
    bad = refusal(texts, replace(CLUB, check=_idle_trips))
    assert [str(fault.message)[:15] for fault in bad.faults] == ["“soon” is not a", "Zoo never runs."]


def test_typed_rows_are_checked_without_any_file():
    schema = replace(CLUB, check=_idle_trips)
    dataset = load(PROGRAMME)
    assert faults_in(schema, dataset) == []
    first = dataset["outings"][0]
    dataset["trips"].append(TRIPS.row(id="T3", name="Zoo"))
    dataset["outings"].append(OUTINGS.row(**first | {"id": "4", "end": first["begin"]}))
    dataset.tables["wishes"] = [WISHES.row(member=member, outing="1") for member in "119"]
    names = names_in(schema, dataset)
    assert [say(fault.message, names) for fault in faults_in(schema, dataset)] == [
        "Too early for Lake.",
        "Another row has the same Member and Outing: “Zoé Martin and Lake (Mon 11 Oct 2027 09:00)”.",
        "There is no member “9”.",
        "Zoo never runs.",
    ]


def test_rows_are_called_by_their_titles_and_unknown_ones_by_their_ids():
    names = names_in(CLUB, load(PROGRAMME))
    assert say((Ref("outings", "3"), Ref("members", "9")), names) == "Cave (Tue 12 Oct 2027 14:00) and 9"


@pytest.mark.parametrize(("rows", "expected"), [("", []), ("Ben Okafor,T2", [{"member": "2", "trip": "T2"}])])
def test_a_plan_refers_to_tables_outside_its_own_schema(rows, expected):
    trip = Column("trip", Reference("trips"), _("Trip"), required=True)
    schema = Schema((Table("plan", _("Plan"), _("place"), (MEMBER, trip), key=("member",)),))
    dataset = load({"final": f"member,trip\n{rows}"}, schema, existing=load(PROGRAMME), table="plan")
    assert dataset.tables == {"plan": expected}


def test_a_wrong_reference_names_the_row_that_makes_it():
    assert "Zoé: There is no member “9”." in str(refusal({"members": "id,name,friends\n1,Zoé,9"}))


def test_a_table_may_be_implied_by_the_names_that_others_mention():
    past = Table("past", _("Past"), _("row"), (MEMBER,), key=())
    schema = Schema((replace(MEMBERS, required=False, implied=True), past))
    dataset = load({"past": "member\nAda Byron\nBen\nBYRON Ada"}, schema)
    assert column(dataset, "members", "name") == ["Ada Byron", "Ben"]
    assert column(dataset, "past", "member") == ["Ada Byron", "Ben", "Ada Byron"]
    assert "no member “Cleo”" in str(refusal({"past": "member\nCleo"}, schema, existing=dataset))
