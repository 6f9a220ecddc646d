"""Taking away the cause that a reason states changes the outcome. Tried on tiny random problems.

Each test does what staff would: it removes the stated cause from the tables and asks again, until no cause
is left. By then the wish must be open, and before that it must not be.
"""

import dataclasses
from collections import Counter

from apps.engine.kinds import planner_of
from apps.engine.plans import Move
from apps.engine.review import Effect
from apps.engine.solving import solve
from apps.holiday.solver.explain.reasons import unmet
from apps.holiday.solver.rules.bundles import bundle_of
from apps.sheets.dataset import Dataset, Row
from apps.teaching.solver.rules.plan import row_of
from apps.text import Ref, refs
from tests.engine.problems import tiny_problems
from tests.engine.test_waivers import OPTIONS, with_exceptions


def reviewed(planner, seeds):
    """Best plans around their pins, and plans with an exception, which reasons take for a pin."""
    for seed, given, _problem in tiny_problems(planner, seeds):
        inputs = dataclasses.replace(given, previous=None)
        if best := solve(planner, planner.build(inputs), OPTIONS).best:
            yield seed, inputs, best.rows
    for seed, _problem, waiver, given in with_exceptions(planner):
        yield (
            seed,
            dataclasses.replace(given, pins=waiver.move.added, previous=None, waivers=()),
            given.previous,
        )


def changed(inputs, settings=(), **tables):
    """Each table is given the cells to set in all of its rows, or a test of the rows that stay."""
    new = {
        name: [Row(row | how) for row in inputs.dataset[name]]
        if isinstance(how, dict)
        else list(filter(how, inputs.dataset[name]))
        for name, how in tables.items()
    }
    return dataclasses.replace(
        inputs,
        dataset=Dataset(inputs.dataset.tables | new),
        settings=dataclasses.replace(inputs.settings, **dict(settings)),
    )


def no_row(row):
    return False


def effect(planner, problem, rows, move):
    return Effect(move, planner.evaluate(problem, rows), planner.evaluate(problem, move.apply(rows)))


ANY_AGE = dict.fromkeys(("min_age", "max_age", "min_grade", "max_grade"))
ANY_SIZE = {"min_children": 0, "max_children": 99}
HOLIDAY_CAUSES = {
    "age": {"activities": ANY_AGE, "occurrences": ANY_AGE},
    "group_size": {"activities": ANY_SIZE, "occurrences": ANY_SIZE},
    "cancelled": {"occurrences": {"cancelled": False}},
    "chains": {"occurrences": {"next": None, "previous": None}},
    "lifetime": {"lifetime": no_row},
    "companions": {"companions": no_row},
    "max_assigned": {"children": {"max_assigned": None}, "periods": no_row},
    "budget": {"settings": {"budget": None}},
}


def test_a_child_can_have_a_wish_once_its_stated_causes_are_gone_and_no_sooner():
    planner, seen = planner_of("holiday"), Counter()
    for seed, given, planned in reviewed(planner, range(25)):
        for wish in sorted(
            {(row["child"], row["occurrence"]) for row in given.dataset["preferences"]} - planned
        ):
            inputs, rows, stated = given, planned, []
            while True:
                problem = planner.build(inputs)
                child, occurrence = problem.children[wish[0]], problem.occurrences[wish[1]]
                bundle = bundle_of(problem, child, occurrence)
                if bundle.rows & rows:  # an exception gave a part of it, so its breach is there already
                    break
                reason = unmet(problem, planner.arrange(problem, rows), child, occurrence)
                assert reason not in stated, f"seed {seed}: {reason.message}"
                grant = Move(added=bundle.rows)
                assert bool(effect(planner, problem, rows, grant).breaks) == bool(reason.rule), (
                    f"seed {seed}: {reason}"
                )
                if not reason.rule:
                    break
                stated.append(reason)
                seen[reason.rule] += 1
                others = {(child.id, ref.id) for ref in refs(reason.message)} & rows
                if others and reason.rule in ("overlap", "similarity"):
                    rows, inputs = rows - others, dataclasses.replace(inputs, pins=inputs.pins - others)
                elif reason.rule in HOLIDAY_CAUSES:
                    inputs = changed(inputs, **HOLIDAY_CAUSES[reason.rule])
                else:  # a companion's other places, or the days of one chain
                    inputs = changed(inputs, **HOLIDAY_CAUSES["companions"], **HOLIDAY_CAUSES["chains"])
            if stated and not reason.rule and rows == planned and inputs.settings.objective == "preferences":
                was, now = planner.evaluate(problem, rows), planner.evaluate(problem, grant.apply(rows))
                if now.valid and child.wishes[occurrence].points:
                    assert solve(planner, problem, OPTIONS).best.evaluation.loss < was.loss, f"seed {seed}"
                    seen["solved again"] += 1
    assert seen.keys() >= {*HOLIDAY_CAUSES, "overlap", "similarity", "solved again"}


CLASSES_CAUSES = {
    "must be together": {"rules": lambda row: row["rule"] != "together"},
    "must be apart": {"rules": lambda row: row["rule"] != "apart"},
    "one of the school’s limits": {"caps": no_row},
    "more seats": {"classes": {"max_size": 99}},
    "too uneven": {"settings": {"size_slack": 99}},
    "keep {pupil} out": {"rules": no_row, "classes": {"grade": ()}, "students": {"grade": "3"}},
}


def test_a_pupil_can_join_a_friend_once_the_stated_causes_are_gone():
    planner, seen = planner_of("classes"), Counter()
    for seed, given, rows in reviewed(planner, range(150)):
        for pupil in (row["id"] for row in given.dataset["students"]):
            inputs, stated = given, []
            while True:
                problem = planner.build(inputs)
                plan = planner.arrange(problem, rows)
                said = " ".join(
                    each.template for each in planner.explain(problem, plan, Ref("students", pupil))
                )
                if not (cause := next((words for words in CLASSES_CAUSES if words in said), None)):
                    break
                assert cause not in stated, f"seed {seed}: {said}"
                stated.append(cause)
                seen[cause] += 1
                inputs = changed(inputs, **CLASSES_CAUSES[cause])
                if "keep" in cause:
                    inputs = dataclasses.replace(inputs, pins=frozenset())
            if "Even the best swap" in said or "would bring a friend" in said:
                joining = [
                    effect(planner, problem, rows, move)
                    for move in planner.moves(problem, plan, Ref("students", pupil))
                    if any(
                        dict(move.apply(rows)).get(f) == dict(move.added)[pupil]
                        for f in problem.pupils[pupil].friends
                    )
                ]
                allowed = [each for each in joining if not each.breaks]
                assert allowed, f"seed {seed}: {said}"
                is_harmless = any(each.after.loss <= each.before.loss for each in allowed)
                assert is_harmless == ("would bring a friend" in said), f"seed {seed}: {said}"
                seen["a goal"] += 1
    assert len(seen) >= 5


TEACHING_CAUSES = {
    "outside the areas": {"courses": {"area": ""}},
    "is away": {"professors": {"away": ()}},
    "in semester {semester}, above": {"professors": {"max_semester_credits": None}},
    "{credits}, above the limit": {"professors": {"part_time": False}, "settings": {"above": 10**9}},
    "past the limit": {"professors": {"max_courses": None}},
}
OWN_LIMITS = {"qualified", "away", "credits", "semester_credits", "max_courses"}


def test_a_professor_has_room_for_a_wish_once_the_stated_limits_are_gone():
    planner, seen = planner_of("teaching"), Counter()
    for seed, given, rows in reviewed(planner, range(80)):
        for who in (row["id"] for row in given.dataset["professors"]):
            inputs, stated = given, []
            while True:
                problem = planner.build(inputs)
                reasons = list(
                    planner.explain_to_staff(problem, planner.arrange(problem, rows), Ref("professors", who))
                )
                said = " ".join(each.template for each in reasons)
                if not (cause := next((words for words in TEACHING_CAUSES if words in said), None)):
                    break
                assert cause not in stated, f"seed {seed}: {said}"
                stated.append(cause)
                seen[cause] += 1
                inputs = changed(inputs, **TEACHING_CAUSES[cause])
            for title in (each.values["part"].values for each in reasons if "went to" in each.template):
                wish = row_of(problem.professors[who], problem.parts[title["course"].id, title["type"]], 1)
                breaks = effect(planner, problem, rows, planner.desk.adding(rows, wish)).breaks
                assert not OWN_LIMITS & {rule for rule, _finding in breaks}, f"seed {seed}: {said}"
                seen["open"] += 1
    assert len(seen) >= 5


def test_a_course_can_move_once_the_rules_that_are_named_are_lifted_and_no_sooner():
    planner, seen = planner_of("curriculum"), Counter()
    for seed, inputs, rows in reviewed(planner, range(25)):
        whole = planner.build(inputs)
        for course, now in sorted(rows)[:2]:
            for term in set(whole.terms) - {now}:
                problem, move = whole, planner.desk.moving(rows, (course, now), term)
                while True:
                    reasons = planner.explain(problem, planner.arrange(problem, rows), Ref("courses", course))
                    reason = next(each for each in reversed(list(reasons)) if each.values.get("term") == term)
                    outcome = effect(planner, problem, rows, move)
                    assert bool(outcome.breaks) == ("broken" in reason.values), f"seed {seed}: {reason}"
                    if not outcome.breaks:
                        break
                    [cause] = {
                        rule for rule, each in outcome.breaks if each.message == reason.values["broken"]
                    }
                    problem = dataclasses.replace(problem, rules=[r for r in problem.rules if r.key != cause])
                    seen[cause] += 1
                assert ("would raise" in reason.template) == (outcome.after.loss > outcome.before.loss)
    assert len(seen) >= 8
