import json
from importlib import import_module

import pytest
from django.apps import apps
from django_scopes import scopes_disabled

from apps.accounts.models import Mail, User
from apps.classes.kind import KIND
from apps.classes.models import Question
from apps.classes.setup.selectors import Aim, handle
from apps.classes.setup.services import choose_columns
from apps.classes.solver.inputs.tables import STUDENTS
from apps.classes.teachers.selectors import teachers_of
from apps.rounds.models import Answer, EnteredBy, Phase, Round
from apps.rounds.people.services import invite_participants
from apps.rounds.tables.saving import editing
from apps.rounds.tables.services import add_row, fill
from apps.sheets.dataset import Dataset
from tests.classes.school import CLASSES, PUPILS, Form, classes_in, key, page, pupil, submit, table
from tests.rounds.importing import upload
from tests.support import make_public, round_with, solved, words_on

RULES = "rule,student,other\ntogether,1,5\ntogether,5,2\ntogether,3,4\napart,2,4\n"


@pytest.fixture
def round(organisation, owner):
    round = round_with(organisation, "classes", students=PUPILS, classes=CLASSES, rules=RULES)
    choose_columns(round=round, aims={"gender": Aim("category"), "level": Aim("category")}, by=owner)
    invite_participants(round=round, audience=KIND.audience, note="", by=owner)
    return round


@pytest.fixture
def tess(round, signed_in):
    return signed_in(User.objects.get(email="tess@example.org"))


@pytest.fixture
def her_page(round):
    return page(round, "answer", subject(round, "Tess Roth"))


def subject(round, name):
    return next(each.key for each in teachers_of(round).values() if each.name == name)


def cell(round, id, column):
    return f"cell-{handle(key(round, id), column)}"


def apart(round):
    return {(row["student"], row["other"]) for row in table(round, "rules") if row["rule"] == "apart"}


def assert_discreet(round, response):
    text = response.content.decode()
    assert "Ana Rey" in text
    for secret in ("Xenia", "Yann", "Udo", "asthma", key(round, "5"), key(round, "6")):
        assert secret not in text


@pytest.mark.parametrize(
    ("columns", "cells", "expected"),
    [
        ("teacher", ["Zoé Rey", "ZOE  REY"], [("Zoé Rey", "", 2)]),
        ("teacher", ["zoe@example.org", "Zoe@example.org"], [("zoe@example.org", "zoe@example.org", 2)]),
        ("teacher", ["Rey | Roth", "Roth (r@example.org)"], [("Rey", "", 1), ("Roth", "r@example.org", 2)]),
        ("teacher,Teacher e-mail", ["Rey,rey@example.org", "Rey,"], [("Rey", "rey@example.org", 2)]),
        (
            "enseignant,Courriel de l'enseignant",
            ["Rey,a@example.org", "Rey,b@example.org"],
            [("Rey", "a@example.org", 1), ("Rey", "b@example.org", 1)],
        ),
        ("teacher,email", ["Rey,ana@example.org", "Rey,"], [("Rey", "", 2)]),
    ],
)
def test_teachers_and_their_addresses_are_known_from_the_list(organisation, columns, cells, expected):
    text = f"name,{columns}\nAna,{cells[0]}\nBen,{cells[1]}\n"
    found = teachers_of(round_with(organisation, "classes", students=text)).values()
    assert [(each.name, each.email, len(each.pupils)) for each in found] == expected


def test_a_typed_address_is_suggested_in_the_next_round(staff, round, organisation):
    submit(staff, page(round, "teachers"), {"Email of Udo Vogt": "udo@example.org"}, form="addresses")
    later = round_with(organisation, "classes", students=PUPILS)
    assert Form(staff.get(page(later, "teachers")))["Email of Udo Vogt"] == ["udo@example.org"]
    assert [each.email for each in teachers_of(later).values()] == ["tess@example.org", ""]


def test_correcting_an_address_shuts_the_old_one_out(staff, round, tess, her_page):
    submit(staff, page(round, "teachers"), {"Email of Tess Roth": "roth@example.org"}, form="addresses")
    assert tess.get(her_page).status_code == 404


def test_the_present_class_can_stand_for_the_teacher(staff, organisation):
    round = round_with(organisation, "classes", students="name,now\nAna,8A\nBen,8B\nCleo,8A\n")
    submit(staff, page(round, "teachers"), form="assign", column="now")
    assert {each.name: len(each.pupils) for each in teachers_of(round).values()} == {"8A": 2, "8B": 1}


def test_a_teacher_sees_only_their_own_pupils_and_the_columns_asked(round, tess, her_page):
    shown = tess.get(her_page)
    assert_discreet(round, shown)
    assert "also named 1 pupil of another teacher" in words_on(shown)
    theirs = page(round, "answer", subject(round, "Udo Vogt"))
    assert (tess.get(theirs).status_code, tess.post(theirs).status_code) == (404, 404)
    assert tess.get(page(round, "teachers")).status_code == 403


def test_a_teacher_gives_levels_friends_and_separations(round, tess, her_page):
    changes = {
        cell(round, "1", "level"): "1 or 2",
        f"friends-{key(round, '1')}": [key(round, "3"), "", ""],
        "apart": [key(round, "1"), key(round, "3")],
    }
    assert "Saved." in words_on(submit(tess, her_page, changes))
    assert pupil(round, "1")["extras"] == {"gender": "F", "level": "1 or 2", "secret": "asthma"}
    assert pupil(round, "1")["friends"] == ("3", "5")
    assert apart(round) == {("2", "4"), ("1", "3")}
    assert Answer.objects.filter(round=round).count() == 1
    submit(tess, her_page, {"apart": ["", ""]})
    assert apart(round) == {("2", "4")}


def test_a_refusal_shows_the_chain_among_own_pupils_and_saves_the_rest(round, tess, her_page):
    changes = {"apart": [key(round, "3"), key(round, "4")], cell(round, "3", "level"): "2"}
    shown = submit(tess, her_page, changes)
    assert "Cleo Monod with Dan Perret and Cleo Monod apart from Dan Perret" in words_on(shown)
    assert Form(shown).values["apart"] == ["Cleo Monod", "Dan Perret"]
    assert (apart(round), pupil(round, "3")["extras"]["level"]) == ({("2", "4")}, "2")


def test_a_refusal_does_not_name_another_teachers_pupil(round, tess, her_page):
    shown = submit(tess, her_page, {"apart": [key(round, "1"), key(round, "2")]})
    assert "tell the director" in words_on(shown).partition("put these two into one class")[2]
    assert_discreet(round, shown)
    assert apart(round) == {("2", "4")}


def test_posted_ids_reach_no_other_pupil_column_or_rule(round, tess, her_page):
    before = table(round, "students"), table(round, "rules")
    changes = {
        cell(round, "5", "level"): "2",
        cell(round, "1", "secret"): "none",
        cell(round, "2", "level"): "9",
        f"friends-{key(round, '2')}": key(round, "6"),
        f"friends-{key(round, '6')}": key(round, "2"),
    }
    shown = {name: [] for name in changes} | {"apart": [f"{key(round, '2')} {key(round, '4')}"]}
    response = tess.post(
        her_page, changes | {"apart": [key(round, "1"), key(round, "6")], "shown": json.dumps(shown)}
    )
    assert "not one of your pupils" in words_on(response)
    assert "Yann" not in words_on(response)
    assert (table(round, "students"), table(round, "rules")) == before


def test_a_page_left_open_undoes_nothing_that_changed_meanwhile(round, tess, her_page, owner):
    opened = Form(tess.get(her_page))
    corrected = STUDENTS.row(**pupil(round, "3") | {"extras": {"gender": "F", "level": "2"}})
    fill(round=round, dataset=Dataset({"students": [corrected]}))
    late = {"id": "7", "name": "Eva", "teacher": "Tess Roth", "extras": {"level": "2"}}
    add_row(round=round, table=STUDENTS, values=late, by=owner)
    tess.post(her_page, opened.filled({cell(round, "1", "level"): "2"}))
    assert [pupil(round, id)["extras"]["level"] for id in "137"] == ["2", "2", "2"]


def test_the_last_pupil_of_a_level_can_be_put_back_into_it(round, tess, her_page):
    submit(tess, her_page, {cell(round, "2", "level"): "1"})
    submit(tess, her_page, {cell(round, "2", "level"): "2"})
    assert pupil(round, "2")["extras"]["level"] == "2"


def test_teachers_fill_in_a_column_that_the_list_lacked(staff, round, tess, her_page):
    submit(staff, page(round, "teachers"), form="new", column="Options", choices="arts, sport", several="on")
    submit(tess, her_page, {cell(round, "1", "Options"): ["arts", "sport"]})
    assert pupil(round, "1")["extras"]["Options"] == "arts|sport"
    assert Form(staff.get(page(round, "setup")))["Even out Options"] == ["on"]
    assert "is taken" in words_on(submit(staff, page(round, "teachers"), form="new", column="Friends"))


def test_staff_choose_which_columns_teachers_see(staff, round, tess, her_page):
    submit(staff, page(round, "teachers"), {"Ask for gender": []}, form="questions")
    fields = Form(tess.get(her_page)).values
    assert (cell(round, "1", "level") in fields, cell(round, "1", "gender") in fields) == (True, False)


def school_with(organisation, owner, heading, cells):
    """Tess, Udo and Vera have two pupils each, in this order. The plan evens the column out."""
    teachers = [f"{name} <{name}@example.org>" for name in ("tess", "udo", "vera") for _each in range(2)]
    lines = [
        f"Pupil {n},{teacher},{cell}" for n, (teacher, cell) in enumerate(zip(teachers, cells, strict=True))
    ]
    students = "\n".join([f"name,teacher,{heading}", *lines])
    round = round_with(organisation, "classes", students=students, classes=CLASSES)
    choose_columns(round=round, aims={heading: Aim("category")}, by=owner)
    invite_participants(round=round, audience=KIND.audience, note="", by=owner)
    return round


@pytest.mark.parametrize("heading", ["Remarks", "Commentaires", "Bemerkungen"])
def test_remarks_are_asked_only_when_ticked_and_are_never_a_list(staff, organisation, owner, heading):
    round = school_with(organisation, owner, heading, ["Shy", "", "Bullied", "", "Bullied", ""])
    her_page = page(round, "answer", subject(round, "tess"))
    assert "Shy" not in staff.get(her_page).text
    submit(staff, page(round, "teachers"), {f"Ask for {heading}": ["on"]}, form="questions")
    shown = staff.get(her_page).text
    assert ("Shy" in shown, "Bullied" in shown) == (True, False)


def test_what_only_one_teachers_pupils_have_is_a_choice_once_staff_add_it(staff, organisation, owner):
    round = school_with(organisation, owner, "Option", ["", "", "Music", "Greek", "Music", "EN"])
    her_page, teachers = page(round, "answer", subject(round, "tess")), page(round, "teachers")
    assert [word in staff.get(her_page).text for word in ("Music", '"EN"', "Greek")] == [True, True, False]
    assert "may be a note on a pupil: Greek" in words_on(staff.get(teachers))
    submit(staff, teachers, {"Option: choices": ["Music, Greek"]}, form="questions")
    assert "Greek" in staff.get(her_page).text


def test_a_list_of_remarks_that_the_first_release_kept_as_choices_is_dropped(organisation, owner):
    round = school_with(organisation, owner, "Remarks", ["", "", "Parents divorcing", "", "", ""])
    Question.objects.create(round=round, column="Remarks", choices=["Parents divorcing"])
    Question.objects.create(round=round, column="Comments", choices=["quiet", "lively"])
    with scopes_disabled():
        import_module("apps.classes.migrations.0004_remarks_are_no_choices").drop_remarks(apps, None)
    assert dict(Question.objects.values_list("column", "choices")) == {
        "Remarks": [],
        "Comments": ["quiet", "lively"],
    }


def test_the_preview_says_which_further_columns_teachers_read(staff, round):
    words = words_on(staff.get(upload(staff, round, students=PUPILS)))
    assert "gender, level Staff and the pupil’s teacher Pupils secret Staff alone" in words


def test_a_mark_must_be_a_number(round, tess, her_page, owner):
    choose_columns(round=round, aims={"level": Aim("mark")}, by=owner)
    shown = submit(tess, her_page, {cell(round, "1", "level"): "good"})
    assert "“good” is not a mark" in words_on(shown)
    assert pupil(round, "1")["extras"]["level"] == "1"


def test_a_closed_round_takes_no_answer(round, tess, her_page):
    Round.objects.filter(pk=round.pk).update(phase=Phase.PLANNING)
    assert submit(tess, her_page, {cell(round, "1", "level"): "2"}).status_code == 409
    assert pupil(round, "1")["extras"]["level"] == "1"


def test_after_publication_a_teacher_learns_of_their_own_pupils_only(round, tess, her_page, owner):
    plan = solved(round)
    assert "is in class" not in words_on(tess.get(her_page))
    make_public(plan, owner)
    shown, place = tess.get(her_page), classes_in(plan)["1"]
    assert f"Ana Rey is in class {place}." in words_on(shown)
    assert_discreet(round, shown)
    mail = Mail.objects.order_by("pk").last()
    assert f"Ana Rey: class {place}" in mail.body
    assert "Xenia" not in mail.body


def test_pupils_are_named_by_typing_whatever_the_case_and_order(round, tess, her_page):
    submit(tess, her_page, {f"friends-{key(round, '2')}": ["monod CLÉO"], "apart": ["Ana Rey", "Dan Perret"]})
    assert (pupil(round, "2")["friends"], apart(round)) == (("3",), {("2", "4"), ("1", "4")})


def test_a_half_typed_name_is_marked_and_ends_no_friendship_or_separation(round, tess, her_page):
    friends = f"friends-{key(round, '2')}"
    submit(tess, her_page, {friends: ["Cleo Monod"], "apart": ["Ana Rey", "Dan Perret"]})
    typed = {friends: ["Cle", "Xenia Zurbriggen", ""], "apart": ["An", "Da"]}
    shown = submit(tess, her_page, typed | {cell(round, "3", "level"): "2"})
    for text in ("Cle", "Xenia Zurbriggen", "An", "Da"):
        assert f"“{text}” is not one of your pupils." in words_on(shown)
    assert {name: Form(shown).values[name] for name in typed} == typed
    assert (pupil(round, "2")["friends"], apart(round)) == (("3",), {("2", "4"), ("1", "4")})
    assert pupil(round, "3")["extras"]["level"] == "2"


def test_a_page_left_open_still_means_the_pupil_whom_it_named(round, tess, her_page):
    opened = Form(tess.get(her_page))
    with editing(round, EnteredBy.STAFF) as draft:
        _ana, _ben, cleo, dan, *_others = draft.rows(STUDENTS)
        draft.edit(STUDENTS, cleo, {"name": "Clea Morel"})
        draft.edit(STUDENTS, dan, {"name": "Cleo Monod"})
    tess.post(her_page, opened.filled({f"friends-{key(round, '2')}": ["Cleo Monod"]}))
    assert pupil(round, "2")["friends"] == ("3",)


def test_the_page_grows_no_faster_than_the_number_of_pupils(staff, organisation):
    def size(count):
        pupils = "name,teacher\n" + "".join(f"Ana Rey{number:03},Tess Roth\n" for number in range(count))
        round = round_with(organisation, "classes", students=pupils)
        return len(staff.get(page(round, "answer", subject(round, "Tess Roth"))).content)

    assert size(120) < 4 * size(30)


def test_a_teacher_reads_your_pupils_and_staff_read_whose(tess, staff, her_page):
    assert "<h1>Your pupils</h1>" in tess.get(her_page).text
    assert "<h1>The pupils of Tess Roth</h1>" in staff.get(her_page).text
