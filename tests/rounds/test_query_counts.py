"""No staff page asks the database once for each row."""

import pytest
from django.conf import settings

from apps.engine.search.state import Options
from apps.engine.solving import solve
from apps.rounds.kinds import kind_of
from apps.rounds.selectors import inputs_of
from benchmarks.crawling import crawl
from tests.support import make_public, planned, sample_round

SIZE = 24
MOST_QUERIES = 60
MOST_REPEATS = 6


def first_plan(round):
    planner, inputs = kind_of(round).planner, inputs_of(round, ids="code")
    options = Options(60, method="greedy" if "greedy" in planner.methods else "exact")
    result = solve(planner, planner.build(inputs), options, lambda search: search.best and search.stop())
    return planned(round, result.best.rows)


@pytest.mark.parametrize(
    ("kind", "published"), [*((kind, False) for kind in settings.KINDS), ("holiday", True)]
)
def test_every_staff_page_makes_few_queries_and_repeats_none_for_each_row(
    organisation, owner, staff, kind, published
):
    round = sample_round(organisation, kind, SIZE)
    kind_of(round).finish_sample(round)
    plan = first_plan(round)
    if published:
        make_public(plan, by=owner)
    visits = list(crawl(staff, round.get_absolute_url()))
    assert {"round", "plan", "subject", "check", "log"} <= {each.page for each in visits}
    assert [each.address for each in visits if each.status != 200] == []
    assert {each.page: each.queries for each in visits if each.queries > MOST_QUERIES} == {}
    assert {each.page: each.repeats for each in visits if each.repeats > MOST_REPEATS} == {}
