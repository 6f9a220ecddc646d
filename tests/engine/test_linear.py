import numpy as np
import pytest

from apps.engine.rules import Level
from apps.engine.search import linear
from apps.engine.search.programs import Builder
from apps.engine.search.state import Options, Search
from apps.text import _


@pytest.fixture
def search():
    return Search([Level("worth", _("Score"), {}, primary=True)], lambda rows: None, Options())


@pytest.fixture
def knapsack():
    """Things worth 6, 5 and 4 that weigh 4, 4 and 5, in a bag for 6."""
    builder = Builder()
    builder.row({builder.variable(): weight for weight in (4, 4, 5)}, upper=6)
    return builder.program().maximising(np.array([6.0, 5.0, 4.0]))


def test_a_relaxation_takes_fractions_and_its_prices_give_its_bound(knapsack, search):
    relaxed = linear.relax(knapsack, search)
    assert relaxed.values == pytest.approx([1, 0.5, 0])
    bound, reduced = knapsack.priced(relaxed.prices)
    assert bound == relaxed.bound == pytest.approx(8.5)
    assert reduced == pytest.approx([1, 0, -2.25])


@pytest.mark.parametrize("price", [-3.0, 0.0, 0.5, 10.0])
def test_any_prices_give_a_valid_bound(knapsack, price):
    assert knapsack.priced(np.array([price]))[0] >= 8.5


def test_estimated_prices_give_nearly_the_same_bound(knapsack, search):
    prices = linear.estimate_prices(knapsack, search, seconds=10)
    assert knapsack.priced(prices)[0] == pytest.approx(8.5, abs=0.01)


def test_whole_numbers_are_proved_the_best(knapsack, search):
    solution = linear.solve(knapsack, search, hint=np.array([0.0, 0.0, 1.0]))
    assert (solution.values.tolist(), solution.bound, solution.optimal) == ([1, 0, 0], 6, True)


def test_a_value_out_of_reach_is_infeasible(knapsack, search):
    assert linear.solve(knapsack.reaching(7), search).infeasible
    assert linear.relax(knapsack.reaching(9), search).infeasible


def test_a_part_counts_what_is_held(knapsack, search):
    part = knapsack.part(np.array([True, False, True]), np.array([0.0, 1.0, 0.0]))
    solution = linear.solve(part, search)
    assert (solution.values.tolist(), solution.bound) == ([0, 0], 5)


@pytest.mark.parametrize(("held", "bound"), [([1.0, 0, 0], 6), ([1.0, 1, 0], -np.inf)])
def test_a_part_with_nothing_free_is_solved_or_infeasible(knapsack, search, held, bound):
    assert linear.solve(knapsack.part(np.zeros(3, bool), np.array(held)), search).bound == bound
