"""Trials, suggestions, remedies and staff's reasons, against brute force on tiny random problems."""

import dataclasses
import random
from collections import Counter

import pytest

from apps.engine.kinds import kind_names, planner_of
from apps.engine.remedies import remedied, with_tried_remedies
from apps.engine.review import best_moves
from apps.engine.solving import solve
from apps.sheets.checking import references
from apps.teaching.solver.rules.plan import row_of
from apps.text import Ref, refs
from tests.engine.problems import tiny_problems, valid_plans
from tests.engine.test_waivers import OPTIONS, breaches, with_exceptions
from tests.teaching.solver.builders import part, professor, year


def subjects_in(planner, inputs):
    table = next(table for _column, table in references(planner.plan_table))
    return [Ref(table, row["id"]) for row in inputs.dataset[table]]


def grants(planner, wish, plan):
    if planner.name == "classes":
        return len({dict(plan)[pupil] for pupil, _place in wish.rows}) == 1
    return set(map(planner.desk.place_of, wish.rows)) <= set(map(planner.desk.place_of, plan))


@pytest.mark.parametrize("kind", kind_names())
def test_a_trial_is_impossible_only_if_no_plan_grants_the_wish(kind):
    planner, seen = planner_of(kind), Counter()
    for seed, inputs, problem in tiny_problems(planner, range(40)):
        plans = sorted(valid_plans(planner, seed), key=sorted)
        if not plans:
            continue
        plan = random.Random(seed).choice(plans)
        arranged = planner.arrange(problem, plan)
        wishes = [
            w for each in subjects_in(planner, inputs) for w in planner.desk.unmet(problem, arranged, each)
        ]
        for wish in [each for each in wishes if not planner.desk.displaced(inputs.pins, each.rows)][:2]:
            trial = dataclasses.replace(inputs, previous=plan, forced=wish.rows)
            result = with_tried_remedies(
                planner, trial, solve(planner, planner.build(trial), OPTIONS), OPTIONS
            )
            assert bool(result.best) == any(grants(planner, wish, each) for each in plans), f"seed {seed}"
            assert not result.best or grants(planner, wish, result.best.rows)
            edits = (
                edit for conflict in result.conflicts for each in conflict.remedies for edit in each.edits
            )
            assert {edit.row for edit in edits if hasattr(edit, "row")} <= inputs.pins
            seen[bool(result.best)] += 1
    assert len(seen) == 2


@pytest.mark.parametrize("kind", kind_names())
def test_beside_an_exception_a_trial_is_impossible_only_if_no_plan_keeps_that_and_grants_the_wish(kind):
    """Brute force knows the plans that break nothing. Each counts here with the exception's change on top."""
    planner, seen = planner_of(kind), Counter()
    for seed, problem, waiver, inputs in with_exceptions(planner):
        desk, known = planner.desk, breaches(planner, problem, inputs.previous)
        touched = {row[0] for row in waiver.move.added | waiver.move.removed}
        touched |= {id for _rule, ids in waiver.breaks for id in ids}
        held = frozenset(row for row in inputs.previous if touched & set(row))
        plans = {
            held | {row for row in each if not touched & set(row)} for each in valid_plans(planner, seed)
        }
        plans = [each for each in plans if breaches(planner, problem, each) == known]
        arranged = planner.arrange(problem, inputs.previous)
        wishes = [w for each in subjects_in(planner, inputs) for w in desk.unmet(problem, arranged, each)]
        for wish in [each for each in wishes if not touched & {row[0] for row in each.rows}][:3]:
            found = solve(planner, planner.build(dataclasses.replace(inputs, forced=wish.rows)), OPTIONS).best
            assert found or not any(grants(planner, wish, each) for each in plans), f"seed {seed}: {waiver}"
            assert not found or grants(planner, wish, found.rows)
            seen[bool(found)] += 1
    assert seen[True]


@pytest.mark.parametrize("kind", kind_names())
def test_a_suggestion_has_its_stated_effect_and_leaves_pins_alone(kind):
    planner, tried = planner_of(kind), 0
    for seed, given, _problem in tiny_problems(planner, range(20)):
        inputs = dataclasses.replace(given, pins=frozenset())
        problem, plans = planner.build(inputs), sorted(filter(None, valid_plans(planner, seed)), key=sorted)
        for plan in plans[:1]:
            pinned = dataclasses.replace(inputs, pins=frozenset([min(plan)]))
            for subject in subjects_in(planner, inputs):
                for effect in best_moves(planner, problem, plan, subject, (pinned, planner.build(pinned))):
                    after = effect.move.apply(plan)
                    assert min(plan) in after
                    assert after not in plans or not effect.breaks
                    assert given.pins or effect.breaks or after in plans or not after, f"seed {seed}"
                    tried += 1
    assert tried > 10


@pytest.mark.parametrize("kind", kind_names())
def test_a_remedy_gives_a_plan_beside_an_exception_too(kind):
    planner, tried = planner_of(kind), 0
    for seed, problem, _waiver, given in with_exceptions(planner):
        others = sorted(set(planner.desk.options(problem, bool)) - given.previous)
        pins = {
            planner.desk.key_of(row): row for row in random.Random(seed).sample(others, min(2, len(others)))
        }
        inputs = dataclasses.replace(given, pins=frozenset(pins.values()))
        result = solve(planner, planner.build(inputs), OPTIONS)
        if len(result.conflicts) == 1 and tried < 12:
            for remedy in with_tried_remedies(planner, inputs, result, OPTIONS).conflicts[0].remedies:
                if remedy.edits and "More will have to change" not in remedy.message.template:
                    after = planner.build(remedied(planner, inputs, remedy))
                    assert solve(planner, after, OPTIONS).best, f"seed {seed}: {remedy.message}"
                    tried += 1
    assert tried


def test_the_goal_that_staff_are_told_of_is_one_on_which_a_handover_loses():
    planner, seen = planner_of("teaching"), Counter()
    labels = {term.label.template: term.key for term in planner.terms}
    for seed, _inputs, problem in tiny_problems(planner, range(80)):
        best = solve(planner, problem, OPTIONS).best
        plan = best and planner.arrange(problem, best.rows)
        for who in problem.professors.values() if best else ():
            for reason in planner.explain_to_staff(problem, plan, who.ref):
                if "went to" in reason.template:
                    title = reason.values["part"].values
                    missed = problem.parts[title["course"].id, title["type"]]
                if "ratings decide" in reason.template or "most of all" in reason.template:
                    cause = (
                        labels[reason.values["goal"].template] if "goal" in reason.values else "preferences"
                    )
                    options = [planner.desk.adding(best.rows, row_of(who, missed, 1))]
                    options += [
                        planner.desk.moving(best.rows, r, who.id) for r in best.rows if r[1:3] == missed.key
                    ]
                    after = [planner.evaluate(problem, move.apply(best.rows)) for move in options]
                    assert any(
                        each.loss > best.evaluation.loss and each.terms[cause] != best.evaluation.terms[cause]
                        for each in after
                    ), f"seed {seed}: {reason}"
                    seen[cause] += 1
    assert len(seen) >= 2


def test_a_colleagues_rating_decides_and_only_staff_are_told():
    planner = planner_of("teaching")
    inputs = year(
        part("LAB", 3, 3), professor("ann", 1.5), professor("bob", 3), part("ML", 1, 3), below=6, above=6
    )
    table = planner.schema["preferences"]
    for who, rate in (("ann", 2), ("bob", 10)):
        inputs = inputs.with_row("preferences", table.row(professor=who, course="LAB", rate=rate))
    problem = planner.build(inputs)
    ann, bob = problem.professors.values()
    lab, other = problem.parts.values()
    plan = planner.arrange(problem, frozenset([row_of(bob, lab, 3), row_of(ann, other, 1)]))
    assert "The ratings decide: bob has 10" in " ".join(
        map(str, planner.explain_to_staff(problem, plan, ann.ref))
    )
    public = list(planner.explain(problem, plan, ann.ref))
    assert "weighed with colleagues’ wishes" in public[-1].template
    assert not any("expect" in each.template for each in public[-2:])
    assert bob.ref not in refs(public[-1])
