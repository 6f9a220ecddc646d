"""Which columns are evened out when nobody says."""

import pytest
from click.testing import CliRunner

from apps.classes.solver.inputs.columns import read_column
from apps.classes.solver.inputs.profiles import guess
from apps.classes.solver.planner import PLANNER
from config.cli import main
from tests.classes.solver.builders import counts, inputs, numbered, run, school, seats

TOWNS = [f"Town {letter}" for letter in "ABCDEFGHIJKLMNO"]
LIST = numbered(
    "gender,average,street",
    ["F,2.5,Elm", "F,3.5,Oak", "M,5.5,Ash", "M,4.5,Fir"],
)


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("town", TOWNS * 2 + ["Elsewhere"], "category"),
        ("level", ["1", "2", "1", "2", "2"], "category"),
        ("level", ["1", "2", "1 or 2"], "category"),
        ("support", ["x", "x", "", "", ""], "category"),
        ("options", ["1|2", "2|3", "4|5", "1|6"], "category"),
        ("postcode", [str(1000 + n % 15) for n in range(40)], "category"),
        ("maths", ["4.5", "5", "4.5", "5"], "mark"),
        ("maths", ["9", "12", "12", "14", "15", "15", "18", "7"], "mark"),
        ("maths", [str(5 + n % 14) for n in range(90)], "mark"),
        ("maths", ["4,5", "5,5", "NA", "-", "3,5", "?"], "mark"),
        ("maths", ["4.5", "5.5", "3.5", "4.5", "absent"], "mark"),
        ("score", [str(n) for n in range(50, 70)], "mark"),
        ("row", [str(n) for n in range(50, 70)], "other"),
        ("card", ["20417", "88210", "31977"], "other"),
        ("remark", [*TOWNS, "Town A"], "other"),
        ("born", ["03.04.2015", "03.04.2015", "2015-11-20"], "other"),
        ("contact", ["tess@example.org"] * 4, "other"),
        ("phone", ["021 555 01 01", "021 555 01 01", "+41 21 555 01 02"], "other"),
        ("empty", ["", ""], "other"),
    ],
)
def test_a_column_is_guessed_from_its_values(heading, cells, expected):
    assert guess(heading, read_column(cells)) == expected


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({}, ["Spread evenly: gender.", "Alike on average: average.", "Left out: street."]),
        ({"mean": "none"}, ["Spread evenly: gender.", "Left out: average and street."]),
        ({"balance": "street"}, ["Spread evenly: street.", "Left out: gender and average."]),
        ({"weights": "street=2"}, ["Spread evenly: gender and street.", "Alike on average: average."]),
        ({"most_values": "12"}, ["Spread evenly: gender, average and street."]),
        (
            {"balance": "none"},
            ["Only the class sizes are evened out.", "Left out: gender, average and street."],
        ),
    ],
)
def test_the_columns_used_and_left_out_are_said(settings, said):
    assert list(map(str, PLANNER.assumptions(school(LIST, seats(2, 2), settings=settings)))) == said


def test_a_snapshot_is_guessed_as_the_whole_list_is():
    given = inputs(LIST, seats(2, 2))
    assert PLANNER.build(PLANNER.anonymous(given)) == PLANNER.build(given)


@pytest.mark.parametrize("heading", ["average", "grade"])
def test_few_marks_are_averaged_and_not_taken_for_categories(heading):
    result = run(school(numbered(heading, ["1.5", "2.5", "3.5", "4.5"]), settings={"classes": "2"}))
    assert counts(result, "14") == counts(result, "23") == [2]


def test_twelve_school_years_are_not_taken_for_marks():
    assert len(school(numbered("grade", map(str, range(1, 13))), settings={"classes": "1"}).classes) == 12


def test_each_of_many_towns_is_spread():
    result = run(school(numbered("town", TOWNS * 2), seats(15, 15)))
    assert all(counts(result, [n, n + 15]) == [1, 1] for n in range(1, 16))


def test_a_word_among_guessed_marks_is_no_mark_and_is_pointed_out():
    problem = school(numbered("maths", ["4.5", "5", "ill", "3", "6"]), seats(3, 3))
    assert "3" not in problem.cohorts[0].marks[0].points
    assert [str(each.message) for each in PLANNER.warnings(problem)] == [
        "3 has a word in maths, and counts as having no mark."
    ]


def test_the_commands_summary_begins_with_the_columns(tmp_path):
    (tmp_path / "pupils.csv").write_text(LIST)
    done = CliRunner().invoke(main, ["check", "classes", str(tmp_path / "pupils.csv"), "--classes", "2"])
    assert done.output.startswith("Spread evenly: gender.\nAlike on average: average.\nLeft out: street.\n")
