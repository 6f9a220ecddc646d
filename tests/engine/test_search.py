from dataclasses import replace

import pytest

from apps.engine.conflicts import Infeasible
from apps.engine.report.verdict import verdict
from apps.engine.rules import Evaluation, Finding, Level
from apps.engine.search.state import Options, Search, Standing
from apps.engine.solving import Result
from apps.engine.stored import standings_from_json, standings_to_json
from apps.text import _, to_json
from tests.engine.claims import dropped

FIRST = Level("first", _("First"), {})
SCORE = Level("score", _("Score"), {}, maximise=True, primary=True)


def evaluate(rows):
    """A plan is one row that states its own values."""
    [(first, score, valid)] = rows
    broken = {} if valid else {"rule": [Finding(_("Broken."))]}
    return Evaluation(broken, {}, {"first": first, "score": score}, (FIRST.loss(first), SCORE.loss(score)))


@pytest.fixture
def search():
    return Search([FIRST, SCORE], evaluate, Options())


def test_a_plan_that_breaks_a_rule_is_never_kept(search):
    assert not search.offer([(0, 99, False)])
    assert search.best is None


def test_an_earlier_level_wins_whatever_the_later_ones_lose(search):
    search.offer([(1, 99, True)])
    assert search.offer([(0, 5, True)])
    assert not search.offer([(1, 100, True)])
    assert search.best.rows == {(0, 5, True)}


def test_optimal_means_proved_at_every_level(search):
    search.offer([(1, 5, True)])
    search.bound(SCORE, 5)
    assert not search.optimal
    search.bound(FIRST, 1)
    assert search.optimal


def test_a_looser_bound_does_not_replace_a_tighter_one(search):
    search.bound(SCORE, 10)
    search.bound(SCORE, 12)
    assert search.standing(SCORE).bound == 10


@pytest.mark.parametrize("plan_comes_first", [True, False])
def test_a_bound_that_a_plan_beats_is_dropped_and_logged(search, caplog, plan_comes_first):
    search.bound(FIRST, 0)
    search.bound(SCORE, 12)
    if plan_comes_first:
        search.offer([(0, 9, True)])
    search.bound(SCORE, 7)
    search.offer([(0, 9, True)])
    assert search.standing(SCORE).bound == 12
    assert Result.of(search).status == "feasible"
    assert {point.bound for point in search.history} <= {None, 12}
    assert len(dropped(caplog)) == 1


@pytest.mark.parametrize(("second", "bound"), [(5, 8), (6, 20)])
def test_a_bound_lapses_when_a_better_plan_gives_way_on_a_level_that_it_held(caplog, second, bound):
    levels = [FIRST, Level("second", _("Second"), {}), SCORE]

    def evaluate(rows):
        [values] = rows
        named = {level.key: value for level, value in zip(levels, values, strict=True)}
        return Evaluation({}, {}, named, tuple(level.loss(named[level.key]) for level in levels))

    search = Search(levels, evaluate, Options())
    search.bound(SCORE, 20)
    search.offer([(3, 5, 8)])
    search.bound(SCORE.given([3, 5]), 8)
    search.offer([(2, second, 8)])
    assert search.standing(SCORE).bound == bound
    assert not dropped(caplog)


def test_a_problem_with_a_known_plan_is_not_called_impossible(search, caplog):
    assert Result.of(search, Infeasible()).status == "infeasible"
    search.offer([(0, 9, True)])
    assert Result.of(search, Infeasible()).status == "feasible"
    assert dropped(caplog)


def test_the_gap_has_a_sign_and_is_a_share_of_the_best_possible():
    assert Standing(SCORE, 80, 100).gap == Standing(FIRST, 120, 100).gap == 0.2
    assert Standing(SCORE, 120, 100).gap == Standing(FIRST, 80, 100).gap == -0.2


def test_on_an_exact_level_the_least_difference_is_no_proof_even_when_stored():
    standing = Standing(replace(SCORE, exact=True), 1, 1 + 1e-8)
    assert not standing.proved
    assert standings_from_json(standings_to_json([standing])) == [standing]


def test_a_false_bound_that_the_first_release_stored_is_not_shown():
    stored = to_json(("score", _("Score"), True, True, 41.5, 35.5))
    assert standings_from_json([stored]) == [Standing(SCORE, 41.5, None)]


def test_a_part_ends_when_the_whole_is_stopped(search):
    part = Search([SCORE], evaluate, Options(), within=search)
    search.stop()
    assert part.over


def test_the_order_of_ties_follows_the_seed_and_not_the_input():
    def order(seed, items):
        return Search([SCORE], evaluate, Options(seed=seed)).shuffled(items)

    assert order(1, "abcdefgh") == order(1, "hgfedcba") != order(2, "abcdefgh")


@pytest.mark.parametrize(
    ("bound", "words"),
    [
        (1000, "Proved to be the best possible"),
        (1003.1, "Within 0.4% of"),
        (None, "best found so far"),
        (999, "best found so far"),
        (0, "best found so far"),
    ],
)
def test_the_verdict_never_claims_more_than_is_proved(bound, words):
    assert words in str(verdict([Standing(SCORE, 1000, bound)]))


def test_nothing_is_proved_of_a_run_that_has_not_reported():
    assert "best found so far" in str(verdict([]))
