from dataclasses import replace

import pytest

from apps.sheets.schema import Column, Schema, Table
from apps.sheets.shapes.grids import grid
from apps.sheets.values.cells import Category, Integer, Reference
from apps.text import _
from tests.sheets.club import (
    MEMBER,
    MEMBERS,
    OUTINGS,
    PROGRAMME,
    TRIPS,
    WISHES,
    load,
    places,
    refusal,
    warnings,
)

TRIP = Column("trip", Reference("trips"), _("Trip"), required=True)
SEASON = Column("season", Category(), _("Season"))
SCORE = Column("score", Integer(-9, 9), _("Score"), required=True)
RATINGS = Table(
    "ratings",
    _("Ratings"),
    _("rating"),
    (MEMBER, TRIP, SEASON, SCORE),
    key=("member", "trip", "season"),
    reshape=grid(MEMBER, TRIP, SCORE, skip=("0",), keep=(SEASON,)),
)
RATED = Schema((MEMBERS, TRIPS, OUTINGS, RATINGS))


def wishes(dataset):
    return sorted((row["member"], row["rank"], row["outing"]) for row in dataset["wishes"])


@pytest.mark.parametrize(
    "text",
    [
        "member,choice 1,choice 2\n1,2,3\n2,1,-",
        "Timestamp,Name,Second choice,1st choice\nnow,Zoé Martin,Cave,2\nnow,Ben Okafor,,1",
        "Nom;Prénom;Mardi 1er choix;Mardi vœu n° 2;Lundi choix 1\n"
        "Martin;Zoé;Lake;Cave;\nOkafor;Ben;;aucun;Lake",
        "id;1. Wahl 12.10.;12.10. Zweitwunsch;11. Okt. Wahl 1\n1;Lake;Cave;\n2;;;Lake",
        'member,Wish1,Wish2\n1,"Lake, Tuesday",Cave (Tue 12 Oct 2027 14:00)\n2,Lake 11.10.2027 9h00,',
    ],
)
def test_a_forms_wide_export_gives_one_wish_for_each_filled_choice(text):
    assert wishes(load(PROGRAMME | {"wishes": text})) == [("1", 1, "2"), ("1", 2, "3"), ("2", 1, "1")]


def test_a_fault_in_a_wide_export_is_told_once_at_its_own_cell():
    bad = refusal(PROGRAMME | {"wishes": "Name,Choice 1,Monday choice 2\nNobody,1,2\nBen Okafor,Lake,Cave"})
    assert places(bad) == [
        ("wishes.csv", 2, "Name"),
        ("wishes.csv", 3, "Choice 1"),
        ("wishes.csv", 3, "Monday choice 2"),
    ]
    assert "Lake (Mon 11 Oct 2027 09:00) (id 1) and Lake (Tue 12 Oct 2027 09:00) (id 2)" in str(bad)


def test_a_misspelt_choice_heading_does_not_pass_silently():
    assert "choise 2 is not used" in warnings(load(PROGRAMME | {"wishes": "member,choice 1,choise 2\n1,1,2"}))


def test_the_person_of_a_wide_export_can_be_mapped_by_hand():
    texts = PROGRAMME | {"wishes": "Who is coming?,choice 1\n2,3"}
    assert refusal(texts).unmapped[0].headings == ("Who is coming?",)
    assert wishes(load(texts, mapping={"wishes": {"Who is coming?": "member"}})) == [("2", 1, "3")]


@pytest.mark.parametrize("name", ["members", "wishes", "responses"])
def test_one_export_may_hold_both_the_people_and_their_wishes(name):
    schema = Schema((replace(MEMBERS, extras=False), TRIPS, OUTINGS, replace(WISHES, required=True)))
    texts = {table: PROGRAMME[table] for table in ("trips", "outings")}
    dataset = load(texts | {name: "name,born,choice 1\nZoé,1.2.2015,Cave"}, schema)
    assert (dataset["members"][0]["name"], wishes(dataset)) == ("Zoé", [("Zoé", 1, "3")])
    assert "not used" not in warnings(dataset)


@pytest.mark.parametrize(
    "text",
    [
        "Our ratings\n,Lake,T2\n1,5,0\n2,,−3",
        "member,name,T1,T2,Total\n1,Zoé,5,,5\n2,Ben,-,-3,-3",
        "trip,Zoé Martin,2\nT1,5,\nT2,,-3",
        "member,season,T1,T2\n1,,5,\n2,,,-3",
        "member,trip,score\n1,T1,5\n2,T2,-3",
    ],
)
def test_a_grid_gives_one_row_for_each_filled_cell(text):
    rows = load(PROGRAMME | {"ratings": text}, RATED)["ratings"]
    assert [(row["member"], row["trip"], row["score"]) for row in rows] == [("1", "T1", 5), ("2", "T2", -3)]


def test_an_unknown_heading_of_a_grid_is_one_fault_in_the_header():
    bad = refusal(PROGRAMME | {"ratings": "member,T1,T9\n1,50,1\n2,1,1"}, RATED)
    assert places(bad) == [("ratings.csv", 1, "T9"), ("ratings.csv", 2, "T1")]


def test_a_square_matrix_may_have_a_label_that_is_a_word_for_a_column():
    other = Column("other", Reference("members"), _("Other"), required=True, aliases=("à",))
    likes = replace(RATINGS, columns=(MEMBER, other, SCORE), key=(), reshape=grid(MEMBER, other, SCORE))
    dataset = load({"members": "id\nA\nB", "ratings": ",A,B\nA,,5\nB,2,"}, Schema((MEMBERS, likes)))
    assert [tuple(row.values()) for row in dataset["ratings"]] == [("A", "B", 5), ("B", "A", 2)]
