from datetime import date
from decimal import Decimal

import pytest

from apps.holiday.solver.inputs.ages import AgeFit, age_fit
from tests.holiday.solver.builders import Programme, rows


def test_a_child_gets_only_the_day_that_they_wished_for():
    programme = Programme().offer("monday", max_children=1).offer("tuesday", of="monday", day=1)
    programme.child("ann", "monday").child("ben", ("monday", 2))
    assert programme.best() == rows("ann monday")
    assert programme.broken("ben tuesday") == {"wished"}


def test_nobody_goes_to_a_cancelled_occurrence():
    programme = Programme().offer("pony", cancelled=True).child("ann", "pony")
    assert programme.best() == rows()
    assert programme.broken("ann pony") == {"cancelled"}


@pytest.mark.parametrize(("travel", "expected"), [(0, rows("ann pony", "ann zoo")), (1, rows("ann pony"))])
def test_one_place_may_begin_as_another_ends_unless_travel_takes_time(travel, expected):
    programme = Programme(travel_minutes=travel).offer("pony").offer("zoo", hours=(12, 14))
    assert programme.child("ann", "pony", "zoo").best() == expected
    assert programme.broken("ann pony", "ann zoo") == ({"overlap"} if travel else set())


def test_a_period_includes_its_beginning_and_not_its_end():
    programme = Programme().period(1, hours=(9, 13))
    for name, start in (("first", 9), ("second", 11), ("third", 13)):
        programme.offer(name, hours=(start, start + 1))
    assert programme.child("ann", "first", "second", "third").best() == rows("ann first", "ann third")
    assert programme.broken("ann first", "ann second") == {"max_assigned"}


@pytest.mark.parametrize(("most", "expected"), [(0, rows()), (1, rows("ann pony"))])
def test_a_child_can_have_a_limit_of_their_own(most, expected):
    programme = Programme().offer("pony").offer("zoo", day=1).child("ann", "pony", "zoo", max_assigned=most)
    assert programme.best() == expected
    assert programme.broken("ann pony", "ann zoo") == {"max_assigned"}


def test_a_child_gets_one_activity_of_a_group_and_each_activity_once():
    programme = Programme().offer("bread", similarity="baking").offer("pizza", day=1, similarity="baking")
    programme.offer("zoo", day=2).offer("again", of="zoo", day=3).child(
        "ann", "bread", "pizza", "zoo", "again"
    )
    assert programme.best() == rows("ann bread", "ann zoo")
    assert (
        programme.broken("ann bread", "ann pizza")
        == programme.broken("ann zoo", "ann again")
        == {"similarity"}
    )


@pytest.mark.parametrize("lifetime", [True, False])
def test_only_a_lifetime_activity_cannot_be_repeated(lifetime):
    programme = Programme().offer("flight", lifetime=lifetime).child("ann", "flight")
    programme.add("lifetime", child="ann", activity="flight")
    assert programme.best() == (rows() if lifetime else rows("ann flight"))
    assert programme.broken("ann flight") == ({"lifetime"} if lifetime else set())


def test_age_counts_on_the_day_of_the_occurrence():
    programme = Programme().offer("kart", day=1, min_age=10).child("ann", "kart", birthdate=date(2017, 4, 11))
    programme.child("ben", "kart", birthdate=date(2017, 4, 14))
    assert programme.best() == rows("ann kart")
    assert programme.broken("ben kart") == {"age"}
    assert age_fit(date(2017, 4, 11), date(2027, 4, 13), 10, None) is AgeFit.FITS


@pytest.mark.parametrize("settings", [{"age_by_birth_year": True}, {"age_tolerance": 1}])
def test_a_round_can_be_lenient_about_age(settings):
    programme = (
        Programme(**settings).offer("kart", min_age=10).child("ben", "kart", birthdate=date(2017, 5, 1))
    )
    assert programme.best() == rows("ben kart")


@pytest.mark.parametrize(
    ("born", "options", "expected"),
    [
        (date(2017, 4, 13), {}, AgeFit.FITS),
        (date(2014, 4, 14), {}, AgeFit.FITS),
        (date(2014, 4, 13), {}, AgeFit.TOO_OLD),
        (date(2017, 6, 13), {"tolerance_months": 2}, AgeFit.FITS),
        (date(2017, 6, 14), {"tolerance_months": 2}, AgeFit.TOO_YOUNG),
        (date(2014, 2, 14), {"tolerance_months": 2}, AgeFit.FITS),
        (date(2014, 2, 13), {"tolerance_months": 2}, AgeFit.TOO_OLD),
        (date(2017, 12, 31), {"by_birth_year": True}, AgeFit.FITS),
        (date(2014, 12, 31), {"by_birth_year": True}, AgeFit.TOO_OLD),
    ],
)
def test_both_age_limits_are_included(born, options, expected):
    assert age_fit(born, date(2027, 4, 13), 10, 12, **options) is expected


def test_companions_take_the_choice_that_has_room_for_both():
    programme = Programme().offer("pony", max_children=1).offer("zoo", max_children=2)
    programme.child("ann", "pony", "zoo").child("ben", "pony", "zoo").together("ann", "ben")
    assert programme.best() == rows("ann zoo", "ben zoo")
    assert programme.broken("ann pony", "ben zoo") == {"companions"}


def test_pairs_of_companions_join_into_a_group():
    programme = Programme().offer("pony").offer("zoo").together("ann", "ben").together("cleo", "ben")
    programme.child("ann", "pony", "zoo").child("ben", "pony", "zoo").child("cleo", "zoo")
    assert programme.best() == rows("ann zoo", "ben zoo", "cleo zoo")


def test_companions_for_a_day_are_free_on_the_others():
    programme = Programme().offer("pony").offer("zoo", day=1).together("ann", "ben", day=0)
    assert programme.child("ann", "pony", "zoo").child("ben").best() == rows("ann zoo")


def test_five_children_make_one_group_rather_than_three_and_two():
    programme = (
        Programme().offer("pony", min_children=3, max_children=5).offer("zoo", min_children=3, max_children=5)
    )
    for name in "abc":
        programme.child(name, "pony", "zoo")
    for name in "de":
        programme.child(name, "zoo", "pony")
    assert programme.best() == rows(*(f"{name} pony" for name in "abcde"))
    assert programme.broken("a pony", "b pony", "c pony", "d zoo", "e zoo") == {"group_size"}


def test_an_empty_occurrence_costs_nothing():
    programme = Programme(objective="fair").offer("none", max_children=0, price_fixed=50)
    programme.offer("unwished", min_children=0, price_fixed=80).child("ann", "none")
    assert programme.solve().best.evaluation.terms["total_cost"] == 0
    assert programme.broken("ann none") == {"group_size"}


def test_a_chain_is_given_whole_or_not_at_all_and_counts_once():
    programme = Programme().offer("sail", next="more").offer("more", of="sail", day=1)
    programme.child("ann", "sail", "more").child("ben", "sail")
    assert programme.best() == rows("ann sail", "ann more")
    assert programme.broken("ben sail") == {"chains"}


@pytest.mark.parametrize(("budget", "places"), [("0", 0), ("52.49", 0), ("52.50", 1), ("65", 2)])
def test_the_budget_caps_the_total_cost(budget, places):
    programme = Programme(budget=Decimal(budget)).offer("pony", price_fixed=40, price_child="12.5")
    assert len(programme.child("ann", "pony").child("ben", "pony").best()) == places
    assert programme.broken("ann pony", "ben pony") == (set() if places == 2 else {"budget"})
