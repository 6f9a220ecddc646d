"""The hard rules of a holiday plan."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from apps.engine.conflicts import Requirement
from apps.engine.rules import Assignments, Finding, Rule
from apps.engine.units import common_unit
from apps.holiday.solver.explain import remedies
from apps.holiday.solver.inputs.problem import Chain, Problem, refs_of
from apps.holiday.solver.rules.bundles import Bundle, pinned_bundles
from apps.holiday.solver.rules.eligibility import Age, Cancelled, Lifetime, Wished
from apps.holiday.solver.rules.plan import Plan
from apps.holiday.solver.rules.timetables import MostPlaces, Overlap, Similarity
from apps.text import _, ngettext

if TYPE_CHECKING:
    from apps.holiday.solver.rules.model import Model

THIN_DEMAND = 2
"""An occurrence is thinly wished while it has fewer than so many wishes for each seat."""


class BundleRule(Rule[Problem, Plan, "Model"]):
    """A rule that holds wherever places are given in whole bundles, as searches and bookings give them."""

    in_heuristics = True

    def encode(self, problem: Problem, model: Model) -> None:
        """The model's variables are bundles, so there is nothing to add."""

    def broken_by(self, problem: Problem, plan: Plan, added: Assignments) -> Iterable[Finding]:
        return ()


class Companions(BundleRule):
    key = "companions"
    label = _("Companions have the same places")

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for child, pairs in problem.companions.items():
            for occurrence in plan.timetable(child):
                together = dict.fromkeys(other for other, day in pairs if day in (None, occurrence.day))
                for other in together:
                    if not plan.has(other, occurrence):
                        yield Finding(
                            _(
                                "{child} has {occurrence} without their companion {other}.",
                                child=child.ref,
                                occurrence=occurrence.ref,
                                other=other.ref,
                            )
                        )


class WholeChains(BundleRule):
    key = "chains"
    label = _("Activities of several days are given whole")

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for child, timetable in plan.timetables.items():
            for chain in dict.fromkeys(problem.chain_of[occurrence] for occurrence in timetable):
                if len(chain.occurrences) == 1:
                    continue
                if missing := [each for each in chain.occurrences if each not in timetable]:
                    yield Finding(
                        _(
                            "{child} has {given} without {missing}, though they belong together.",
                            child=child.ref,
                            given=refs_of(each for each in chain.occurrences if each in timetable),
                            missing=refs_of(missing),
                        )
                    )


class GroupSize(Rule[Problem, Plan, "Model"]):
    key = "group_size"
    label = _("An occurrence has a group of the right size, or nobody")
    in_heuristics = True

    def encode(self, problem: Problem, model: Model) -> None:
        for chain in model.chains:
            sizes = {variable: len(bundle.children) for bundle, variable in model.of_chain(chain).items()}
            fitting = {variable: size for variable, size in sizes.items() if size <= chain.seats}
            demand = sum(fitting.values())
            if min(demand, chain.seats) < chain.fewest:
                fitting = {}
            for variable in sizes.keys() - fitting.keys():
                model.forbid(model.bundles[variable])
            if not fitting:
                continue
            runs = model.runs[chain] = model.builder.variable()
            model.require(fitting | {runs: -min(demand, chain.seats)}, 0, partial(self.seats, chain))
            if chain.fewest > 1:
                shortfall = {variable: -size for variable, size in fitting.items()} | {runs: chain.fewest}
                model.minimums[chain] = model.require(shortfall, 0, partial(self.fewest, problem, chain))
            priced = chain.price_fixed and (
                problem.settings.objective == "cost" or problem.budget is not None
            )
            # Implied in whole numbers, but it keeps the relaxation from running half an occurrence.
            if priced or (chain.fewest > 1 and demand < THIN_DEMAND * chain.seats):
                for variable in fitting:
                    model.builder.row({variable: 1, runs: -1}, upper=0)

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for occurrence, children in plan.groups.items():
            count, activity = len(children), occurrence.activity
            if count > activity.max_children:
                message = ngettext(
                    "{occurrence} has {count} child, but seats for {most}.",
                    "{occurrence} has {count} children, but seats for {most}.",
                    count,
                    occurrence=occurrence.ref,
                    most=activity.max_children,
                )
                yield Finding(message, count - activity.max_children)
            elif count < activity.min_children:
                message = ngettext(
                    "{occurrence} has {count} child, but needs {fewest} to run.",
                    "{occurrence} has {count} children, but needs {fewest} to run.",
                    count,
                    occurrence=occurrence.ref,
                    fewest=activity.min_children,
                )
                yield Finding(message, activity.min_children - count)

    def seats(self, chain: Chain) -> Requirement:
        message = ngettext(
            "{occurrence} has {count} seat.",
            "{occurrence} has {count} seats.",
            chain.seats,
            occurrence=chain.occurrences[0].ref,
        )
        return Requirement(self.key, message)

    def fewest(self, problem: Problem, chain: Chain) -> Requirement:
        message = _(
            "{occurrence} runs only with {fewest} children or more.",
            occurrence=chain.occurrences[0].ref,
            fewest=chain.fewest,
        )
        pinned = sum(len(bundle.children) for bundle in pinned_bundles(problem) if bundle.chain is chain)
        return Requirement(
            self.key, message, (remedies.lower_minimum(chain, pinned),) if 0 < pinned < chain.fewest else ()
        )


class Budget(Rule[Problem, Plan, "Model"]):
    key = "budget"
    label = _("The plan stays within the budget")
    in_heuristics = True

    def encode(self, problem: Problem, model: Model) -> None:
        if (budget := problem.settings.budget) is not None:
            message = _("The budget is {budget}.", budget=budget)
            requirement = Requirement(self.key, message, (remedies.LIFT_BUDGET,))
            # In whole numbers, since a float would put a plan that spends it all on either side of it.
            costs = total_cost(model)
            unit = int(common_unit(costs.values()))
            most = Fraction(budget) // (unit * problem.coin)
            model.require({each: cost // unit for each, cost in costs.items()}, most, lambda: requirement)

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        if problem.budget is not None and plan.cost > problem.budget:
            cost, budget = plan.cost * problem.coin, problem.settings.budget
            message = _("The plan costs {cost}, and the budget is {budget}.", cost=cost, budget=budget)
            yield Finding(message, (plan.cost - problem.budget) * problem.coin)

    def broken_by(self, problem: Problem, plan: Plan, added: Assignments) -> Iterator[Finding]:
        if problem.budget is None:
            return
        more = sum(each.activity.price_child for child, each in added if not plan.has(child, each))
        opened = {each for _child, each in added if not plan.taken(each)}
        more += sum(each.activity.price_fixed for each in opened)
        if more and plan.cost + more > problem.budget:
            yield Finding(_("The budget does not cover it."))


def total_cost(model: Model) -> dict[int, int]:
    """What each variable adds to the providers' bills, in coins."""
    coins = {runs: chain.price_fixed for chain, runs in model.runs.items()}
    for (chain, children), variable in model.chosen.items():
        coins[variable] = chain.price_child * len(children)
    return {variable: amount for variable, amount in coins.items() if amount}


class Pins(Rule[Problem, Plan, "Model"]):
    key = "pins"
    label = _("Pinned places are kept")
    in_heuristics = True

    def encode(self, problem: Problem, model: Model) -> None:
        for bundle in pinned_bundles(problem):
            model.pinned.append(model.chosen[bundle])
            model.require({model.chosen[bundle]: -1}, -1, partial(self.requirement, problem, bundle))

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for child, occurrence in problem.places(problem.pins - plan.rows):
            who = {"child": child.ref, "occurrence": occurrence.ref}
            yield Finding(_("{child} is pinned to {occurrence} but does not have it.", **who))

    def broken_by(self, problem: Problem, plan: Plan, added: Assignments) -> Iterable[Finding]:
        return ()

    def requirement(self, problem: Problem, bundle: Bundle) -> Requirement:
        pins = remedies.places_text(problem, bundle.rows & problem.pins)
        return Requirement(
            self.key, _("Pinned: {places}.", places=pins), (remedies.unpin(problem, [bundle]),)
        )


RULES: Sequence[Rule[Problem, Any, Any]] = (
    Wished(),
    Cancelled(),
    Lifetime(),
    Age(),
    Companions(),
    WholeChains(),
    Overlap(),
    MostPlaces(),
    Similarity(),
    GroupSize(),
    Budget(),
    Pins(),
)
