import subprocess
import sys

import pytest

from apps.engine.planner import Inputs
from apps.engine.search.state import Options, Search
from apps.engine.solving import Status, solve
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.planner import PLANNER
from apps.teaching.solver.search.construction import construct
from tests.teaching.solver.builders import course, evaluated, part, plan, professor, rating, row, solved, year


def until_better_than(inputs, method, score):
    """Stops as soon as the method has passed a score, however slow the machine."""

    def watch(search):
        if search.best and search.best.evaluation.levels["score"] > score:
            search.stop()

    return solve(PLANNER, PLANNER.build(inputs), Options(120, 2, 0, method), watch)


@pytest.mark.parametrize("method", PLANNER.methods)
def test_each_method_improves_on_last_years_distribution(method):
    inputs = Inputs(PLANNER.sample(14, seed=1), TeachingSettings())
    last_year = evaluated(inputs, frozenset(tuple(each.values()) for each in inputs.dataset["last_year"]))
    result = until_better_than(inputs, method, last_year.levels["score"] + 150)
    assert evaluated(inputs, result.best.rows).valid
    assert result.primary.value > last_year.levels["score"] + 150


@pytest.mark.parametrize("method", PLANNER.methods)
def test_each_method_keeps_a_pinned_shared_section(method):
    pins = plan("ann ML 0.5", "bob ML 1.5")
    inputs = year(part("ML", 3, 2), *(professor(who, 2) for who in ("ann", "bob", "cem")), pins=pins)
    assert until_better_than(inputs, method, -1000).best.rows == pins | plan("cem ML 1")


def keen_or_even(keenness, **settings):
    """Ann would gladly take a section from Bob, which puts each of them one credit off."""
    rows = professor("ann", 2), professor("bob", 2), rating("ann", keenness, "ML"), rating("bob", 1, "ML")
    return year(part("ML", 4, 1), *rows, weight_lone=0, **settings)


@pytest.mark.parametrize(
    ("settings", "anns"),
    [
        ({}, 2),
        ({"objective": "preferences-first"}, 3),
        ({"weight_deviation": 1}, 3),
        ({"weight_deviation": 1, "objective": "credits-first"}, 2),
        ({"weight_deviation": 6, "deviation": "max"}, 3),
    ],
)
def test_the_objective_decides_between_wishes_and_credits(settings, anns):
    assert solved(keen_or_even(10, ratings="per-section", **settings)).best.rows == plan(
        f"ann ML {anns}", f"bob ML {4 - anns}"
    )


def test_the_least_satisfied_can_be_lifted_at_the_cost_of_the_score():
    wishes = rating("ann", 10, "ML"), rating("ann", 3, "DB"), rating("bob", 4, "ML"), rating("bob", 1, "DB")
    rows = part("ML", 1, 3), part("DB", 1, 3), professor("ann", 3), professor("bob", 3), *wishes
    assert solved(year(*rows)).best.rows == plan("ann ML 1", "bob DB 1")
    assert solved(year(*rows, least_satisfied_first="yes")).best.rows == plan("ann DB 1", "bob ML 1")


def test_an_extra_section_is_opened_to_reach_the_expected_credits():
    assert solved(year(part("ML", 1, 2, max_sections=5), professor("ann", 6))).best.rows == plan("ann ML 3")


def test_one_more_recitation_after_publication_changes_one_professor():
    def enrolled(students, **more):
        recitations = row("workload", course="ML", type="lab", credits=1, seat_limit=30)
        people = (professor(who, 2) for who in ("ann", "bob", "cem"))
        wishes = rating("ann", 10, "DB"), rating("cem", 10, "ML")
        return year(
            course("ML", first_attempt=120, enrolled=students),
            recitations,
            part("DB", 2, 1),
            *people,
            *wishes,
            **more,
        )

    published = plan("ann ML 2", "bob ML 2", "cem DB 2")
    result = solved(enrolled(125, previous=published))
    assert result.status == Status.OPTIMAL
    assert result.best.rows == published | plan("cem ML 1")


def test_a_repair_leaves_a_shared_section_alone():
    published = plan("ann ML 0.5", "bob ML 0.5", "cem DB 1")
    rows = part("ML", 1, 4), part("DB", 2, 1), *(professor(who, 2) for who in ("ann", "bob", "cem"))
    assert solved(year(*rows, previous=published)).best.rows == plan("ann ML 0.5", "bob ML 0.5", "cem DB 2")


def test_a_repair_gives_up_a_shared_section_that_no_longer_fits():
    rows = part("ML", 1, 4), professor("ann", 4), professor("bob", 1, part_time=True)
    assert solved(year(*rows, previous=plan("ann ML 0.5", "bob ML 0.5"))).best.rows == plan("ann ML 1")


def test_the_seed_breaks_a_tie_and_the_order_of_rows_does_not():
    rows = [part("ML", 1, 1), *(professor(who, 0) for who in ("ann", "bob", "cem"))]
    winners = [solved(year(*rows), seed=seed).best.rows for seed in range(12)]
    assert len(set(winners)) == 3
    assert winners == [solved(year(*reversed(rows)), seed=seed).best.rows for seed in range(12)]


@pytest.mark.parametrize("method", PLANNER.methods)
@pytest.mark.parametrize("rows", [(), (professor("ann", 0),), (part("ML", 0, 1),)])
def test_a_year_with_nothing_to_teach_has_the_empty_plan(method, rows):
    result = solved(year(*rows), method)
    assert (result.status, result.best.rows) == (Status.OPTIMAL, frozenset())


def test_the_planner_loads_no_solver():
    check = "import sys, apps.teaching.solver.planner; assert not {'ortools', 'numpy'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


@pytest.mark.parametrize("seed", range(5))
def test_a_valid_first_plan_needs_no_solver(seed):
    problem = PLANNER.build(Inputs(PLANNER.sample(36, seed), TeachingSettings()))
    search = Search(
        PLANNER.levels(problem), lambda rows: PLANNER.evaluate(problem, rows), Options(600, seed=seed)
    )
    construct(problem, search)
    assert search.best
