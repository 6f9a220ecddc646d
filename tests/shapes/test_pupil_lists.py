import pytest

from apps.classes.solver.inputs.choices import Choices
from apps.classes.solver.inputs.settings import ClassesSettings
from apps.classes.solver.planner import PLANNER
from apps.engine.planner import Inputs
from tests.shapes.lists import answered, cells, load, question, refusal, warnings
from tests.sheets.club import xlsx

NAMES = ["Nia Roos", "Ole Sand", "Pia Tamm", "Rui Ulm"]


def with_column(heading, *texts):
    rows = (f"{n},{name},{text}" for n, (name, text) in enumerate(zip(NAMES, texts, strict=True), 1))
    return {"pupils": "\n".join([f"id,name,{heading}", *rows])}


@pytest.mark.parametrize(
    "heading", ["Best friend", "Would like to be with", "Wunschpartner", "Copain souhaité 1"]
)
@pytest.mark.parametrize("friend", ["Pia Tamm", "3", "TAMM Pia"])
def test_friends_are_known_by_their_values(heading, friend):
    dataset = load("classes", with_column(heading, friend, "", "", "n/a"))
    assert cells(dataset["students"], "friends", "extras") == [(("3",), {}), *[((), {})] * 3]


@pytest.mark.parametrize(
    ("heading", "rule"),
    [
        ("Do not place with", "apart"),
        ("Separate from", "apart"),
        ("À séparer de", "apart"),
        ("Must be with", "together"),
    ],
)
def test_a_column_of_pupils_to_part_or_to_join_gives_rules(heading, rule):
    dataset = load("classes", with_column(heading, "Pia Tamm; Rui Ulm", "", "", ""))
    assert cells(dataset["rules"], "rule", "student", "other") == [(rule, "1", "3"), (rule, "1", "4")]


@pytest.mark.parametrize("texts", [["Ole Sand", "", "", ""], ["2", "1", "4", "3"]])
def test_other_pupils_under_a_heading_that_does_not_tell_are_a_question(texts):
    assert cells(answered("classes", with_column("See", *texts), "apart")["rules"], "other")[0] == "2"


@pytest.mark.parametrize(
    ("heading", "texts"),
    [
        ("level", "1212"),
        ("stream", "2121"),
        ("score", "2143"),
        ("level", ["3", "3", "1", "later"]),
        ("Maths", "3441"),
    ],
)
def test_a_few_recurring_values_and_marks_are_no_relation_though_they_equal_ids(heading, texts):
    assert cells(load("classes", with_column(heading, *texts))["students"], "extras")[0] == {
        heading: texts[0]
    }


def test_a_friend_who_is_not_on_the_list_is_a_warning_but_a_near_miss_is_a_question():
    dataset = load("classes", with_column("Friends", "Yara Zell / Ole Sand", "", "", ""))
    assert cells(dataset["students"], "friends")[0] == ("2",)
    assert "“Yara Zell” is not on the list" in warnings(dataset)
    assert cells(
        answered("classes", with_column("Friends", "Ole S.", "", "", ""), "2")["students"], "friends"
    )[0] == ("2",)


def test_friends_who_are_all_unknown_are_faults():
    assert len(refusal("classes", with_column("Friends", "501", "502", "503", "504")).faults) == 4


@pytest.mark.parametrize("heading", ["NumÉlève", "Matrikelnummer", "Admission No.", "StudentNum", "N° élève"])
def test_the_schools_own_numbers_are_the_ids(heading):
    dataset = load("classes", {"pupils": f"{heading},Name\n0,Nia Roos\n7,Ole Sand"})
    assert cells(dataset["students"], "id") == ["0", "7"]


@pytest.mark.parametrize("heading", ["Phone number", "Post code", "Number of siblings"])
def test_other_numbers_are_not(heading):
    assert (
        cells(load("classes", {"pupils": f"{heading},Name\n0,Nia Roos\n7,Ole Sand"})["students"], "id")
        == NAMES[:2]
    )


@pytest.mark.parametrize(
    "name", ["Jan van der Berg", "Maria de los Santos Cruz", "Omar al-Din Haddad", "ÉLODIE DE LA TOUR"]
)
def test_a_pupil_below_a_blank_row_is_a_pupil(name):
    assert cells(load("classes", {"pupils": f"name,sex\nNia Roos,F\n,\n{name},"})["students"], "name") == [
        "Nia Roos",
        name,
    ]


def test_a_note_below_the_list_is_left_out_and_what_could_be_either_is_asked():
    assert (
        len(load("classes", {"pupils": "name,sex\nNia Roos,F\n,\nChecked by the office,"})["students"]) == 1
    )
    assert (
        len(answered("classes", {"pupils": "name,sex\nNia Roos,F\n,\njan van berg,"}, "keep")["students"])
        == 2
    )


@pytest.mark.parametrize(
    ("header", "further"),
    [
        ("Name,Sex,Marks,\n,,Maths,Art", ["Sex", "Marks Maths", "Marks Art"]),
        ("Name,Sex,Marks,\nName,Sex,Maths,Art", ["Sex", "Marks Maths", "Marks Art"]),
        ("Details,,Values,\nName,Sex,Maths,Art", ["Sex", "Maths", "Art"]),
    ],
)
def test_a_header_may_take_two_rows(header, further):
    rows = load("classes", {"pupils": f"{header}\nNia Roos,F,4,5\nOle Sand,M,5,6"})["students"]
    assert (cells(rows, "name"), list(rows[0]["extras"])) == (NAMES[:2], further)


def test_first_and_last_name_may_stand_below_one_heading():
    rows = load("classes", {"pupils": "Pupil,,Sex\nFirst name,Last name,\nNia,Roos,F\nOle,Sand,M"})[
        "students"
    ]
    assert cells(rows, "name") == NAMES[:2]


def test_na_is_a_missing_value_in_any_column():
    dataset = load("classes", {"pupils": "name,grade,sex\nA,5,F\nB,NA,F\nC,5,n/a\nD,5,N/A"})
    assert cells(dataset["students"], "grade") == ["5", "", "5", "5"]
    assert Choices(dataset, ClassesSettings()).pupils.values("sex") == ["F"]


@pytest.mark.parametrize(
    ("grades", "settings", "count"),
    [
        ("ABCA", {"classes": 2}, 2),
        ("ABCA", {"classes": 2, "balance": ("none",)}, 2),
        ("5556", {"max_size": 2}, 3),
    ],
)
def test_classes_follow_from_a_number_or_a_size_for_each_school_year(grades, settings, count):
    inputs = Inputs(load("classes", with_column("Grade", *grades)), ClassesSettings(**settings))
    assert len(PLANNER.complete(inputs).dataset["classes"]) == count


def test_hidden_rows_are_a_question_and_a_hidden_sheet_yields_to_one_that_is_shown():
    def filtered(sheet):
        sheet.set_row(2, options={"hidden": True})
        return [["name"], *([name] for name in NAMES)]

    def old(sheet):
        sheet.hide()
        return [["name"], ["Somebody Gone"]]

    book = {"list.xlsx": xlsx(Now=filtered, Pupils=old)}
    assert "“Ole Sand”" in question("classes", book).text
    assert cells(answered("classes", book, "keep")["students"], "name") == NAMES
    assert len(answered("classes", book, "leave-out")["students"]) == 3


def test_the_templates_examples_are_left_out_once_it_is_filled_in():
    students = [["id", "name"], ["1", "Nia Roos"], ["2", "Ole Sand"], ["3", "Pia Tamm"]]
    rules = [["rule", "student", "other", "classes"], ["apart", "1", "2"]]
    assert not load("classes", {"a.xlsx": xlsx(students=students, rules=rules)})["rules"]
    more = {"a.xlsx": xlsx(students=students, rules=[*rules, ["apart", "2", "3"]])}
    assert cells(answered("classes", more, "leave-out")["rules"], "student") == ["2"]


@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!", "#N/A", "#BEZUG!", "Err:504"])
def test_a_failed_formula_is_a_fault_in_a_column_of_text_too(error):
    [fault] = refusal("classes", with_column("level", "a", error, "a", "b")).faults
    assert (fault.row, fault.column, fault.value) == (3, "level", error)


@pytest.mark.parametrize("heading", ["Do not separate from", "Ne pas séparer de", "Nicht trennen von"])
def test_not_to_be_separated_is_to_be_together(heading):
    assert cells(load("classes", with_column(heading, "Ole Sand", "", "", ""))["rules"], "rule") == [
        "together"
    ]


def test_a_column_of_first_names_takes_one_answer():
    dataset = answered("classes", with_column("Best friend", "Ole/Pia", "Nia", "Rui U.", "none"), "yes")
    assert cells(dataset["students"], "friends") == [("2", "3"), ("1",), ("4",), ()]
    dataset = answered("classes", with_column("Avoid", "Pia T", "Somebody Else", "", ""), "3")
    assert cells(dataset["rules"], "rule", "student", "other") == [("apart", "1", "3")]


def test_titles_between_blocks_are_not_taken_for_pupils():
    texts = {"pupils": "name,sex\nNia Roos,F\n,\nLate arrivals,\nOle Sand,M\n,\nLeft the school,\nPia Tamm,F"}
    assert "“Late arrivals”" in question("classes", texts).text
    dataset = load("classes", texts, {"titles:pupils": "leave-out", "block:pupils.7": "leave-out"})
    assert cells(dataset["students"], "name") == NAMES[:2]


def test_a_column_that_gives_pupils_their_class_is_not_spread_evenly():
    texts = with_column("Must be in class", "B", "", "B", "")
    assert "seems to hold a rule" in str(refusal("classes", texts))
    assert not load("classes", texts, leave_out=["Must be in class"])["students"][0]["extras"]


def test_of_two_sheets_that_could_be_the_pupils_one_can_be_left_out():
    book = {
        "a.xlsx": xlsx(Now=[["name", "grade"], ["Nia Roos", 5]], Others=[["name", "grade"], ["Ole Sand", 5]])
    }
    assert cells(answered("classes", book, "none")["students"], "name") == NAMES[:1]
