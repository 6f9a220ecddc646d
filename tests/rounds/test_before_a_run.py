"""The pages ask what no default can know, and start no run that would ignore a rule or a promise."""

import pytest
from django_scopes import scopes_disabled

from apps.engine import snapshots
from apps.engine.kinds import kind_names, planner_of
from apps.rounds.demo import prepare_demo
from apps.rounds.models import Round, Run
from apps.rounds.services import change_settings, copy_round
from tests.api.clients import api_of
from tests.pages import form_on
from tests.rounds.importing import apply, upload
from tests.samples import DEGREE, HOLIDAY, PRICED, TEACHING, away, banned
from tests.support import make_public, planned, round_with, rows_in, solved, words_on

START = {"run-time_limit": 5, "run-method": "auto"}


def new_run(round):
    return f"{round.get_absolute_url()}plans/runs/new/"


def address(round):
    return f"{round.kind}/rounds/{round.pk}/"


def settings_now(round):
    return Round.objects.get(pk=round.pk).settings


@pytest.fixture
def api(organisation):
    return api_of(organisation.memberships.get())


@pytest.mark.parametrize("kind", kind_names())
def test_a_new_round_has_the_defaults_of_the_command_line(organisation, kind):
    assert round_with(organisation, kind).settings == planner_of(kind).settings.parse({}).texts()


def test_the_demo_shows_the_fair_goal(db):
    prepare_demo()
    with scopes_disabled():
        round = Round.objects.get(kind="holiday")
    assert (round.settings["objective"], round.undecided) == ("fair", [])


def test_a_round_with_prices_asks_for_its_goal_once(staff, organisation):
    round = round_with(organisation, "holiday", **PRICED)
    assert "A wished seat stays empty" in words_on(staff.get(new_run(round)))
    assert "This field is required" in words_on(staff.post(new_run(round), START))
    assert not Run.objects.exists()
    staff.post(new_run(round), START | {"question-objective": "cost"})
    assert Run.objects.get().settings["objective"] == settings_now(round)["objective"] == "cost"
    assert not staff.get(new_run(round)).context["questions"].fields


def test_a_second_answer_from_a_stale_page_counts_for_its_own_run_alone(staff, organisation):
    round = round_with(organisation, "holiday", **PRICED)
    for goal in ("fair", "cost"):
        staff.post(new_run(round), START | {"question-objective": goal})
    assert [run.settings["objective"] for run in Run.objects.order_by("pk")] == ["fair", "cost"]
    assert settings_now(round)["objective"] == "fair"


def test_a_round_without_prices_asks_nothing(staff, organisation):
    staff.post(new_run(round_with(organisation, "holiday", **HOLIDAY)), START)
    assert Run.objects.get().settings["objective"] == "preferences"


def test_the_length_of_a_degree_is_asked_on_the_pages_and_is_eight_in_the_api(staff, api, organisation):
    round = round_with(organisation, "curriculum", **DEGREE)
    assert api.post(address(round) + "runs/")["settings"]["terms"] == 8
    trade_offs = f"{round.get_absolute_url()}curriculum/trade-offs/"
    for page in (new_run(round), trade_offs):
        assert "How many terms does the degree last?" in words_on(staff.post(page, START))
    assert "needs 3 terms" in words_on(staff.post(new_run(round), START | {"question-terms": "2"}))
    staff.post(new_run(round), START | {"question-terms": "4"})
    assert [run.settings["terms"] for run in Run.objects.order_by("pk")] == ["8", "4"]


def test_saving_other_settings_is_no_answer(staff, organisation):
    round = round_with(organisation, "curriculum", **DEGREE)
    staff.post(f"{round.get_absolute_url()}settings/", {"terms": "8", "max_credits": "30"})
    assert settings_now(round)["max_credits"] == "30"
    assert "terms" in staff.get(new_run(round)).context["questions"].fields


TODAY = "id,credits,term\nA,5,1\nB,5,{last}\n"


def test_todays_plan_gives_the_length_until_somebody_has_decided_it(staff, api, organisation):
    round = round_with(organisation, "curriculum")
    preview = upload(staff, round, courses=TODAY.format(last=10))
    assert staff.get(preview).context["review"].settings == {"Number of terms": "10"}
    apply(staff, preview)
    assert not staff.get(new_run(round)).context["questions"].fields
    api.post(address(round) + "tables/courses/", rows=[{"id": "B", "term": 6}])
    assert settings_now(round)["terms"] == "6"
    api.patch(address(round) + "settings/", terms=7)
    apply(staff, upload(staff, round, courses=TODAY.format(last=4)))
    assert settings_now(round)["terms"] == "7"


def test_a_copy_keeps_the_answers_and_the_open_questions(api, organisation, owner):
    def copy():
        return copy_round(source=Round.objects.get(pk=round.pk), name="Next", time_zone="UTC", by=owner)

    round = round_with(organisation, "holiday", **PRICED)
    assert copy().undecided == ["objective"]
    api.patch(address(round) + "settings/", objective="preferences")
    assert copy().undecided == []


def test_a_ban_that_matches_nothing_is_refused_when_it_is_entered(staff, api, organisation):
    round = round_with(organisation, "teaching", **TEACHING)
    page = words_on(staff.get(upload(staff, round, rules=banned("excursion")["rules"])))
    assert "only these class types: seminar" in page
    ban = {"rule": "forbid", "professor": "R", "course": "GEO", "type": "excursion"}
    assert api.refused("post", address(round) + "tables/rules/", rows=[ban])[0] == 400


def test_a_stored_absence_that_matches_nothing_stops_runs_and_hides_no_plan(staff, api, organisation, owner):
    round = round_with(organisation, "teaching", **away("autumn"))
    plan = planned(round, [("R", "GEO", "seminar", 1), ("T", "BOT", "seminar", 1)])
    for page in (staff.get(f"{round.get_absolute_url()}check/"), staff.post(new_run(round), START)):
        assert "Rita Sand is away in “autumn”" in words_on(page)
        [(_message, link)] = page.context["doubts"]
        assert "Rita Sand" in staff.get(link.href).content.decode()
    assert api.refused("post", address(round) + "runs/")[0] == 400
    assert not api.get(address(round) + "check/")["ready"]
    assert "Rita Sand is away in “autumn”" in words_on(staff.get(round.get_absolute_url()))
    assert not Run.objects.exists()
    assert "Geology" in words_on(staff.get(plan.get_absolute_url()))
    api.post(address(round) + "tables/professors/", rows=[{"id": "R", "expected_credits": 5}])
    assert copy_round(source=round, name="Next", time_zone="UTC", by=owner)


def test_a_missing_forecast_can_be_imported_and_is_asked_for_before_a_run(staff, api, organisation):
    round = round_with(organisation, "teaching")
    tables = TEACHING | {"workload": "course,type,credits,seat_limit\nGEO,lab,4,20\n"}
    preview = upload(staff, round, **tables)
    assert "To settle before a run: How many students has Geology?" in words_on(staff.get(preview))
    apply(staff, preview)
    assert api.refused("post", address(round) + "runs/")[0] == 400
    api.post(address(round) + "tables/courses/", rows=[{"id": "GEO", "first_attempt": 30}])
    assert api.post(address(round) + "runs/")["state"] == "queued"


def test_an_unread_table_of_rules_is_imported_only_once_it_is_left_out(staff, api, organisation):
    round, tables = round_with(organisation, "teaching"), TEACHING | {"clashes": "a,b\nGeology,Botany\n"}
    preview = upload(staff, round, **tables)
    assert "Leave out “clashes.csv”" in words_on(staff.get(preview))
    staff.post(preview, {"leave_out": "clashes.csv"})
    assert "The files are imported." in words_on(apply(staff, preview, leave_out="clashes.csv"))

    imports = address(round_with(organisation, "teaching")) + "imports/"
    assert api.upload(imports, tables).status_code == 400
    assert api.upload(imports, tables, dry_run=True).json()["unread"] == [
        {"name": "clashes.csv", "left_out": False}
    ]
    assert api.upload(imports, tables, leave_out="clashes.csv").json()["state"] == "applied"


PROMISED = {("1", "b"), ("2", "f")}  # one point short of the best


@pytest.fixture
def published(organisation, owner):
    round = round_with(organisation, "holiday", **HOLIDAY)
    make_public(planned(round, PROMISED), by=owner)
    return round


def test_a_run_after_publication_keeps_the_promised_places(published):
    assert rows_in(solved(published)) == PROMISED
    assert rows_in(solved(published, afresh=True)) == {("1", "f"), ("2", "b")}


def stays_close(run):
    return snapshots.unpack(bytes(run.snapshot))[1].previous is not None


@pytest.mark.parametrize(("choice", "close"), [("bookings", True), ("", True), ("afresh", False)])
def test_the_pages_start_afresh_only_when_asked_after_the_publication(staff, published, choice, close):
    assert staff.get(new_run(published)).context["form"].fields["close_to"].choices[0][0] == "bookings"
    staff.post(new_run(published), START | {"run-close_to": choice})
    assert stays_close(Run.objects.get()) == close


@pytest.mark.parametrize(("body", "close"), [({}, True), ({"close_to_bookings": False}, False)])
def test_the_api_starts_afresh_only_when_asked(api, published, body, close):
    api.post(address(published) + "runs/", **body)
    assert stays_close(Run.objects.get()) == close


def test_trade_offs_are_not_held_to_the_published_degree(api, organisation, owner):
    round = round_with(organisation, "curriculum", **DEGREE)
    make_public(planned(round, {("A", 1), ("B", 2), ("C", 3)}), by=owner)
    api.post(address(round) + "runs/", settings={"frontier": True})
    assert not stays_close(Run.objects.get())


def test_a_page_left_open_follows_the_settings_that_were_saved_meanwhile(staff, organisation, owner):
    round = round_with(organisation, "holiday", **PRICED)
    untouched = form_on(staff.get(new_run(round)), "shown").values
    change_settings(round=round, texts={"budget": "200"}, by=owner)
    answers = {"question-objective": "preferences", "at_least": "2"}
    staff.post(new_run(round), START | untouched | answers)
    assert {"budget": "200", "at_least": "2"}.items() <= Run.objects.get().settings.items()
