import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.curriculum.models import Alternative, Course
from apps.rounds.selectors import inputs_of, settings_of
from tests.curriculum.degree import course
from tests.support import key_of, round_with, words_on

ANALYTICS = """Curriculum,Physics
System Type,quarter
Courses
Course ID,Course Name,Prefix,Number,Prerequisites,Corequisites,Strict-Corequisites,Credit Hours,Term
1,Algebra,MA,101,,,,4,1
2,Waves,PH,201,1,,,3,5
"""
CSPLIB = """p=3; a=1; b=9; c=1; d=4;
courses = {alg, wav}; credit = [4, 3]; prereq = {<wav, alg>};
"""
BACP = """n_courses = 2; n_periods = 4; load_per_period_lb = 0; load_per_period_ub = 7;
courses_per_period_lb = 0; courses_per_period_ub = 2; course_load = [4, 3];
constraint prerequisite(2, 1);
"""
GBACP = """n_periods = 2; n_courses = 2; n_curricula = 1; min_courses = 1; max_courses = 2;
n_precedences = 1; n_undesirables = 1; w1 = 1; w2 = 5; course_load = [4, 3];
courses_of = [{1, 2}]; precedes = [| 1, 2 |]; undesirable = [| 1, 1 |];
"""
HEADER = "id,name,credits,prerequisites\n"


@pytest.fixture
def empty(organisation):
    return round_with(organisation, "curriculum")


def upload(staff, round, name, text):
    """Goes as far as the pages let it, and gives the words of the preview."""
    file = SimpleUploadedFile(name, text.encode())
    preview = staff.post(reverse("upload", args=[round.pk]), {"uploads": [file]}).url
    words = words_on(staff.get(preview))
    round.refresh_from_db()
    staff.post(preview, {"revision": round.revision})
    round.refresh_from_db()
    return words


def edit(staff, round, code, **values):
    stored = course(round, code)
    address = reverse("edit_row", args=[round.pk, "courses", stored.pk])
    return words_on(staff.post(address, {"id": code, "name": stored.name, "credits": "3", **values}))


@pytest.mark.parametrize(
    ("name", "text", "carried"),
    [
        ("physics.csv", ANALYTICS, {"degree": "Physics", "terms": 5, "terms_per_year": 3}),
        ("small.dat", CSPLIB, {"terms": 3, "max_credits": 9, "max_courses": 4, "benchmark": "bacp"}),
        ("small.mzn", BACP, {"terms": 4, "max_credits": 7, "benchmark": "bacp"}),
        ("small.dzn", GBACP, {"terms": 2, "weight_avoided": 5, "benchmark": "gbacp"}),
    ],
)
def test_a_published_format_brings_its_courses_and_its_settings(staff, empty, name, text, carried):
    assert f"Number of terms: {carried['terms']}" in upload(staff, empty, name, text)

    first, second = inputs_of(empty).dataset["courses"]
    assert (first["credits"], second["credits"], second["prerequisites"]) == (4, 3, (first["id"],))
    assert {name: getattr(settings_of(empty), name) for name in carried} == carried


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("A,Algebra,3,W\nW,Waves,3,A\n", "Algebra (row 2) needs Waves and Waves (row 3) needs Algebra"),
        ("A,Algebra,3,\nW,Waves,3,Z\n", "courses.csv 3 prerequisites Waves: There is no course “Z”."),
        (
            "A,Algebra,3,\nW,Waves,3,A\nO,Optics,3,W\n",
            "needs 3 terms, and the degree has 2: Algebra (row 2), Waves (row 3) and Optics (row 4).",
        ),
        (
            "A,Algebra,3,W or O\nW,Waves,3,A\nO,Optics,3,A\n",
            "go round in a circle, whichever alternative is taken",
        ),
    ],
)
def test_impossible_requisites_in_a_file_are_named_and_change_nothing(staff, degree, rows, said):
    before = inputs_of(degree)

    words = upload(staff, degree, "courses.csv", HEADER + rows)

    assert said in words
    assert "Keep those rows" not in words
    assert inputs_of(degree) == before


def test_a_chain_is_measured_against_the_terms_that_its_file_gives(staff, degree):
    longer = ANALYTICS + "3,Optics,PH,301,2,,,3,6\n"

    upload(staff, degree, "physics.csv", longer)

    assert settings_of(degree).terms == 6
    assert course(degree, "3").prerequisites.get().code == "2"


def test_a_curriculum_without_terms_keeps_the_length_that_was_set(staff, degree):
    curriculum = "Curriculum,Physics\nCourses\nCourse ID,Course Name,Credit Hours\nA,Algebra,4\n"

    upload(staff, degree, "physics.csv", curriculum)

    assert (settings_of(degree).degree, settings_of(degree).terms) == ("Physics", 2)


def test_an_alternative_that_is_short_enough_saves_a_chain(staff, degree):
    upload(staff, degree, "courses.csv", HEADER + "A,Algebra,3,\nW,Waves,3,A\nO,Optics,3,W or A\n")

    assert Alternative.objects.count() == 2


@pytest.mark.parametrize(
    ("code", "needs", "said"),
    [
        ("A", "W", "Algebra needs Waves and Waves needs Algebra"),
        ("O", "W", "needs 3 terms, and the degree has 2: Algebra, Waves and Optics."),
        ("O", "Z", "Z is not one of the available choices"),
    ],
)
def test_impossible_requisites_in_a_form_are_named_and_change_nothing(staff, degree, code, needs, said):
    before = inputs_of(degree)

    chosen = needs if needs == "Z" else key_of(degree, "courses", needs)
    assert said in edit(staff, degree, code, prerequisites=[chosen])
    assert inputs_of(degree) == before


def test_the_degree_cannot_be_made_shorter_than_a_chain(staff, degree):
    form = settings_of(degree).texts() | {"terms": "1"}

    response = staff.post(reverse("settings", args=[degree.pk]), form)

    assert "needs 2 terms, and the degree has 1: Algebra and Waves." in words_on(response)
    degree.refresh_from_db()
    assert settings_of(degree).terms == 2


def test_the_checklist_leads_to_what_is_wrong_with_todays_plan(staff, degree):
    assert "See what is wrong with today’s plan" in words_on(staff.get(degree.get_absolute_url()))
    words = words_on(staff.get(reverse("check", args=[degree.pk])))
    assert "Term 1 has 9 credits, and the mean is 6." in words
    assert "broken rule Waves" in words

    Course.objects.update(term=None)
    assert "today’s plan" not in words_on(staff.get(degree.get_absolute_url()))
