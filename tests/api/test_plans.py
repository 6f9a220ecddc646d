import pytest
from django.conf import settings

from apps.api import limits
from apps.rounds.models import Run
from tests.api.clients import filled, publish, refusal, schema, succeeded
from tests.api.examples import EXAMPLES, HOLIDAY, rows

BOTH_ON_THE_PONY = {
    "removed": rows("child occurrence", ("2", "c")),
    "added": rows("child occurrence", ("2", "p")),
}


@pytest.fixture
def plan(api, round):
    return api.post(round + "plans/", rows=HOLIDAY.best, name="By hand")["url"]


def start(api, round, key, **body):
    return api.send("post", round + "runs/", body, headers={"Idempotency-Key": key})


def test_a_retry_with_the_same_key_gets_the_same_run_even_after_its_end(api, round):
    first = start(api, round, "monday", time_limit=5)
    assert (first.status_code, first["Location"]) == (202, first.json()["url"])
    assert api.post(first["Location"] + "stop/")["ended_at"]
    again = start(api, round, "monday", time_limit=5)
    assert (again.status_code, again["Location"], Run.objects.count()) == (202, first["Location"], 1)
    assert refusal(start(api, round, "monday", time_limit=6)) == (409, [])
    assert start(api, round, "tuesday", time_limit=5)["Location"] != first["Location"]
    assert start(api, filled(api, "holiday"), "monday").status_code == 202


def test_a_refused_start_does_not_use_its_key_up(api):
    round = api.post("holiday/rounds/", name="Empty")["url"]
    assert api.get(round + "check/")["missing_tables"] == [
        "activities",
        "occurrences",
        "children",
        "preferences",
    ]
    assert refusal(start(api, round, "monday")) == (409, [])
    api.post(round + "tables/", rows=HOLIDAY.tables)
    assert start(api, round, "monday").status_code == 202


def test_an_organisation_has_only_so_many_runs_under_way(api, round, monkeypatch):
    monkeypatch.setattr(limits, "OPEN_RUNS", 1)
    first, second = start(api, round, "a"), start(api, round, "b")
    assert (second.status_code, second["Retry-After"]) == (429, "30")
    assert start(api, round, "a").status_code == 202
    api.post(first["Location"] + "stop/")
    assert start(api, round, "b").status_code == 202


def test_a_run_takes_settings_of_its_own_and_a_plan_to_stay_close_to(api, round, plan):
    run = api.post(round + "runs/", settings={"objective": "fair"}, close_to=api.get(plan)["id"], seed=7)
    assert (run["settings"]["objective"], run["seed"], run["close_to"]) == ("fair", 7, api.get(plan)["id"])
    assert api.get(round + "settings/")["objective"] == "preferences"
    assert api.refused("post", round + "runs/", close_to=10**9) == (400, [(None, None, "close_to")])
    assert api.refused("post", round + "runs/", close_to_bookings=True) == (409, [])


def test_a_conflicts_remedy_is_applied_in_its_own_round_only(api):
    round, other = filled(api, "classes"), filled(api, "classes")
    api.post(round + "tables/classes/", rows=rows("id max_size", ("A", 2), ("B", 1)))
    check = api.get(round + "check/")
    remedy = next(each["remedy"] for each in check["conflicts"][0]["remedies"] if each["remedy"])
    assert not check["ready"]
    assert api.refused("post", other + "remedies/", remedy=remedy) == (400, [(None, None, "remedy")])
    api.post(round + "remedies/", remedy=remedy)
    assert api.get(round + "check/")["ready"]


def test_a_plan_is_scored_and_explained(api, plan):
    scored = api.get(plan)
    assert scored["valid"]
    assert [level["value"] for level in scored["levels"] if level["primary"]] == [8 + 4]
    explained = api.get(plan + "explanations/children/2/")
    assert explained["rows"] == [{"child": "2", "occurrence": "c"}]
    assert "Pony" in " ".join(explained["reasons"])
    [unmet] = explained["unmet"]
    assert api.post(plan + "trials/", rows=unmet["rows"])["close_to"] == scored["id"]


def test_a_plan_from_a_file_may_break_rules_and_then_says_which(api, round):
    plan = succeeded(api.upload(round + "plans/upload/", {"plan": "child,occurrence\n007,p\n2,p\n"}))
    [finding] = api.list(plan["url"] + "findings/", broken=True)
    assert not plan["valid"]
    assert ("occurrences", "p") in {(each["table"], each["id"]) for each in finding["about"]}
    assert api.list(plan["url"] + "findings/", rule=finding["rule"]) == [finding]


def test_a_plan_names_only_rows_that_exist_and_each_once(api, round):
    unknown, twice = rows("child occurrence", ("2", "c"), ("9", "c")), [HOLIDAY.best[0]] * 2
    assert api.refused("post", round + "plans/", rows=unknown) == (400, [("rows", 2, "child")])
    assert api.refused("post", round + "plans/", rows=twice) == (400, [("rows", 2, None)])


def test_an_edit_that_breaks_a_rule_is_previewed_and_needs_a_note(api, plan):
    tried = api.post(plan + "edits/", version=0, dry_run=True, **BOTH_ON_THE_PONY)
    assert (tried["applied"], len(tried["effect"]["breaks"])) == (False, 1)
    assert [(each["about"]["id"], each["direction"]) for each in tried["effect"]["affected"]] == [("2", 1)]
    assert api.refused("post", plan + "edits/", version=0, **BOTH_ON_THE_PONY) == (409, [])
    assert api.post(plan + "edits/", version=0, note="Two ponies", **BOTH_ON_THE_PONY)["plan"]["version"] == 1
    assert [(each["note"], each["by"]) for each in api.list(plan + "edits/")] == [
        ("Two ponies", "Olga Owner")
    ]


def test_edits_are_undone_and_redone_by_whoever_has_seen_the_latest_version(api, plan):
    api.post(plan + "edits/", version=0, **HOLIDAY.worse)
    assert api.refused("post", plan + "undo/", version=0) == (409, [])
    api.post(plan + "undo/", version=1)
    assert api.list(plan + "rows/", ordering="-occurrence") == HOLIDAY.best
    api.post(plan + "redo/", version=2)
    assert api.list(plan + "rows/") == HOLIDAY.best[:1]
    assert api.list(plan + "suggestions/children/2/")[0]["added"] == HOLIDAY.worse["removed"]


def test_what_is_pinned_cannot_be_moved(api, round, plan):
    api.post(round + "pins/", added=HOLIDAY.best)
    assert api.refused("post", plan + "edits/", version=0, **HOLIDAY.worse) == (409, [])
    api.post(round + "pins/", removed=HOLIDAY.worse["removed"])
    api.post(plan + "edits/", version=0, **HOLIDAY.worse)
    assert api.list(round + "pins/") == HOLIDAY.best[:1]
    api.delete(round + "pins/")
    assert api.list(round + "pins/") == []


def test_a_planner_submits_and_an_owner_sends_back_or_publishes(api, member, round, plan):
    api.post(round + "planners/", email="pia@example.org")
    assert member("pia@example.org").post(plan + "submit/", version=0)["status"] == "submitted"
    assert api.refused("post", plan + "publish/", version=0) == (409, [])
    assert api.post(plan + "send-back/", version=0, comment="Ask Noël")["comment"] == "Ask Noël"
    api.post(plan + "approve/", version=0)
    assert api.post(plan + "publish/", version=0)["status"] == "published"
    assert [each["number"] for each in api.list(round + "publications/")] == [1]
    assert api.refused("delete", plan) == (409, [])


def test_a_stale_plan_is_approved_only_once_it_is_kept(api, round, plan):
    api.patch(round + "tables/activities/chess/", max_children=4)
    assert api.get(plan)["stale"]
    assert api.refused("post", plan + "approve/", version=0) == (409, [])
    kept = api.post(plan + "keep/", version=0)
    assert not kept["stale"]
    api.post(plan + "approve/", version=kept["version"])


def test_publishing_again_reconciles_the_bookings(api, round):
    publish(api, round, HOLIDAY.best)
    publish(api, round, HOLIDAY.best[:1])
    states = {each["row"]["child"]: each["state"] for each in api.list(round + "bookings/")}
    assert states == {"007": "confirmed", "2": "cancelled"}


def test_results_wait_in_the_outbox_until_they_are_sent(api):
    round = filled(api, "teaching")
    publish(api, round, EXAMPLES["teaching"].best)
    [mail] = api.list(round + "outbox/", state="held", to="ADA@example.org")
    assert "Learning" in mail["body"]
    assert api.post(round + "outbox/send/") == {"count": 2, "only_printed": False}
    assert api.list(round + "outbox/", state="held") == []


@pytest.mark.parametrize("kind", settings.KINDS)
def test_every_file_that_the_schema_names_can_be_downloaded(api, kind):
    round = filled(api, kind)
    plan = api.post(round + "plans/", rows=EXAMPLES[kind].best)["url"]
    for address, below in ((round, ""), (plan, "plans/{plan_id}/")):
        described = schema()["paths"][f"/api/v1/{kind}/rounds/{{round_id}}/{below}files/{{filename}}"]
        for filename in described["get"]["parameters"][0]["schema"]["enum"]:
            reply = api.send("get", f"{address}files/{filename}")
            assert filename in reply["Content-Disposition"]
            assert reply.content
