import html
import re
from datetime import datetime
from itertools import permutations

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, transaction

from apps.holiday.models import Activity, Child, Occurrence, Preference
from apps.rounds.kinds import kind_named
from apps.rounds.store import Store
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.services import add_row, edit_row, fill
from apps.sheets.dataset import BadInput
from tests.pages import form_on
from tests.rounds.programme import TABLES
from tests.support import round_with, rows_in, sample_round, words_on


def url(round, table, rest=""):
    return f"{round.get_absolute_url()}tables/{table}/{rest}"


def test_a_list_shows_names_in_place_of_ids(staff, round):
    assert "Zoé Pony (Sun 31 Oct 2027 02:30) 1" in words_on(staff.get(url(round, "preferences")))


def test_search_looks_into_the_names_that_rows_refer_to(staff, round):
    found = words_on(staff.get(url(round, "preferences"), {"q": "ZOÉ pony"}))
    assert "1–1 of 1" in found
    assert "Nothing matches" in words_on(staff.get(url(round, "preferences"), {"q": ".*\0("}))


def test_lists_sort_either_way(staff, round):
    rising = words_on(staff.get(url(round, "preferences"), {"sort": "child"}))
    falling = words_on(staff.get(url(round, "preferences"), {"sort": "-child"}))
    assert rising.index("Noël") < rising.index("Zoé")
    assert falling.index("Zoé") < falling.index("Noël")


def in_order(page, names):
    return sorted(names, key=lambda name: words_on(page).index(f"Edit {name} "))


def test_names_sort_without_regard_to_accents_or_case_and_numbers_as_numbers(staff, organisation):
    names = ["class 2", "Class 10", "Emil", "Émile", "eva", "Łukasz", "Zoé"]
    listed = "".join(f"{number},{name},2017-01-01\n" for number, name in enumerate(reversed(names), 1))
    wishes = "".join(f"{number},p,1\n" for number in range(1, 8))
    tables = TABLES | {
        "children": f"id,name,birthdate\n{listed}",
        "preferences": f"child,occurrence,rank\n{wishes}",
    }
    round = round_with(organisation, "holiday", **tables)
    assert in_order(staff.get(url(round, "children", "?sort=name")), names) == names
    assert in_order(staff.get(url(round, "children", "?sort=-name")), names) == names[::-1]
    assert in_order(staff.get(url(round, "preferences", "?sort=child")), names) == names


def test_empty_cells_sort_first(staff, organisation):
    activities = "id,name,max_children,max_age\npony,A,1,12\nchess,B,1,\ngolf,C,1,9\n"
    round = round_with(organisation, "holiday", **TABLES | {"activities": activities})
    assert in_order(staff.get(url(round, "activities", "?sort=max_age")), "ABC") == ["B", "C", "A"]


def test_a_row_leads_back_to_the_search_order_and_page_that_it_was_opened_from(staff, organisation):
    listed = "".join(f"{number},Zoé {number},2017-01-01\n" for number in range(10, 70))
    round = round_with(organisation, "holiday", **TABLES | {"children": TABLES["children"] + listed})
    start = url(round, "children", "?q=zo%C3%A9&sort=-name&page=2")

    def link(page, words):
        return html.unescape(re.search(rf'href="([^"]+)">{words}', page.text)[1])

    row = staff.get(link(staff.get(start), "Edit"))
    deleting = staff.get(link(row, "Delete"))
    assert link(row, "Cancel") == link(deleting, "Cancel") == start
    assert form_on(row).send(name="Zoé B").url == start
    assert form_on(deleting).send().url == start
    assert form_on(staff.get(link(staff.get(start), "Add a row"))).send(name="Al", age="7").url == start


def test_a_new_row_is_read_like_a_file_and_gets_the_next_id(staff, round):
    staff.post(
        url(round, "activities", "add/"), {"name": "<b>=1+1", "price_child": "1,50", "max_children": "3"}
    )
    activity = Activity.objects.get(name="<b>=1+1")
    assert (activity.code, str(activity.price_child.normalize())) == ("1", "1.5")
    assert b"&lt;b&gt;=1+1" in staff.get(url(round, "activities")).content


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"id": "pony"}, "Another row has the same"),
        ({"max_children": "many"}, "many"),
        ({"min_children": "9"}, "needs 9 children"),
    ],
)
def test_a_bad_row_is_refused_and_what_was_typed_stays(staff, round, typed, message):
    page = staff.post(url(round, "activities", "add/"), {"name": "Canoe", "max_children": "3"} | typed)
    assert message in words_on(page)
    assert b'value="Canoe"' in page.content
    assert Activity.objects.count() == 2


def test_changing_an_id_keeps_the_key_and_all_that_refers_to_it(staff, round, plan):
    zoe = Child.objects.get(name="Zoé")
    staff.post(url(round, "children", f"{zoe.pk}/"), {"id": "9", "name": "Zoé", "birthdate": "2017-10-13"})
    assert Child.objects.get(code="9").key == zoe.key
    assert Preference.objects.filter(child=zoe).count() == 2
    assert ("9", "p") in rows_in(plan)


def test_deleting_says_first_what_goes_with_the_row(staff, round, plan):
    address = url(round, "activities", f"{Activity.objects.get(code='pony').pk}/delete/")
    page = words_on(staff.get(address))
    assert "Occurrences: 1 removed" in page
    assert "Wishes: 2 removed" in page
    assert "existing plans: 1 removed" in page
    staff.post(address)
    assert Preference.objects.count() == 2


def test_deleting_a_row_takes_along_the_same_as_if_all_rows_were_read(organisation):
    round = sample_round(organisation, "holiday")
    store = Store(round, "code")
    for table in store.schema.tables:
        for pk in store.query(table.name).values_list("pk", flat=True)[:3]:
            whole, narrow = Draft(round), Draft(round)
            whole.read(*store.kind.models)
            for draft in (whole, narrow):
                draft.remove(table, [draft.row(table, pk)])
            assert len(narrow.before["preferences"]) < len(whole.before["preferences"])
            assert [(c.table, c.removed, c.changed) for c in narrow.changes()] == [
                (c.table, c.removed, c.changed) for c in whole.changes()
            ]


def test_a_wish_cannot_be_made_the_same_as_another(round, owner):
    store = Store(round, "code")
    table = store.schema["preferences"]
    wishes = store.rows(table)
    for wish, other in permutations(wishes, 2):
        changed = {name: other[name] for name in table.key if other[name] != wish[name]}
        with pytest.raises(BadInput, match="the same"):
            edit_row(round=round, table=table, pk=wish.pk, values=changed, by=owner)
    with pytest.raises(BadInput, match="the same"):
        add_row(round=round, table=table, values=wishes[0], by=owner)
    assert Store(round, "code").rows(table) == wishes


def test_a_new_name_shows_on_the_next_page(staff, round, owner):
    assert "Zoé" in words_on(staff.get(url(round, "preferences")))
    table, child = Store(round).schema["children"], Child.objects.get(name="Zoé")
    edit_row(round=round, table=table, pk=child.pk, values={"name": "Zita"}, by=owner)
    assert "Zita" in words_on(staff.get(url(round, "preferences")))


def test_times_stay_as_typed_in_any_time_zone(staff, round):
    staff.post(f"{round.get_absolute_url()}details/", {"name": "Autumn", "time_zone": "Europe/Zurich"})
    assert Occurrence.objects.get(code="p").begin == datetime(2027, 10, 31, 2, 30)
    assert "2027-10-31 02:30" in staff.get(url(round, "occurrences", "export.csv")).content.decode()


def test_the_database_refuses_what_the_forms_would(round):
    with pytest.raises(IntegrityError), transaction.atomic():
        Activity.objects.filter(code="pony").update(min_children=2)
    with pytest.raises(IntegrityError), transaction.atomic():
        Preference.objects.filter(occurrence__code="c").update(occurrence=Occurrence.objects.get(code="p"))


def test_an_archived_round_cannot_be_changed(staff, round):
    staff.post(f"{round.get_absolute_url()}phase/", {"phase": "archived"})
    page = staff.post(url(round, "activities", "add/"), {"name": "Canoe", "max_children": "3"})
    assert "archived" in words_on(page)
    assert Activity.objects.count() == 2


@pytest.mark.parametrize("kind", settings.KINDS)
def test_rows_come_out_of_the_database_as_they_went_in(organisation, kind):
    sample = kind_named(kind).planner.sample(30, seed=2)
    round = round_with(organisation, kind)
    fill(round=round, dataset=sample)
    stored = Store(round, "code").dataset
    assert {name: stored[name] for name in sample.tables} == sample.tables


@pytest.mark.parametrize("kind", settings.KINDS)
def test_an_exported_round_imports_again_unchanged(staff, organisation, kind):
    address = sample_round(organisation, kind).get_absolute_url()
    workbook = SimpleUploadedFile("all.xlsx", staff.get(f"{address}export.xlsx").content)
    assert "nothing to change" in words_on(
        staff.post(f"{address}imports/", {"uploads": workbook}, follow=True)
    )


@pytest.mark.parametrize("kind", settings.KINDS)
def test_every_table_can_be_listed_searched_sorted_and_opened(staff, organisation, kind):
    round = sample_round(organisation, kind)
    store = Store(round)
    for table in store.schema.tables:
        pages = [f"?q=e&sort={table.columns[0].name}", "add/", "import/"]
        pages += [f"?sort=-{column.name}" for column in table.columns]
        pages += [f"{row.pk}/{rest}" for row in store.rows(table)[:1] for rest in ("", "delete/")]
        assert {staff.get(url(round, table.name, page)).status_code for page in pages} == {200}
