from decimal import Decimal
from fractions import Fraction

import pytest

from apps.teaching.solver.inputs import derived
from apps.teaching.solver.inputs.settings import TeachingSettings

DEFAULTS = TeachingSettings()


@pytest.mark.parametrize(
    ("students", "seats", "overfill", "sections"),
    [
        (150, 100, None, 2),
        (150, 30, None, 5),
        (220, 30, None, 8),
        (220, 100, 10, 2),
        (221, 100, 10, 3),
        (0, 30, None, 0),
    ],
)
def test_sections_are_as_many_as_the_students_need(students, seats, overfill, sections):
    assert derived.sections({"seat_limit": seats, "overfill": overfill}, students) == sections


def test_given_sections_and_credits_replace_the_derived_ones():
    workload = {"seat_limit": 10, "sections": 0, "hours_per_week": 3, "credits": Decimal("0.25")}
    assert derived.sections(workload, 500) == 0
    assert derived.section_credits(workload, DEFAULTS) == Fraction(1, 4)


def test_repeaters_count_by_their_share_until_the_enrolment_is_known():
    course, settings = (
        {"first_attempt": 100, "repeaters": 25},
        TeachingSettings(repeater_share=Decimal("0.5")),
    )
    assert derived.students(course, settings) == Fraction(225, 2)
    assert derived.students(course | {"enrolled": 0}, settings) == 0


def test_credits_are_hours_over_the_share_of_the_semester():
    workload = {"hours_per_week": Decimal("1.5"), "weeks": 13}
    assert derived.section_credits(workload, DEFAULTS) == Fraction(39, 28)
    assert derived.section_credits(workload, TeachingSettings(semester_weeks=13)) == Fraction(3, 2)
    assert derived.section_credits({"hours_per_week": 2}, DEFAULTS) == 2


def test_an_empty_form_derives_nothing():
    assert derived.students({}, DEFAULTS) is None
    assert derived.sections({}, None) == derived.section_credits({}, DEFAULTS) == 0


def test_duties_never_make_the_expectation_negative():
    assert derived.Obligation(expected=2, duties=3).to_teach == 0


def test_a_rating_adds_the_rows_that_apply_with_the_departments_doubled():
    rows = [
        {"rate": 1, "semester": "1"},
        {"rate": -10, "semester": "2"},
        {"rate": 2, "campus": "North"},
        {"rate": 4, "course": "ML", "type": "lab"},
        {"rate": -10, "course": "ML", "type": "lecture"},
        {"rate": 8, "course": "ML", "source": "department"},
    ]
    ratings = [derived.Rating.of(row, DEFAULTS) for row in rows]
    assert derived.rating(ratings, course="ML", type="lab", semester="1", campus="North") == 1 + 2 + 4 + 16


def test_the_forecast_is_the_mean_of_those_who_attended_in_the_last_three_years():
    history = [
        {"academic_year": "2025/26", "first_attempt": 200, "repeaters": 20, "attendance": 50},
        {"academic_year": "2022/23", "first_attempt": 900, "repeaters": 90},
        {"academic_year": "2023/24", "first_attempt": 80, "repeaters": 10},
        {"academic_year": "2024/25", "first_attempt": 90, "repeaters": 12},
    ]
    assert derived.suggested_forecast(history) == {"first_attempt": 90, "repeaters": 11}
    assert derived.suggested_forecast([]) == {}
