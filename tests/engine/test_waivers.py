"""An exception outlasts a repair, and gives nobody else any leeway. Tried on tiny random problems."""

import dataclasses
import random
from collections import Counter

import pytest

from apps.engine import snapshots
from apps.engine.kinds import kind_names, planner_of
from apps.engine.plans import Move
from apps.engine.review import Effect
from apps.engine.search.state import Options
from apps.engine.solving import solve
from apps.engine.waivers import Waiver
from tests.engine.problems import tiny_problems

OPTIONS = Options(20, workers=1)
SEEDS = range(14)


def moves_by_hand(planner, problem, rows, chance):
    desk = planner.desk
    holders = [each.value for each in desk.holders(problem, planner.arrange(problem, rows))]
    moves = [desk.removing(rows, row) for row in sorted(rows)]
    moves += [desk.moving(rows, row, holder) for row in sorted(rows) for holder in holders]
    if planner.name in ("holiday", "teaching"):
        moves += [desk.adding(rows, desk.with_holder(row, each)) for row in sorted(rows) for each in holders]
    chance.shuffle(moves)
    return [move for move in moves if move and all(row[-1] % 1 == 0 for row in move.removed if desk.amount)]


def with_exceptions(planner):
    """Inputs whose earlier plan is the best but for one change by hand, for each set of rules that breaks."""
    for seed, given, _problem in tiny_problems(planner, SEEDS):
        inputs = dataclasses.replace(given, pins=frozenset(), previous=None)
        problem, seen = planner.build(inputs), set()
        best = solve(planner, problem, OPTIONS).best
        for move in moves_by_hand(planner, problem, best.rows, random.Random(seed)) if best else ():
            rows = move.apply(best.rows)
            waiver = Waiver.of(move, Effect(move, best.evaluation, planner.evaluate(problem, rows)).breaks)
            if waiver.rules - seen:
                seen |= waiver.rules
                yield seed, problem, waiver, dataclasses.replace(inputs, previous=rows, waivers=(waiver,))


def breaches(planner, problem, rows):
    found = Counter()
    for rule, findings in planner.evaluate(problem, rows).broken.items():
        for each in findings:
            # Which classes are short depends on the others, so only the total is the exception's.
            found[rule, None if rule == "even_sizes" else each.subjects] += each.amount
    return found


def repaired(planner, inputs):
    stored = snapshots.unpack(snapshots.pack(planner, inputs))[1]
    return solve(planner, planner.build(stored), OPTIONS)


@pytest.mark.parametrize("kind", kind_names())
def test_a_repair_keeps_an_exception_and_a_trial_makes_no_further_one(kind):
    planner, waived, trials = planner_of(kind), set(), 0
    for seed, problem, waiver, inputs in with_exceptions(planner):
        case, known = f"seed {seed}: {waiver}", breaches(planner, problem, inputs.previous)
        result = repaired(planner, inputs)
        assert result.best, f"{case}: {[str(each.message) for each in result.conflicts]}"
        assert inputs.previous <= result.best.rows, case
        assert breaches(planner, problem, result.best.rows) <= known, case
        waived |= waiver.rules

        touched = {planner.desk.key_of(row) for row in waiver.move.added | waiver.move.removed}
        others = planner.desk.options(problem, lambda row, t=touched: planner.desk.key_of(row) not in t)
        if others := sorted(set(others) - inputs.previous):
            wish = Move(added=frozenset([random.Random(seed).choice(others)]))
            forced = planner.desk.whole(problem, planner.arrange(problem, inputs.previous), wish).added
            if found := repaired(planner, dataclasses.replace(inputs, forced=forced)).best:
                assert waiver.move.added <= found.rows, f"{case}, {forced}"
                assert breaches(planner, problem, found.rows) <= known, f"{case}, {forced}"
                trials += 1
    assert len(waived) >= 0.6 * len(planner.rules)
    assert trials > 10


@pytest.mark.parametrize("kind", kind_names())
def test_nothing_is_added_to_what_is_pinned_as_a_whole(kind):
    planner, tried = planner_of(kind), 0
    for seed, given, _problem in tiny_problems(planner, SEEDS):
        inputs = dataclasses.replace(given, pins=frozenset(), previous=None)
        if not (best := solve(planner, planner.build(inputs), OPTIONS).best) or not best.rows:
            continue
        holder = planner.desk.holder_of(min(best.rows))
        pins = frozenset(row for row in best.rows if planner.desk.holder_of(row) == holder) - {min(best.rows)}
        closed = dataclasses.replace(
            inputs, pins=pins, closed=frozenset([(planner.desk.holder, str(holder))])
        )
        if found := repaired(planner, closed).best:
            assert {row for row in found.rows if planner.desk.holder_of(row) == holder} == pins, (
                f"seed {seed}"
            )
            tried += 1
    assert tried
