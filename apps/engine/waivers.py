"""Exceptions: rules that staff broke on purpose, and how far a repair may therefore break them too.

A run never sees a broken rule. Each kind eases its problem until the plan under repair fits, by no more
than the exceptions account for, and their rows are held in place so that nobody else gets the leeway.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeAlias

from apps.engine.plans import Move, Rows
from apps.engine.rule_types import EligibilityRule, Limit, LimitRule, ProblemT
from apps.engine.rules import Finding, PlanT, Rule, new_findings
from apps.text import Text

if TYPE_CHECKING:
    from apps.engine.planner import Inputs, Planner

Exact: TypeAlias = int | Fraction


@dataclass(frozen=True)
class Waiver:
    move: Move
    """What staff did."""
    breaks: frozenset[tuple[str, frozenset[str]]]
    """Each rule that it broke, with the ids that the finding named. Without any, it only keeps rows out."""

    @classmethod
    def of(cls, move: Move, breaks: Iterable[tuple[str, Finding]]) -> Waiver:
        named = ((rule, frozenset(ref.id for ref in finding.subjects)) for rule, finding in breaks)
        return cls(move, frozenset(named))

    @property
    def rules(self) -> set[str]:
        return {rule for rule, _ids in self.breaks}


class Leeway(Generic[ProblemT, PlanT]):
    """What the exceptions that still stand in `inputs.previous` allow."""

    def __init__(self, planner: Planner[ProblemT, PlanT], problem: ProblemT, inputs: Inputs) -> None:
        self._planner, self._rows = planner, inputs.previous or frozenset()
        self.problem, self.plan = problem, planner.arrange(problem, self._rows)
        rules = {rule.key: rule for rule in problem.rules}
        self._without: dict[str, PlanT] = {}
        self._standing: dict[str, list[Waiver]] = defaultdict(list)
        waivers = [each for each in inputs.waivers if not self._is_overruled(each, inputs)]
        removals = (each.move.removed - self._rows for each in waivers if not each.breaks)
        self.kept_out: Rows = frozenset().union(*removals)
        """The rows that the repair must not add. A kind may name more."""
        for key in {key for each in waivers for key in each.rules} & rules.keys():
            self._take_back(rules[key], [each for each in waivers if key in each.rules])
        self.held: Rows = frozenset().union(*map(self.rows_for, self._standing))
        self.kept_out -= inputs.pins

    def __bool__(self) -> bool:
        return bool(self._without or self.kept_out)

    def waives(self, rule: str) -> bool:
        return rule in self._without

    def rows_for(self, rule: str) -> Rows:
        """The rows that were given against a rule."""
        return self._rows & {row for each in self._standing.get(rule, ()) for row in each.move.added}

    def lifts(self, rule: str, *ids: str | None) -> bool:
        """Whether a rule was broken for all of these together."""
        named = (named for each in self._standing.get(rule, ()) for key, named in each.breaks if key == rule)
        return any(each.issuperset(filter(None, ids)) for each in named)

    def without(self, rule: str) -> PlanT:
        """The plan as it would be without the exceptions to a rule."""
        return self._without.get(rule, self.plan)

    def most(self, rule: str, limit: Any, load: Callable[[PlanT], Any]) -> Any:
        """An upper limit, raised by as much of the excess as the exceptions have caused."""
        if limit is None or not self.waives(rule):
            return limit
        return limit + max(0, load(self.plan) - max(limit, load(self._without[rule])))

    def least(self, rule: str, limit: Any, load: Callable[[PlanT], Any]) -> Any:
        return None if limit is None else -self.most(rule, -limit, lambda plan: -load(plan))

    def widened(self, rule: LimitRule[Any, Any, Any]) -> Widened:
        def total(group: Hashable, plan: Any) -> Exact:
            return totals[id(plan)].get(group, 0)

        plans: tuple[Any, ...] = self.plan, self.without(rule.key)
        totals = {id(plan): rule.sum(self.problem, plan.assignments) for plan in plans}
        limits = {
            group: replace(
                limit,
                least=self.least(rule.key, limit.least, partial(total, group)),
                most=self.most(rule.key, limit.most, partial(total, group)),
            )
            for group, limit in rule.limits(self.problem).items()
        }
        return Widened(rule, limits)

    def eased(self, rule: Rule[Any, Any, Any], problem: ProblemT) -> Rule[Any, Any, Any]:
        """A rule of either common shape needs no help from its kind. `problem` is the eased one."""
        if not self.waives(rule.key) or isinstance(rule, Widened):
            return rule
        if isinstance(rule, EligibilityRule):
            return Spared(rule, frozenset(map(self._planner.desk.place_of, self.rows_for(rule.key))))
        if isinstance(rule, LimitRule):
            widened = self.widened(rule)
            return rule if _ranges(widened.limits(problem)) == _ranges(rule.limits(problem)) else widened
        return rule

    def _take_back(self, rule: Rule[Any, Any, Any], waivers: list[Waiver]) -> None:
        """Undoes them, the newest first. One that makes no difference to the rule has had its day."""
        rows, findings = self._rows, list(rule.findings(self.problem, self.plan))
        for waiver in reversed(waivers):
            move = self._planner.desk.standing(waiver.move, rows)
            undone = Move(move.added, move.removed).apply(rows)
            plan = self._planner.arrange(self.problem, undone)
            left = list(rule.findings(self.problem, plan))
            if new_findings(left, findings):
                rows, findings, self._without[rule.key] = undone, left, plan
                self._standing[rule.key].append(replace(waiver, move=move))
                self.kept_out |= self._planner.desk.standing(Move(removed=move.removed), self._rows).removed

    def _is_overruled(self, waiver: Waiver, inputs: Inputs) -> bool:
        """By a pin or a trial that says otherwise, or because another rule now bars one of its rows."""
        key_of, added = self._planner.desk.key_of, waiver.move.added & self._rows
        touched = set(map(key_of, waiver.move.added | waiver.move.removed))
        if any(key_of(row) in touched for row in inputs.pins - self._rows):
            return True
        waived = {key for each in inputs.waivers if each.move.added & added for key in each.rules}
        alone = self._planner.arrange(self.problem, added)
        others = (rule for rule in self.problem.eligibility_rules if rule.key not in waived)
        return any(any(rule.findings(self.problem, alone)) for rule in others)  # type: ignore[arg-type]


def _ranges(limits: Mapping[Any, Limit]) -> dict[Any, tuple[Any, Any]]:
    return {group: (limit.least, limit.most) for group, limit in limits.items()}


class Spared(EligibilityRule[Any, Any, Any]):
    """A rule that has no objection to some places."""

    def __init__(self, rule: EligibilityRule[Any, Any, Any], places: Rows) -> None:
        vars(self).update(key=rule.key, label=rule.label)
        self._objection, self._places = rule.objection, places
        self.requirements = rule.requirements  # type: ignore[method-assign]

    def objection(self, problem: Any, subject: Any, option: Any) -> Text | None:
        objection = self._objection(problem, subject, option)
        return None if objection and problem.place_of(subject, option) in self._places else objection


class Widened(LimitRule[Any, Any, Any]):
    """A rule with other limits for some of its groups."""

    def __init__(self, rule: LimitRule[Any, Any, Any], limits: Mapping[Any, Limit]) -> None:
        vars(self).update(key=rule.key, label=rule.label)
        self._rule, self._limits = rule, limits

    def limits(self, problem: Any) -> Mapping[Any, Limit]:
        return self._limits

    def counts(self, problem: Any, subject: Any, option: Any) -> Iterable[tuple[Hashable, Exact]]:
        return self._rule.counts(problem, subject, option)
