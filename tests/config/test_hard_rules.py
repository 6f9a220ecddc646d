"""A hard rule holds, or the command stops and says why."""

import shlex

import pytest

from tests.samples import DEGREE, HOLIDAY, PUPILS, TEACHING, away, banned

SWAPPED = {"R,BOT,seminar,1", "T,GEO,seminar,1"}


def refusal(shell, line):
    done = shell(f"solve {line} --out out")
    assert done.exit_code == 2, done.output
    assert not (shell.folder / "out").exists()
    return done.output


@pytest.mark.parametrize("type", ["Seminars", "SEMINAR", "séminar"])
def test_a_ban_holds_however_its_type_is_spelt(shell, type):
    shell.write(**banned(type))
    assert shell.solve("teaching") == SWAPPED


@pytest.mark.parametrize("word", ["S1", "Semester 1", "1st semester", "1er semestre", "1. Semester", "first"])
def test_an_absence_holds_however_its_semester_is_spelt(shell, word):
    shell.write(**away(word))
    assert shell.solve("teaching") == SWAPPED


def test_an_absence_holds_across_the_names_of_a_season(shell):
    shell.write(**away("Fall") | {"courses": "id,name,semester\nGEO,Geology,Herbstsemester\nBOT,Botany,FS\n"})
    assert shell.solve("teaching") == SWAPPED


def test_an_absence_in_the_semester_that_is_not_planned_is_no_question(shell):
    shell.write(**away("2") | {"courses": "id,name,semester\nGEO,Geology,1\nBOT,Botany,1\n"})
    assert shell.solve("teaching") == {"R,GEO,seminar,1", "T,BOT,seminar,1"}


def test_a_rating_counts_however_its_type_is_spelt(shell):
    shell.write(**TEACHING | {"preferences": "professor,course,type,rate\nR,BOT,seminars,9\n"})
    assert shell.solve("teaching") == SWAPPED


UNCOUNTED = TEACHING | {"workload": "course,type,credits,sections,seat_limit\nGEO,lab,4,1,\nBOT,lab,4,,20\n"}
PERIODS = "begin,end,max_assigned\n2028-04-10 00:00,2028-04-11 00:00,1\n"


@pytest.mark.parametrize(
    ("kind", "tables", "said"),
    [
        ("teaching", banned("excursion"), "rules.csv, row 2, column type: The rule for Rita Sand"),
        ("teaching", away("autumn"), "professors.csv, row 2, column away: Rita Sand is away in “autumn”"),
        ("teaching", away("3"), "semesters are 1 and 2"),
        (
            "teaching",
            away("1") | {"courses": "id,name\nGEO,Geology\nBOT,Botany\n"},
            "no course has a semester",
        ),
        ("teaching", UNCOUNTED, "courses.csv, row 3, column first_attempt: How many students has Botany?"),
        ("holiday", HOLIDAY | {"periods": PERIODS.replace("2028", "2027")}, "periods.csv, row 2"),
        (
            "holiday",
            HOLIDAY | {"companions": "child1,child2,day\n1,2,2027-04-10\n"},
            "Uma Vale and Wim Yates",
        ),
        ("curriculum", {"courses": "id,name,credits,offered\nA,Anatomy,5,1|3\n"}, "a year has only 2"),
    ],
)
def test_what_a_plan_would_have_to_ignore_is_a_question(shell, kind, tables, said):
    shell.write(**tables)
    assert said in refusal(shell, f"{kind} in")
    assert shell(f"check {kind} in").exit_code == 2


def test_no_students_is_an_answer(shell):
    shell.write(**UNCOUNTED | {"courses": "id,name,first_attempt\nGEO,Geology,\nBOT,Botany,0\n"})
    assert "faults" not in shell.checked("teaching")


def test_a_daily_limit_on_a_day_without_activities_is_no_question(shell):
    shell.write(**HOLIDAY, periods=PERIODS + "2028-04-12 00:00,2028-04-13 00:00,1\n")
    assert shell.checked("holiday")["valid"]


def test_a_goal_that_a_benchmark_would_replace_is_a_question(shell):
    shell.write(**DEGREE)
    assert "--benchmark" in refusal(shell, "curriculum in --benchmark bacp --norm l2")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Trennungen", "Wer,Grund\nZwillinge,Eltern\n"),
        ("from_the_head", "First,Second,Why\nUma Vale,Wim Yates,they fight\n"),
        ("list_b", "a,b\n11,12\n13,14\n"),
        ("office", "Who,Not with teacher\nUma Vale,Ms Birk\n"),
        ("late_students", "id,name\n15,Bea Cole\n"),
    ],
)
def test_an_unread_table_that_may_hold_rules_is_a_question_until_it_is_left_out(shell, name, text):
    shell.write(**PUPILS, **{name: text})
    assert f"--leave-out {name}.csv" in refusal(shell, "classes in --classes 2")
    assert len(shell.solve("classes", f"--classes 2 --leave-out {name}.csv")) == 4


@pytest.mark.parametrize("text", ["No,Who,Stop,Age\n11,Uma Vale,Mill,12\n", "Item,Price\nChalk,12\n"])
def test_an_unread_table_of_other_matters_is_only_mentioned(shell, text):
    shell.write(**PUPILS, misc=text)
    assert "misc.csv" in shell.checked("classes", "--classes 2")["warnings"][0]


def test_a_misspelt_heading_of_a_limit_is_a_question(shell):
    shell.write(**HOLIDAY | {"activities": "id,name,max_children,min_aeg\nB,Bowling,1,14\nF,Farm,1,14\n"})
    assert "If it means “min_age”" in refusal(shell, "holiday in")
    assert shell.checked("holiday", "--leave-out min_aeg")["valid"]


def test_a_repair_finds_people_by_name_and_passes_over_those_who_left(shell):
    shell.write(**PUPILS)
    shell.write(earlier="student,class\nUma Vale,2\nYATES Wim,1\nXia Zorn,1\nAbel Birk,2\nGil Gone,1\n")
    assert shell.solve("classes", "--classes 2 --repair in/earlier.csv") == {"11,2", "12,1", "13,1", "14,2"}
    assert any("Gil Gone" in warning for warning in shell.summary["warnings"])


@pytest.mark.parametrize("flag", ["--repair", "--pin"])
def test_a_plan_that_matches_nobody_is_refused(shell, flag):
    shell.write(**PUPILS)
    shell.write(".", other="student,class\nP-1,1\nP-2,2\n")
    assert "“P-1”" in refusal(shell, f"classes in --classes 2 {flag} other.csv")


@pytest.mark.parametrize(
    ("flag", "rows"), [("--pin", "R,GEO,seminars,0"), ("--repair", "T,GEO,seminars,1\nR,BOT,seminars,1")]
)
def test_pins_and_earlier_plans_hold_however_their_types_are_spelt(shell, flag, rows):
    shell.write(**TEACHING)
    shell.write(".", given=f"professor,course,type,sections\n{rows}\n")
    assert shell.solve("teaching", f"{flag} given.csv") == SWAPPED


@pytest.mark.parametrize(("flag", "sections", "code"), [("--pin", 0, 3), ("--repair", 1, 2)])
def test_an_unknown_type_in_a_pin_or_an_earlier_plan_stops_the_run(shell, flag, sections, code):
    shell.write(**TEACHING)
    shell.write(".", given=f"professor,course,type,sections\nR,GEO,excursion,{sections}\n")
    done = shell(f"solve teaching in --out out {flag} given.csv")
    assert (done.exit_code, "in the workload" in done.output) == (code, True)


def test_an_earlier_plan_without_rows_is_refused(shell):
    shell.write(**PUPILS)
    shell.write(".", other="student,class\n")
    assert "no rows" in refusal(shell, "classes in --classes 2 --repair other.csv")


def test_a_run_into_the_input_folder_can_be_repeated(shell):
    shell.write(**PUPILS)
    for _time in range(2):
        done = shell("solve classes in --classes 2 --out in")
        assert done.exit_code == 0, done.output


def with_column(tables, name, heading, value):
    header, first, *rest = tables[name].splitlines()
    return tables | {name: "\n".join([f"{header},{heading}", f"{first},{value}", *rest, ""])}


@pytest.mark.parametrize(
    ("kind", "tables", "name", "heading", "value"),
    [
        ("classes --classes 2", PUPILS, "students", "separate from", "the twins"),
        ("classes --classes 2", PUPILS, "students", "Nicht mit", "Xias Bruder"),
        ("holiday", HOLIDAY, "activities", "minimum height (cm)", "120"),
        ("teaching", TEACHING, "professors", "cannot teach", "GEO"),
        ("teaching", TEACHING, "professors", "sabbatical", "2"),
        ("curriculum", DEGREE, "courses", "must come after", "the internship"),
    ],
)
def test_a_column_that_seems_to_hold_a_rule_is_a_question(shell, kind, tables, name, heading, value):
    shell.write(**with_column(tables, name, heading, value))
    assert f"--leave-out {shlex.quote(heading)}" in refusal(shell, f"{kind} in")


@pytest.mark.parametrize(
    ("kind", "flags", "tables", "name", "heading"),
    [
        ("classes", "--classes 2", PUPILS, "students", "Parents together"),
        ("holiday", "", HOLIDAY, "children", "May leave alone"),
        ("holiday", "", HOLIDAY, "activities", "Duration (min)"),
    ],
)
def test_a_column_of_facts_is_no_question(shell, kind, flags, tables, name, heading):
    shell.write(**with_column(tables, name, heading, "yes"))
    assert shell.checked(kind, flags)["valid"]
