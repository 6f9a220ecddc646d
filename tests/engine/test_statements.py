"""A plan's plain statements."""

import pytest

from apps.engine.kinds import kind_names, planner_of
from apps.engine.solving import solve
from apps.text import say
from tests.engine.problems import tiny_problems
from tests.engine.test_waivers import OPTIONS


@pytest.mark.parametrize("kind", kind_names())
def test_any_plan_has_three_or_four_statements_and_the_rows_behind_them(kind):
    planner = planner_of(kind)
    for seed, _inputs, problem in tiny_problems(planner, range(12)):
        best = solve(planner, problem, OPTIONS).best
        for rows in (frozenset(), *([best.rows] if best else [])):
            statements = list(planner.statements(problem, planner.arrange(problem, rows)))
            assert len({each.key for each in statements}) == len(statements) in (3, 4), f"seed {seed}"
            for each in statements:
                assert say(each.text).endswith(".")
                assert not each.behind or {len(row) for row in each.behind.rows} <= {len(each.behind.columns)}
