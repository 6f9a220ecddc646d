import contextlib
import random

import pytest

from apps.curriculum.solver.planner import PLANNER
from apps.sheets.dataset import BadInput
from apps.sheets.naming import names_in
from tests.curriculum.solver.builders import best_terms, degree, evaluate, inputs_of, read_file, solve

DAT = """% two terms
p=2; a=1; b=9; /* closed
   over two lines */ c=1;
d=3; /* left open
courses = { art, bio chem }; // a comma is missing
credit = [2, 3, 4];
prereq = { <bio, art> <bio,art>, };
"""
MZN = """include "curriculum.mzn.model";
n_courses = 3; n_periods = 2;
load_per_period_lb = 1; load_per_period_ub = 9; courses_per_period_lb = 1; courses_per_period_ub = 3;
course_load = [2, 3, 4, ];
constraint prerequisite(2, 1);
"""
DZN = """n_periods = 4; n_courses = 4; n_curricula = 3; min_courses = 0; max_courses = 2;
n_precedences = 1; n_undesirables = 2; w1 = 2; w2 = 5;
course_load = [6, 3, 1, 9];
courses_of = [{1, 2}, 1..2, {3}];
precedes = array2d(precedences, 1..2, [3, 1]);
undesirable = array2d(undesirables, 1..2, [1, 2, 1, 4]);
"""
ANALYTICS = """Curriculum,Biology,,,,,,
System Type,Quarter,,,,,,
Courses,,,,,,,
Course_ID,Course Name,Prefix,Number,Prerequisites,Corequisites,Credit Hours,Term
7,Cells,BI,101,,,4.5,1

4000000000,Cells,BI,101L,,7,0,1,
Additional Courses,,,,,,,
Course ID,Course Name,Prerequisites,Credit Hours,Term
9,"Genes, again",;7;4000000000;,3,3
Course Learning Outcomes,,,
Course ID,Learning Outcome ID,Learning Outcome,Description
7,1,Sees cells,With a lens
"""
FILES = {"a.dat": DAT, "a.mzn": MZN, "a.dzn": DZN, "a.csv": ANALYTICS}


@pytest.mark.parametrize(("name", "first", "second"), [("a.dat", "art", "bio"), ("a.mzn", "1", "2")])
def test_a_bacp_file_brings_its_limits_and_minimises_the_heaviest_term(name, first, second):
    inputs = inputs_of(read_file(name, FILES[name]))
    result = solve(inputs)
    term = dict(result.best.rows)
    assert (result.status, result.primary.value, term[first], term[second]) == ("optimal", 6, 1, 2)
    assert (inputs.settings.max_credits, inputs.settings.min_courses, inputs.settings.max_courses) == (
        9,
        1,
        3,
    )


def test_a_gbacp_file_counts_identical_curricula_each_and_weighs_its_terms():
    inputs = inputs_of(read_file("a.dzn", DZN))
    # Loads 3, 0, 0, 6 against [2, 3] cost 4 + 4 + 9, twice. Course 4 is in no curriculum.
    assert evaluate(inputs, **{"1": 4, "2": 1, "3": 1, "4": 1}).levels == {"cost": 2 * (17 + 17) + 5}
    assert list(evaluate(inputs, **{"1": 1, "2": 2, "3": 2, "4": 1}).broken) == ["prerequisites"]
    assert solve(inputs).primary.value == 2 * (17 + 17)


def test_undesired_terms_that_do_not_repeat_each_year_stay_as_they_are():
    inputs = inputs_of(read_file("a.dzn", DZN.replace("[1, 2, 1, 4]", "[1, 1, 1, 2]")))
    assert [evaluate(inputs, **{"1": term}).terms["avoided"] for term in (1, 2, 3, 4)] == [1, 1, 0, 0]


def test_a_degree_plan_is_read_with_its_additional_courses_and_without_its_outcomes():
    dataset = read_file("plan.csv", ANALYTICS)
    assert [(row["id"], row["credits"], row["term"]) for row in dataset["courses"]] == [
        ("7", 4.5, 1),
        ("4000000000", 0, 1),
        ("9", 3, 3),
    ]
    assert dataset["courses"][2]["prerequisites"] == ("7", "4000000000")
    assert dataset.settings == {
        "degree": "Biology",
        "terms": "3",
        "terms_per_year": "3",
        "quarter_system": "yes",
        "benchmark": "none",
    }


@pytest.mark.parametrize(
    ("name", "old", "new", "row", "message"),
    [
        ("a.dat", "<bio,art>", "<bio,geo>", 7, "bio needs geo, but there is no course “geo”"),
        ("a.dat", "<bio,art>", "<bio>", 7, "written as"),
        ("a.dat", "3, 4]", "3]", 6, "should have 3 entries, but has 2"),
        ("a.dat", "p=2;", "p=2", 2, "semicolon is missing"),
        ("a.dat", "p=2;", "p=0;", 2, "0"),
        ("a.dat", "chem", "art", 5, "art"),
        ("a.mzn", "(2, 1)", "(2, 4)", 5, "“4” is not a whole number from 1 to 3"),
        ("a.mzn", "(2, 1)", "(2, 1) \\/ true", 5, "can be read"),
        ("a.mzn", "n_periods = 2;", "", None, "no value for “n_periods”"),
        ("a.dzn", "{3}", "{3", 4, "never closed"),
        ("a.dzn", "[3, 1]", "[3, 1, 2]", 5, "should have 2 entries"),
        ("a.csv", ",7,0,1,", ",8,0,1,", 7, "no course “8”"),
        ("a.csv", ",7,0,1,", ",7,,0,1", 7, "under no heading"),
        ("a.csv", "Quarter", "lunar", 2, "“semester” or “quarter”"),
    ],
)
def test_a_fault_is_reported_with_its_line(name, old, new, row, message):
    with pytest.raises(BadInput) as refusal:
        read_file(name, FILES[name].replace(old, new))
    [fault] = refusal.value.faults
    assert (fault.source, fault.row) == (name, row)
    assert message in str(fault.message)


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(name):
    chance, read = random.Random(name), 0
    pieces = [*'{}[]<>(),;=|"%\n\0', "/*", "..", "-1", "9" * 30, "²", "1.5", "", "", "", " or "]
    for _attempt in range(150):
        text = FILES[name]
        for _cut in range(chance.randint(1, 3)):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(pieces) + text[at + chance.choice((0, 1, 1, 8)) :]
        with contextlib.suppress(BadInput):
            read += bool(PLANNER.build(inputs_of(read_file(name, text))).courses)
    assert 0 < read < 150


def written(inputs, term):
    download = PLANNER.downloads[0]
    return download.write(inputs, frozenset(term.items()), names_in(PLANNER.schema, inputs.dataset))


def test_a_written_degree_plan_reads_back_with_the_new_terms():
    dataset, term = read_file("plan.csv", ANALYTICS), {"7": 1, "4000000000": 2, "9": 3}
    again = read_file("degree-plan.csv", written(inputs_of(dataset), term))
    assert again["courses"] == [row | {"term": term[row["id"]]} for row in dataset["courses"]]
    assert again.settings == dataset.settings


def test_a_degree_plan_gets_numeric_ids_and_the_alternative_that_the_plan_uses():
    inputs = degree("id,name,credits,prerequisites / A,=1+1,1, / B,Bio,1, / C,Chem,1,A or B")
    content = written(inputs, {"A": 3, "B": 1, "C": 2})
    rows = {row["catalogue_number"]: row for row in read_file("degree-plan.csv", content)["courses"]}
    assert rows["C"]["prerequisites"] == (rows["B"]["id"],) == ("2",)
    assert rows["A"]["name"] == "=1+1"
    assert b"'=1+1" in content


def test_alternatives_may_be_given_by_name_and_a_name_with_or_in_it_stays_whole():
    inputs = degree(
        'name,credits,prérequis / Sink or swim,1, / Art,1, / Bio,1, / Chem,1,"Sink or swim, (Art ou Bio)"'
    )
    swim, art, bio, chem = (row["id"] for row in inputs.dataset["courses"])
    assert inputs.dataset["courses"][3]["prerequisites"] == (swim,)
    assert [(row["course"], row["prerequisite"]) for row in inputs.dataset["one_of"]] == [
        (chem, art),
        (chem, bio),
    ]
    assert best_terms(inputs)[chem] > 1


def test_an_unknown_alternative_is_reported_where_it_was_typed():
    with pytest.raises(BadInput) as refusal:
        degree("id,credits,Prerequisites / A,1, / B,1,A or Z")
    [fault] = refusal.value.faults
    assert (fault.source, fault.row, fault.column, fault.value) == ("courses.csv", 3, "Prerequisites", "Z")


def test_lecturers_named_in_the_courses_need_no_table_of_their_own():
    problem = PLANNER.build(degree("id,credits,lecturer / A,1,Ada / B,1,Ada / C,1,Bo"))
    assert [lecturer.courses for lecturer in problem.lecturers] == [("A", "B"), ("C",)]


def test_a_title_above_the_headings_of_a_degree_plan_is_passed_over():
    titled = ANALYTICS.replace("Course_ID", "As agreed in May\nCourse_ID")
    assert read_file("plan.csv", titled)["courses"] == read_file("plan.csv", ANALYTICS)["courses"]
