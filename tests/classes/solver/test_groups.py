import itertools
import json
import math
import random

from apps.classes.solver.inputs.groups import pools, slots, teaching_groups
from apps.classes.solver.planner import PLANNER
from apps.classes.solver.search.scenarios import draw, solve_scenario, summarise
from apps.engine.search.state import Options
from tests.classes.solver.builders import numbered, placed, run, school, seats, table

LEVELS = "column,value,max_size\nmaths,1,4\nmaths,2,4"


def fewest_pairs(counts, most):
    """Tries every choice of classes for each group. Hall's condition says if all pupils then have a seat."""
    subsets = [set(s) for size in range(1, len(counts) + 1) for s in itertools.combinations(counts, size)]
    return min(
        sum(map(len, groups))
        for groups in itertools.combinations_with_replacement(subsets, math.ceil(sum(counts.values()) / most))
        if all(sum(counts[c] for c in some) <= most * sum(bool(some & g) for g in groups) for some in subsets)
    )


def test_groups_are_as_few_as_fit_and_draw_on_the_fewest_classes():
    for seed in range(25):
        chance = random.Random(seed)
        counts = {each: chance.randint(1, 5) for each in "ABCD"}
        problem = school(
            numbered("maths", "1" * sum(counts.values())), seats(9, 9, 9, 9), groups=LEVELS[:-11] + "6"
        )
        places = [each for each, count in counts.items() for _ in range(count)]
        rows = frozenset(zip(problem.pupils, places, strict=True))
        groups = teaching_groups(problem, PLANNER.arrange(problem, rows))
        assert len(groups) == math.ceil(len(places) / 6)
        assert max(group.size for group in groups) <= 6
        assert {(p, c) for group in groups for c, pupils in group.pupils.items() for p in pupils} == rows
        assert sum(len(group.pupils) for group in groups) == fewest_pairs(counts, 6)


def test_many_classes_are_pooled_without_a_further_group():
    counts = {str(number): 5 + number % 9 for number in range(60)}
    found = pools(counts, 18)
    assert sorted(each for pool in found for each in pool) == sorted(counts)
    assert sum(math.ceil(sum(counts[c] for c in pool) / 18) for pool in found) == math.ceil(
        sum(counts.values()) / 18
    )
    assert len(found) > 20


def test_classes_that_share_a_group_share_a_slot():
    problem = school(numbered("maths", "1122" + "1122" + "1111"), seats(4, 4, 4), groups=LEVELS)
    plan = PLANNER.arrange(problem, placed(A=range(1, 5), B=range(5, 9), C=range(9, 13)))
    found = slots(problem, teaching_groups(problem, plan))
    assert [(slot.classes, len(slot.groups)) for slot in found] == [(("A", "B"), 2), (("C",), 1)]


def test_groups_cross_sections_but_not_grades():
    pupils = numbered("grade,section,maths", ["9,x,1", "9,y,1", "10,x,1"])
    problem = school(
        pupils,
        table("id,max_size,grade,section", ["A,1,9,x", "B,1,9,y", "C,1,10,x"]),
        groups="column,value,max_size\nmaths,1,4",
    )
    groups = teaching_groups(problem, PLANNER.arrange(problem, placed(A="1", B="2", C="3")))
    assert [(group.grade, list(group.pupils)) for group in groups] == [("9", ["A", "B"]), ("10", ["C"])]


def undecided(**more):
    return school(numbered("maths", [*"1111222", "1 or 2"]), seats(4, 4), groups=LEVELS, **more)


def test_a_draw_decides_every_cell_and_follows_the_seed():
    drawn = [draw(undecided(), 5, number).pupils["8"].entries["maths"].values for number in range(12)]
    assert set(drawn) == {("1",), ("2",)}
    assert drawn == [draw(undecided(), 5, number).pupils["8"].entries["maths"].values for number in range(12)]


def test_scenarios_give_the_range_of_cost_and_of_groups():
    result = run(undecided(settings={"scenarios": "12"}), workers=2)
    summary = result.notes["scenarios"]
    assert (result.status, result.primary.value) == ("optimal", 0.5)
    assert (summary["count"], summary["cost"], summary["groups"]) == (
        12,
        {"min": 0, "max": 1},
        {"min": 2, "max": 3},
    )
    apart = [
        json.loads(json.dumps(solve_scenario(undecided(), number, Options()))) for number in range(1, 13)
    ]
    assert summarise(undecided(), apart) == summary


def test_an_outcome_that_breaks_a_cap_is_counted_as_impossible():
    problem = undecided(settings={"scenarios": "12"}, caps="column,value,max_per_class\nmaths,1,2")
    summary = run(problem).notes["scenarios"]
    assert 0 < summary["infeasible"] < 12
    assert summary["cost"] == {"min": 0, "max": 0}
