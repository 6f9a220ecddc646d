import builtins
import random
import re

import pytest
from django.conf import settings

from apps.engine.plans import Move
from apps.engine.review import best_moves
from apps.engine.rules import DECIMALS
from apps.holiday.models import Activity, Child, Occurrence
from apps.jobs.tasks import work_through
from apps.rounds.desk import services
from apps.rounds.desk.requests import query_of
from apps.rounds.lines import encode
from apps.rounds.models import LogEntry, Pin, Plan
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.store import Store
from apps.rounds.tables.services import edit_row
from apps.text import Ref
from tests.rounds.programme import BEST, TABLES
from tests.support import make_public, planned, round_with, rows_in, sample_round, solved, uploads, words_on


def key(model, code):
    return str(model.objects.get(code=code).key)


def line(child, occurrence):
    return f'["{key(Child, child)}", "{key(Occurrence, occurrence)}"]'


def preview(browser, plan, **query):
    return browser.get(f"{plan.get_absolute_url()}adjust/preview/", query)


def confirm(browser, shown, **typed):
    plan, data = shown.context["plan"], {}
    for name, value in shown.context["fields"]:
        data.setdefault(name, []).append(value)
    return post(browser, plan, "adjust/change/", version=plan.version, **data, **typed)


def post(browser, plan, page, **data):
    return browser.post(plan.get_absolute_url() + page, data, follow=True)


def step(browser, plan, name):
    plan.refresh_from_db()
    return post(browser, plan, "adjust/change/", version=plan.version, **{name: ""})


def swap(browser, plan):
    return preview(browser, plan, do="swap", row=line("007", "p"), other=line("2", "c"))


def test_a_preview_shows_who_gains_and_what_the_score_does_and_changes_nothing(staff, plan):
    page = words_on(swap(staff, plan))
    assert "It breaks no rule" in page
    assert re.search(r"Zoé Pony.* Chess.* 8 → 1 loses Noël Chess.* Pony.* 4 → 8 gains", page)
    assert "12 9 −3, worse" in page
    assert rows_in(plan) == BEST


def test_changes_can_be_undone_and_redone_and_a_new_one_ends_the_redoing(staff, plan):
    confirm(staff, swap(staff, plan))
    step(staff, plan, "undo")
    assert rows_in(plan) == BEST
    step(staff, plan, "redo")
    assert rows_in(plan) == {("007", "c"), ("2", "p")}
    step(staff, plan, "undo")
    confirm(staff, preview(staff, plan, do="remove", row=line("2", "c")))
    step(staff, plan, "redo")
    assert rows_in(plan) == {("007", "p")}


def test_a_rule_can_be_broken_only_with_a_note_which_stays_beside_it(staff, plan):
    shown = preview(staff, plan, do="move", row=line("2", "c"), to=key(Occurrence, "p"))
    assert "It would break a rule" in words_on(shown)
    assert "Say why in a note" in words_on(confirm(staff, shown))
    assert rows_in(plan) == BEST
    confirm(staff, shown, note="The farm has a second pony.")
    page = words_on(staff.get(plan.get_absolute_url()))
    assert re.search(r"This plan breaks rules .*Pony.* The farm has a second pony\.", page)


def test_the_slower_of_two_planners_is_told_and_overwrites_nothing(staff, planner, plan):
    slower = preview(planner, plan, do="remove", row=line("2", "c"))
    confirm(staff, swap(staff, plan))
    assert "Your change was not made" in words_on(confirm(planner, slower))
    assert rows_in(plan) == {("007", "c"), ("2", "p")}


def test_companions_move_together_unless_staff_say_otherwise(staff, organisation):
    round = round_with(organisation, "holiday", **TABLES, companions="child1,child2\n007,2\n")
    shown = preview(staff, planned(round, {("007", "c"), ("2", "c")}), do="remove", row=line("2", "c"))
    assert len(shown.context["fields"]) == 2
    assert "Change only this one" in words_on(shown)


@pytest.mark.parametrize(
    "query",
    [
        {"do": "move", "row": "[1"},
        {"do": "add"},
        {"added": '["a", "b"]'},
        {"removed": '["a"]'},
        {"do": "swap"},
    ],
)
def test_a_change_that_makes_no_sense_is_refused_in_words(staff, plan, query):
    assert "That cannot be done" in words_on(preview(staff, plan, **query))


def test_what_is_pinned_cannot_be_moved_and_later_runs_keep_it(staff, round):
    plan = planned(round, {("007", "c"), ("2", "p")})
    post(staff, plan, "pin/", holder=key(Occurrence, "p"))
    shown = preview(staff, plan, do="remove", row=line("2", "p"))
    assert "Unpin it first" in words_on(confirm(staff, shown))
    assert rows_in(solved(round)) == {("007", "c"), ("2", "p")}


def test_a_card_says_which_choice_it_is(staff, plan):
    assert "Noël Choice 2" in words_on(staff.get(f"{plan.get_absolute_url()}adjust/"))


def test_a_persons_page_says_why_and_suggests_changes(staff, plan):
    page = words_on(staff.get(f"{plan.get_absolute_url()}about/{key(Child, '2')}/"))
    assert re.search(r"Choice 1, Pony .* is full. It had 2 wishes for 1 seat. What would it take", page)
    assert re.search(r"Noël: Pony .* in place of Chess", page)


def test_a_trial_forces_a_wish_shows_who_would_lose_and_leaves_plan_and_pins_alone(staff, plan):
    page = post(staff, plan, "trial/", added=line("2", "p")).request["PATH_INFO"]
    work_through("runs")
    assert re.search(r"Zoé Pony.* loses", words_on(staff.get(page)))
    assert rows_in(plan) == BEST
    assert not Pin.objects.exists()


def test_one_click_applies_a_remedy_and_the_round_can_then_be_planned(staff, owner, round):
    crowded = planned(round, {("007", "p"), ("2", "p")})
    post(staff, crowded, "pin/", holder=key(Occurrence, "p"))
    page = staff.get(f"{round.get_absolute_url()}check/").content.decode()
    token = re.search(r'2 seats[^<]*\s*<form.*?name="remedy" value="([^"]+)"', page, re.DOTALL)[1]
    staff.post(f"{round.get_absolute_url()}remedy/", {"remedy": token})
    assert Activity.objects.get(code="pony").max_children == 2
    assert rows_in(solved(round)) == {("007", "p"), ("2", "p")}


def test_a_plan_made_by_hand_is_scored_and_compared(staff, round, plan):
    address = f"{round.get_absolute_url()}plans/"
    bad = staff.post(f"{address}upload/", {"name": "Mine", **uploads(mine="child,occurrence\nZoe,x\n")})
    assert "mine.csv 2 occurrence" in words_on(bad)
    staff.post(f"{address}upload/", {"name": "Mine", **uploads(mine="child,occurrence\nZoé,c\nNoël,p\n")})
    page = words_on(staff.get(f"{address}compare/"))
    assert "From “Plan 1” to “Mine” Gain 1 Lose 1" in page
    assert "12 9 −3, worse" in page


def test_cancelling_an_occurrence_and_repairing_takes_no_other_place_from_anyone(staff, owner, organisation):
    round = sample_round(organisation, "holiday", 40)
    plan = solved(round, time_limit=2, method="greedy")
    make_public(plan, owner)
    before = rows_in(plan)
    _child, cancelled = min(before)
    table, pk = Store(round).schema["occurrences"], Occurrence.objects.get(code=cancelled).pk
    edit_row(round=round, table=table, pk=pk, values={"cancelled": True}, by=owner)
    form = {"run-time_limit": 5, "run-method": "auto", "run-close_to": "bookings"}
    page = staff.post(f"{round.get_absolute_url()}plans/runs/new/", form).url
    work_through("runs")
    lost = before - rows_in(Plan.objects.latest("pk"))
    activity = Occurrence.objects.get(code=cancelled).activity
    assert {Occurrence.objects.get(code=at).activity for _child, at in lost} == {activity}
    assert "Who gains and who loses" in words_on(staff.get(page))


def test_the_log_says_who_did_what_and_stores_no_names(staff, round, plan):
    confirm(staff, swap(staff, plan))
    assert "Olga Owner Adjusted “Plan 1”" in words_on(staff.get(f"{round.get_absolute_url()}log/"))
    assert not re.search("Olga|Plan 1|Zo", str(list(LogEntry.objects.values())))


@pytest.mark.parametrize("kind", settings.KINDS)
def test_a_preview_is_the_difference_of_two_full_evaluations(staff, owner, organisation, kind):
    round, chance = sample_round(organisation, kind), random.Random(6)
    plan = solved(round, time_limit=3)
    for _change in range(12):
        before = OpenPlan(plan, Store(round))
        planner, rows = before.planner, sorted(before.rows)
        row, holder = (
            chance.choice(rows),
            chance.choice(planner.desk.holders(before.problem, before.arranged)),
        )
        suggested = best_moves(planner, before.problem, before.rows, Ref(before.store.kind.subjects, row[0]))
        move = chance.choice(
            [
                planner.desk.moving(before.rows, row, holder.value),
                planner.desk.swapping(before.rows, row, chance.choice(rows)),
                planner.desk.removing(before.rows, row),
                *(each.move for each in suggested[:1]),
            ]
        )
        shown = staff.get(f"{plan.get_absolute_url()}adjust/preview/?{query_of(planner.plan_table, move)}")
        services.adjust(plan=plan, version=plan.version, move=move, note="For the test.", by=owner)
        stored = OpenPlan(plan, Store(round))
        after = planner.evaluate(planner.build(stored.inputs), stored.rows)
        assert Move.between(before.rows, stored.rows) == move
        difference = {key: after.terms[key] - value for key, value in before.evaluation.terms.items()}
        changed = {
            key: change for key, value in difference.items() if (change := builtins.round(value, DECIMALS))
        }
        assert shown.context["effect"].terms == changed
        assert bool(shown.context["effect"].breaks) or len(after.broken) <= len(before.evaluation.broken)

    address, row = plan.get_absolute_url(), min(stored.rows)
    pages = [f"report/{section.key}/" for section in stored.sections] + [
        "adjust/",
        "adjust/add/",
        f"about/{row[0]}/",
    ]
    pages += [f"adjust/?about={row[0]}", f"adjust/card/?row={encode(planner.plan_table, row)}"]
    pages += [f"files/{file.filename}" for file in staff.get(address).context["files"]]
    assert [page for page in pages if staff.get(address + page).status_code != 200] == []
