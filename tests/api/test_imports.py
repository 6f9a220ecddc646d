import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.jobs.tasks import work_through
from apps.rounds.imports import jobs
from apps.rounds.models import Import, Upload
from tests.api.clients import filled, refusal, succeeded
from tests.support import uploads

CHILDREN = {"children": "id,name,birthdate,Good to know\n3,Léa,2018-01-01,Shy\n"}
FAULTY = {"children": "id,name,birthdate\n3,Léa,2018-01-01\n4,Max,never\n"}


def names(api, round):
    return [row["name"] for row in api.list(round + "tables/children/", ordering="name")]


def preview(api, round, files, **fields):
    return succeeded(api.upload(round + "imports/", files, dry_run=True, **fields))


def test_files_are_imported_in_one_request_and_then_forgotten(api, round):
    reply = api.upload(round + "imports/", CHILDREN)
    done = reply.json()
    assert (reply.status_code, done["state"], done["tables"][0]["added"]) == (201, "applied", 1)
    assert "Good to know" in done["warnings"][0]
    assert done["revision"] == api.get(round)["revision"]
    assert api.get(reply["Location"]) == done
    assert names(api, round) == ["Léa", "Noël", "Zoé"]
    assert not Upload.objects.exists()
    assert api.refused("post", done["url"] + "apply/") == (409, [])


def test_a_faulty_file_is_refused_with_its_row_and_column(api, round):
    assert refusal(api.upload(round + "imports/", FAULTY)) == (400, [("children.csv", 3, "birthdate")])
    assert names(api, round) == ["Noël", "Zoé"]
    assert not Import.objects.exists()


def test_a_dry_run_changes_nothing_until_it_is_applied(api, round):
    shown = preview(api, round, CHILDREN, replace=True)
    changes = [(row["change"], row["title"]) for row in shown["tables"][0]["rows"]]
    assert changes == [("removed", "Zoé"), ("removed", "Noël"), ("added", "Léa")]
    assert (shown["state"], names(api, round)) == ("previewed", ["Noël", "Zoé"])
    assert api.post(shown["url"] + "apply/")["state"] == "applied"
    assert names(api, round) == ["Léa"]


def test_a_preview_that_the_round_has_outgrown_is_applied_only_after_a_new_one(api, round):
    shown = preview(api, round, CHILDREN)
    api.delete(round + "tables/children/2/")
    assert api.refused("post", shown["url"] + "apply/") == (409, [])
    api.patch(shown["url"])
    api.post(shown["url"] + "apply/")
    assert names(api, round) == ["Léa", "Zoé"]


def test_a_heading_is_mapped_and_the_mapping_is_remembered(api, round):
    shown = preview(api, round, CHILDREN)
    [asked] = shown["headings"]
    assert (asked["heading"], asked["example"], asked["column"]) == ("Good to know", "Shy", None)
    assert "notes" in asked["choices"]
    mapped = api.patch(shown["url"], mapping={"children": {"Good to know": "notes"}})
    assert mapped["headings"][0]["column"] == "notes"
    api.post(shown["url"] + "apply/")
    later = filled(api, "holiday")
    api.upload(later + "imports/", CHILDREN)
    assert api.get(later + "tables/children/3/")["notes"] == "Shy"


@pytest.mark.parametrize("mapping", [{"children": {"x": "colour"}}, {"pets": {}}, {"children": []}, "{", "3"])
def test_a_mapping_to_nothing_is_a_fault(api, round, mapping):
    status, [(_origin, _row, field)] = refusal(api.upload(round + "imports/", CHILDREN, mapping=mapping))
    assert (status, field.partition(".")[0]) == (400, "mapping")


def test_an_ambiguous_name_is_asked_about_and_the_answer_can_come_with_the_files(api, round):
    api.patch(round + "tables/children/2/", name="Zoé")
    files = {"wishes": "child,occurrence,rank\nZoé,c,3\n"}
    shown = preview(api, round, files)
    [asked] = shown["ambiguities"]
    assert (shown["state"], asked["name"]) == ("invalid", "Zoé")
    assert {each["id"] for each in asked["candidates"]} == {"007", "2"}
    assert api.refused("post", shown["url"] + "apply/") == (400, [("wishes.csv", 2, "child")])
    assert api.patch(shown["url"], meanings={asked["key"]: "2"})["state"] == "previewed"
    succeeded(api.upload(round + "imports/", files, meanings={asked["key"]: "007"}))
    assert [row["child"] for row in api.list(round + "tables/preferences/", rank=3)] == ["007"]


def test_the_order_of_day_and_month_is_asked_for(api, round):
    shown = preview(api, round, {"list": "id,birthdate\n3,01/02/2018\n"}, table="children")
    assert (shown["state"], shown["needs_day_first"]) == ("invalid", True)
    api.patch(shown["url"], day_first=False)
    api.post(shown["url"] + "apply/")
    assert api.get(round + "tables/children/3/")["birthdate"] == "2018-01-02"


def test_an_import_that_was_begun_on_the_pages_can_be_read(api, round, staff):
    page = staff.post(f"/rounds/{api.get(round)['id']}/imports/", uploads(**CHILDREN)).url
    assert api.get(f"{round}imports/{page.split('/')[-2]}/")["tables"][0]["added"] == 1


class TestLongImports:
    @pytest.fixture(autouse=True)
    def _long(self, monkeypatch):
        monkeypatch.setattr(jobs, "LONG_BYTES", 10)

    def worked(self, api, reply):
        waiting = reply.json()
        assert (reply.status_code, waiting["busy"], reply["Location"]) == (202, True, waiting["url"])
        assert api.refused("patch", waiting["url"]) == (409, [])
        work_through("imports")
        return api.get(waiting["url"])

    def test_a_worker_applies_it_and_says_what_it_did(self, api, round):
        reply = api.upload(round + "imports/", CHILDREN)
        assert names(api, round) == ["Noël", "Zoé"]
        done = self.worked(api, reply)
        assert (done["state"], done["busy"], done["tables"][0]["added"]) == ("applied", False, 1)
        assert names(api, round) == ["Léa", "Noël", "Zoé"]

    def test_it_is_previewed_answered_and_applied_in_steps(self, api, round):
        shown = self.worked(api, api.upload(round + "imports/", CHILDREN, dry_run=True))
        answer = {"mapping": {"children": {shown["headings"][0]["heading"]: "notes"}}}
        assert self.worked(api, api.send("patch", shown["url"], answer))["state"] == "previewed"
        assert self.worked(api, api.send("post", shown["url"] + "apply/", {}))["state"] == "applied"
        assert api.get(round + "tables/children/3/")["notes"] == "Shy"

    def test_its_faults_are_found_at_its_address(self, api, round):
        done = self.worked(api, api.upload(round + "imports/", FAULTY))
        assert (done["state"], [(f["row"], f["field"]) for f in done["faults"]]) == (
            "invalid",
            [(3, "birthdate")],
        )

    def test_it_is_refused_if_the_round_changes_while_it_waits(self, api, round):
        reply = api.upload(round + "imports/", CHILDREN)
        api.delete(round + "tables/children/2/")
        assert self.worked(api, reply)["state"] == "refused"
        assert names(api, round) == ["Zoé"]


@pytest.mark.parametrize("kind", settings.KINDS)
def test_an_export_comes_back_in_unchanged(api, kind):
    round = filled(api, kind)
    workbook = api.send("get", round + "files/tables.xlsx", headers={"Accept": "*/*"}).content
    files = {"files": SimpleUploadedFile("tables.xlsx", workbook), "replace": True}
    tables = succeeded(api.send("post", round + "imports/", data=files))["tables"]
    assert sum(each["unchanged"] for each in tables) > 4
    assert not any(each[change] for each in tables for change in ("added", "changed", "removed"))


def test_a_table_is_exported_as_csv(api, round):
    reply = api.send("get", round + "files/preferences.csv", headers={"Accept": "text/csv"})
    assert reply.content.decode("utf-8-sig").split()[:2] == ["child,occurrence,rank", "007,p,1"]
    assert api.send("get", round + "files/pets.csv").status_code == 404
