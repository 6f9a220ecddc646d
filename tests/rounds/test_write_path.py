"""Every edit of a round's rows is a draft that is saved: field by field, reading only what it touches."""

import re

import pytest
from django.urls import reverse

from apps.accounts.models import Membership
from apps.classes.models import SchoolClass
from apps.engine.planner import Inputs
from apps.holiday.models import Child, Preference
from apps.holiday.solver.inputs.tables import CHILDREN, COMPANIONS, PREFERENCES
from apps.rounds.kinds import kind_named
from apps.rounds.models import EnteredBy
from apps.rounds.selectors import settings_of
from apps.rounds.store import Store
from apps.rounds.tables.saving import editing
from apps.sheets.dataset import BadInput, Dataset
from tests import write_guard
from tests.api.clients import api_of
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
    list(kind.faults(round, dataset, settings))
    list(kind.planner.doubts(Inputs(dataset, settings)))
    kind.planner.guesses(Inputs(dataset, settings))
    assert asked == {*kind.checked_together, *kind.checked_by_row}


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


def test_a_row_that_cannot_go_names_what_refers_to_it(staff, organisation):
    tables = {
        "students": "id,name\n1,Ada\n",
        "classes": "id,max_size\nA,9\nB,9\n",
        "rules": "rule,student,classes\nin,1,A\n",
    }
    round = round_with(organisation, "classes", **tables)
    page = staff.get(reverse("delete_row", args=[round.pk, "classes", SchoolClass.objects.get(code="A").pk]))
    assert re.search(r"These rows refer to it: [^.]*Ada", words_on(page))
