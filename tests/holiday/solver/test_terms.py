from datetime import date
from decimal import Decimal

import pytest

from apps.sheets.dataset import BadInput
from apps.text import say
from tests.holiday.solver.builders import Programme, rows


def priced(**settings):
    """The wishes are worth 8 + 4 + 8 points, and would cost 3 × 10 + 20."""
    programme = Programme(**settings).offer("pony", price_fixed=20, price_child=10, max_children=4)
    return programme.child("ann", "pony").child("ben", ("pony", 2)).child("cleo", "pony")


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"objective": "preferences"}, 8),
        ({"objective": "preferences", "ranks": 6}, 32),
        ({"objective": "cost"}, 8 - 0.2 * 30),
        ({"objective": "cost", "preference_weight": Decimal(4)}, 8 - 0.1 * 30),
        ({"objective": "fair"}, 8 - 0.2 * (15 - 1.2 * 5)),
        ({"objective": "fair", "margin": Decimal(2)}, 8 - 0.2 * (15 - 2 * 5)),
    ],
)
def test_each_objective_has_its_value(settings, expected):
    levels = priced(**settings).evaluate("ann pony").levels
    assert levels == {"at_least": 1, settings["objective"]: pytest.approx(expected)}


def test_costs_are_compared_within_an_age_band():
    programme = priced(age_bands=(14,)).child("dan", birthdate=date(2013, 4, 12))
    categories = {say(name): len(members) for name, members in programme.problem().categories.items()}
    assert categories == {"Under 14": 3, "Aged 14 and over": 1}
    assert programme.evaluate("ann pony").terms["excess_cost"] == 9


@pytest.mark.parametrize(
    ("at_least", "expected"), [(0, rows("ann pony", "ann zoo")), (1, rows("ben pony", "ann zoo"))]
)
def test_a_place_for_everyone_comes_before_points(at_least, expected):
    programme = Programme(at_least=at_least).offer("pony", max_children=1).offer("zoo", day=1)
    assert programme.child("ann", "pony", "zoo").child("ben", ("pony", 4)).best() == expected


def test_a_short_list_counts_as_the_last_ranks_of_its_day():
    programme = Programme(short_lists=True).offer("pony").offer("zoo").offer("judo", day=1)
    programme.child("ann", "pony", "zoo", ("judo", 1))
    points = [programme.evaluate(f"ann {each}").terms["points"] for each in ("pony", "zoo", "judo")]
    assert points == [2, 1, 1]


def test_a_rank_past_the_last_is_bad_input():
    with pytest.raises(BadInput, match="raise the number of ranks"):
        Programme(ranks=2).offer("pony").child("ann", ("pony", 3)).problem()
