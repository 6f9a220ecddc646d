"""Requests that really run side by side, each on a connection of its own."""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from django.db import connection
from django.urls import reverse
from django_scopes import scope

from apps.holiday.models import Child
from apps.holiday.solver.inputs.tables import CHILDREN
from apps.rounds.models import Round
from apps.rounds.store import Store
from apps.rounds.tables.services import delete_row
from tests.api.clients import api_of
from tests.holiday.season import TABLES, WISHES, child
from tests.pages import form_on
from tests.support import round_with

pytestmark = pytest.mark.django_db(transaction=True)
TIMES = 4


@pytest.fixture
def round(organisation):
    return round_with(organisation, "holiday", **TABLES, preferences=WISHES)


def together(*actions):
    start = threading.Barrier(len(actions))

    def act(action):
        start.wait()
        try:
            return action()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(actions)) as threads:
        return list(threads.map(act, actions))


def test_patches_of_different_fields_both_land(round, owner):
    one, other = (api_of(owner.memberships.get()) for _client in range(2))
    address = f"holiday/rounds/{round.pk}/"
    zoe = f"{address}participants/{child(round, 'zoe').family.subject}/children/zoe/"
    for n, zone in enumerate(["Europe/Paris", "Asia/Tokyo"] * (TIMES // 2)):
        together(partial(one.patch, address, name=f"R{n}"), partial(other.patch, address, time_zone=zone))
        assert Round.objects.values_list("name", "time_zone").get() == (f"R{n}", zone)
        together(partial(one.patch, zoe, name=f"Z{n}"), partial(other.patch, zoe, notes=f"N{n}"))
        assert Child.objects.values_list("name", "notes").get(code="zoe") == (f"Z{n}", f"N{n}")


def test_of_two_who_change_one_setting_one_is_told(round, owner, signed_in):
    for n in range(TIMES):
        forms = [form_on(signed_in(owner).get(reverse("settings", args=[round.pk]))) for _person in range(2)]
        replies = together(*(partial(form.send, budget=f"{n + 1}{at}") for at, form in enumerate(forms)))
        assert sorted(reply.status_code for reply in replies) == [200, 302]


def test_a_repeat_that_overtakes_the_first_answer_waits_for_it(round, staff, owner):
    form, api = (
        form_on(staff.get(reverse("add_row", args=[round.pk, "children"]))),
        api_of(owner.memberships.get()),
    )
    replies = together(*[partial(form.send, name="Léa", birthdate="2019-01-01")] * 3)
    assert ({reply.status_code for reply in replies}, Child.objects.filter(name="Léa").count()) == ({302}, 1)
    create = partial(api.send, "post", "holiday/rounds/", {"name": "Next"}, headers={"Idempotency-Key": "k"})
    assert len({reply.json()["id"] for reply in together(create, create, create)}) == 1


def test_all_tables_are_read_as_they_were_at_one_moment(round, organisation, monkeypatch):
    cells, ben = Store.cells, child(round, "ben").pk

    def delete_ben():
        with scope(organisation=organisation):
            delete_row(round=Round.objects.get(), table=CHILDREN, pk=ben, by=None)

    def interrupted(store, table, *more, **options):
        if table.name == "preferences" and threading.current_thread() is threading.main_thread():
            together(delete_ben)
        return cells(store, table, *more, **options)

    monkeypatch.setattr(Store, "cells", interrupted)
    tables = Store(round, "code").dataset
    assert not Child.objects.filter(pk=ben).exists()
    assert {row["child"] for row in tables["preferences"]} == {row["id"] for row in tables["children"]}
