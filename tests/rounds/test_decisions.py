"""What the desk is told stays, and what it offers works."""

import re
from importlib import import_module

import pytest
from django.apps import apps
from django.conf import settings

from apps.holiday.bookings.seating import Seating
from apps.holiday.models import Activity, Child, Occurrence, Preference
from apps.holiday.problems import chain_at
from apps.jobs.tasks import work_through
from apps.rounds.desk.waivers import withdraw
from apps.rounds.lines import encode
from apps.rounds.models import EnteredBy, Pin, Plan, Run, Waiver, WholePin
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.publishing.selectors import published
from apps.rounds.services import change_settings, copy_round
from apps.rounds.store import Store
from apps.rounds.tables.saving import editing
from apps.rounds.tables.services import edit_row
from tests.rounds.programme import BEST, TABLES
from tests.rounds.test_desk import confirm, key, line, post, preview, step, swap
from tests.support import (
    key_of,
    make_public,
    planned,
    round_with,
    rows_in,
    sample_round,
    solved,
    uploads,
    words_on,
)

CROWD = TABLES | {
    "children": TABLES["children"] + "3,Ada,2016-01-01\n",
    "preferences": TABLES["preferences"] + "3,p,1\n3,c,2\n",
}
BOTH_RIDE = {("007", "p"), ("2", "p"), ("3", "c")}
DEPARTMENT = {
    "courses": "id,name,semester\nOPT,Optics,1\nACO,Acoustics,2\n",
    "professors": "id,name,expected_credits\nida,Ida,3\njon,Jon,3\n",
    "workload": "course,type,sections,credits\nOPT,lab,2,3\n",
}


def edit(round, table, model, code, by, **values):
    pk = model.objects.get(round=round, code=code).pk
    edit_row(round=round, table=Store(round).schema[table], pk=pk, values=values, by=by)


def finished(browser, response):
    work_through("runs")
    return browser.get(response.request["PATH_INFO"])


def repair(browser, round, close_to="bookings", **form):
    form |= {"run-time_limit": 10, "run-method": "auto", "run-close_to": close_to}
    return finished(browser, browser.post(f"{round.get_absolute_url()}plans/runs/new/", form, follow=True))


def remedy(page, words):
    """The address and the data of the button beside these words."""
    pattern = rf'<li>[^<]*{words}[^<]*<form[^>]*action="([^"]+)".*?name="remedy" value="([^"]+)"'
    address, token = re.search(pattern, page.content.decode(), re.DOTALL).groups()
    return address, {"remedy": token}


def newest():
    return Plan.objects.latest("pk")


@pytest.fixture
def excepted(staff, owner, organisation):
    """A published plan with a second child on the one seat."""
    round = round_with(organisation, "holiday", **CROWD)
    change_settings(round=round, texts={"objective": "preferences"}, by=owner)
    plan = planned(round, BEST | {("3", "c")})
    shown = preview(staff, plan, do="move", row=line("2", "c"), to=key(Occurrence, "p"))
    confirm(staff, shown, note="The farm has a second pony.")
    plan.refresh_from_db()
    make_public(plan, owner)
    return plan


def test_a_place_that_was_taken_away_by_hand_stays_away_until_that_is_undone_or_withdrawn(
    staff, owner, organisation
):
    round = round_with(organisation, "holiday", **CROWD)
    change_settings(round=round, texts={"objective": "preferences"}, by=owner)
    plan = planned(round, BEST | {("3", "c")})
    confirm(staff, preview(staff, plan, do="remove", row=line("3", "c")))
    repair(staff, round, close_to=plan.pk)
    assert rows_in(newest()) == BEST
    assert "Repairs do not give it back" in words_on(staff.get(f"{round.get_absolute_url()}plans/pins/"))

    step(staff, plan, "undo")
    assert not Waiver.objects.exists()
    step(staff, plan, "redo")
    withdraw(waiver=Waiver.objects.get(), by=owner)
    repair(staff, round, close_to=plan.pk)
    assert rows_in(newest()) == BEST | {("3", "c")}


def test_a_place_that_was_taken_away_is_not_offered_by_the_waiting_list(staff, owner, organisation):
    plan = planned(round_with(organisation, "holiday", **CROWD), BEST | {("3", "c")})
    confirm(staff, preview(staff, plan, do="remove", row=line("3", "c")))
    plan.refresh_from_db()
    make_public(plan, owner)

    def waiting():
        seating = Seating(plan.round)
        return [
            each.children[0].id for each in seating.queue(chain_at(seating.problem, key(Occurrence, "c")))
        ]

    assert key(Child, "3") not in waiting()
    withdraw(waiver=Waiver.objects.get(), by=owner)
    assert key(Child, "3") in waiting()


def test_an_exception_outlasts_a_repair_until_it_is_withdrawn(staff, owner, excepted):
    round = excepted.round
    edit(round, "activities", Activity, "chess", owner, max_children=4)
    repair(staff, round)
    assert rows_in(newest()) == BOTH_RIDE
    assert "The farm has a second pony." in words_on(staff.get(newest().get_absolute_url()))

    pins = f"{round.get_absolute_url()}plans/pins/"
    assert re.search(r"Noël: Pony.* right size.* second pony\. Olga Owner", words_on(staff.get(pins)))
    staff.post(f"{round.get_absolute_url()}plans/exceptions/{Waiver.objects.get().pk}/withdraw/")
    repair(staff, round)
    assert sum(place == "p" for _child, place in rows_in(newest())) == 1


def test_a_trial_takes_the_ordinary_seat_and_not_the_excepted_one(staff, excepted):
    finished(staff, post(staff, excepted, "trial/", added=line("3", "p")))
    assert {child for child, place in rows_in(newest()) if place == "p"} == {"2", "3"}


def test_an_exception_ends_with_its_occurrence(staff, owner, excepted):
    edit(excepted.round, "occurrences", Occurrence, "p", owner, cancelled=True)
    repair(staff, excepted.round)
    assert rows_in(newest()) == {("007", "c"), ("2", "c"), ("3", "c")}


def test_undo_takes_the_exception_and_the_pin_along(staff, plan):
    confirm(staff, preview(staff, plan, do="move", row=line("2", "c"), to=key(Occurrence, "p")), note="Two")
    post(staff, plan, "pin/", row=line("2", "p"))
    step(staff, plan, "undo")
    assert (Pin.objects.count(), Waiver.objects.count()) == (0, 0)
    step(staff, plan, "redo")
    assert Waiver.objects.get().note == "Two"


@pytest.mark.parametrize("whole", ["holder", "about"])
def test_a_run_adds_nothing_to_what_is_pinned_as_a_whole(staff, organisation, whole):
    apart = TABLES["occurrences"].replace(
        "c,chess,2027-10-31 10:00,2027-10-31", "c,chess,2027-11-01 10:00,2027-11-01"
    )
    round = round_with(organisation, "holiday", **TABLES | {"occurrences": apart})
    plan = planned(round, {("007", "p"), ("2", "c")})
    value = {whole: key(Occurrence, "c") if whole == "holder" else key(Child, "007")}
    post(staff, plan, "pin/", **value)
    assert rows_in(solved(round)) == BEST
    post(staff, plan, "pin/", unpin="", **value)
    assert not WholePin.objects.exists()
    assert ("007", "c") in rows_in(solved(round))


def test_a_stale_board_pins_nothing_that_has_moved(staff, planner, plan):
    column = planner.get(f"{plan.get_absolute_url()}adjust/").context["columns"][0]
    confirm(staff, swap(staff, plan))
    for data in ({"row": line("007", "p")}, {"holder": column.holder.value, "seen": column.seen}):
        assert "Your change was not made" in words_on(post(planner, plan, "pin/", **data))
    assert not Pin.objects.exists()


def test_unrelated_changes_both_land_and_a_refused_one_keeps_its_note(staff, organisation):
    plan = planned(round_with(organisation, "holiday", **CROWD), BEST | {("3", "c")})
    unrelated, rival = (
        preview(staff, plan, do="move", row=line(child, "c"), to=key(Occurrence, "p")) for child in "23"
    )
    removal = preview(staff, plan, do="remove", row=line("3", "c"))
    confirm(staff, unrelated, note="A second pony")
    refused = confirm(staff, rival, note="Her turn")
    assert "Your change was not made" in words_on(refused)
    assert 'value="Her turn"' in refused.content.decode()
    confirm(staff, removal)
    assert rows_in(plan) == {("007", "p"), ("2", "p")}


def test_an_old_remedy_overwrites_nothing(staff, owner, round):
    post(staff, planned(round, {("007", "p"), ("2", "p")}), "pin/", holder=key(Occurrence, "p"))
    old = remedy(staff.get(f"{round.get_absolute_url()}check/"), "2 seats")
    edit(round, "activities", Activity, "pony", owner, max_children=10)
    assert "it was not applied" in words_on(staff.post(*old, follow=True))
    assert Activity.objects.get(code="pony").max_children == 10


@pytest.fixture
def overloaded(owner, organisation):
    """A published year, in which a third and a fourth section have opened that nobody has room for."""
    round = round_with(organisation, "teaching", **DEPARTMENT)
    change_settings(round=round, texts={"above": "0"}, by=owner)
    make_public(solved(round), owner)
    table = Store(round).schema["workload"]
    edit_row(
        round=round, table=table, pk=Store(round).query("workload").get().pk, values={"sections": 3}, by=owner
    )
    return round


def test_a_remedy_for_a_setting_reaches_the_repair_that_asked_for_it(staff, owner, overloaded):
    failed = repair(staff, overloaded)
    again = finished(staff, staff.post(*remedy(failed, "above the expectation"), follow=True))
    assert "Changes as little as is possible" in words_on(again)
    assert sorted(row[3] for row in rows_in(newest())) == [1, 2]
    assert Run.objects.latest("pk").base.status == "published"

    page = staff.post(*remedy(failed, "above the expectation"), follow=True)
    assert "Placet works the remedies out again" in words_on(page)
    assert copy_round(source=overloaded, name="Next", time_zone="UTC", by=owner).settings["above"] == "0"


def test_fewer_sections_and_a_sabbatical_stay_in_their_round(staff, owner, overloaded):
    staff.post(*remedy(repair(staff, overloaded), "Reduce the sections"))
    model = Store(overloaded).kind.models["professors"]
    edit(overloaded, "professors", model, "ida", owner, expected_credits=1, away=("2",))
    edit(overloaded, "professors", model, "jon", owner, expected_credits=2)
    assert Store(overloaded).dataset["workload"][0]["sections"] == 2
    following = Store(copy_round(source=overloaded, name="Next", time_zone="UTC", by=owner), "code").dataset
    assert following["workload"][0]["sections"] == 3
    assert {row["id"]: row["expected_credits"] for row in following["professors"]} == {"ida": 3, "jon": 2}


def test_a_trial_offers_no_pin_that_does_not_exist(staff, owner, round, plan):
    edit(round, "activities", Activity, "pony", owner, min_age=15)
    page = words_on(finished(staff, post(staff, plan, "trial/", added=line("2", "p"))))
    assert "too young" in page
    assert "Unpin" not in page


def test_a_friendship_is_tried_in_any_class(staff, organisation):
    round = round_with(
        organisation,
        "classes",
        students="id,name,friends\na,Ana,b\nb,Bo,\nc,Cy,\nd,Di,\n",
        classes="id,max_size\nA,2\nB,2\n",
        rules="rule,student,classes\nin,a,A\n",
    )
    plan = planned(round, {("a", "A"), ("c", "A"), ("b", "B"), ("d", "B")})
    [(_wish, lines)] = staff.get(f"{plan.get_absolute_url()}about/{key_of(round, 'students', 'a')}/").context[
        "wishes"
    ]
    finished(staff, post(staff, plan, "trial/", added=lines))
    assert rows_in(newest()) == {("a", "A"), ("b", "A"), ("c", "B"), ("d", "B")}


def test_suggestions_and_reasons_know_of_pins(staff, plan):
    post(staff, plan, "pin/", row=line("007", "p"))
    assert "The organisers fixed who has its seats" in words_on(
        staff.get(f"{plan.get_absolute_url()}about/{key(Child, '2')}/")
    )
    assert staff.get(f"{plan.get_absolute_url()}about/{key(Child, '007')}/").context["suggestions"] == []


def test_the_list_says_how_good_each_plan_is_for_the_data_as_it_is_now(staff, owner, round):
    solved(round)
    address = f"{round.get_absolute_url()}plans/"
    assert "Proved to be the best possible" in words_on(staff.get(address))
    edit(round, "activities", Activity, "pony", owner, min_age=15, price_child=777)
    page = words_on(staff.get(address))
    assert re.search("777.* Breaks 1 rule", page)
    report = words_on(staff.get(f"{newest().get_absolute_url()}files/report.html"))
    assert re.search("The data has changed.*777", report)


def test_a_class_type_needs_no_right_case_and_an_amount_must_be_something(staff, organisation):
    round = round_with(organisation, "teaching", **DEPARTMENT)
    text = "professor,course,type,sections\nIda,Optics,LAB,1\nJon,Optics,lab,0\n"
    staff.post(f"{round.get_absolute_url()}plans/upload/", {"name": "Mine", **uploads(mine=text)})
    assert rows_in(newest()) == {("ida", "OPT", "lab", 1)}
    cells = {"professor": key_of(round, "professors", "jon"), "course": key_of(round, "courses", "OPT")}
    assert "more than 0" in words_on(preview(staff, newest(), do="add", type="lab", sections="0", **cells))
    assert "It breaks no rule" in words_on(
        preview(staff, newest(), do="add", type="Lab", sections="1", **cells)
    )


@pytest.mark.parametrize("kind", settings.KINDS)
def test_what_is_not_placed_has_a_card_whose_best_choice_comes_first(staff, organisation, kind):
    round = sample_round(organisation, kind)
    rows = rows_in(solved(round, time_limit=2))
    plan = planned(round, {row for row in rows if row[0] != min(rows)[0]})
    address = f"{plan.get_absolute_url()}adjust/"
    shown = staff.get(f"{address}add/?{staff.get(address).context['waiting'][0].query}")
    effects = [
        staff.get(f"{address}preview/?do=add&{query}")
        for _words, choice, query in shown.context["best"]
        if choice.effect
    ]
    scores = [
        (bool(e.breaks), sum(map(len, e.after.broken.values())), e.after.loss)
        for e in (page.context["effect"] for page in effects)
    ]
    assert scores == sorted(scores) != []
    labels = [str(row[0]) for row in effects[0].context["blocks"][1].rows]
    assert len(labels) == len(set(labels))

    opened = OpenPlan(plan, Store(round))
    card = staff.get(f"{address}card/", {"row": encode(opened.planner.plan_table, min(opened.rows))})
    assert len(card.context["best"]) + len(card.context["holders"]) == len(opened.holders) - 1


def test_a_reason_speaks_of_the_day_of_publication(staff, owner, organisation):
    round = round_with(organisation, "holiday", **CROWD)
    plan = planned(round, BEST | {("3", "c")})
    make_public(plan, owner)
    wish = Preference.objects.get(child__code="3", occurrence__code="p")
    with editing(round, EnteredBy.STAFF) as draft:
        draft.remove(draft.schema["preferences"], [draft.row(draft.schema["preferences"], wish.pk)])
    assert "It had 3 wishes for 1 seat" in words_on(
        staff.get(f"{plan.get_absolute_url()}about/{key(Child, '2')}/")
    )


def test_a_note_from_before_the_upgrade_becomes_an_exception(excepted):
    kept = Waiver.objects.get()
    Waiver.objects.all().delete()
    import_module("apps.rounds.migrations.0011_exceptions_from_notes").make_exceptions(apps, None)
    assert [(each.value, each.note) for each in Waiver.objects.all()] == [(kept.value, kept.note)]


def test_undo_and_redo_leave_a_column_pinned_as_a_whole(staff, plan):
    confirm(staff, swap(staff, plan))
    post(staff, plan, "pin/", holder=key(Occurrence, "p"))
    assert "no longer pinned" in words_on(step(staff, plan, "undo"))
    step(staff, plan, "redo")
    assert (WholePin.objects.count(), Pin.objects.get().line) == (1, line("2", "p"))


def test_a_worse_breach_mends_nothing_and_a_lesser_one_needs_no_note(staff, organisation):
    round = round_with(organisation, "holiday", **CROWD)
    two, three = (planned(round, {(child, "p") for child in ids}) for ids in ("23", ("007", "2", "3")))
    worse = preview(staff, two, do="add", child=key(Child, "007"), occurrence=key(Occurrence, "p"))
    assert (len(worse.context["effect"].breaks), worse.context["effect"].mends) == (1, [])
    assert preview(staff, three, do="remove", row=line("2", "p")).context["effect"].breaks == []


def test_a_suggestion_beside_an_exception_takes_one_seat_only(staff, excepted):
    page = words_on(staff.get(f"{excepted.get_absolute_url()}about/{key(Child, '3')}/"))
    assert "Zoé: Chess" in page
    assert "Ada: Pony" in page
    assert "Noël" not in page


def test_a_trial_that_an_exception_blocks_names_it_and_can_withdraw_it(staff, organisation):
    more = {
        "activities": TABLES["activities"] + "zoo,Zoo,0,5\n",
        "occurrences": TABLES["occurrences"] + "z,zoo,2027-10-31 11:00,2027-10-31 14:00\n",
        "preferences": TABLES["preferences"] + "007,z,3\n",
    }
    plan = planned(round_with(organisation, "holiday", **TABLES | more), BEST)
    confirm(
        staff,
        preview(staff, plan, do="add", child=key(Child, "007"), occurrence=key(Occurrence, "c")),
        note="Yes",
    )
    failed = finished(staff, post(staff, plan, "trial/", added=line("007", "z")))
    assert "The exception for Zoé · Chess" in words_on(failed)
    finished(staff, staff.post(*remedy(failed, "withdraws an exception"), follow=True))
    assert ("007", "z") in rows_in(newest())
    assert not Waiver.objects.exists()


def test_a_place_without_a_wish_lasts_as_long_as_its_exception(staff, owner, organisation):
    round = round_with(organisation, "holiday", **TABLES | {"children": CROWD["children"]})
    plan = planned(round, BEST)
    shown = preview(staff, plan, do="add", child=key(Child, "3"), occurrence=key(Occurrence, "c"))
    confirm(staff, shown, note="By phone")
    plan.refresh_from_db()
    make_public(plan, owner)
    assert ("3", "c") in rows_in(solved(round))
    withdraw(waiver=Waiver.objects.get(), by=owner)
    assert rows_in(solved(round)) == BEST


def test_participants_learn_nothing_of_a_drafts_pins(staff, owner, plan):
    make_public(plan, owner)
    post(staff, planned(plan.round, {("2", "p")}), "pin/", holder=key(Occurrence, "p"))
    version = published(plan.round)
    assert (version.inputs.pins, version.inputs.closed) == (frozenset(), frozenset())


def test_a_withdrawn_exception_costs_its_own_holder_the_place_and_nobody_else(staff, owner, organisation):
    """Plainly by points, the pony would go to the child who got it by the exception."""
    wishes = "child,occurrence,rank\n007,p,2\n007,c,1\n2,p,1\n2,c,3\n"
    round = round_with(organisation, "holiday", **TABLES | {"preferences": wishes})
    change_settings(round=round, texts={"objective": "preferences"}, by=owner)
    plan = planned(round, BEST)
    confirm(
        staff, preview(staff, plan, do="move", row=line("2", "c"), to=key(Occurrence, "p")), note="Agreed"
    )
    withdraw(waiver=Waiver.objects.get(), by=owner)
    repair(staff, round, close_to=plan.pk)
    assert ("007", "p") in rows_in(newest())
    assert ("2", "p") not in rows_in(newest())


@pytest.mark.parametrize("page", ["check", "run"])
def test_a_remedy_is_not_applied_once_another_row_has_ended_the_shortage(staff, owner, overloaded, page):
    round = overloaded
    shown = repair(staff, round) if page == "run" else staff.get(f"{round.get_absolute_url()}check/")
    old = remedy(shown, "sections of")
    professor = Store(round).query("professors").first()
    table = Store(round).schema["professors"]
    edit_row(round=round, table=table, pk=professor.pk, values={"expected_credits": 6}, by=owner)
    assert "it was not applied" in words_on(staff.post(*old, follow=True))
    assert Store(round).query("workload").get().sections == 3
