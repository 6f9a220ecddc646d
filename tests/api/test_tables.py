import pytest
from django.conf import settings

from apps.holiday.models import Preference
from tests.api.clients import filled, refusal
from tests.api.examples import HOLIDAY, rows

LEA = {"id": "3", "name": "Léa", "birthdate": "2018-01-01"}


def column(api, round, table, name="id", **parameters):
    return [row[name] for row in api.list(f"{round}tables/{table}/", **parameters)]


def counts(outcome):
    return {t["name"]: (t["added"], t["changed"], t["removed"], t["unchanged"]) for t in outcome["tables"]}


def test_rows_are_added_or_changed_by_the_clients_ids_and_keep_what_is_left_out(api, round):
    before = api.get(round + "tables/children/007/")
    outcome = api.post(round + "tables/children/", rows=[{"id": "007", "notes": "No nuts"}, LEA])
    assert counts(outcome) == {"children": (1, 1, 0, 1)}
    assert api.get(round + "tables/children/007/") == before | {"notes": "No nuts"}
    assert outcome["revision"] == api.get(round)["revision"]


def test_sending_the_same_rows_again_changes_nothing(api, round):
    revision = api.get(round)["revision"]
    assert api.post(round + "tables/", rows=HOLIDAY.tables, replace=True)["revision"] == revision


@pytest.mark.parametrize("kind", settings.KINDS)
def test_every_table_can_be_read_and_written_into_another_round_unchanged(api, kind):
    def everything(round):
        return {t["name"]: api.list(t["url"], limit=1000) for t in api.list(round + "tables/")}

    def values(tables):
        own = ("key", "entered_by")
        return {n: [{c: v for c, v in row.items() if c not in own} for row in t] for n, t in tables.items()}

    first, second = (api.post(f"{kind}/rounds/", name=name)["url"] for name in ("First", "Second"))
    api.post(first + "sample/")
    tables = everything(first)
    assert sum(map(len, tables.values())) > 20
    api.post(second + "tables/", rows=tables)
    api.patch(second + "settings/", **api.get(first + "settings/"))
    assert values(everything(second)) == values(tables)
    assert api.get(second + "settings/") == api.get(first + "settings/")


def test_one_bad_row_leaves_every_table_as_it_was_and_is_named(api, round):
    wishes = rows("child occurrence rank", ("3", "p", 1), ("3", "zoo", 2))
    refused = api.refused("post", round + "tables/", rows={"children": [LEA], "preferences": wishes})
    assert refused == (400, [("rows.preferences", 2, "occurrence")])
    assert column(api, round, "children") == ["2", "007"]


@pytest.mark.parametrize(
    ("row", "field"),
    [
        ({"id": "4", "birthdate": "13/10/2017"}, "birthdate"),
        ({"id": "4", "birthdate": "2017-02-30"}, "birthdate"),
        ({"id": "4", "age": 200}, "age"),
        ({"name": "Nobody"}, "id"),
        ({"id": " "}, "id"),
        ({"id": "2", "max_assigned": "3"}, "max_assigned"),
        ({"id": "2", "max_assigned": 1e300}, "max_assigned"),
        ({"id": "2", "name": "a\0b"}, "name"),
        ({"id": "2", "name": "\ud800"}, "name"),
        ({"id": "2", "nmae": "Noël"}, "nmae"),
        (LEA, "id"),
        ("Léa", None),
    ],
)
def test_a_fault_names_its_row_and_field(api, round, row, field):
    assert api.refused("post", round + "tables/children/", rows=[LEA, row]) == (400, [("rows", 2, field)])


def test_a_dry_run_tells_what_would_go_and_changes_nothing(api, round):
    api.post(round + "plans/", rows=HOLIDAY.best)
    before = api.get(round), api.get(round + "log/")
    outcome = api.post(round + "tables/children/", rows=[{"id": "2"}], replace=True, dry_run=True)
    assert counts(outcome) == {"children": (0, 0, 1, 1), "preferences": (0, 0, 2, 2)}
    assert (outcome["applied"], outcome["plan_rows_lost"]) == (False, 1)
    assert (api.get(round), api.get(round + "log/")) == before
    assert column(api, round, "children") == ["2", "007"]


def test_rows_are_deleted_by_their_keys(api, round):
    gone = rows("child occurrence", ("2", "p"), ("2", "never there"))
    api.post(round + "tables/preferences/", delete=gone)
    api.delete(round + "tables/children/007/")
    assert column(api, round, "preferences", "occurrence") == ["c"]


def test_what_participants_entered_survives_replacing_and_is_changed_only_on_request(api, round):
    Preference.objects.filter(child__code="2").update(entered_by="participant")
    address, change = round + "tables/preferences/", [{"child": "2", "occurrence": "c", "rank": 3}]
    api.post(address, rows=[], replace=True)
    assert api.refused("post", address, rows=change) == (409, [])
    assert column(api, round, "preferences", "rank", ordering="rank") == [1, 2]
    assert api.post(address, rows=change, overwrite_answers=True)["answers_lost"] == 1
    assert column(api, round, "preferences", "rank", ordering="rank") == [1, 3]


def test_a_write_for_an_earlier_revision_is_refused(api, round):
    revision = api.get(round)["revision"]
    api.post(round + "tables/children/", rows=[LEA], revision=revision)
    assert api.refused("post", round + "tables/children/", delete=[{"id": "3"}], revision=revision)[0] == 409


def test_a_new_id_keeps_the_rows_key_and_its_wishes(api, round):
    key = api.get(round + "tables/children/007/")["key"]
    api.patch(round + "tables/children/007/", id="5/b é")
    assert api.get(round + "tables/children/5/b é/")["key"] == key
    assert column(api, round, "preferences", "occurrence", child="5/b é", ordering="rank") == ["p", "c"]


def test_a_time_with_a_zone_is_moved_to_the_rounds_clock(api, round):
    moved = api.patch(round + "tables/occurrences/p/", begin="2027-10-30T06:00:00Z")
    assert moved["begin"] == "2027-10-30T08:00:00"


def test_further_columns_and_categories_are_treated_as_in_a_file(api):
    round = filled(api, "classes")
    new = {"id": 5, "extras": {"level": "2"}}
    api.post(round + "tables/students/", rows=[new, {"id": "1", "extras": {"level": "1"}}])
    assert api.get(round + "tables/students/5/")["extras"] == {"gender": "", "level": "2"}
    assert api.get(round + "tables/students/1/")["extras"] == {"gender": "F", "level": "1"}
    department = filled(api, "teaching")
    assert api.patch(department + "tables/courses/RO/", area="ai")["area"] == "AI"


def test_a_list_is_filtered_searched_ordered_and_paged(api, round):
    assert column(api, round, "preferences", "child", occurrence="c", rank=4) == ["007"]
    assert column(api, round, "children", search="zoé") == ["007"]
    assert column(api, round, "children", ordering="birthdate") == ["2", "007"]
    assert column(api, round, "children", ordering="-birthdate", notes="") == ["007", "2"]
    first = api.get(round + "tables/preferences/", ordering="-rank", limit=3)
    second = api.send("get", first["next"]).json()
    assert [row["rank"] for row in first["results"] + second["results"]] == [4, 2, 1, 1]
    assert (first["count"], second["next"]) == (4, None)


@pytest.mark.parametrize("query", ["ordering=colour", "colour=red", "limit=1001", "offset=-1", "rank=first"])
def test_a_parameter_that_means_nothing_is_refused_and_not_ignored(api, round, query):
    reply = api.send("get", f"{round}tables/preferences/?{query}")
    assert refusal(reply) == (400, [(None, None, query.partition("=")[0])])


def test_an_archived_round_is_read_but_not_changed_until_it_is_reopened(api, round):
    api.patch(round, phase="archived")
    assert api.refused("post", round + "tables/children/", rows=[LEA]) == (409, [])
    assert column(api, round, "children") == ["2", "007"]
    assert api.patch(round, phase="planning", name="Winter")["name"] == "Winter"


def test_a_setting_is_checked_and_null_restores_its_default(api, round):
    address = round + "settings/"
    assert api.refused("patch", address, objective="cheapest") == (400, [(None, None, "objective")])
    fresh = api.get(api.post("holiday/rounds/", name="Fresh")["url"] + "settings/")
    assert api.patch(address, travel_minutes=45)["travel_minutes"] == 45
    assert api.patch(address, travel_minutes=None)["travel_minutes"] == fresh["travel_minutes"]


def test_a_copy_keeps_the_settings_and_what_lasts(api, round):
    copy = api.post(round + "copy/", name="Next year")
    assert copy["time_zone"] == "Europe/Zurich"
    assert api.get(copy["url"] + "settings/") == api.get(round + "settings/")
    assert column(api, copy["url"], "activities") == ["pony", "chess"]
    assert column(api, copy["url"], "preferences") == []
    assert [each["name"] for each in api.list("rounds/", kind="holiday", search="next")] == ["Next year"]


def test_an_end_without_a_time_includes_its_day_and_comes_back_unchanged(api, round):
    address = round + "tables/occurrences/p/"
    row = api.patch(address, begin="2027-10-28", end="2027-10-30")
    assert (row["begin"], row["end"]) == ("2027-10-28T00:00:00", "2027-10-31T00:00:00")
    assert api.patch(address, end=row["end"]) == row
    assert api.patch(round + "season/", closes_at="2027-09-30")["closes_at"] == "2027-10-01T00:00:00"
