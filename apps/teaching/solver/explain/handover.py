"""What decides against giving a professor one section that they wished for, besides their own limits."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from apps.engine.rule_types import EligibilityRule
from apps.engine.rules import Amount, Finding, new_findings, would_break
from apps.teaching.solver.inputs.problem import Part, Problem, Professor
from apps.teaching.solver.rules.constraints import Forbidden, Pinned, faults_of
from apps.teaching.solver.rules.plan import Plan
from apps.teaching.solver.rules.terms import DEVIATION, TERMS, Preferences
from apps.teaching.solver.search.goals import levels
from apps.text import Text, _

_DECISIONS = (Forbidden.key, Pinned.key, "closed")


def in_public(problem: Problem, plan: Plan, professor: Professor, part: Part) -> Iterator[Text]:
    """Credits are named only if they speak against it whoever hands it over."""
    now, after = DEVIATION.value(problem, plan), _handovers(problem, plan, professor, part)
    if after and all(DEVIATION.value(problem, each) > now for each in after.values()):
        yield _(
            "A section of it for {professor} would take the department’s credits further from what is "
            "expected. That was weighed with colleagues’ wishes and the department’s own decisions.",
            professor=professor.ref,
        )
    elif after:
        yield _("It was weighed with colleagues’ wishes and the department’s own decisions.")


def for_staff(problem: Problem, plan: Plan, professor: Professor, part: Part) -> Iterator[Text]:
    """The department's decisions, and then what the best handover would break or cost."""
    rules = [rule for rule in problem.rules if rule.key in _DECISIONS]
    yield from (
        finding.message for _rule, finding in would_break(rules, problem, plan, {(professor, part): 1})
    )
    if any(isinstance(rule, EligibilityRule) and rule.objection(problem, professor, part) for rule in rules):
        return
    tried = [_weighed(problem, plan, *each) for each in _handovers(problem, plan, professor, part).items()]
    if not tried:
        return
    best = min(tried, key=lambda each: (len(each.faults), each.losses))
    for fault in best.faults[:1]:
        yield _("Handing a section over would break a rule: {broken}", broken=fault.message)
    if best.cause == Preferences.key and best.holder:
        yield _(
            "The ratings decide: {holder} has {theirs} for it, and {professor} has {own}.",
            holder=best.holder.ref,
            theirs=best.holder.rating(part),
            professor=professor.ref,
            own=professor.rating(part),
        )
    elif best.cause:
        label = next(term.label for term in TERMS if term.key == best.cause)
        yield _(
            "A section for {professor} would do worse, most of all on “{goal}”.",
            professor=professor.ref,
            goal=label,
        )
    elif not best.faults:
        yield _("No goal speaks against a section for {professor}.", professor=professor.ref)


def _handovers(
    problem: Problem, plan: Plan, professor: Professor, part: Part
) -> dict[Professor | None, Plan]:
    """The plans in which one holder hands a section over, or in which a free one is taken."""
    found: dict[Professor | None, Plan] = {
        holder: plan.plus(problem, {(holder, part): -min(1, count), (professor, part): min(1, count)})
        for holder, count in plan.teams[part].items()
    }
    if plan.staffed(part) + 1 <= part.max_sections:
        found[None] = plan.plus(problem, {(professor, part): 1})
    return found


@dataclass(frozen=True)
class _Weighed:
    holder: Professor | None
    faults: list[Finding]
    """What the holder would then break."""
    losses: tuple[Amount, ...]
    """By level."""
    cause: str | None
    """The term that loses most, on the first level that differs, if that is for the worse."""


def _weighed(problem: Problem, plan: Plan, holder: Professor | None, after: Plan) -> _Weighed:
    terms = {term.key: term for term in TERMS}
    by_level = [
        {
            key: (terms[key].value(problem, after) - terms[key].value(problem, plan))
            * (-weight if level.maximise else weight)
            for key, weight in level.weights.items()
            if weight
        }
        for level in levels(problem)
    ]
    deciding = next((each for each in by_level if sum(each.values())), {})
    cause = max(deciding, key=deciding.__getitem__) if sum(deciding.values()) > 0 else None
    before, then = (faults_of(problem, each.schedules[holder]) if holder else () for each in (plan, after))
    return _Weighed(holder, new_findings(before, then), tuple(sum(e.values()) for e in by_level), cause)
