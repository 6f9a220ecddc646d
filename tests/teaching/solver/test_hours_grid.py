from decimal import Decimal

import pytest

from apps.engine.plan_files import read_plan
from apps.sheets.dataset import BadInput, File
from apps.sheets.reading import read
from apps.teaching.solver.inputs.tables import SCHEMA
from apps.teaching.solver.planner import PLANNER

TABLES = {
    "professors": "id,name,expected_credits\nann,Ann Ash,6\nbob,Bob Bell,6\n",
    "courses": "id,name,semester\nML,Learning,1\nDB,Databases,2\n",
    "workload": """course,type,hours_per_week,credits,sections
ML,lecture,2,3,1
ML,lab,2,1.5,2
DB,seminar,3,4,1
""",
}
PLAN = {
    ("ann", "ML", "lecture", 1),
    ("ann", "ML", "lab", 1),
    ("bob", "ML", "lab", 1),
    ("bob", "DB", "seminar", 1),
}
HALVES = ",Learning,Databases\nAnn Ash,3,\nBob Bell,3,4\n"


def imported(**tables):
    return read(SCHEMA, [File(f"{name}.csv", text.encode()) for name, text in (TABLES | tables).items()])


def as_plan(text, answers=None):
    return read_plan(PLANNER, [File("ours.csv", text.encode())], imported(), answers)


def faults(text):
    with pytest.raises(BadInput) as bad:
        as_plan(text)
    return list(map(str, bad.value.faults))


@pytest.mark.parametrize(
    "grid",
    [
        "Plan 2026/27,,,\n,Learning,Databases,Total\nAnn Ash,4.5,,4.5\nBob Bell,1.5,4,5.5\nTotal,6,4,10\n",
        "Name;Rank;ML;DB;Summe;Expected\nAsh, Ann;Reader;4,5;-;4,5;6\nbob;;1,5;4;5,5;6\nNeeded;;6;4;;\n",
        "No.,Rank,Who,ML,DB\n1,Reader,Ann Ash,4.5,\n2,,Bob Bell,1.5,4\n",
        "Total,DB,ML,\n4.5,,4.5,ann\n5.5,4,1.5,bob\n10,4,6,Total\n",
        "First name,Last name,ML,DB\nAnn,Ash,4.5,\nBob,Bell,1.5,4\n",
        ",Semester 1,Semester 2\n,ML,DB\nann,4.5,\nbob,1.5,4\n",
        "Id,Name,ML,DB\nann,Ann Ash,4.5,0\nbob,Bob Bell,1.5,4\n",
        ",ML,DB,\nann,4.5,,4.5\nbob,1.5,4,5.5\n,6,4,10\n",
        ",Ann Ash,Bob Bell,Total\nLearning,4.5,1.5,6\nDatabases,,4,4\n",
        "Course,Type,ann,bob\nML,lecture,3,\nML,labs,1.5,1.5\nDB,seminar,,4\n",
        "Hours,Learning (lecture),Learning (lab),Databases\nann,2 h,2 h,\nbob,,2 h,3 h\n",
        "Professor,Learning,,Databases\n,lecture,lab,seminar\nann,1,1,\nbob,,1,1\n",
        ",Semester 1,Semester 2\nProfessor,ML,DB\nann,4.5,\nSubtotal,4.5,\nbob,1.5,4\n",
        ",ML,DB\nann,lecture + 1 lab,\nbob,1 × lab,4\n",
    ],
)
def test_a_grid_is_read_as_a_plan_and_as_last_year_however_it_is_laid_out(grid):
    assert as_plan(grid) == PLAN
    assert {tuple(row.values()) for row in imported(last_year=grid)["last_year"]} == PLAN


def test_a_grid_of_credits_is_read_with_the_factors_of_the_credit_rules():
    """The lecture is worth 2 × 2 × 1.5 credits, a lab 2 × 1.5, and the seminar its plain 3."""
    tables = {
        "courses": "id,name,year,first_attempt\nML,Learning,1,120\nDB,Databases,2,30\n",
        "workload": "course,type,hours_per_week,sections\nML,lecture,2,1\nML,lab,2,2\nDB,seminar,3,1\n",
        "credit_rules": "type,year,min_students,factor\nlecture,,100,2\n,1,,1.5\n",
    }
    grid = "Credits,ML,DB\nann,9,\nbob,3,3\n"
    assert read_plan(PLANNER, [File("ours.csv", grid.encode())], imported(**tables), None) == PLAN
    assert {tuple(row.values()) for row in imported(**tables, last_year=grid)["last_year"]} == PLAN


def test_a_plans_cell_that_can_mean_two_things_is_named():
    assert faults(HALVES)[0] == (
        "ours.csv, row 2, column Learning: “3” for Ann Ash in Learning can mean: 1 lecture / 2 lab. "
        "Write the right one in the cell."
    )


def test_one_answer_or_one_written_cell_settles_the_rest_of_its_course():
    meant = {("ann", "ML", "lab", 2), ("bob", "ML", "lecture", 1), ("bob", "DB", "seminar", 1)}
    assert as_plan(HALVES, {"cell:Ann Ash/ML": "2 lab"}) == meant
    assert as_plan(HALVES.replace("Bell,3", "Bell,lecture")) == meant


def test_placet_chooses_on_request_so_that_the_course_is_staffed():
    assert {row[1:] for row in as_plan(HALVES, {"cells": "choose"})} == {
        ("ML", "lecture", 1),
        ("ML", "lab", 2),
        ("DB", "seminar", 1),
    }


def test_a_section_may_be_shared():
    assert as_plan("Professor,DB\nann,2\nbob,2\n") == {
        (who, "DB", "seminar", Decimal("0.5")) for who in ("ann", "bob")
    }


@pytest.mark.parametrize("text", ["1.7", "-3", "ask Bob", "900"])
def test_a_plans_cell_that_fits_no_sections_is_named(text):
    [fault] = faults(f",ML,DB\nann,{text},\nbob,,4\n")
    assert fault.startswith(f"ours.csv, row 2, column ML: “{text}” for ann fits no sections of ML.")


def test_a_plan_may_not_name_an_unknown_course():
    assert "There is no course “Latin”" in faults(",DB,Latin\nann,4,3\n")[0]


def test_last_year_keeps_who_had_which_course_whatever_has_changed_since():
    dataset = imported(**{"last year 2026": ",ML,DB,Latin\nann,1.7,x,3\nbob,3,4,\nGone Person,3,,\n"})
    pairs = {(row["professor"], row["course"]) for row in dataset["last_year"] if row["sections"]}
    assert pairs == {(who, course) for who in ("ann", "bob") for course in ("ML", "DB")}
    assert len(dataset.skipped) == 2


def test_a_grid_whose_name_tells_nothing_still_holds_ratings():
    assert len(imported(answers=HALVES)["preferences"]) == 3
