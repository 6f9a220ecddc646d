"""What makes one plan better than another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from apps.curriculum.solver.inputs.problem import SCHOOL, Curriculum, Exact, Problem, course_ref
from apps.curriculum.solver.rules.limits import term_name
from apps.curriculum.solver.rules.plan import Plan, arrange
from apps.engine.plans import Rows
from apps.engine.rules import Evaluation, Finding, Level, Term, evaluate
from apps.engine.units import exact
from apps.text import Text, _

if TYPE_CHECKING:
    from apps.curriculum.solver.rules.model import Model
    from apps.engine.search.cpsat import Scaled

CurriculumTerm = Term[Problem, Plan, "Model"]


def off_the_mean(curriculum: Curriculum, term: int, credits: Exact, mean: Exact) -> Text:
    return _(
        "{term} has {credits} credits, and the mean is {mean}.",
        term=term_name(curriculum, term),
        credits=credits,
        mean=mean,
    )


def builds_on(plan: Plan, source: str | None, target: str) -> Text:
    course, term = course_ref(target), plan.term[target]
    if source is None:
        return _("{course} in term {term} builds on school.", course=course, term=term)
    return _(
        "{course} in term {term} builds on {other} in term {other_term}.",
        course=course,
        term=term,
        other=course_ref(source),
        other_term=plan.term[source],
    )


class Balance(CurriculumTerm):
    """How far each term's credits are from its curriculum's mean, by the chosen norm."""

    key = "balance"
    label = _("Imbalance")

    def encode(self, problem: Problem, model: Model) -> Scaled:
        parts = (model.imbalance(curriculum) for curriculum in problem.curricula)
        return model.weighted((part.unit, part.expression) for part in parts)

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for curriculum in problem.curricula:
            loads, mean = plan.credits[curriculum.name], problem.mean(curriculum)
            costs = {term: problem.norm.cost(credits, mean) for term, credits in loads.items()}
            for term in [max(costs, key=costs.__getitem__)] if problem.norm.worst else costs:
                if costs[term]:
                    yield Finding(off_the_mean(curriculum, term, loads[term], mean), costs[term])

    def value(self, problem: Problem, plan: Plan) -> Exact:
        return sum(
            problem.norm.of(plan.credits[each.name].values(), problem.mean(each))
            for each in problem.curricula
        )


class Avoided(CurriculumTerm):
    key = "avoided"
    label = _("Courses in a term to avoid")

    def encode(self, problem: Problem, model: Model) -> Scaled:
        return model.weighted(
            (1, place)
            for course in problem.courses.values()
            for term, place in model.places[course.id].items()
            if problem.season(term) in course.avoid
        )

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for course in problem.courses.values():
            if (term := plan.term.get(course.id)) and problem.season(term) in course.avoid:
                message = _(
                    "{course} is in term {term}, which its lecturer wants to avoid.",
                    course=course.ref,
                    term=term,
                )
                yield Finding(message)


class DesiredLoads(CurriculumTerm):
    """The credits by which lecturers miss the load that they would like, in each term of the year."""

    key = "desired_loads"
    label = _("Credits off lecturers’ desired loads")

    def encode(self, problem: Problem, model: Model) -> Scaled:
        parts = (
            model.off_desired(each, each.desired) for each in problem.lecturers if each.desired is not None
        )
        return model.weighted((part.unit, part.expression) for part in parts)

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for lecturer in problem.lecturers:
            for season, credits in plan.teaching[lecturer.id].items():
                if lecturer.desired is not None and credits != lecturer.desired:
                    message = _(
                        "{lecturer} teaches {credits} credits in term {term} of the year, "
                        "and would like {desired}.",
                        lecturer=lecturer.ref,
                        credits=credits,
                        term=season,
                        desired=lecturer.desired,
                    )
                    yield Finding(message, max(credits - lecturer.desired, lecturer.desired - credits))


class Layout(CurriculumTerm):
    """Each pair's score times the distance from the course built on to the one that builds on it."""

    key = "layout"
    label = _("Layout cost")

    def encode(self, problem: Problem, model: Model) -> Scaled:
        parts = (
            (relevance, model.distance(source, target))
            for (source, target), relevance in problem.scores.items()
        )
        return model.weighted((relevance * part.unit, part.expression) for relevance, part in parts)

    def costs(self, problem: Problem, plan: Plan) -> Iterator[tuple[str | None, str, Exact]]:
        for (source, target), relevance in problem.scores.items():
            start, end = SCHOOL if source is None else plan.term.get(source), plan.term.get(target)
            if start is not None and end is not None and (distance := problem.distances[start][end]):
                yield source, target, relevance * distance

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for source, target, cost in self.costs(problem, plan):
            yield Finding(builds_on(plan, source, target), cost)

    def value(self, problem: Problem, plan: Plan) -> Exact:
        return sum(cost for _source, _target, cost in self.costs(problem, plan))


class Changes(CurriculumTerm):
    key = "changes"
    label = _("Courses moved")

    def encode(self, problem: Problem, model: Model) -> Scaled:
        previous = (problem.previous or {}).items()
        return model.weighted((1, 1 - model.places[course].get(term, 0)) for course, term in previous)

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for course, term in (problem.previous or {}).items():
            if plan.term.get(course) != term:
                yield Finding(_("{course} has left term {term}.", course=course_ref(course), term=term))


BALANCE, AVOIDED, LAYOUT = Balance(), Avoided(), Layout()
WISHES = (AVOIDED, DesiredLoads())
TERMS: tuple[CurriculumTerm, ...] = (BALANCE, *WISHES, LAYOUT, Changes())

_level = partial(Level, exact=True)

BALANCE_LEVEL = _level("balance", BALANCE.label, {"balance": 1})
WISHES_LEVEL = _level("wishes", _("Lecturers’ unmet wishes"), {"avoided": 1, "desired_loads": 1})
LAYOUT_LEVEL = _level("layout", LAYOUT.label, {"layout": 1}, primary=True)


def levels(problem: Problem) -> list[Level]:
    settings = problem.settings
    if settings.benchmark == "bacp":
        goal = [_level("balance", _("Credits in the heaviest term"), {"balance": 1}, primary=True)]
    elif settings.benchmark == "gbacp":
        weights = {"balance": settings.weight_balance, "avoided": settings.weight_avoided}
        goal = [_level("cost", _("Imbalance and terms to avoid"), weights, primary=True)]
    elif settings.penalty is not None:
        goal = [priced(exact(settings.penalty))]
    elif problem.scores:
        goal = [BALANCE_LEVEL, WISHES_LEVEL, LAYOUT_LEVEL]
    else:
        goal = [_level("balance", BALANCE.label, {"balance": 1}, primary=True), WISHES_LEVEL]
    return after_changes(problem, *goal)


def priced(penalty: Exact) -> Level:
    """Layout, with imbalance and unmet wishes at a price."""
    weights = {"layout": 1, "balance": penalty, "avoided": penalty, "desired_loads": penalty}
    return _level("cost", _("Layout cost and the price of imbalance"), weights, primary=True)


def after_changes(problem: Problem, *goal: Level) -> list[Level]:
    """Gives the levels of a goal. In a repair, moving few courses comes before them."""
    changes = [] if problem.previous is None else [_level("changes", Changes.label, {"changes": 1})]
    return [*changes, *goal]


def matters(problem: Problem, level: Level) -> bool:
    """Whether plans can differ on a level at all."""
    present = {
        "avoided": any(course.avoid for course in problem.courses.values()),
        "desired_loads": any(each.desired is not None for each in problem.lecturers),
        "layout": bool(problem.scores),
    }
    return any(weight and present.get(key, True) for key, weight in level.weights.items())


def score(problem: Problem, order: Sequence[Level], rows: Rows) -> Evaluation:
    """Evaluates rows on any levels, which need not be the problem's own."""
    return evaluate(problem, arrange(problem, rows), rules=problem.rules, terms=TERMS, levels=order)
