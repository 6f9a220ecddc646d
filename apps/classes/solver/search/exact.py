"""CP-SAT on one part of the school: the best placement with its proof, or the rules that clash."""

from __future__ import annotations

from functools import partial
from itertools import takewhile

from apps.classes.solver.explain.conflicts import conflict_of
from apps.classes.solver.rules.model import ClassesModel
from apps.classes.solver.rules.terms import TERMS
from apps.classes.solver.search.subproblems import Part
from apps.engine.conflicts import Infeasible
from apps.engine.plans import Rows
from apps.engine.search import cpsat
from apps.engine.search.model_search import mend, search_model

_FOR_ANY_PLACEMENT = ("quick_restart_no_lp", "max_lp")
_FOR_THE_FLOOR = ("default_lp", "quick_restart_no_lp")
_FOR_THE_BEST = ("default_lp", "quick_restart_no_lp", "max_lp", "core")
"""The subsolvers that CP-SAT runs for each task."""


def find_any(part: Part, seconds: float) -> None:
    """Offers a placement that keeps the hard rules. Raises `Infeasible` if there is none."""
    model = ClassesModel(part.problem, part.search)
    if not cpsat.find_any(model, part.search, seconds=seconds, subsolvers=_FOR_ANY_PLACEMENT):
        raise Infeasible(conflict_of(part.problem, part.search))


def reach_floor(part: Part, seconds: float) -> None:
    """Asks for each count to be as near to its ideal as can be, which is far quicker than minimising."""
    model = ClassesModel(part.problem, part.search)
    for cohort in part.problem.cohorts:
        for category in cohort.balanced:
            if category.weight:
                best = cohort.shares.best_counts(len(category.members))
                for each in model.classes_of(cohort):
                    model.cp.add_linear_constraint(model.counted(category.members, each), *best[each])
    cpsat.find_any(model, part.search, seconds=seconds, subsolvers=_FOR_THE_FLOOR)


def optimise(part: Part, seconds: float) -> None:
    """Optimises each level in turn. Raises `Infeasible` if there is no placement."""
    if not cpsat.optimise(*_with_terms(part), part.search, seconds=seconds, subsolvers=_FOR_THE_BEST):
        raise Infeasible(conflict_of(part.problem, part.search))


def search_neighbourhoods(part: Part, aim: Rows | None) -> None:
    """Improves parts of a placement. It starts from the valid one nearest to `aim`, if that is given."""
    if aim:
        model, terms = _with_terms(part)
        counts = takewhile(lambda level: not level.primary, part.search.levels)  # all before the cost
        mend(model, aim, part.search, model.sum(terms[level.key].expression for level in counts))
    search_model(part.search, *_with_terms(part), partial(optimise, part))


def _with_terms(part: Part) -> tuple[ClassesModel, dict[str, cpsat.Scaled]]:
    model = ClassesModel(part.problem, part.search)
    return model, cpsat.encode_terms(TERMS, part.problem, model, part.search.levels)
