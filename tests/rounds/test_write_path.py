"""Every edit of a round's rows is a draft that is saved: field by field, reading only what it touches."""

import re
from collections import Counter

import pytest
from django.urls import reverse

from apps.accounts.models import Membership
from apps.classes.models import Cap, Pupil, SchoolClass
from apps.classes.setup.selectors import Aim
from apps.classes.setup.services import choose_columns
from apps.classes.solver.inputs.tables import STUDENTS
from apps.engine.planner import Inputs
from apps.holiday.models import Child, Companions, Family, Preference, Question, Reply
from apps.holiday.solver.inputs.tables import CHILDREN, COMPANIONS, PREFERENCES
from apps.rounds.kinds import kind_named
from apps.rounds.models import EnteredBy
from apps.rounds.selectors import settings_of
from apps.rounds.store import Store
from apps.rounds.tables.changes import Overtaken
from apps.rounds.tables.saving import editing
from apps.rounds.tables.services import edit_row
from apps.sheets.dataset import BadInput, Dataset
from apps.sheets.schema import EXTRAS
from tests import write_guard
from tests.api.clients import api_of
from tests.holiday.season import Parent
from tests.support import round_with, sample_round, words_on

KINDS = ["holiday", "teaching", "classes", "curriculum"]


@pytest.fixture
def round(organisation):
    return sample_round(organisation, "holiday", size=40)


@pytest.fixture
def child(round):
    return Child.objects.order_by("pk").first()


@pytest.fixture
def rows_read(monkeypatch):
    """The name of its table, for each row that is read from now on."""
    read, cells = [], Store.cells

    def counted(store, table, *more, **options):
        found = cells(store, table, *more, **options)
        read.extend([table.name] * len(next(iter(found.values()))))
        return found

    monkeypatch.setattr(Store, "cells", counted)
    return read


def sent_back(response, form="form", **typed):
    """What a browser posts from one form of this page, or from a list of them."""
    found = response.context[form]
    fields = [field for each in (found if isinstance(found, list) else [found]) for field in each]
    on_page = [field for field in fields if f'name="{field.html_name}"' in response.text]
    return {each.html_name: each.value() for each in on_page if each.value() not in (None, False)} | typed


def row_page(child):
    return reverse("edit_row", args=[child.round_id, "children", child.pk])


def family_page(child):
    return reverse("holiday:edit_child", args=[child.round_id, child.family.subject, child.key])


@pytest.mark.parametrize(
    "statement",
    [
        "child.save()",
        "child.delete()",
        "Child.objects.update(notes='x')",
        "Preference.objects.all().delete()",
    ],
)
def test_the_guard_finds_a_write_that_goes_another_way(child, statement):
    service = compile(statement, f"{write_guard.ROOT}/apps/holiday/stray.py", "exec")
    exec(service, {"child": child, "Child": Child, "Preference": Preference})
    assert write_guard.stray_writes.pop().startswith("apps/holiday/stray.py")
    write_guard.stray_writes.clear()


@pytest.mark.parametrize("name", KINDS)
def test_checks_across_rows_read_only_the_tables_that_the_kind_names(organisation, name):
    round, kind, asked = sample_round(organisation, name), kind_named(name), set()

    class Watched(Dataset):
        def __getitem__(self, table):
            asked.add(table)
            return super().__getitem__(table)

    dataset, settings = Watched(Store(round).dataset.tables), settings_of(round)
    list(kind.planner.schema.check(dataset) if kind.planner.schema.check else ())
    list(kind.faults(dataset, settings))
    list(kind.planner.doubts(Inputs(dataset, settings)))
    kind.planner.guesses(Inputs(dataset, settings))
    assert asked == set(kind.checked_together)


def test_a_patch_of_a_child_reads_that_child_alone(round, child, owner, rows_read):
    api = api_of(Membership.objects.get(user=owner))
    reply = api.patch(f"holiday/rounds/{round.pk}/tables/children/{child.code}/", notes="No nuts")
    assert reply["notes"] == "No nuts"
    assert rows_read == ["children", "children"]  # to change it, and to tell it


def test_a_wish_is_saved_without_reading_any_other(round, rows_read):
    wish = Preference.objects.select_related("child", "occurrence").filter(rank=1).first()
    with editing(round, EnteredBy.PARTICIPANT) as draft:
        draft.assign(PREFERENCES, "rank", {(str(wish.child.key), str(wish.occurrence.key)): 2})
    wish.refresh_from_db()
    assert (wish.rank, wish.entered_by, rows_read) == (2, EnteredBy.PARTICIPANT, ["preferences"])


@pytest.mark.parametrize(
    ("key", "rank", "reason"),
    [
        ({"child": "nobody"}, 1, "There is no child “nobody”"),
        ({"occurrence": "\0"}, 1, "There is no occurrence"),
        ({}, 0, "“0” is not a whole number"),
    ],
)
def test_an_edit_that_reads_little_is_still_checked(round, key, rank, reason):
    before = Store(round, "code").rows(PREFERENCES)
    wish = before[0] | key
    with pytest.raises(BadInput, match=reason), editing(round, EnteredBy.STAFF, ids="code") as draft:
        draft.assign(PREFERENCES, "rank", {(wish["child"], wish["occurrence"]): rank})
    assert Store(round, "code").rows(PREFERENCES) == before


def test_a_new_id_keeps_what_refers_to_the_row_and_cannot_be_anothers(round):
    wish = Preference.objects.select_related("child").first()
    other = Child.objects.exclude(pk=wish.child_id).first()
    with pytest.raises(BadInput, match="the same"), editing(round, EnteredBy.STAFF, ids="code") as draft:
        draft.edit(CHILDREN, draft.row(CHILDREN, wish.child_id), {"id": other.code})
    with editing(round, EnteredBy.STAFF, ids="code") as draft:
        draft.edit(CHILDREN, draft.row(CHILDREN, wish.child_id), {"id": "new"})
        assert draft.dataset["preferences"][0]["child"] == "new"
        assert [each.table for each in draft.changes()] == [CHILDREN]
    assert Preference.objects.get(pk=wish.pk).child.code == "new"


def test_rows_may_take_each_others_keys(round):
    one, two = Store(round).rows(CHILDREN)[:2]
    days = sorted({row["begin"].date() for row in Store(round).dataset["occurrences"]})[:3]
    with editing(round, EnteredBy.STAFF) as draft:
        draft.remove(COMPANIONS, draft.rows(COMPANIONS))
        for day in days[:2]:
            draft.add(COMPANIONS, COMPANIONS.row(child1=one["id"], child2=two["id"], day=day))
    with editing(round, EnteredBy.STAFF) as draft:
        for row, day in zip(draft.rows(COMPANIONS), days[1:], strict=True):
            draft.edit(COMPANIONS, row, {"day": day})
    assert [row["day"] for row in Store(round).rows(COMPANIONS)] == days[1:]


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
    staff.post(page(child), sent_back(stale, notes="No nuts"))
    refused = staff.post(page(child), sent_back(stale, notes="Asthma", name="Zita Roy"))
    assert "Somebody has changed this to “No nuts”" in words_on(refused)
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
    staff.post(address, sent_back(stale, **{"extras-1": "6"}))
    staff.post(address, sent_back(stale, **{"extras-0": "X"}))
    refused = staff.post(address, sent_back(stale, **{"extras-1": "3"}))
    assert list(refused.context["form"].errors) == ["extras-1"]
    assert Store(round).rows(table)[0][EXTRAS] == {"sex": "X", "mark": "6"}


def test_a_further_column_keeps_its_lines_and_one_that_came_later_its_value(staff, organisation):
    round = round_with(organisation, "classes", students='id,Remarks\n1,"shy\nfront row"\n')
    address = reverse("edit_row", args=[round.pk, "students", Pupil.objects.get().pk])
    stale = staff.get(address)
    assert re.search(r'<textarea name="extras-0"', stale.text)
    with editing(round, EnteredBy.STAFF) as draft:
        draft.edit(STUDENTS, draft.rows(STUDENTS)[0], {EXTRAS: {"sex": "F"}})
    staff.post(address, sent_back(stale, name="Ada", **{"extras-0": "shy\r\nfront row"}))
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
    staff.post(row_page(child), sent_back(stale, notes="No nuts", office_notes="Paid"))
    refused = staff.post(row_page(child), sent_back(stale, notes="Asthma"))
    assert "Nothing is saved yet." in words_on(refused)
    assert sent_back(refused)["office_notes"] == "Paid"


def test_a_change_between_reading_the_form_and_saving_is_a_clash_too(round, child):
    edit_row(round=round, table=CHILDREN, pk=child.pk, values={"notes": "No nuts"}, by=None)
    with pytest.raises(Overtaken, match="No nuts"):
        edit_row(
            round=round, table=CHILDREN, pk=child.pk, values={"notes": "Asthma"}, seen={"notes": ""}, by=None
        )
    assert Child.objects.get(pk=child.pk).notes == "No nuts"


def test_a_refused_consent_is_not_overwritten_unseen(staff, round, child):
    question = Question.objects.create(round=round, label="Photos", wording="Photos?", form="consent")
    stale, field = staff.get(family_page(child)), f"question-{question.pk}"
    staff.post(family_page(child), sent_back(stale, **{field: "no"}))
    refused = staff.post(family_page(child), sent_back(stale, **{field: "yes"}))
    assert "Somebody has changed this to “No”" in words_on(refused)
    assert Reply.objects.get().value == "no"


def test_a_guardian_who_changes_their_name_leaves_the_phones_alone(round, child):
    parent = Parent(round, child.code)
    address = reverse("holiday:guardians", args=[round.pk, child.family.subject])
    stale = parent.get(address)
    edit_row(round=round, table=CHILDREN, pk=child.pk, values={"guardian_phone": "555"}, by=None)
    assert parent.post(address, sent_back(stale, "contact", **{"contact-name": "Kim Roy"})).status_code == 302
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
    staff.post(action, sent_back(stale, "siblings", **{f"{sibling.key}-together": "on"}))
    assert staff.post(action, sent_back(stale, "siblings")).status_code == 302
    assert Companions.objects.filter(child1=child, child2=sibling).exists()


def test_a_stale_page_of_limits_leaves_a_colleagues_limits(staff, organisation):
    round = round_with(organisation, "classes", students="id,sex\n1,F\n2,M\n3,F\n4,M\n")
    choose_columns(round=round, aims={"sex": Aim("category")}, by=None)
    address = reverse("classes:categories", args=[round.pk])
    stale = staff.get(address)
    blank = {field.html_name: "" for field in stale.context["form"] if field.widget_type != "checkbox"}
    first, second = (name for name in blank if name.startswith("max_per_class"))
    staff.post(address, blank | sent_back(stale, **{first: "3"}))
    staff.post(address, blank | sent_back(stale, **{second: "4"}))
    assert sorted(Cap.objects.values_list("max_per_class", flat=True)) == [3, 4]


def test_a_row_that_cannot_go_names_what_refers_to_it(staff, organisation):
    tables = {
        "students": "id,name\n1,Ada\n",
        "classes": "id,max_size\nA,9\nB,9\n",
        "rules": "rule,student,classes\nin,1,A\n",
    }
    round = round_with(organisation, "classes", **tables)
    page = staff.get(reverse("delete_row", args=[round.pk, "classes", SchoolClass.objects.get(code="A").pk]))
    assert re.search(r"These rows refer to it: [^.]*Ada", words_on(page))
