"""The solver's view of a round, so that pages judge by the very rules that plans keep."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection

from cachetools.func import lru_cache
from django.db.models import Max

from apps.engine.planner import Inputs
from apps.holiday.catalogue.programme import Programme
from apps.holiday.models import Child, DoneBefore, Preference
from apps.holiday.solver.inputs import problem as solver
from apps.holiday.solver.inputs.building import child_of, first_day_of
from apps.holiday.solver.planner import PLANNER
from apps.holiday.solver.rules.eligibility import Wished
from apps.rounds.models import Plan, Round
from apps.rounds.problems import cached_problem
from apps.rounds.selectors import settings_of
from apps.rounds.store import Store
from apps.sheets.dataset import Dataset, Row
from apps.text import Text


def published_problem(round: Round) -> solver.Problem:
    """Today's tables under the published plan's settings. Not for use in the middle of a change."""
    plan = Plan.objects.filter(round=round, status=Plan.Status.PUBLISHED).only("settings").first()
    texts = plan.settings if plan else round.settings
    # A rank past the last one is for staff to mend, and must not keep a family from its page.
    ranks = max(settings_of(round, texts).ranks, _last_rank(round, round.created_at, round.revision))
    problem: solver.Problem = cached_problem(Store(round), texts | {"ranks": str(ranks)}).problem
    return problem


def bare_problem(programme: Programme) -> solver.Problem:
    """The programme without any child, which stays the same while families choose."""
    return _bare(programme.round, programme.season.edition, tuple(programme.round.settings.items()))


def newcomers(problem: solver.Problem, children: Collection[Child]) -> dict[Child, solver.Child]:
    """The children as far as `bar` needs to know them."""
    done = defaultdict(set)
    for child, activity in DoneBefore.objects.filter(child__in=children).values_list(
        "child", "activity__key"
    ):
        done[child].add(str(activity))
    first_day = first_day_of(problem.occurrences)
    return {
        each: child_of(vars(each) | {"id": str(each.key)}, first_day, problem.settings, {}, done[each.pk])
        for each in children
    }


def bar(problem: solver.Problem, child: solver.Child, chain: solver.Chain) -> Text | None:
    """Why a child may not attend, whatever their other places. Asking for a place counts as a wish."""
    objections = (
        rule.objection(problem, child, occurrence)
        for rule in problem.eligibility_rules
        if rule.key != Wished.key
        for occurrence in chain.occurrences
    )
    return next(filter(None, objections), None)


def chain_at(problem: solver.Problem, key: str) -> solver.Chain:
    return problem.chain_of[problem.occurrences[key]]


@lru_cache(maxsize=8)
def _last_rank(round: Round, _made: object, _revision: int) -> int:
    return Preference.objects.filter(round=round).aggregate(last=Max("rank"))["last"] or 0


@lru_cache(maxsize=8)
def _bare(round: Round, _edition: str, texts: tuple[tuple[str, str], ...]) -> solver.Problem:
    store = Store(round)
    tables: dict[str, list[Row]] = {table.name: [] for table in store.schema.tables}
    tables |= {name: [*store.rows(store.schema[name])] for name in ("activities", "occurrences")}
    return PLANNER.build(Inputs(Dataset(tables), settings_of(round, dict(texts))))
