import subprocess
import sys
from fractions import Fraction

import pytest

from apps.classes.solver.inputs.columns import Entry, read_column
from apps.classes.solver.planner import PLANNER
from apps.sheets.dataset import BadInput
from tests.classes.solver.builders import inputs, numbered, placed, school, seats, table

PUPILS = table(
    "id,name,Gender,phone,mark,teacher",
    [(n, f"Pupil {n}", "FM"[n % 2], f"tel {n}", f"4.{n}5", "Ms Rey") for n in range(1, 14)],
)


def test_spellings_of_one_value_count_as_one():
    entries = read_column(["F", "f", "F", "1", "1.0", "4,5", "4.50", ""])
    assert [entry.values for entry in entries] == [("F",)] * 3 + [("1",)] * 2 + [("4,5",)] * 2 + [()]


@pytest.mark.parametrize(
    ("text", "entry"),
    [
        ("arts | sport", Entry(("arts", "sport"))),
        ("arts, sport", Entry(("arts", "sport"))),
        ("Rome, Italy", Entry(("Rome, Italy",))),
        ("1 ou 2", Entry((), (("1", "2"),))),
        ("arts;music OR sport", Entry(("arts",), (("music", "sport"),))),
    ],
)
def test_a_cell_may_list_values_and_leave_choices_open(text, entry):
    assert read_column([text, "arts"])[0] == entry


@pytest.mark.parametrize(
    ("settings", "balanced"),
    [
        ({}, ["Gender"]),
        ({"mean": "mark"}, ["Gender"]),
        ({"balance": "gender, teacher"}, ["Gender", "teacher"]),
        ({"balance": "none"}, []),
    ],
)
def test_columns_with_few_values_are_balanced_unless_others_are_named(settings, balanced):
    assert PLANNER.facts(school(PUPILS, seats(9, 9), settings=settings), None)["balance"] == balanced


def test_marks_may_have_decimal_commas():
    problem = school("id;mark\n1;4,5\n2;5.5\n3;4\n4;6,0", seats(2, 2), settings={"mean": "mark"})
    means = PLANNER.evaluate(problem, placed(A="13", B="24")).terms["means"]
    assert means == pytest.approx(1.5 / 0.625**0.5)


def test_an_undecided_pupil_counts_in_neither_category():
    [cohort] = school(numbered("level", ["1", "2", "1 or 2"]), seats(3, 3)).cohorts
    assert [category.members for category in cohort.balanced] == [("1", "2", "3"), ("1",), ("2",)]
    assert cohort.floor == Fraction(3, 2)


def test_faults_in_settings_and_marks_come_together():
    settings = {"balance": "gendre", "mean": "mark", "weights": "gender=heavy"}
    with pytest.raises(BadInput) as error:
        school(numbered("gender,mark", ["F,4", "M,absent"]), settings=settings)
    assert [(fault.column, fault.row) for fault in error.value.faults] == [
        ("classes", None),
        ("mark", 3),
        ("balance", None),
        ("weights", None),
    ]
    assert "Did you mean “gender”?" in str(error.value)


def test_odd_wishes_are_warned_of():
    problem = school(
        numbered("friends,level,support", ["2,1,no", ",1 or 2,no"]),
        seats(2, 2),
        rules="rule,student,other\napart,1,2",
        caps="column,value,max_per_class\nsupport,yes,1",
    )
    assert [str(warning.message) for warning in PLANNER.warnings(problem)] == [
        "1 named 2 as a friend, but they must be apart.",
        "No pupil has “support: yes”, so what is asked for it has no effect.",
        "1 pupil is undecided in level, and counts for none of the choices.",
    ]


def test_two_pupils_of_one_name_are_both_kept_with_a_warning():
    problem = school("name\nAna Rey\nLéo Rey\nana rey", seats(3))
    [warning] = PLANNER.warnings(problem)
    assert (len(problem.pupils), "is on the list 2 times" in str(warning.message)) == (3, True)


def test_a_snapshot_keeps_only_the_columns_in_use():
    given = inputs(PUPILS, seats(9, 9), settings={"mean": "mark"})
    anonymous = PLANNER.anonymous(given)
    first = anonymous.dataset["students"][0]
    assert (first["name"], first["teacher"], first["extras"]) == ("", "", {"Gender": "M", "mark": "4.15"})
    assert PLANNER.build(anonymous) == PLANNER.build(given)
    assert given.dataset["students"][0]["extras"]["phone"] == "tel 1"


def test_the_own_list_comes_back_with_a_class_column():
    given = inputs("ID,Nom,Class,note\n007,Ana,8B,=1+1\n8,Léo,8C,", seats(1, 1))
    [download] = (each for each in PLANNER.downloads if each.filename.endswith(".csv"))
    written = download.write(given, frozenset({("007", "B")}), str).decode("utf-8-sig")
    assert written.splitlines() == ["ID,Nom,Class,note,new class", "007,Ana,8B,'=1+1,B", "8,Léo,8C,,"]


def test_a_usual_school_is_proved_without_loading_a_compiler_or_a_solver():
    program = """if True:
        import sys
        from tests.classes.solver.builders import numbered, run, school
        assert "numpy" not in sys.modules
        pupils = numbered("a,b,c", [f"{n % 2},{n % 3},{n % 7}" for n in range(100)])
        assert run(school(pupils, settings={"classes": "5"})).status == "optimal"
        assert not {"numba", "ortools"} & set(sys.modules)
    """
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
