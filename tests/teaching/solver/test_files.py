from decimal import Decimal
from fractions import Fraction

import pytest

from apps.engine.planner import Inputs
from apps.sheets.dataset import BadInput, File
from apps.sheets.export.writing import workbook
from apps.sheets.reading import read
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.inputs.tables import SCHEMA
from apps.teaching.solver.planner import PLANNER
from tests.teaching.solver.builders import solved

BASE = {
    "professors": "id,name,expected_credits\nann,Ann,12\nbob,Bob,3\n",
    "courses": "id,name,first_attempt\nML,Learning,60\nDB,Databases,20\n",
    "workload": "course,type,hours_per_week,seat_limit\nML,lab,1.5,30\nDB,lab,1.5,30\n",
}


def imported(**tables):
    files = [File(f"{name}.csv", text.encode()) for name, text in (BASE | tables).items()]
    return read(SCHEMA, files)


def exported_and_imported(dataset):
    return read(
        SCHEMA, [File("year.xlsx", workbook([(table, dataset[table.name]) for table in SCHEMA.tables]))]
    )


def problem_of(dataset):
    return PLANNER.build(Inputs(dataset, TeachingSettings()))


def test_duties_lower_the_credits_once_also_after_export_and_import():
    dataset = imported(duties="professor,description,credits\nann,Dean,3\nann,Theses,2\n")
    assert problem_of(dataset).professors["ann"].expected == 7
    assert problem_of(exported_and_imported(dataset)).professors["ann"].expected == 7


def test_fractions_of_credits_stay_exact_through_import_solve_and_export():
    dataset = imported(
        professors="id;expected_credits\nann;2,25\n",
        workload="course;type;sections;credits\nML;lab;1;0.25\nML;lecture;1;0.5\nDB;lab;1;1,5\n",
    )
    again = exported_and_imported(dataset)
    assert [row["credits"] for row in again["workload"]] == [Decimal("0.25"), Decimal("0.5"), Decimal("1.5")]
    result = solved(Inputs(again, TeachingSettings(below=Decimal(0), above=Decimal(0))))
    [schedule] = PLANNER.arrange(problem_of(again), result.best.rows).schedules.values()
    assert schedule.credits == Fraction(9, 4)


def test_ratings_may_come_as_a_grid():
    rows = imported(preferences="Professor,ML,Databases\nAnn,8,\nbob,-3,5\n")["preferences"]
    assert {(row["professor"], row["source"], row["course"], row["rate"]) for row in rows} == {
        ("ann", "professor", "ML", 8),
        ("bob", "professor", "ML", -3),
        ("bob", "professor", "DB", 5),
    }


def test_a_grid_can_hold_the_departments_ratings():
    [row] = imported(preferences="professor,source,ML,DB\nann,department,4,\n")["preferences"]
    assert (row["source"], row["course"], row["rate"]) == ("department", "ML", 4)


def test_bad_ratings_references_and_workloads_are_reported_together():
    with pytest.raises(BadInput) as error:
        imported(
            workload="course,type,hours_per_week\nML,lab,2\n",
            preferences="professor,course,rate\nann,ML,11\nzoe,ML,3\n",
        )
    places = {(fault.source, fault.row, fault.column) for fault in error.value.faults}
    assert places == {
        ("workload.csv", 2, "seat_limit"),
        ("preferences.csv", 2, "rate"),
        ("preferences.csv", 3, "professor"),
    }


def test_somebody_who_has_left_since_last_year_is_passed_over_with_a_warning():
    dataset = imported(last_year="professor,course,type,sections\nann,ML,lab,2\nzoe,DB,lab,1\n")
    assert [row["professor"] for row in dataset["last_year"]] == ["ann"]
    assert any("zoe" in str(warning) for warning in dataset.warnings)


def test_a_course_without_a_forecast_takes_one_from_its_history_and_says_so():
    problem = problem_of(
        imported(courses="id\nML\nDB\n", history="course,academic_year,first_attempt\nML,2025,70\n")
    )
    assert problem.parts["ML", "lab"].sections == 3
    assert [str(each.message) for each in PLANNER.warnings(problem)] == [
        "ML has no forecast, so 70 students are assumed, as in earlier years.",
        "DB has no students or no sections, so nobody needs to teach it.",
    ]


def test_a_rating_of_a_word_that_no_course_has_is_pointed_out():
    problem = problem_of(imported(preferences="professor,type,rate\nann,excursion,5\n"))
    [warning] = PLANNER.warnings(problem)
    assert "excursion" in str(warning.message)


def test_an_absurd_number_of_sections_is_refused_at_its_row():
    with pytest.raises(BadInput) as error:
        problem_of(imported(courses="id,first_attempt\nML,900000\nDB,1\n"))
    assert [(fault.source, fault.row) for fault in error.value.faults] == [("workload.csv", 2)]


@pytest.mark.parametrize("size", [1, 7, 30])
def test_a_sample_survives_export_and_last_years_distribution_still_fits_it(size):
    dataset = PLANNER.sample(size, seed=size)
    assert len(dataset["professors"]) == size
    assert exported_and_imported(dataset).tables == dataset.tables
    last_year = frozenset(tuple(row.values()) for row in dataset["last_year"])
    assert PLANNER.evaluate(problem_of(dataset), last_year).valid
