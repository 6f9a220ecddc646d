from datetime import timedelta

from django.utils import timezone

from apps.holiday.models import Activity, Child, Occurrence, Preference
from apps.rounds.imports.services import sweep_imports
from apps.rounds.models import Import, Upload
from apps.rounds.store import Store
from tests.rounds.importing import answer, apply, upload
from tests.rounds.programme import TABLES
from tests.support import round_with, words_on


def test_a_preview_changes_nothing_until_it_is_applied(staff, organisation):
    preview = upload(staff, round_with(organisation, "holiday"), **TABLES)
    assert "Wishes 4 0 0 0" in words_on(staff.get(preview))
    assert not Child.objects.exists()
    apply(staff, preview)
    assert sorted(Child.objects.values_list("code", flat=True)) == ["007", "2"]
    assert not Upload.objects.exists()


def test_the_same_files_again_change_nothing(staff, round):
    assert "nothing to change" in words_on(staff.get(upload(staff, round, **TABLES)))


def test_all_faults_come_at_once_with_file_row_and_column_and_nothing_changes(staff, round):
    children = "id,name,birthdate\n007,Zoé,2017-13-45\n3,Léa,2019-01-01\n"
    preview = upload(staff, round, children=children, preferences="child,occurrence,rank\n3,x,1\n3,c,first\n")
    page = words_on(staff.post(preview, {"revision": round.revision}, follow=True))
    for where in ("children.csv 2 birthdate", "preferences.csv 2 occurrence", "preferences.csv 3 rank"):
        assert where in page
    assert not Child.objects.filter(name="Léa").exists()


def test_the_preview_names_what_is_added_changed_and_removed(staff, round):
    preview = upload(staff, round, children="id,name,birthdate\n007,Zoé,2017-10-14\n3,Léa,2019-01-01\n")
    page = words_on(staff.get(preview + "?remove"))
    assert "Apply the import, and remove 3 rows" in page
    assert "Children 1 1 1 0" in page
    assert "Wishes 0 0 2 2" in page
    assert "“13 Oct 2017” → “14 Oct 2017”" in page
    assert "removed Noël" in page


def test_rows_that_the_file_lacks_are_kept_unless_staff_choose_to_remove_them(staff, round):
    apply(staff, upload(staff, round, children="id,name,birthdate\n3,Léa,2019-01-01\n"))
    assert Child.objects.count() == 3


def test_rows_are_matched_by_name_and_not_by_position_when_ids_are_new_or_missing(staff, round):
    keys = dict(Child.objects.values_list("name", "key"))
    apply(staff, upload(staff, round, children="id,name,birthdate\nA,Noël,2016-03-04\nB,Zoé,2017-10-13\n"))
    apply(staff, upload(staff, round, children="name,birthdate\nZoé,2017-10-13\nNoël,2016-03-04\n"))
    assert dict(Child.objects.values_list("name", "key")) == keys
    assert Preference.objects.get(child__code="B", occurrence__code="c").rank == 4


def test_a_child_keeps_their_key_in_another_round_and_a_namesake_does_not(staff, round, organisation):
    children = "id,name,birthdate\n1,Zoé,2017-10-13\n2,Noël,2019-01-01\n"
    apply(staff, upload(staff, round_with(organisation, "holiday"), children=children))
    assert len(set(Child.objects.filter(name="Zoé").values_list("key", flat=True))) == 1
    assert len(set(Child.objects.filter(name="Noël").values_list("key", flat=True))) == 2


def test_a_row_that_moves_away_from_a_removed_one_keeps_its_wishes(staff, round):
    tables = {
        "activities": "id,name,max_children\nchess,Chess,5\n",
        "occurrences": TABLES["occurrences"].replace("pony", "chess"),
    }
    apply(staff, upload(staff, round, **tables) + "?remove")
    assert (Activity.objects.count(), Occurrence.objects.count(), Preference.objects.count()) == (1, 2, 4)


def test_files_that_need_a_row_which_they_remove_are_refused(staff, round):
    tables = {"children": "id,name,birthdate\n007,Zoé,2017-10-13\n", "preferences": TABLES["preferences"]}
    page = words_on(staff.get(upload(staff, round, **tables) + "?remove"))
    assert "There is no child “2”" in page
    assert "Keep those rows" in page


def test_what_participants_entered_is_not_dropped_and_is_changed_only_with_consent(staff, round):
    Preference.objects.filter(child__name="Zoé").update(entered_by="participant")
    preview = upload(staff, round, preferences="child,occurrence,rank\n007,p,2\n") + "?remove"
    assert "Confirm that" in words_on(apply(staff, preview))
    assert Preference.objects.count() == 4
    apply(staff, preview, overwrite="on")
    assert sorted(Preference.objects.values_list("child__name", "rank")) == [("Zoé", 2), ("Zoé", 4)]


def test_a_preview_that_is_out_of_date_is_shown_again_and_not_applied(staff, round):
    preview, seen = upload(staff, round, children="id,name,birthdate\n007,Zoé,2017-10-13\n"), round.revision
    staff.post(f"{round.get_absolute_url()}tables/children/add/", {"name": "Léa", "birthdate": "2019-01-01"})
    assert "changed meanwhile" in words_on(staff.post(preview, {"revision": seen}, follow=True))
    assert Child.objects.count() == 3


def test_the_page_asks_about_unclear_dates_and_unknown_columns(staff, round):
    preview = upload(staff, round, children="id,name,arrived\n5,Léa,01/02/2019\n")
    assert "What comes first" in words_on(answer(staff, preview, "Date of birth", "arrived"))
    answer(staff, preview, "The month")
    apply(staff, preview)
    assert str(Child.objects.get(name="Léa").birthdate) == "2019-01-02"


def test_pasted_cells_are_added_to_the_chosen_table(staff, round):
    cells = {"table": "children", "cells": "Name\tDate of birth\r\nRey, Léa\t13.02.2019\r\n"}
    apply(staff, staff.post(f"{round.get_absolute_url()}imports/", cells).url)
    assert sorted(Child.objects.values_list("name", flat=True)) == ["Noël", "Rey, Léa", "Zoé"]


def test_pasted_cells_stay_on_the_page_when_no_table_is_chosen(staff, round):
    page = words_on(staff.post(f"{round.get_absolute_url()}imports/", {"table": "", "cells": "Léa Rey"}))
    assert "This field is required" in page
    assert "Léa Rey" in page


def test_one_pasted_column_is_not_split_at_its_commas(staff, organisation):
    round = round_with(organisation, "classes")
    address = f"{round.get_absolute_url()}tables/students/import/"
    apply(staff, staff.post(address, {"cells": "Name\nRey, Ana\nRoy, Ben"}).url)
    assert [row["name"] for row in Store(round).dataset["students"]] == ["Rey, Ana", "Roy, Ben"]


def test_wide_wishes_are_imported_by_name(staff, round):
    apply(
        staff,
        upload(staff, round, export="Name,1st choice,2nd choice\nZoé,Chess,Pony\nNoël,Chess,\n") + "?remove",
    )
    wishes = Preference.objects.values_list("child__name", "occurrence__code", "rank")
    assert sorted(wishes) == [("Noël", "c", 1), ("Zoé", "c", 1), ("Zoé", "p", 2)]


def test_a_grid_of_ratings_is_imported_from_a_file_or_pasted_with_its_empty_corner(staff, organisation):
    round = round_with(
        organisation,
        "teaching",
        courses="id,name\nML,Learning\nDB,Databases\n",
        professors="id,name,expected_credits\na,Ann,9\nb,Bob,9\n",
        workload="course,type,sections,credits\nML,lecture,1,3\nDB,lecture,1,3\n",
    )

    def ratings():
        return {(r["professor"], r["course"], r["rate"]) for r in Store(round, "code").dataset["preferences"]}

    apply(staff, upload(staff, round, ratings="Professor;ML;Databases\nAnn;8;\nBob;−2;5\n"))
    assert ratings() == {("a", "ML", 8), ("b", "ML", -2), ("b", "DB", 5)}
    address = f"{round.get_absolute_url()}tables/preferences/import/"
    apply(staff, staff.post(address, {"cells": "\tML\tDB\r\nAnn\t\t3\r\n"}).url)
    assert ratings() == {("a", "ML", 8), ("a", "DB", 3), ("b", "ML", -2), ("b", "DB", 5)}


def test_uploads_that_nobody_applied_are_deleted_after_a_day(staff, round):
    upload(staff, round, **TABLES)
    sweep_imports()
    assert Upload.objects.exists()
    Import.objects.update(created_at=timezone.now() - timedelta(hours=25))
    sweep_imports()
    assert not Upload.objects.exists()
