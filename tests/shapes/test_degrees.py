from collections import defaultdict

import pytest

from tests.shapes.lists import answered, cells, load, question, refusal, warnings

COURSES = (
    "code;name;credits;prerequisites\nART 101;Line;3;\nART 102;Light and Shade;3;\nART 110;Sink or Swim;3;\n"
    'MUS 101;Song;3;\nART 300;Studio;3;"{}"'
)


def needs_in(dataset):
    groups = defaultdict(list)
    for row in dataset["one_of"]:
        groups[row["group"]].append(row["prerequisite"])
    plain = [[each] for each in dataset["courses"][-1]["prerequisites"]]
    return " & ".join(
        sorted("|".join(sorted(group)).replace("ART ", "") for group in (*plain, *groups.values()))
    )


@pytest.mark.parametrize(
    ("sentence", "needs"),
    [
        ("ART 101, ART 102, or ART 110", "101|102|110"),
        ("ART 101, ART 102 and MUS 101", "101 & 102 & MUS 101"),
        ("ART 101, 102, and 110", "101 & 102 & 110"),
        ("(ART 101 or 102) and (ART110 or MUS-101)", "101|102 & 110|MUS 101"),
        ("ART 101 or (ART 102 and MUS 101)", "101|102 & 101|MUS 101"),
        ("MUS 101; ART 101 or 102", "101|102 & MUS 101"),
        ("ART 101 or 102, MUS 101", "101|102 & MUS 101"),
        ("MUS 101 and one of ART 101, 102 or 110", "101|102|110 & MUS 101"),
        ("Either ART 101 or ART 102.", "101|102"),
        ("Prerequisite: ART 101 with a grade of C or better, and MUS 101", "101 & MUS 101"),
        ("ART 101 (C- or higher) or ART 102 or equivalent", "101|102"),
        ("ART 101 or permission of the instructor", "101"),
        ("ART 101/102", "101|102"),
        ("ART 101 MUS 101", "101 & MUS 101"),
        ("ART 101 y (ART 102 o ART 110)", "101 & 102|110"),
        ("102", "102"),
        ("None", ""),
    ],
)
def test_requisites_may_be_a_sentence(sentence, needs):
    dataset = load("curriculum", {"courses": COURSES.format(sentence)})
    ids = {row["name"]: row["id"] for row in dataset["courses"]}
    assert needs_in(dataset) == needs
    assert ids["Studio"] == "ART 300"


def test_a_name_may_have_and_or_or_in_it():
    dataset = load("curriculum", {"courses": COURSES.format("Light and Shade and (Sink or Swim or Song)")})
    assert needs_in(dataset) == "102 & 110|MUS 101"


@pytest.mark.parametrize(
    ("sentence", "first", "second"),
    [
        ("MUS 101, ART 101 or 102", "101|102 & MUS 101", "101|102|MUS 101"),
        ("MUS 101 and ART 101 or 102", "101|102 & MUS 101", "101|102 & 102|MUS 101"),
    ],
)
def test_a_sentence_that_lacks_its_brackets_is_a_question(sentence, first, second):
    texts = {"courses": COURSES.format(sentence)}
    assert [needs_in(answered("curriculum", texts, option)) for option in "12"] == [first, second]


def test_brackets_that_do_not_match_are_a_fault():
    assert "row 6" in str(refusal("curriculum", {"courses": COURSES.format("(ART 101 or ART 102")}))


@pytest.mark.parametrize(("option", "needs"), [("done", "MUS 101"), ("ignored", "101 & MUS 101")])
def test_a_course_outside_the_degree_can_be_taken_as_done(option, needs):
    texts = {"courses": COURSES.format("MUS 101; PRE 001; ART 101 or PRE 002")}
    assert "There is no course “PRE 001”" in str(refusal("curriculum", texts))
    dataset = answered("curriculum", texts, option)
    assert needs_in(dataset) == needs
    assert "Taken as done before entry: PRE 001 and PRE 002." in warnings(dataset)


@pytest.mark.parametrize(
    "text",
    [
        "Dept,Number,Title,Credits,Prereqs\nART,101,Line,3,\nART,102,Form,3,ART 101",
        "Course,Credits,Prereqs\nART 101 - Line,3,\nART 102: Form,3,ART101",
        "Course,Credits,Prereqs\nLine (ART 101),3,\nForm (ART 102),3,Line",
        "Code,Name,Credits,Prerequisite 1,Prerequisite 2\nART 101,Line,3,,\nART 102,Form,3,,ART 101",
        "Code,Name,Credits,Depends on\nART 101,Line,3,\nART 102,Form,3,ART 101",
        "Codice,Insegnamento,CFU,Propedeuticità\nART 101,Line,3,nessuna\nART 102,Form,3,ART 101",
        "Código,Disciplina,Créditos,Pré-requisitos\nART 101,Line,3,\nART 102,Form,3,ART 101",
        "Vakcode,Naam,Studiepunten,Voorkennis\nART 101,Line,3,geen\nART 102,Form,3,ART 101",
    ],
)
def test_a_degree_is_the_same_however_its_columns_are_cut_and_worded(text):
    rows = load("curriculum", {"degree": text})["courses"]
    assert cells(rows, "id", "name", "prerequisites") == [
        ("ART 101", "Line", ()),
        ("ART 102", "Form", ("ART 101",)),
    ]


def test_other_courses_under_a_heading_that_does_not_tell_are_a_question():
    texts = {"courses": "Code,Credits,Linked\nA1,3,\nB1,3,A1"}
    assert cells(answered("curriculum", texts, "corequisites")["courses"], "corequisites") == [(), ("A1",)]


@pytest.mark.parametrize(
    ("header", "lines", "terms"),
    [
        ("Year,Semester", ["1,1", "1,2", "2,1"], [1, 2, 3]),
        ("Year,Semester", ["1,1", "1,2", "2,3"], [1, 2, 3]),
        ("Year,Semester", ["1,1", "2,2"], [1, 4]),
        ("Curso,Cuatrimestre", ["1º,2", "2º,1", ",2"], [2, 3, 4]),
        ("Año,Semestre", ["Primero,Segundo", "2º,1º"], [2, 3]),
        ("Year,Term", ["Freshman,Fall", "Sophomore,Spring"], [1, 4]),
        ("Year,Term", ["2028,Fall", "2029,Spring", "2029,Fall"], [1, 2, 3]),
        ("Term", ["Y1S2", "Year 2 Fall", "S5", "Fourth semester"], [2, 3, 5, 4]),
    ],
)
def test_a_term_may_be_a_year_and_a_semester(header, lines, terms):
    text = "\n".join([f"Code,Credits,{header}", *(f"K{n},3,{line}" for n, line in enumerate(lines))])
    assert cells(load("curriculum", {"courses": text})["courses"], "term") == terms


@pytest.mark.parametrize(
    ("texts", "offered", "per_year"),
    [
        (["Autumn only", "Fall/Spring", "Both"], [(1,), (1, 2), ()], None),
        (["WiSe", "Sommersemester"], [(1,), (2,)], None),
        (["Fall", "Winter and Spring"], [(1,), (2, 3)], "3"),
    ],
)
def test_terms_of_the_year_may_be_words(texts, offered, per_year):
    dataset = load(
        "curriculum",
        {"courses": "\n".join(["Code,Credits,Offered", *(f"K{n},3,{t}" for n, t in enumerate(texts))])},
    )
    assert (cells(dataset["courses"], "offered"), dataset.settings.get("terms_per_year")) == (
        offered,
        per_year,
    )


def test_whether_summer_is_a_term_is_a_question():
    texts = {"courses": "Code,Credits,Offered\nA,3,Fall\nB,3,Spring; Summer"}
    assert cells(answered("curriculum", texts, "no")["courses"], "offered") == [(1,), (2,)]
    assert answered("curriculum", texts, "yes").settings == {"terms_per_year": "3"}


def test_a_course_in_two_programmes_is_one_unless_its_rows_disagree():
    text = "Programme,Code,Credits\nPaint,A1,3\nPrint,A1,{}"
    assert cells(load("curriculum", {"courses": text.format(3)})["courses"], "curricula") == [
        ("Paint", "Print")
    ]
    assert "the same Code" in str(refusal("curriculum", {"courses": text.format(4)}))


def test_a_range_of_credits_is_a_question():
    texts = {"courses": "Code,Credits\nA,1 to 4"}
    assert "range" in question("curriculum", texts).text
    assert cells(answered("curriculum", texts, "highest")["courses"], "credits") == [4]


@pytest.mark.parametrize(
    "sentence",
    [
        "Prerequisite: ART 101. Corequisite: MUS 101. Recommended: ART 102.",
        "ART 101 and MUS 101 (may be taken concurrently), ART 102 (recommended)",
    ],
)
def test_one_cell_may_hold_requisites_of_several_sorts(sentence):
    *_others, studio = load("curriculum", {"courses": COURSES.format(sentence)})["courses"]
    assert (studio["prerequisites"], studio["corequisites"]) == (("ART 101",), ("MUS 101",))


def test_a_column_may_name_what_a_course_is_needed_for():
    texts = {"courses": "Code,Credits,Prerequisite for\nA1,3,B1; C1\nB1,3,\nC1,3,"}
    assert cells(answered("curriculum", texts, "unlocks")["courses"], "prerequisites") == [
        (),
        ("A1",),
        ("A1",),
    ]


def test_a_slip_is_not_taken_as_done_before_entry():
    texts = {"courses": COURSES.format("PRE 001; Two of ART 101; Songg")}
    assert question("curriculum", texts).text == "Are these courses outside the degree? “PRE 001”."


def test_both_readings_of_a_sentence_are_shown_with_their_brackets():
    options = question("curriculum", {"courses": COURSES.format("MUS 101 and ART 101 or ART 102")}).options
    assert [each.description for each in options] == [
        "MUS 101 and (ART 101 or ART 102)",
        "(MUS 101 and ART 101) or ART 102",
    ]
