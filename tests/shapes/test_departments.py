from decimal import Decimal

import pytest

from apps.engine.planner import Inputs
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.planner import PLANNER
from tests.shapes.lists import answered, cells, load, question, refusal
from tests.sheets.club import xlsx

STAFF = {"professors": "name,load\nUna Falk,3\nVic Gant,3"}
YEAR = STAFF | {
    "courses": "code,title\nG1,Geology\nH1,Hydrology",
    "workload": "course,type,credits,sections\nG1,lecture,3,1\nH1,lecture,3,1",
}


def ratings_in(dataset):
    return " ".join(
        sorted(f"{row['professor'][0]}{row['course'][0]}{row['rate']}" for row in dataset["preferences"])
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Name,Please rank - Geology,Please rank - Hydrology\nUna Falk,2,1", "UG8 UH10"),
        (
            'Name,"Rate (1 = best, 5 = worst) [G1]","Rate (1 = best, 5 = worst) [H1]"\nUna Falk,5,1',
            "UG2 UH10",
        ),
        (
            "Name,Interest (1 = not at all): Geology,Interest (1 = not at all): Hydrology\nUna Falk,1,2",
            "UG1 UH2",
        ),
        ("Professor,G1,H1\nUna Falk,1,5\nVic Gant,3,3", "UG1 UH5 VG3 VH3"),
        ("H1,G1,Professor\n5,3,Una Falk", "UG3 UH5"),
        ("Professor,G1,H1\nUna Falk,2nd,1st", "UG8 UH10"),
        ("Professor,G1,H1\nUna Falk,Rather not,5 - very keen\nVic Gant,n/a,If needed", "UG-4 UH5 VH1"),
        ("Name,1st choice,2nd choice,3rd choice\nUna Falk,H1,Geology,H1", "UG8 UH10"),
        ("Name,Rank the courses\nUna Falk,Hydrology;Geology;", "UG8 UH10"),
        ("professor,course,rank\nUna Falk,G1,3", "UG6"),
        ("professor,course,rating\nUna Falk,G1,Preferred", "UG8"),
        (
            "Q1,Q2_1,Q2_2\nName,How keen? - Geology,How keen? - Hydrology\n"
            '"{""ImportId"":""QID1""}","{""ImportId"":""QID2_1""}","{""ImportId"":""QID2_2""}"\nUna Falk,4,4',
            "UG4 UH4",
        ),
        ("Timestamp,Name,Keen [G1],Keen [H1]\n2028-01-02,Una Falk,3,3\n2028-01-05,Una Falk,7,", "UG7"),
    ],
)
def test_ratings_are_taken_as_they_come(text, expected):
    assert ratings_in(load("teaching", YEAR | {"ratings": text})) == expected


@pytest.mark.parametrize(
    "text", ["Professor,G1,H1\nUna Falk,1,2\nVic Gant,2,1", "Course,Una Falk,Vic Gant\nG1,1,2\nH1,2,1"]
)
def test_a_grid_that_counts_from_one_and_says_no_more_is_a_question(text):
    assert ratings_in(answered("teaching", YEAR | {"ratings": text}, "ranks")) == "UG10 UH8 VG8 VH10"
    assert ratings_in(answered("teaching", YEAR | {"ratings": text}, "ratings")) == "UG1 UH2 VG2 VH1"


def test_unable_is_a_ban_and_an_unknown_word_a_question():
    texts = YEAR | {"ratings": "Professor,G1,H1\nUna Falk,Unable,Meh"}
    assert question("teaching", texts).text == "Which rating is “Meh”?"
    dataset = answered("teaching", texts, "-1")
    assert ratings_in(dataset) == "UH-1"
    assert cells(dataset["rules"], "rule", "professor", "course") == [("forbid", "Una Falk", "G1")]


def test_two_unknown_courses_in_a_grid_are_two_faults():
    professors = "name,load\n" + "".join(f"P {n},3\n" for n in range(60))
    grid = "Professor,G1,Botany,Zoology\n" + "".join(f"P {n},5,5,5\n" for n in range(60))
    assert len(refusal("teaching", YEAR | {"professors": professors, "ratings": grid}).faults) == 2


@pytest.mark.parametrize("name", ["courses", "sections", "timetable"])
def test_a_row_for_each_section_gives_the_courses_and_their_workload(name):
    text = (
        "Code,Title,Section,Type,Load,Enrolled\nG1,Geology,01,lecture,3,40\nG1,Geology,02,lecture,3,35\n"
        "G1,Geology,L1,lab,1,75\nH1,Hydrology,01,lecture,4,20"
    )
    dataset = load("teaching", STAFF | {name: text})
    assert cells(dataset["courses"], "id", "name", "enrolled") == [
        ("G1", "Geology", 75),
        ("H1", "Hydrology", 20),
    ]
    assert cells(dataset["workload"], "course", "type", "sections", "credits") == [
        ("G1", "lecture", 2, 3),
        ("G1", "lab", 1, 1),
        ("H1", "lecture", 1, 4),
    ]


def test_a_course_that_runs_in_both_semesters_is_planned_in_each():
    dataset = load(
        "teaching",
        STAFF | {"courses": "Course,Semester,Section,Credits\nGeology,Fall,A,3\nGeology,Spring,A,3"},
    )
    assert cells(dataset["courses"], "name", "semester") == [
        ("Geology (Fall)", "Fall"),
        ("Geology (Spring)", "Spring"),
    ]


def test_who_stands_beside_a_section_is_a_question():
    texts = STAFF | {"courses": "Code,Section,Load,Instructor\nG1,A,3,Una Falk\nG1,B,3,"}
    assert cells(answered("teaching", texts, "last_year")["last_year"], "professor", "sections") == [
        ("Una Falk", 1)
    ]
    assert cells(answered("teaching", texts, "require")["rules"], "rule", "course") == [("require", "G1")]


@pytest.mark.parametrize("two_thirds", ["0.666666667", "2/3", "⅔", "0.666667"])
def test_three_times_two_thirds_are_just_two_credits(two_thirds):
    texts = {
        "professors": "name,load,part_time\nUna Falk,2,yes",
        "courses": f"code,credits,sections\nG1,{two_thirds},3",
    }
    problem = PLANNER.build(Inputs(load("teaching", texts), TeachingSettings()))
    assert PLANNER.evaluate(problem, frozenset({("Una Falk", "G1", "lecture", Decimal(3))})).valid


def sheets(**tables):
    return {
        "year.xlsx": xlsx(
            **{name: [line.split(",") for line in text.split("\n")] for name, text in tables.items()}
        )
    }


def test_staff_are_the_professors_and_their_reductions_are_duties():
    book = sheets(
        Reductions="Name,Credits\nUna Falk,1",
        Staff=STAFF["professors"],
        Courses=YEAR["courses"],
        Workload=YEAR["workload"],
    )
    dataset = load("teaching", book)
    assert cells(dataset["professors"], "expected_credits") == [3, 3]
    assert cells(dataset["duties"], "professor", "credits") == [("Una Falk", 1)]


def test_a_list_that_is_a_part_of_one_that_was_not_read_is_not_taken_for_the_professors():
    book = sheets(
        Relief="Name,Load\nUna Falk,1",
        People="Name,Quota\nUna Falk,3\nVic Gant,3",
        Courses=YEAR["courses"],
        Workload=YEAR["workload"],
    )
    assert question("teaching", book).key == "sheet:Relief"
    answers = {"sheet:Relief": "duties", "sheet:People": "professors"}
    dataset = load(
        "teaching",
        book,
        answers,
        mapping={"professors": {"Quota": "expected_credits"}, "duties": {"Load": "credits"}},
    )
    assert (len(dataset["professors"]), len(dataset["duties"])) == (2, 1)


def test_a_list_with_numbers_is_no_grid_unless_its_headings_are_courses():
    dataset = load("teaching", YEAR | {"offices": "Name,Floor,Room\nUna Falk,2,7"})
    assert not dataset["preferences"]


@pytest.mark.parametrize(
    "survey",
    [
        "ID,Start time,Completion time,Email,Name,Geology,Hydrology\n1,,2028-01-02,vic@example.org,Vic "
        "Gant,7,3",
        "Timestamp,Email Address,Keen? [Geology],Keen? [Hydrology]\n2028-01-02,VIC@example.org,7,3",
        "Timestamp,Your name,Keen? [Geology],Keen? [Hydrology]\n2028-01-02,Vic Gant,7,3",
        "RecipientEmail,Q1_1,Q1_2\nRecipient Email,Keen? - Geology,Keen? - Hydrology\nvic@example.org,7,3",
    ],
)
def test_a_form_says_who_answered_by_their_name_or_address_and_never_by_its_own_count(survey):
    staff = {"professors": "id,name,email,load\n1,Una Falk,una@example.org,3\n2,Vic Gant,vic@example.org,3"}
    assert ratings_in(load("teaching", YEAR | staff | {"responses": survey})) == "2G7 2H3"


@pytest.mark.parametrize(
    "table",
    [
        {"cannot teach": "Name,G1,H1\nUna Falk,x,"},
        {"survey": "Name,Which to avoid? [G1],Which to avoid? [H1]\nUna Falk,Yes,"},
    ],
)
def test_a_tick_under_a_question_about_refusals_is_not_taken_for_a_wish(table):
    assert cells(answered("teaching", YEAR | table, "ban")["rules"], "rule", "course") == [("forbid", "G1")]


def test_of_two_matrices_about_the_same_courses_one_holds_the_ratings():
    survey = {"survey": "Name,Keen [G1],Keen [H1],Times taught [G1],Times taught [H1]\nUna Falk,7,3,0,9"}
    assert ratings_in(answered("teaching", YEAR | survey, "Keen")) == "UG7 UH3"


def test_a_timetable_counts_each_section_once_and_tells_subjects_apart():
    text = "Subject,Number,Section,Day,Credits,Instructor\nGEO,101,1,Mon,3,TBA\n"
    text += "GEO,101,1,Wed,3,TBA\nHYD,101,1,Mon,3,"
    assert cells(load("teaching", STAFF | {"courses": text})["workload"], "course", "sections") == [
        ("GEO 101", 1),
        ("HYD 101", 1),
    ]


def test_a_release_beside_the_load_is_a_duty_and_a_percentage_is_no_number_of_credits():
    assert cells(
        load("teaching", YEAR | {"professors": "name,load,Release\nUna Falk,9,3"})["duties"], "credits"
    ) == [3]
    assert "is a percentage" in str(refusal("teaching", YEAR | {"duties": "Name,Reduction\nUna Falk,50%"}))
