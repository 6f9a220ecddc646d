"""Why a wish is not granted, in words that the child's family may read. No other child is named."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from apps.engine.rule_types import EligibilityRule
from apps.engine.rules import would_break
from apps.holiday.solver.inputs.problem import Chain, Child, Occurrence, Problem, refs_of
from apps.holiday.solver.rules.bundles import Bundle, bundle_of, bundles_of
from apps.holiday.solver.rules.plan import Plan
from apps.holiday.solver.rules.timetables import TimetableRule
from apps.text import Text, _, joined, ngettext


class Reason(NamedTuple):
    rule: str
    """The key of a rule that granting the wish would break, or nothing where none stands in its way."""
    message: Text


def never(problem: Problem, child: Child, occurrence: Occurrence, plan: Plan | None = None) -> Reason | None:
    """Why no plan can grant a wish, as far as that shows without a solver."""
    bundle = bundle_of(problem, child, occurrence)
    if not is_eligible(problem, bundle):
        return _ineligible(problem, bundle, child, occurrence)
    chain, demand = bundle.chain, demand_of(problem, bundle.chain, plan)
    if min(demand, chain.seats) >= chain.fewest or (plan and plan.taken(occurrence)):  # an exception runs it
        return None
    message = _(
        "{occurrence} needs {fewest} children to run, and only {demand} could come.",
        occurrence=occurrence.ref,
        fewest=chain.fewest,
        demand=min(demand, chain.seats),
    )
    return Reason("group_size", message)


def unmet(problem: Problem, plan: Plan, child: Child, occurrence: Occurrence) -> Reason:
    """Why this plan does not grant a wish."""
    if reason := never(problem, child, occurrence, plan):
        return reason
    bundle = bundle_of(problem, child, occurrence)
    own = in_the_way(problem, child, bundle.chain, plan.timetable(child))
    rank = child.wishes[occurrence].rank
    # A place that the child likes as much settles it. A lesser one is only what they got instead.
    for reason, others in own:
        if all(other in child.wishes and child.wishes[other].rank <= rank for other in others):
            return reason
    if reason := _no_room(problem, plan, bundle, occurrence):
        return reason
    if own:  # no lesser place explains it alone
        messages = [reason.message for reason, _others in own]
        if fixed := [each for _why, others in own for each in others if (child.id, each.id) in problem.pins]:
            messages.append(_("The organisers fixed {places}.", places=refs_of(dict.fromkeys(fixed))))
        return Reason(own[0][0].rule, joined(messages, " "))
    for companion in bundle.children:
        for reason, _others in in_the_way(problem, companion, bundle.chain, plan.timetable(companion)):
            message = _(
                "{child} goes with a companion, whose other places leave no room for it.", child=child.ref
            )
            return Reason(reason.rule, message)
    reason = against(problem, plan, bundle.places, own={child.id})
    return reason or Reason("", _NOT_CHOSEN[problem.settings.objective])


_NOT_CHOSEN = {
    "preferences": _("No rule stands in the way: the place can be added."),
    "cost": _("There is room, but the plan also keeps the total cost low."),
    "fair": _("There is room, but the plan also keeps costs fair between the children."),
}


def is_eligible(problem: Problem, bundle: Bundle) -> bool:
    """Whether a bundle could be given if it were the only one, and its group were large enough."""
    return bundle in _eligible_and_demand(problem)[0]


def demand_of(problem: Problem, chain: Chain, plan: Plan | None = None) -> int:
    """How many of the children who wished for a chain could come. For a published plan: on that day."""
    then: int | None = plan.moment.get(chain.occurrences[0].id) if plan else None
    return _eligible_and_demand(problem)[1][chain] if then is None else then


def moment(problem: Problem, plan: Plan) -> dict[str, int]:
    """The demand for each chain, since a family that cancels takes its wish back."""
    return {chain.occurrences[0].id: demand_of(problem, chain) for chain in problem.chain_of.values()}


@lru_cache(maxsize=1)
def _eligible_and_demand(problem: Problem) -> tuple[frozenset[Bundle], Mapping[Chain, int]]:
    """Finds the bundles that could be given, and how many children could come to each chain."""
    eligible = frozenset(
        bundle
        for child in problem.children.values()
        for bundle in bundles_of(problem, child)
        if child is bundle.children[0]
        and not _ineligible(problem, bundle, child, bundle.chain.occurrences[0])
    )
    return eligible, Counter(bundle.chain for bundle in eligible for _child in bundle.children)


def _ineligible(problem: Problem, bundle: Bundle, child: Child, occurrence: Occurrence) -> Reason | None:
    chain, children = bundle
    if reason := _cannot_take(problem, child, chain):
        return _barred(problem, child, occurrence) or reason
    for companion in children:
        if companion is not child and _cannot_take(problem, companion, chain):
            who = {"child": child.ref, "occurrence": occurrence.ref}
            if all(each in companion.wishes for each in chain.occurrences):
                return Reason(
                    "companions", _("{child} goes with a companion who cannot have {occurrence}.", **who)
                )
            return Reason(
                "companions", _("{child} goes with a companion who did not wish for {occurrence}.", **who)
            )
    if len(children) <= chain.seats:
        return None
    smallest = min((occurrence, *chain.occurrences), key=lambda each: each.activity.max_children)
    if not chain.seats:
        return Reason("group_size", _("{occurrence} has no seats.", occurrence=smallest.ref))
    who = {"child": child.ref, "occurrence": smallest.ref}
    return Reason("group_size", _("{occurrence} has too few seats for {child} and their companions.", **who))


def _barred(problem: Problem, child: Child, occurrence: Occurrence) -> Reason | None:
    for rule in problem.eligibility_rules:
        if objection := rule.objection(problem, child, occurrence):
            return Reason(rule.key, objection)
    return None


def _cannot_take(problem: Problem, child: Child, chain: Chain) -> Reason | None:
    """What keeps one child from a chain, even with nothing else to do."""
    days = chain.occurrences
    for occurrence in days:
        if reason := _barred(problem, child, occurrence):
            message = _(
                "{days} are given together or not at all. {reason}", days=refs_of(days), reason=reason.message
            )
            return Reason("chains", message) if len(days) > 1 else reason
    for reason, _others in in_the_way(problem, child, chain, ()):
        return reason
    return None


def in_the_way(
    problem: Problem, child: Child, chain: Chain, timetable: Sequence[Occurrence]
) -> list[tuple[Reason, list[Occurrence]]]:
    """The reasons that lie in a child's other places, each with those places."""
    others = [each for each in timetable if each not in chain.occurrences]
    return [
        (Reason(rule.key, message), places)
        for rule in timetable_rules(problem)
        for message, places in rule.hindrances(child, chain, others)
    ]


@lru_cache(maxsize=1)
def timetable_rules(problem: Problem) -> Sequence[TimetableRule]:
    """The rules on one child's timetable. The limit on places is last, as it says least about one wish."""
    rules = [rule for rule in problem.rules if isinstance(rule, TimetableRule)]
    return sorted(rules, key=lambda rule: rule.key == "max_assigned")


def against(
    problem: Problem, plan: Plan, places: Iterable[tuple[Child, Occurrence]], own: Collection[str] = ()
) -> Reason | None:
    """What else forbids these places, once eligibility, timetables and seats allow them.

    A finding that names any but the `own` children is kept back, and only its rule is told.
    """
    rules = (
        rule
        for rule in problem.rules
        if not isinstance(rule, EligibilityRule | TimetableRule) and rule.key != "group_size"
    )
    added = {place: 1 for place in places if not plan.has(*place)}
    for rule, finding in would_break(rules, problem, plan, added):
        if all(ref.id in own for ref in finding.subjects if ref.table == "children"):
            return Reason(rule.key, finding.message)
        return Reason(rule.key, _("It would break the rule “{rule}”.", rule=rule.label))
    return None


def _no_room(problem: Problem, plan: Plan, bundle: Bundle, wished: Occurrence) -> Reason | None:
    for occurrence in dict.fromkeys((wished, *bundle.chain.occurrences)):
        activity, taken = occurrence.activity, plan.taken(occurrence)
        joining = sum(not plan.has(child, occurrence) for child in bundle.children)
        if joining and taken >= activity.max_children:
            message = ngettext(
                "{occurrence} is full. It had {wishes} for {count} seat.",
                "{occurrence} is full. It had {wishes} for {count} seats.",
                activity.max_children,
                occurrence=occurrence.ref,
                wishes=ngettext("{count} wish", "{count} wishes", demand_of(problem, bundle.chain, plan)),
            )
            if (
                all((each.id, occurrence.id) in problem.pins for each in plan.groups.get(occurrence, ()))
                and taken
            ):
                message = joined((message, _("The organisers fixed who has its seats.")), " ")
        elif joining and taken + joining > activity.max_children:
            message = _("{occurrence} has too few seats left for all companions.", occurrence=occurrence.ref)
        elif not taken and joining < activity.min_children:
            message = _(
                "{occurrence} does not run: it needs at least {fewest} children.",
                occurrence=occurrence.ref,
                fewest=activity.min_children,
            )
        else:
            continue
        return Reason("group_size", message)
    return None
