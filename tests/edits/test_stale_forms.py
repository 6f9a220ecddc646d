"""Forms that wait for their button, sent from pages that were left open."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal

import pytest
from django.urls import reverse

from apps.classes.models import Cap, Pupil
from apps.classes.setup.selectors import Aim
from apps.classes.setup.services import choose_columns
from apps.classes.solver.inputs.tables import STUDENTS
from apps.edits.authors import hashed
from apps.holiday.models import Child, Companions, Family, Question, Reply
from apps.holiday.solver.inputs.tables import CHILDREN
from apps.rounds.models import EnteredBy, Phase, Round
from apps.rounds.permissions import access_to
from apps.rounds.store import Store
from apps.rounds.tables.saving import editing
from apps.rounds.tables.services import delete_row, edit_row
from apps.sheets.schema import EXTRAS
from apps.teaching.models import Claim, Professor
from apps.teaching.selectors import Commitment, counted
from apps.teaching.services import confirm, state
from apps.teaching.solver.inputs.tables import DUTIES, PROFESSORS
from tests.edits.test_rows_stay_themselves import DEPARTMENT
from tests.holiday.season import Parent
from tests.pages import form_on
from tests.rounds.importing import Choices
from tests.support import round_with, sample_round, words_on


@pytest.fixture
def round(organisation):
    return sample_round(organisation, "holiday", size=40)


@pytest.fixture
def child(round):
    return Child.objects.order_by("pk").first()


def sent_back(response, having="shown", **typed):
    return form_on(response, having).data(typed)


def further(heading):
    return f"extras-{hashed(heading)[:12]}"


def row_page(child):
    return reverse("edit_row", args=[child.round_id, "children", child.pk])


def family_page(child):
    return reverse("holiday:edit_child", args=[child.round_id, child.family.subject, child.key])


@pytest.mark.parametrize(("first", "second"), [(row_page, family_page), (family_page, row_page)])
def test_changes_to_different_fields_both_land(staff, child, first, second):
    stale = staff.get(second(child))
    staff.post(first(child), sent_back(staff.get(first(child)), notes="No nuts"))
    assert staff.post(second(child), sent_back(stale, name="Zita Roy")).status_code == 302
    child.refresh_from_db()
    assert (child.name, child.notes) == ("Zita Roy", "No nuts")


@pytest.mark.parametrize("page", [row_page, family_page])
def test_the_second_to_change_a_field_sees_the_first_value_and_keeps_what_they_typed(staff, child, page):
    stale = staff.get(page(child))
    staff.post(page(child), sent_back(staff.get(page(child)), notes="No nuts"))
    refused = staff.post(page(child), sent_back(stale, notes="Asthma", name="Zita Roy"))
    assert "Olga Owner has changed this to “No nuts”" in words_on(refused)
    assert Child.objects.get(pk=child.pk).notes == "No nuts"
    assert staff.post(page(child), sent_back(refused)).status_code == 302
    child.refresh_from_db()
    assert (child.name, child.notes) == ("Zita Roy", "Asthma")


def test_making_the_same_change_twice_is_no_clash(staff, child):
    sent = sent_back(staff.get(row_page(child)), notes="No nuts")
    assert [staff.post(row_page(child), sent).status_code for _time in range(2)] == [302, 302]


def test_further_columns_are_compared_one_by_one(staff, organisation):
    round = round_with(organisation, "classes", students="id,name,sex,mark\n1,Ada,F,4\n2,Ben,M,5\n")
    table = Store(round).schema["students"]
    address = reverse("edit_row", args=[round.pk, "students", Store(round).rows(table)[0].pk])
    stale = staff.get(address)
    staff.post(address, sent_back(staff.get(address), **{further("mark"): "6"}))
    staff.post(address, sent_back(stale, **{further("sex"): "X"}))
    refused = staff.post(address, sent_back(stale, **{further("mark"): "3"}))
    assert list(refused.context["form"].errors) == [further("mark")]
    assert Store(round).rows(table)[0][EXTRAS] == {"sex": "X", "mark": "6"}


def test_a_further_column_keeps_its_lines_and_one_that_came_later_its_value(staff, organisation):
    round = round_with(organisation, "classes", students='id,Remarks\n1,"shy\nfront row"\n')
    address = reverse("edit_row", args=[round.pk, "students", Pupil.objects.get().pk])
    stale = staff.get(address)
    assert f'<textarea name="{further("Remarks")}"' in stale.text
    with editing(round, EnteredBy.STAFF) as draft:
        draft.edit(STUDENTS, draft.rows(STUDENTS)[0], {EXTRAS: {"sex": "F"}})
    staff.post(address, sent_back(stale, name="Ada", **{further("Remarks"): "shy\r\nfront row"}))
    [row] = Store(round).rows(STUDENTS)
    assert (row["name"], row[EXTRAS]) == ("Ada", {"Remarks": "shy\nfront row", "sex": "F"})


def test_an_open_form_keeps_a_reference_whose_row_has_got_a_new_id(staff, organisation):
    round = round_with(organisation, "classes", students="id,name,friends\ns1,Ada,s2\ns2,Ben,\n")
    ada, ben = Pupil.objects.order_by("pk")
    address = reverse("edit_row", args=[round.pk, "students", ada.pk])
    stale = staff.get(address)
    edit_row(round=round, table=STUDENTS, pk=ben.pk, values={"id": "new"}, by=None)
    assert staff.post(address, sent_back(stale, name="Ada Roy")).status_code == 302
    assert Pupil.objects.get(name="Ada Roy").friends.get() == ben


def test_the_page_of_a_clash_says_so_and_shows_the_other_fields_as_they_are_now(staff, child):
    stale = staff.get(row_page(child))
    staff.post(row_page(child), sent_back(staff.get(row_page(child)), notes="No nuts", office_notes="Paid"))
    refused = staff.post(row_page(child), sent_back(stale, notes="Asthma"))
    assert "Nothing is saved yet." in words_on(refused)
    assert form_on(refused)["office_notes"] == "Paid"


def test_a_refused_consent_is_not_overwritten_unseen(staff, round, child):
    question = Question.objects.create(round=round, label="Photos", wording="Photos?", form="consent")
    stale, field = staff.get(family_page(child)), f"question-{question.pk}"
    staff.post(family_page(child), sent_back(staff.get(family_page(child)), **{field: "no"}))
    refused = staff.post(family_page(child), sent_back(stale, **{field: "yes"}))
    assert "Olga Owner has changed this to “No”" in words_on(refused)
    assert Reply.objects.get().value == "no"


def test_a_guardian_who_changes_their_name_leaves_the_phones_alone(round, child):
    parent = Parent(round, child.code)
    address = reverse("holiday:guardians", args=[round.pk, child.family.subject])
    stale = parent.get(address)
    edit_row(round=round, table=CHILDREN, pk=child.pk, values={"guardian_phone": "555"}, by=None)
    assert (
        parent.post(address, sent_back(stale, "contact-shown", **{"contact-name": "Kim Roy"})).status_code
        == 302
    )
    child.refresh_from_db()
    assert (child.guardian_name, child.guardian_phone) == ("Kim Roy", "555")


def test_a_stale_page_does_not_part_siblings(staff, round):
    family = Family.objects.get(
        pk=Counter(Child.objects.values_list("family", flat=True)).most_common(1)[0][0]
    )
    child, sibling, *_more = Child.objects.filter(family=family).order_by("pk")
    Companions.objects.all().delete()
    page, action = (
        reverse(f"holiday:{name}", args=[round.pk, family.subject, child.key])
        for name in ("together", "siblings")
    )
    stale = staff.get(page)
    staff.post(
        action, sent_back(staff.get(page), f"{sibling.key}-shown", **{f"{sibling.key}-together": "on"})
    )
    assert staff.post(action, sent_back(stale, f"{sibling.key}-shown")).status_code == 302
    assert Companions.objects.filter(child1=child, child2=sibling).exists()


def test_a_stale_page_of_limits_leaves_a_colleagues_limits(staff, organisation):
    round = round_with(organisation, "classes", students="id,sex\n1,F\n2,M\n3,F\n4,M\n")
    choose_columns(round=round, aims={"sex": Aim("category")}, by=None)
    address = reverse("classes:categories", args=[round.pk])
    stale = staff.get(address)
    first, second = (name for name in sent_back(stale) if name.startswith("max_per_class"))
    staff.post(address, sent_back(staff.get(address), **{first: "3"}))
    staff.post(address, sent_back(stale, **{second: "4"}))
    assert sorted(Cap.objects.values_list("max_per_class", flat=True)) == [3, 4]


def test_going_back_to_a_saved_form_and_undoing_the_change_undoes_it(staff, child):
    form, notes = form_on(staff.get(row_page(child))), child.notes
    form.send(notes="A slip")
    assert form.send(notes=notes).status_code == 302
    assert Child.objects.get(pk=child.pk).notes == notes


def test_the_second_is_told_who_changed_a_field_on_another_page(staff, round, child):
    parent, stale = Parent(round, child.code), form_on(staff.get(row_page(child)))
    form_on(parent.get(family_page(child))).send(notes="No nuts")
    assert f"{parent.user} has changed this to “No nuts”" in words_on(stale.send(notes="Asthma"))


@pytest.mark.parametrize(
    ("page", "first", "second"),
    [
        ("settings", {"budget": "500"}, {"travel_minutes": "20"}),
        ("details", {"name": "Winter"}, {"time_zone": "Europe/Paris"}),
        ("holiday:season", {"contact": "Room 4"}, {"currency": "GBP"}),
    ],
)
def test_two_planners_who_change_different_settings_keep_both(staff, round, page, first, second):
    address = reverse(page, args=[round.pk])
    stale = form_on(staff.get(address), "shown")
    form_on(staff.get(address), "shown").send(first)
    assert stale.send(second).status_code == 302
    now = form_on(staff.get(address), "shown")
    assert {name: now[name] for name in first | second} == first | second


def test_a_choice_from_a_list_that_was_numbered_afresh_meanwhile_stays_with_whom_it_named(
    staff, organisation
):
    round = round_with(organisation, "classes", students="id,name\n1,Ada\n2,Ben\n3,Cem\n")
    page = staff.get(reverse("add_row", args=[round.pk, "rules"]))
    offered = Choices(page).offered["student"]
    with editing(round, EnteredBy.STAFF, ids="code") as draft:
        draft.rename(STUDENTS, {"1": "3", "3": "1"})
    form_on(page).send(rule="apart", student=offered["Ada"], other=offered["Ben"])
    assert [(row["student"], row["other"]) for row in Store(round, "code").dataset["rules"]] == [("3", "2")]


def test_a_refusal_of_the_whole_form_is_a_plain_sentence(staff, round, child):
    stale = form_on(staff.get(row_page(child)))
    Round.objects.update(phase=Phase.ARCHIVED)
    assert 'role="alert">This round is archived.' in stale.send(notes="Late").text


def test_what_was_typed_for_a_row_that_is_gone_can_still_be_copied(staff, round, child, owner):
    stale = form_on(staff.get(row_page(child)))
    delete_row(round=round, table=CHILDREN, pk=child.pk, by=owner)
    assert "What you had typed A long story Go to" in words_on(stale.send(notes="A long story"))


def test_confirming_a_statement_keeps_what_staff_have_entered_since(organisation, owner):
    round = round_with(organisation, "teaching", **DEPARTMENT)
    ada = Professor.objects.get(code="ada")
    stated = replace(counted(ada), duties={"Library": Decimal(1)})
    state(access=access_to(round.pk, owner), professor=ada, commitment=stated)
    with editing(round, EnteredBy.STAFF, ids="code") as draft:
        draft.edit(PROFESSORS, draft.row(PROFESSORS, ada.pk), {"expected_credits": Decimal(10)})
        draft.assign(DUTIES, "credits", {("ada", "Senate"): Decimal(2)})
    confirm(round=round, versions=dict(Claim.objects.values_list("pk", "version")), by=owner)
    assert counted(Professor.objects.get(code="ada")) == Commitment(Decimal(10), {"Senate": 2, "Library": 1})
