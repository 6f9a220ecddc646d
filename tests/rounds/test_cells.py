"""Editing in a table's list, as its script sends it."""

import json
from collections import namedtuple
from datetime import datetime
from decimal import Decimal
from html.parser import HTMLParser
from itertools import count

import pytest
from django.conf import settings
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.holiday.models import Activity, Child, Occurrence, Preference
from apps.rounds.bookings.selectors import live_bookings
from apps.rounds.models import LogEntry
from apps.rounds.store import Store
from apps.rounds.tables import grid_forms
from apps.rounds.tables.columns import name_of_extra
from apps.rounds.tables.services import delete_row, edit_row
from tests.pages import form_on, forms_on
from tests.rounds.programme import TABLES
from tests.support import make_public, round_with, sample_round, words_on

Cell = namedtuple("Cell", "words typed compared")


class Rows(HTMLParser):
    """The cells of each row, by its primary key."""

    def __init__(self, html):
        super().__init__()
        self.cells, self._row, self._cell = {}, None, None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "tr" and "data-row" in given:
            self._row = self.cells[int(given["data-row"])] = []
        elif tag == "td" and self._row is not None:
            self._cell = given | {"words": ""}

    def handle_data(self, data):
        if self._cell:
            self._cell["words"] += data

    def handle_endtag(self, tag):
        if tag == "td" and self._cell:
            typed = self._cell.get("data-typed", self._cell["words"])
            self._row.append(Cell(self._cell["words"], typed, self._cell.get("data-compared", typed)))
            self._cell = None


class List:
    """A table's page that stays open."""

    def __init__(self, client, round, table, query=""):
        page = client.get(f"{round.get_absolute_url()}tables/{table}/{query}")
        self.form, self.rows, self.turns = form_on(page), Rows(page.text).cells, count()
        self.listed = self.form.attributes["data-listed"].split()

    @property
    def cells(self):
        return {
            (pk, name): cell
            for pk, row in self.rows.items()
            for name, cell in zip(self.listed, row, strict=False)
        }

    def request(self, texts, after=None, **more):
        """`after` is the refusal that the user has read, and saves again."""
        shows = {f"{pk}-{name}": cell.compared for (pk, name), cell in self.cells.items()}
        shown = {
            "shows": shows | (after["told"] if after else {}),
            "told": {},
            "asked": after["asked"] if after else {},
        }
        typed = {f"{pk}-{name}": text for (pk, name), text in texts.items()}
        return typed | {"shown": json.dumps(shown), "row": list(self.rows), "turn": next(self.turns)} | more

    def send(self, texts, after=None, **more):
        reply = self.form.send(self.request(texts, after, **more)).json()
        if reply["saved"]:
            self.rows = Rows(reply["rows"]).cells
        return reply


def pk_of(model, code):
    return model.objects.get(code=code).pk


def seats():
    return dict(Activity.objects.values_list("code", "max_children"))


@pytest.fixture
def pony(round):
    return pk_of(Activity, "pony")


@pytest.fixture
def chess(round):
    return pk_of(Activity, "chess")


def test_a_cell_is_saved_logged_and_shown(staff, round, pony):
    page = List(staff, round, "activities")
    assert page.send({(pony, "max_children"): "1200"})["saved"] == "Saved 1 row."
    assert seats() == {"pony": 1200, "chess": 5}
    assert page.cells[pony, "max_children"] == ("1,200", "1200", "1200")
    assert "Changed a row of “Activities”" in words_on(staff.get(f"{round.get_absolute_url()}log/"))


def test_a_paste_with_one_bad_cell_saves_nothing_and_names_it(staff, round, pony, chess):
    reply = List(staff, round, "activities").send(
        {(pony, "max_children"): "7", (chess, "max_children"): "lots"}
    )
    [problem] = reply["problems"]
    assert problem.startswith("Chess, “Seats”: “lots” is not a whole number")
    assert (reply["saved"], reply["faulty"]) == ("", [f"{chess}-max_children"])
    assert seats() == {"pony": 1, "chess": 5}


def test_a_fault_between_cells_is_shown_at_the_one_that_was_changed(staff, round, pony, chess):
    reply = List(staff, round, "activities").send({(pony, "min_children"): "9", (chess, "min_children"): "2"})
    assert reply["faulty"] == [f"{pony}-min_children"]
    assert "needs 9 children" in reply["problems"][0]
    assert Activity.objects.get(pk=chess).min_children != 2


def test_an_id_that_another_row_has_is_refused_at_its_cell(staff, round, pony):
    reply = List(staff, round, "activities").send({(pony, "id"): "chess"})
    assert reply["faulty"] == [f"{pony}-id"]
    assert "Another row has the same" in reply["problems"][0]


def test_pasted_ids_may_swap_and_references_stay_with_their_rows(staff, round, pony, chess):
    assert List(staff, round, "activities").send({(pony, "id"): "chess", (chess, "id"): "pony"})["saved"]
    assert Activity.objects.get(code="chess").name == "Pony"
    assert dict(Occurrence.objects.values_list("code", "activity__name")) == {"p": "Pony", "c": "Chess"}


def test_numbers_and_words_are_read_in_the_language_of_the_page(staff, round, pony):
    staff.cookies[settings.LANGUAGE_COOKIE_NAME] = "de"
    page = List(staff, round, "activities")
    assert page.cells[pony, "price_child"].typed == "12,5"
    staff.cookies[settings.LANGUAGE_COOKIE_NAME] = "en"
    assert page.send({(pony, "price_fixed"): "1.000", (pony, "lifetime"): "ja"})["saved"]
    assert Activity.objects.filter(pk=pony, price_fixed=1000, lifetime=True).exists()
    assert page.cells[pony, "price_child"].typed == "12,5"


@pytest.mark.parametrize("typed", ["Chess", "chess", "CHÉSS", "Chess (chess)"])
def test_a_reference_is_typed_by_name_or_id(staff, round, typed, chess):
    ride = pk_of(Occurrence, "p")
    assert List(staff, round, "occurrences").send({(ride, "activity"): typed})["saved"]
    assert Occurrence.objects.get(pk=ride).activity_id == chess


def test_a_name_that_fits_two_rows_or_none_is_refused(staff, organisation):
    round = round_with(organisation, "classes", students="id,name\n1,Ada\n2,Bo\n3,Bo\n4,1\n")
    page = List(staff, round, "students")
    ada, bo, *_others = page.rows
    assert "Write one of these: Bo (2), Bo (3)." in page.send({(ada, "friends"): "Bo"})["problems"][0]
    assert "Ada (1), 1 (4)" in page.send({(bo, "friends"): "1"})["problems"][0]
    assert "There is no pupil “Cy”" in page.send({(ada, "friends"): "2|Cy"})["problems"][0]
    assert page.send({(ada, "friends"): "Bo (3) | 2"})["saved"]
    assert Store(round, "code").dataset["students"][0]["friends"] == ("3", "2")


def test_a_choice_is_typed_by_its_label_and_offers_them(staff, organisation):
    round = round_with(
        organisation, "classes", students="id,name\n1,Ada\n2,Bo\n", rules="rule,student,other\napart,1,2\n"
    )
    page, labels = List(staff, round, "rules"), Store(round).schema["rules"].column("rule").cell.labels
    [pk] = page.rows
    assert str(labels["together"]) in staff.get(page.form.address, {"column": "rule"}).json()["options"]
    assert str(labels["together"]) in page.send({(pk, "rule"): "near"})["problems"][0]
    assert page.send({(pk, "rule"): str(labels["together"])})["saved"]
    assert Store(round, "code").dataset["rules"][0]["rule"] == "together"


def test_a_time_is_typed_as_it_is_on_the_clock(staff, round):
    page, ride = List(staff, round, "occurrences"), pk_of(Occurrence, "p")
    assert page.cells[ride, "begin"].typed == "2027-10-31 02:30"
    assert page.send({(ride, "begin"): "31.10.2027 09:15"})["saved"]
    assert Occurrence.objects.get(pk=ride).begin == datetime(2027, 10, 31, 9, 15)


@pytest.mark.parametrize("kind", settings.KINDS)
@pytest.mark.parametrize("language", ["en", "fr", "de"])
def test_every_cell_reads_its_own_text_as_no_change(staff, organisation, kind, language):
    round = sample_round(organisation, kind)
    staff.cookies[settings.LANGUAGE_COOKIE_NAME] = language
    store, entries = Store(round), LogEntry.objects.count()
    for table in (table for table in store.schema.tables if store.query(table.name).exists()):
        page = List(staff, round, table.name)
        reply = page.send({place: cell.typed for place, cell in page.cells.items()})
        assert reply["problems"] == []
    assert LogEntry.objects.count() == entries


def test_two_people_who_change_different_cells_both_succeed(staff, planner, round, pony):
    mine, theirs = List(staff, round, "activities"), List(planner, round, "activities")
    theirs.send({(pony, "price_child"): "20"})
    assert mine.send({(pony, "max_children"): "3", (pony, "price_child"): "12.5"})["saved"]
    assert Activity.objects.filter(pk=pony, price_child=20, max_children=3).exists()
    assert mine.cells[pony, "price_child"].words == "20"


def test_the_second_to_change_a_cell_is_told_who_was_first_and_may_insist(staff, planner, round, pony):
    late = List(planner, round, "activities")
    List(staff, round, "activities").send({(pony, "max_children"): "3"})
    refusal = late.send({(pony, "max_children"): "4"})
    assert "Pony, “Seats”: Olga Owner has changed this to “3”" in refusal["problems"][0]
    assert seats()["pony"] == 3
    assert late.send({(pony, "max_children"): "4"}, after=refusal)["saved"]
    assert seats()["pony"] == 4


def test_a_reference_whose_row_got_another_id_and_name_is_no_conflict(staff, round, owner, pony, chess):
    page, ride = List(staff, round, "occurrences"), pk_of(Occurrence, "p")
    edit_row(
        round=round,
        table=Store(round).schema["activities"],
        pk=pony,
        values={"id": "9", "name": "Horse"},
        by=owner,
    )
    assert page.send({(ride, "activity"): "Chess"})["saved"]


def test_sending_twice_is_sending_once_even_after_somebody_put_it_back(staff, planner, round, pony):
    page = List(staff, round, "activities")
    request = page.request({(pony, "max_children"): "3"})
    first = page.form.send(request)
    List(planner, round, "activities").send({(pony, "max_children"): "1"})
    assert page.form.send(request).content == first.content
    assert seats()["pony"] == 1


def test_a_page_knows_its_own_save_whose_reply_was_lost(staff, round):
    page, wish = List(staff, round, "preferences"), Preference.objects.get(rank=4).pk
    page.form.send(page.request({(wish, "rank"): "3"}))
    assert page.send({(wish, "rank"): "2"})["saved"]
    assert Preference.objects.get(pk=wish).rank == 2


def test_a_row_that_was_deleted_meanwhile_stops_the_paste(staff, round, owner, pony, chess):
    page = List(staff, round, "activities")
    delete_row(round=round, table=Store(round).schema["activities"], pk=pony, by=owner)
    reply = page.send({(pony, "max_children"): "3", (chess, "max_children"): "3"})
    assert "removed or renamed meanwhile" in reply["problems"][0]
    assert seats() == {"chess": 5}


def test_a_row_of_another_round_is_neither_changed_nor_shown(staff, round, organisation):
    other = Activity.objects.get(round=round_with(organisation, "holiday", **TABLES), code="pony").pk
    reply = List(staff, round, "activities").send({(other, "max_children"): "9"}, row=[other])
    assert (reply["saved"], reply["rows"].strip()) == ("", "")
    assert Activity.objects.get(pk=other).max_children == 1


def test_ending_a_booking_is_asked_about_first(staff, round, plan, owner):
    make_public(plan, by=owner)
    page, typed = List(staff, round, "occurrences"), {(pk_of(Occurrence, "p"), "cancelled"): "yes"}
    question = page.send(typed)
    assert "This ends 1 booking." in question["problems"][0]
    assert live_bookings(round).count() == 2
    assert page.send(typed, after=question)["saved"]
    assert live_bookings(round).count() == 1


def test_an_odd_mark_is_asked_about_first_and_again_for_another_value(staff, organisation):
    pupils = "".join(f"{n},Pupil {n},{4 + n % 9 / 4}\n" for n in range(1, 30))
    round = round_with(organisation, "classes", students=f"id,name,maths\n{pupils}")
    page = List(staff, round, "students")
    mark = next(iter(page.rows)), name_of_extra("maths")
    question = page.send({mark: "55"})
    assert question["problems"][0].startswith("Pupil 1, “maths”: ")
    assert page.send({mark: "45"}, after=question)["problems"]
    assert page.send({mark: "55"}, after=question)["saved"]


def test_emptying_several_cells_is_asked_about_first(staff, round, pony, chess):
    page, typed = List(staff, round, "activities"), {(pony, "name"): "", (chess, "name"): " "}
    question = page.send(typed)
    assert question["problems"] == ["This empties 2 cells. Save again if it is right."]
    assert page.send(typed, after=question)["saved"] == "Saved 2 rows."


def test_derived_figures_follow_the_edit(staff, organisation):
    round = sample_round(organisation, "teaching")
    page = List(staff, round, "workload")
    pk, before = next(iter(page.rows.items()))
    page.send({(pk, "hours_per_week"): str(2 * Decimal(page.cells[pk, "hours_per_week"].typed))})
    derived = slice(len(page.listed), -1)
    assert page.rows[pk][derived] != before[derived]
    assert page.rows == List(staff, round, "workload").rows


def children(organisation, number):
    rows = "".join(f"{n},{'Ann' if n % 2 else 'Bob'} {n},2017-01-01,x\n" for n in range(1, number + 1))
    tables = {
        "children": f"id,name,birthdate,category\n{rows}",
        "preferences": "child,occurrence,rank\n1,p,1\n",
    }
    return round_with(organisation, "holiday", **TABLES | tables)


def test_one_value_goes_to_all_that_the_search_finds_on_every_page(staff, organisation):
    page = List(staff, children(organisation, 120), "children", "?q=ann")
    assert page.send({}, column="max_assigned", value="2", found="60")["saved"] == "Saved 60 rows."
    assert {name[:3] for name in Child.objects.filter(max_assigned=2).values_list("name", flat=True)} == {
        "Ann"
    }
    assert page.send({}, column="max_assigned", value="3", found="60")["saved"] == "Saved 60 rows."
    [problem] = page.send({}, column="max_assigned", value="?", found="60")["problems"]
    assert problem.startswith("Ann 1, Ann 3, Ann 5 and 57 more rows, ")


def test_a_change_on_another_page_is_not_overwritten_unseen(staff, organisation):
    round = children(organisation, 60)
    page = List(staff, round, "children")
    List(staff, round, "children", "?page=2").send({(pk_of(Child, "60"), "category"): "y"})
    everywhere = {"column": "category", "value": "z", "found": "60"}
    refusal = page.send({}, **everywhere)
    assert "Bob 60, “Category”: Olga Owner has changed this to “y”" in refusal["problems"][0]
    assert page.send({}, after=refusal, **everywhere)["saved"] == "Saved 60 rows."


def test_a_search_that_finds_more_than_the_page_said_is_asked_about(staff, round):
    reply = List(staff, round, "activities").send({}, column="max_children", value="9", found="1")
    assert "The search now finds 2 rows." in reply["problems"][0]
    assert seats() == {"pony": 1, "chess": 5}


def test_a_category_is_spelt_as_in_other_rows_unless_all_are_corrected(staff, organisation):
    page = List(staff, children(organisation, 3), "children")
    page.send({(pk_of(Child, "1"), "category"): "X"})
    assert set(Child.objects.values_list("category", flat=True)) == {"x"}
    page.send({}, column="category", value="X", found="3")
    assert set(Child.objects.values_list("category", flat=True)) == {"X"}


def test_too_many_cells_at_once_are_refused(staff, round, monkeypatch):
    monkeypatch.setattr(grid_forms, "MOST_CELLS", 3)
    page = List(staff, round, "preferences")
    assert "At most 3 cells" in words_on(
        page.form.send(page.request({}, column="rank", value="1", found="4"))
    )
    assert Preference.objects.filter(rank=4).exists()


@pytest.mark.parametrize("kind", settings.KINDS)
def test_a_long_paste_asks_the_database_no_more_than_a_short_one(staff, organisation, kind):
    round = sample_round(organisation, kind, 40)
    page, queries = List(staff, round, Store(round).kind.subjects), []
    for length in (2, 3, 30):
        with CaptureQueriesContext(connection) as made:
            assert page.send({(pk, "name"): f"N {length} {pk}" for pk in list(page.rows)[:length]})["saved"]
        queries.append(len(made))
    assert queries[2] <= queries[1] + 3


def test_an_archived_round_offers_no_editing_and_refuses_an_open_page(staff, round, pony):
    page = List(staff, round, "activities")
    staff.post(f"{round.get_absolute_url()}phase/", {"phase": "archived"})
    refusal = page.form.send(page.request({(pony, "max_children"): "3"}))
    assert (refusal.status_code, seats()["pony"]) == (409, 1)
    listing = staff.get(f"{round.get_absolute_url()}tables/activities/")
    assert (forms_on(listing), "grid.js" in listing.text) == ([], False)
