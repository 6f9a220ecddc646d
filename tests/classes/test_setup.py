import re

import pytest
from django.urls import reverse

from apps.classes.solver.inputs.traits import Trait
from apps.classes.solver.planner import PLANNER
from apps.rounds.models import Run
from apps.rounds.selectors import inputs_of
from apps.rounds.services import copy_round
from tests.classes.school import CLASSES, PUPILS, Form, classes_in, import_list, page, submit, table
from tests.support import key_of, round_with, solved, uploads, words_on

TWO_GRADES = "name,grade,section,level\n" + "".join(
    f"Pupil {n},{grade},{section},{n % 2 + 1}\n"
    for n, (grade, section) in enumerate([("9", "VG")] * 5 + [("9", "VP")] * 3 + [("10", "VG")] * 2)
)


def problem_of(round):
    round.refresh_from_db()
    return PLANNER.build(inputs_of(round, ids="code"))


def test_a_dropped_list_leads_to_its_columns_with_counts_and_guesses(staff, organisation):
    round = round_with(organisation, "classes")
    text = "Name;Sex;Average;Street\nAna;F;4,5;Elm\nBen;m;5,5;Oak\nCleo;f;;Ash\nDan;F;5;Fir\n"
    shown = import_list(staff, round, text)
    form = Form(shown)
    assert "Sex F 3 m 1" in words_on(shown)
    assert "empty 1" in words_on(shown)
    assert (form["Sex: what it holds"], form["Average: what it holds"]) == (["category"], ["mark"])
    assert (form["Even out Sex"], form["Even out Street"]) == (["on"], [])


def test_each_grade_and_section_gets_real_classes_and_a_run_starts(staff, organisation):
    round = round_with(organisation, "classes", students=TWO_GRADES)
    changes = {"Grade 9, section VG: classes": 2, "Grade 10, section VG: seats in each class": 20}
    submit(staff, page(round, "setup"), changes | {"level: weight": "2,5"}, plan="")
    assert [(c["id"], c["grade"], c["section"], c["max_size"]) for c in table(round, "classes")] == [
        ("9 VG A", ("9",), "VG", 6),
        ("9 VG B", ("9",), "VG", 6),
        ("9 VP A", ("9",), "VP", 6),
        ("10 VG A", ("10",), "VG", 20),
    ]
    assert problem_of(round).goals.weights == {"level": 2.5}
    assert Run.objects.filter(round=round).count() == 1


def test_mixed_grades_share_their_classes(staff, organisation):
    round = round_with(organisation, "classes", students=TWO_GRADES)
    submit(staff, page(round, "setup") + "?mixed=yes", {"All pupils: classes": 2})
    [cohort] = problem_of(round).cohorts
    assert cohort.classes == ("A", "B")
    assert Trait("grade", "10") in [each.trait for each in cohort.balanced]


def test_a_column_called_grade_that_holds_marks_parts_nothing(staff, organisation):
    round = round_with(organisation, "classes", students="name,grade\nAna,4.5\nBen,5.5\nCleo,3.5\n")
    submit(staff, page(round, "setup"), {"All pupils: classes": 2})
    assert problem_of(round).goals.mean == ("grade",)


def test_too_few_seats_are_explained_and_the_choices_are_kept(staff, organisation):
    round = round_with(organisation, "classes", students=PUPILS)
    changes = {"All pupils: classes": 2, "All pupils: seats in each class": 2, "Even out level": []}
    shown = submit(staff, page(round, "setup"), changes, plan="")
    assert "2 seats are missing: class A and class B can take 4 of the 6" in words_on(shown)
    assert (Form(shown)["All pupils: classes"], Form(shown)["Even out level"]) == (["2"], [])
    assert not Run.objects.exists()
    remedy = re.search(r'name="remedy" value="(.*?)"', shown.content.decode())[1]
    staff.post(reverse("remedy", args=[round.pk]), {"remedy": remedy})
    assert [row["max_size"] for row in table(round, "classes")] == [3, 3]


def test_words_are_refused_as_marks_and_nothing_is_half_saved(staff, organisation):
    round = round_with(organisation, "classes", students=PUPILS)
    shown = submit(staff, page(round, "setup"), {"gender: what it holds": "mark", "All pupils: classes": 3})
    assert words_on(shown).count("is not a mark") == 1
    assert Form(shown)["All pupils: classes"] == ["3"]
    assert table(round, "classes") == []


def test_unticking_everything_evens_out_sizes_alone(staff, organisation):
    round = round_with(organisation, "classes", students="name,level\nAna,1\nBen,2\n")
    submit(staff, page(round, "setup"), {"Even out level": []})
    assert problem_of(round).goals.balance == ()


@pytest.mark.parametrize("heading", ["Level; maths", "Level, maths", "a=b", "A|B", "none"])
def test_any_heading_can_be_ticked_and_weighted(staff, organisation, heading):
    round = round_with(organisation, "classes", students=f'id,name,"{heading}"\n1,Ana,1\n2,Ben,2\n3,Cleo,1\n')
    submit(staff, page(round, "setup"), {f"{heading}: weight": 3})
    goals = problem_of(round).goals
    assert (goals.balance, goals.weights) == ((heading,), {heading: 3})


def test_a_further_class_follows_the_schools_numbering(staff, organisation):
    round = round_with(organisation, "classes", students=PUPILS, classes="id,max_size\n9VG1,5\n9VG2,4\n")
    submit(staff, page(round, "setup"), {"All pupils: classes": 3})
    assert [(c["id"], c["max_size"]) for c in table(round, "classes")] == [
        ("9VG1", 5),
        ("9VG2", 4),
        ("9VG3", 5),
    ]


def test_closing_a_class_that_a_plan_uses_must_be_confirmed(staff, organisation):
    round = round_with(organisation, "classes", students=PUPILS, classes=CLASSES)
    plan, fewer = solved(round), {"All pupils: classes": 1, "All pupils: seats in each class": 6}
    assert "hold 3 places in existing plans" in words_on(submit(staff, page(round, "setup"), fewer))
    assert len(classes_in(plan)) == 6
    submit(staff, page(round, "setup"), fewer, drop_places="on")
    assert set(classes_in(plan).values()) == {"A"}


def test_a_class_that_a_rule_needs_stays_open(staff, organisation):
    rules = "rule,student,other\nin,1,B\n"
    round = round_with(organisation, "classes", students=PUPILS, classes=CLASSES, rules=rules)
    shown = submit(staff, page(round, "setup"), {"All pupils: classes": 1})
    assert "Ana Rey only in class B" in words_on(shown)
    assert len(table(round, "classes")) == 2


def test_limits_groups_and_wishes_are_set_and_cleared_by_category(staff, organisation):
    caps = "column,value,max_per_class\nGENDER,f,3\n"
    round = round_with(organisation, "classes", students=PUPILS, classes=CLASSES, caps=caps)
    submit(staff, page(round, "setup"))
    changes = {"gender: F, most per class": 2, "level: 1, largest teaching group": 3}
    changes |= {"gender: M, never the only one": "on", "level: 2, in few classes": "on"}
    submit(staff, page(round, "categories"), changes)
    problem = problem_of(round)
    assert [(each.trait, each.most) for each in (*problem.caps, *problem.groups)] == [
        (Trait("gender", "F"), 2),
        (Trait("level", "1"), 3),
    ]
    assert (problem.goals.never_alone, problem.goals.gather) == (
        (Trait("gender", "M"),),
        (Trait("level", "2"),),
    )
    submit(staff, page(round, "categories"), {label: [] if "few" in label else "" for label in changes})
    problem = problem_of(round)
    assert problem.caps == problem.groups == problem.goals.gather == ()


def test_next_years_list_may_have_other_columns(staff, organisation, owner):
    earlier = round_with(organisation, "classes", students=PUPILS, classes=CLASSES)
    submit(staff, page(earlier, "setup"))
    earlier.refresh_from_db()
    round = copy_round(source=earlier, name="Next", time_zone="UTC", by=owner)
    assert "no column “level”" in words_on(
        import_list(staff, round, "name,gender,town\nEva,F,Bex\nFinn,M,Bex\n")
    )
    submit(staff, page(round, "setup"))
    assert problem_of(round).goals.balance == ("gender", "town")


def test_a_contradictory_rule_is_refused_with_its_chain(staff, organisation):
    rules = "rule,student,other\ntogether,1,2\ntogether,2,3\n"
    round = round_with(organisation, "classes", students=PUPILS, rules=rules)
    pair = {"student": key_of(round, "students", "1"), "other": key_of(round, "students", "3")}
    shown = staff.post(reverse("add_row", args=[round.pk, "rules"]), {"rule": "apart", **pair})
    chain = "Ana Rey with Ben Favre, Ben Favre with Cleo Monod and Ana Rey apart from Cleo Monod"
    assert chain in words_on(shown)
    assert len(table(round, "rules")) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "name,friends\nAna Rey,Ben Favr\nBen Favre,\n",
            "“Ben Favr” is not on the list. Did you mean “Ben Favre”?",
        ),
        ("name,friends\nAna Rey,Ben\nBen,\nBen,\n", "Which “Ben” is meant?"),
    ],
)
def test_a_friend_who_cannot_be_told_is_named_and_the_round_stays_as_it_was(
    staff, organisation, text, message
):
    round = round_with(organisation, "classes")
    shown = staff.post(reverse("upload", args=[round.pk]), uploads(export=text), follow=True)
    assert message in words_on(shown)
    assert table(round, "students") == []


def test_two_pupils_of_one_name_are_both_kept_and_pointed_out(staff, organisation):
    round = round_with(organisation, "classes")
    shown = import_list(staff, round, "name,level\nAna Rey,1\nAna Rey,2\nBen,1\n")
    assert "More than one pupil is called Ana Rey" in words_on(shown)
    assert len(table(round, "students")) == 3


def test_a_pupil_without_a_grade_is_pointed_out(staff, organisation):
    round = round_with(organisation, "classes", students="name,grade\nAna,9\nBen,10\nCleo,\n")
    assert "Cleo lacks a grade or a section" in words_on(staff.get(page(round, "setup")))
