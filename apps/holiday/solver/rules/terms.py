"""What makes one holiday plan better than another."""

from __future__ import annotations

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from apps.engine.rules import Amount, Finding, Level, Measure
from apps.holiday.solver.inputs.problem import Child, Problem
from apps.holiday.solver.inputs.settings import OBJECTIVES
from apps.holiday.solver.rules.bundles import bundle_of
from apps.holiday.solver.rules.constraints import total_cost
from apps.holiday.solver.rules.plan import Plan
from apps.text import _, ngettext

if TYPE_CHECKING:
    from apps.holiday.solver.rules.model import Model


class Sum(NamedTuple):
    """Σ coefficient × variable + `constant`, from the coefficients by variable."""

    parts: Mapping[int, float]
    constant: float = 0


class HolidayTerm(Measure[Problem, Plan]):
    @abstractmethod
    def encode(self, problem: Problem, model: Model) -> Sum: ...


class Points(HolidayTerm):
    key = "points"
    label = _("Points for granted wishes")

    def encode(self, problem: Problem, model: Model) -> Sum:
        return Sum({variable: float(bundle.points) for bundle, variable in model.chosen.items()})

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for child, occurrence in plan.places:
            if wish := child.wishes.get(occurrence):
                who = {"child": child.ref, "occurrence": occurrence.ref}
                yield Finding(
                    _("{child} has {occurrence}, of rank {rank}.", rank=wish.rank, **who), wish.points
                )

    def value(self, problem: Problem, plan: Plan) -> Amount:
        return sum(child.wishes[each].points for child, each in plan.places if each in child.wishes)


class TotalCost(HolidayTerm):
    key = "total_cost"
    label = _("Total cost")

    def encode(self, problem: Problem, model: Model) -> Sum:
        return Sum({variable: problem.money(cost) for variable, cost in total_cost(model).items()})

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for occurrence in plan.groups:
            if cost := plan.cost_of(occurrence) * problem.coin:
                yield Finding(_("{occurrence} costs {cost}.", occurrence=occurrence.ref, cost=cost), cost)

    def value(self, problem: Problem, plan: Plan) -> Amount:
        return plan.cost * problem.coin


class ExcessCost(HolidayTerm):
    """What children cost beyond the fair margin over the mean of their category."""

    key = "excess_cost"
    label = _("Cost above the fair margin")

    def encode(self, problem: Problem, model: Model) -> Sum:
        """Counts the excess in points and not in money, so that solvers are as precise in any currency."""
        excess, rate = {}, float(problem.rate)
        for members in model.categories():
            shares = [
                {
                    variable: rate * problem.money(bundle.chain.share)
                    for bundle, variable in model.of_child(child).items()
                }
                for child in members
            ]
            factor = float(problem.settings.margin) / len(members)
            mean: dict[int, float] = {}
            for own in shares:
                for variable, share in own.items():
                    mean[variable] = mean.get(variable, 0) + factor * share
            fair = model.at_most(mean, sum(mean.values()))
            for own in shares:
                if most := sum(own.values()):
                    excess[model.at_least(own | {fair: -1}, most)] = 1 / rate
        return Sum(excess)

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for members in problem.categories.values():
            fair = self.fair_cost(problem, plan, members)
            for child in members:
                if (cost := plan.share_of(child)) > fair:
                    excess = (cost - fair) * problem.coin
                    message = _("{child} costs {excess} more than is fair.", child=child.ref, excess=excess)
                    yield Finding(message, excess)

    def value(self, problem: Problem, plan: Plan) -> Amount:
        total = Fraction(0)
        for members in problem.categories.values():
            fair = self.fair_cost(problem, plan, members)
            whole = int(fair)
            above = [cost for cost in map(plan.share_of, members) if cost > whole]
            total += sum(above) - len(above) * fair
        return total * problem.coin

    @staticmethod
    def fair_cost(problem: Problem, plan: Plan, members: Sequence[Child]) -> Fraction:
        """The most that a child of a category can cost without excess, in coins."""
        return Fraction(problem.settings.margin) * sum(map(plan.share_of, members)) / len(members)


class Served(HolidayTerm):
    key = "served"
    label = _("Children with enough places")

    def encode(self, problem: Problem, model: Model) -> Sum:
        enough, served = problem.settings.at_least, {}
        for child in model.children:
            places = {
                variable: len(bundle.chain.occurrences) for bundle, variable in model.of_child(child).items()
            }
            if sum(places.values()) >= enough:
                progress = {variable: min(count, enough) for variable, count in places.items()}
                served[model.reaches(progress, enough)] = 1
        return Sum(served)

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for child in self._served(problem, plan):
            count = len(plan.timetable(child))
            yield Finding(
                ngettext("{child} has {count} place.", "{child} has {count} places.", count, child=child.ref)
            )

    def value(self, problem: Problem, plan: Plan) -> Amount:
        return len(self._served(problem, plan))

    @staticmethod
    def _served(problem: Problem, plan: Plan) -> list[Child]:
        return [child for child, own in plan.timetables.items() if len(own) >= problem.settings.at_least]


class Changes(HolidayTerm):
    """The places of the earlier plan that are taken away. A place that is added upsets nobody."""

    key = "changes"
    label = _("Places taken away")

    def encode(self, problem: Problem, model: Model) -> Sum:
        earlier = problem.places(problem.previous or frozenset())
        kept = Counter(bundle_of(problem, *place) for place in earlier)
        return Sum(
            {model.chosen[each]: -count for each, count in kept.items() if each in model.chosen}, len(earlier)
        )

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for child, occurrence in problem.places((problem.previous or frozenset()) - plan.rows):
            yield Finding(_("{child} loses {occurrence}.", child=child.ref, occurrence=occurrence.ref))

    def value(self, problem: Problem, plan: Plan) -> Amount:
        return len((problem.previous or frozenset()) - plan.rows)


TERMS: Sequence[HolidayTerm] = (Points(), TotalCost(), ExcessCost(), Served(), Changes())


def objective(problem: Problem, name: str) -> Level:
    """The level for one of the three objectives, by its name in the settings."""
    charged = {"preferences": (), "cost": (TotalCost.key,), "fair": (ExcessCost.key,)}[name]
    weights = {Points.key: Fraction(1)} | dict.fromkeys(charged, -problem.rate)
    return Level(name, OBJECTIVES[name], weights, maximise=True, primary=True)


def is_balanced(level: Level) -> bool:
    """Whether a level weighs each child's cost against a mean, which makes it much harder to solve."""
    return bool(level.weights.get(ExcessCost.key))


def levels(problem: Problem) -> list[Level]:
    ordered = []
    if problem.previous is not None:
        ordered.append(Level("changes", Changes.label, {Changes.key: 1}))
    if problem.settings.at_least:
        ordered.append(Level("at_least", Served.label, {Served.key: 1}, maximise=True))
    return [*ordered, objective(problem, problem.settings.objective)]
