"""An import takes neither two people for one nor one for two. Where it cannot know, it asks."""

import pytest
from django.urls import reverse

from apps.classes.models import Pupil
from apps.classes.teachers.selectors import teachers_of
from apps.curriculum.models import Lecturer
from apps.holiday.models import Child, Occurrence, Preference
from apps.holiday.solver.inputs.tables import CHILDREN
from apps.rounds.store import Store
from apps.rounds.tables.services import add_row, delete_row
from tests.api.clients import api_of
from tests.holiday import season
from tests.pages import form_on
from tests.rounds.importing import answer, apply, upload
from tests.rounds.programme import TABLES
from tests.support import planned, round_with, rows_in, words_on

LIST = (
    "id,name,birthdate,guardian_email,notes\n"
    "1,Bo Pike,2017-03-20,pike@example.org,Nuts\n2,Cy Quill,2016-04-21,,Epilepsy\n"
)
PUPILS = "name,level\nThomas Martin,1\nAna Rey,2\nBen Favre,1\nEva Roth,2\n"
TWINS = [("Nguyễn Thị Thủy", "Nguyễn Thị Thúy"), ("राम", "रीमा"), ("かとう", "がとう"), ("Lê Thu", "Lê Thư")]


@pytest.fixture
def round(organisation):
    return round_with(
        organisation,
        "holiday",
        **TABLES | {"children": LIST, "preferences": "child,occurrence,rank\n1,p,1\n2,c,1\n"},
    )


@pytest.fixture
def school(organisation):
    return round_with(organisation, "classes", students=PUPILS)


def children():
    return sorted(Child.objects.values_list("code", "name", "notes"))


def asks(staff, preview):
    return "in the round already?" in staff.get(preview).text


@pytest.mark.parametrize("choice", ["", "?remove"])
def test_a_list_that_was_numbered_afresh_leaves_each_child_what_is_theirs(staff, round, choice):
    plan = planned(round, {("1", "p"), ("2", "c")})
    again = "id,name,birthdate\n1,Ada Orr,2018-05-22\n2,Bo Pike,2017-03-20\n3,Cy Quill,2016-04-21\n"
    apply(
        staff,
        upload(staff, round, children=again, preferences="child,occurrence,rank\n1,c,2\n2,p,1\n3,c,1\n")
        + choice,
    )
    assert children() == [("1", "Ada Orr", ""), ("2", "Bo Pike", "Nuts"), ("3", "Cy Quill", "Epilepsy")]
    assert rows_in(plan) == {("2", "p"), ("3", "c")}
    assert sorted(Preference.objects.values_list("child__name", "rank")) == [
        ("Ada Orr", 2),
        ("Bo Pike", 1),
        ("Cy Quill", 1),
    ]


def test_late_arrivals_who_count_from_one_get_new_numbers_and_keep_their_wishes(staff, round):
    late = "id,name,birthdate\n1,Ada Orr,2018-05-22\n"
    apply(staff, upload(staff, round, children=late, preferences="child,occurrence,rank\n1,c,3\n"))
    assert children() == [("1", "Bo Pike", "Nuts"), ("2", "Cy Quill", "Epilepsy"), ("3", "Ada Orr", "")]
    assert Preference.objects.get(rank=3).child.name == "Ada Orr"


@pytest.mark.parametrize("id", ["", "1", "9"])
def test_a_late_namesake_with_another_birthday_is_asked_about(staff, round, id):
    preview = upload(staff, round, children=f"id,name,birthdate\n{id},Bo Pike,2019-11-02\n")
    assert "The same as Bo Pike (id 1) · Date of birth: 20 Mar 2017" in words_on(staff.get(preview))
    answer(staff, preview, "Different")
    apply(staff, preview)
    assert sorted(Child.objects.filter(name="Bo Pike").values_list("notes", flat=True)) == ["", "Nuts"]


def test_the_api_refuses_until_it_is_told(round, owner):
    api, late = api_of(owner.memberships.get()), {"children": "name,birthdate\nBo Pike,2019-11-02\n"}
    address = f"holiday/rounds/{round.pk}/imports/"
    assert api.upload(address, late).status_code == 400
    [question] = api.upload(address, late, dry_run=True).json()["ambiguities"]
    assert api.upload(address, late, meanings={question["key"]: "1"}).status_code == 201
    assert str(Child.objects.get(code="1").birthdate) == "2019-11-02"


def test_one_name_turned_round_is_asked_about_and_a_list_of_them_is_not(staff, school):
    assert asks(staff, upload(staff, school, students=PUPILS.replace("Thomas Martin", "Martin Thomas")))
    apply(staff, upload(staff, school, students="name\nMARTIN Thomas\nREY Ana\nFAVRE Ben\nROTH Eva\n"))
    assert list(Pupil.objects.order_by("code").values_list("name", flat=True))[:2] == [
        "MARTIN Thomas",
        "REY Ana",
    ]
    assert Pupil.objects.count() == 4


def test_a_pupil_lists_own_date_of_birth_tells_namesakes_apart(staff, organisation):
    school = round_with(organisation, "classes", students="name,Geburtsdatum\nAna Rey,03.04.2015\n")
    assert not asks(staff, upload(staff, school, students="name,Geburtsdatum\nAna Rey,2015-04-03\n"))
    assert asks(staff, upload(staff, school, students="name,Geburtsdatum\nAna Rey,11.09.2014\n"))


def test_many_rows_in_question_take_one_answer(staff, school):
    preview = upload(staff, school, students="id,name\n1,Ida Lorn\n2,Jon Pell\n3,Kim Sand\n")
    answer(staff, preview, "All are different")
    apply(staff, preview)
    assert (Pupil.objects.get(code="1").name, Pupil.objects.get(code="5").name) == (
        "Thomas Martin",
        "Ida Lorn",
    )


@pytest.mark.parametrize(("one", "other"), TWINS)
def test_marks_that_are_vowels_or_tones_make_another_person(staff, organisation, one, other):
    school = round_with(
        organisation, "classes", students=f"name,teacher,friends\n{one},{one},\nX,{other},{one}\n"
    )
    assert len(teachers_of(school)) == 2
    preview = upload(staff, school, students=f"name\n{other}\n")
    if asks(staff, preview):
        answer(staff, preview, "Different")
    apply(staff, preview)
    assert sorted(Pupil.objects.values_list("name", flat=True)) == sorted([one, other, "X"])
    round_with(organisation, "curriculum", courses=f"id,credits,lecturer\nA,3,{one}\nB,3,{other}\n")
    assert Lecturer.objects.count() == 2


@pytest.mark.parametrize(("one", "other"), TWINS)
def test_a_family_can_add_such_twins(organisation, one, other):
    parent = season.Parent(
        round_with(organisation, "holiday", **season.TABLES, preferences="child,occurrence,rank"), "ben"
    )
    for name in (one, other):
        form_on(parent.get(parent.page("add_child"))).send(name=name, birthdate="2019-01-01")
    assert Child.objects.filter(birthdate="2019-01-01").count() == 2


def test_a_name_is_found_without_its_accents_and_strokes(staff, organisation):
    school = round_with(
        organisation, "classes", students="name,friends\nŁukasz Søndergård,\nAna,Lukasz Sondergard\n"
    )
    assert Store(school, "code").dataset["students"][1]["friends"] == ("1",)
    assert "Łukasz" in staff.get(reverse("table", args=[school.pk, "students"]), {"q": "lukasz sonder"}).text


@pytest.mark.parametrize("name", ["Bo Pyke", "Bo Pike-Ames", "Robert Pike"])
def test_a_corrected_name_in_a_file_without_ids_keeps_the_childs_wishes_and_places(staff, round, name):
    plan = planned(round, {("1", "p")})
    preview = (
        upload(staff, round, children=f"name,birthdate\n{name},2017-03-20\nCy Quill,2016-04-21\n") + "?remove"
    )
    answer(staff, preview, "The same as Bo Pike")
    apply(staff, preview)
    assert (children()[0], rows_in(plan), Preference.objects.count()) == (
        ("1", name, "Nuts"),
        {("1", "p")},
        2,
    )


def test_a_corrected_end_keeps_the_occurrence_and_a_corrected_beginning_is_asked_about(staff, round):
    times = (
        "activity,begin,end\npony,2027-10-31 02:30,2027-10-31 12:30\nchess,2027-10-31 {},2027-10-31 13:00\n"
    )
    apply(staff, upload(staff, round, occurrences=times.format("10:00")) + "?remove")
    preview = upload(staff, round, occurrences=times.format("11:00")) + "?remove"
    answer(staff, preview, "The same as Chess")
    apply(staff, preview)
    assert (Occurrence.objects.get(code="p").end.minute, Occurrence.objects.get(code="c").begin.hour) == (
        30,
        11,
    )
    assert Preference.objects.count() == 2


def test_a_list_that_gains_ids_keeps_the_columns_that_it_lacks_or_leaves_empty(staff, school):
    again = "id,name,level,sex\nd,Thomas Martin,,M\nc,Ana Rey,,F\nb,Ben Favre,,M\na,Eva Roth,,F\n"
    apply(staff, upload(staff, school, students=again) + "?remove")
    assert dict(Pupil.objects.get(code="c").extras) == {"level": "2", "sex": "F"}


def test_a_column_that_is_wholly_empty_keeps_its_values_and_an_empty_cell_does_not(staff, round):
    apply(staff, upload(staff, round, children="id,notes\n1,\n2,\n"))
    assert [notes for *_row, notes in children()] == ["Nuts", "Epilepsy"]
    apply(staff, upload(staff, round, children="id,notes\n1,\n2,Asthma\n"))
    assert [notes for *_row, notes in children()] == ["", "Asthma"]


def test_a_pupil_who_has_left_goes_although_a_teacher_answered_for_them(staff, school):
    Pupil.objects.update(entered_by="participant")
    apply(
        staff, upload(staff, school, students=PUPILS.replace("Eva Roth,2\n", "")) + "?remove", overwrite="on"
    )
    assert Pupil.objects.count() == 3


def test_a_child_whom_their_family_added_outlasts_the_full_list(staff, round):
    parent = season.Parent(round, "1")
    form_on(parent.get(parent.page("add_child"))).send(
        {"name": "Di Pike", "birthdate": "2020-02-02", "contact-name": "P", "contact-phone": "1"}
    )
    apply(
        staff,
        upload(staff, round, children="name,birthdate\nBo Pike,2017-03-20\n") + "?remove",
        overwrite="on",
    )
    assert [name for _id, name, _notes in children()] == ["Bo Pike", "Di Pike"]


def test_the_id_of_a_deleted_row_is_not_given_again(staff, round):
    delete_row(round=round, table=CHILDREN, pk=Child.objects.get(code="2").pk, by=None)
    add_row(
        round=round,
        table=CHILDREN,
        values={"name": "Di", "birthdate": Child.objects.get().birthdate},
        by=None,
    )
    delete_row(round=round, table=CHILDREN, pk=Child.objects.get(code="3").pk, by=None)
    apply(staff, upload(staff, round, children="name,birthdate\nEd Vale,2019-09-09\n"))
    assert [id for id, *_row in children()] == ["1", "4"]


def test_a_corrected_name_that_is_like_two_rows_is_asked_about_whatever_its_id(staff, organisation):
    round = round_with(
        organisation, "classes", students="id,name\n1,Ben Favre\n2,Lê Thị Thủy\n3,Lê Thị Thúy\n"
    )
    assert asks(staff, upload(staff, round, students="id,name\n1,Ben Favre\n2,Lê Thị Thúyn\n"))
