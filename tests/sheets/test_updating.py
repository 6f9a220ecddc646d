"""Imports into a round that holds data already."""

from dataclasses import replace
from datetime import date

from apps.sheets.dataset import Fault
from apps.text import _
from tests.sheets.club import CLUB, PROGRAMME, column, load, refusal

NAMESAKES = {"members": "id,name,born\n5,Ben,2015-01-01\n6,Ben,2016-02-02"}


def test_one_table_may_come_alone_and_refer_to_existing_rows():
    dataset = load({"Sheet1": "member,outing,rank\nzoe martin,3,1"}, existing=load(PROGRAMME))
    assert dataset.tables == {"wishes": [{"member": "1", "outing": "3", "rank": 1}]}


def test_a_column_that_the_file_lacks_keeps_its_values_even_if_required():
    [trip] = load({"trips": "id,price\nT2,5"}, existing=load(PROGRAMME))["trips"]
    assert (trip["name"], trip["seats"], trip["price"]) == ("Cave", 4, 5)


def test_a_new_row_needs_the_required_columns():
    assert "“seats” is missing" in str(refusal({"trips": "id,price\nT2,5\nT9,1"}, existing=load(PROGRAMME)))


def test_further_columns_are_added_to_those_that_a_row_has():
    existing = load({"members": "id,level,town\n1,A,Bern"})
    [member] = load({"members": "id,level\n1,B"}, existing=existing)["members"]
    assert member["extras"] == {"level": "B", "town": "Bern"}


def test_rows_without_ids_are_matched_by_name_and_never_by_position():
    dataset = load({"members": 'name\nCleo\n"OKAFOR, Ben"\nZoé Martin'}, existing=load(PROGRAMME))
    assert column(dataset, "members", "id") == ["3", "2", "1"]


def test_rows_without_ids_or_names_are_matched_by_their_values():
    text = "trip,begin\nCave,2027-10-12 14:00\nCave,2027-10-13 14:00"
    assert column(load({"outings": text}, existing=load(PROGRAMME)), "outings", "id") == ["3", "4"]


def test_namesakes_are_told_apart_by_their_other_values():
    dataset = load(
        {"members": "name,born,notes\nBen,2016-02-02,new\nBen,2015-01-01,"}, existing=load(NAMESAKES)
    )
    assert [(row["id"], row["birthdate"]) for row in dataset["members"]] == [
        ("6", date(2016, 2, 2)),
        ("5", date(2015, 1, 1)),
    ]


def test_namesakes_that_cannot_be_told_apart_are_a_fault():
    bad = refusal({"members": "name\nBen\nBen"}, existing=load(NAMESAKES))
    assert [fault.row for fault in bad.faults] == [2, 3]
    assert "Ben (id 5) / Ben (id 6)" in str(bad)


def test_an_id_that_now_has_another_name_is_asked_about():
    bad = refusal({"members": "id,name\n1,Zoé Martin\n2,Cleo"}, existing=load(PROGRAMME))
    assert str(bad).startswith("members.csv, row 3, column name: Is “Cleo” the same as Ben Okafor (id 2)")


def test_a_category_keeps_the_spelling_that_the_round_has():
    existing = load({"members": "sports\nSki"})
    assert column(load({"trips": "seats,sport\n1,ski"}, existing=existing), "trips", "sport") == ["Ski"]


def test_the_schemas_check_sees_old_and_new_rows_together():
    schema = replace(
        CLUB, check=lambda dataset: [Fault(_("{n}", n=tuple(column(dataset, "trips", "seats"))))]
    )
    assert str(refusal({"trips": "id,seats\nT2,5\nT3,6"}, schema, existing=load(PROGRAMME))) == "8, 5 and 6"
