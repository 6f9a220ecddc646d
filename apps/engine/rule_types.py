"""The two shapes that most hard rules have, and the problem that carries its rules.

A rule of either shape only states facts about single assignments. Its encoding, its findings and its
part in conflicts follow from those, in the same way for every kind.
"""

from __future__ import annotations

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, ClassVar, Generic, Protocol, TypeVar

from apps.engine.conflicts import Remedy, Requirement
from apps.engine.plans import PlanRow
from apps.engine.rules import Arrangement, Assignment, Assignments, Finding, Rule
from apps.text import Text, _

ProblemT = TypeVar("ProblemT", bound="RuledProblem")
SubjectT = TypeVar("SubjectT")
OptionT = TypeVar("OptionT")


@dataclass(frozen=True, eq=False, kw_only=True)
class RuledProblem:
    """The base of each kind's problem. Whatever is handed a problem finds the planner's rules in it."""

    rules: Sequence[Rule[Any, Any, Any]] = field(compare=False)
    heuristics_read_limits: ClassVar[bool] = False
    """Whether the kind's compiled loops total any `LimitRule`, through `limit_rows`."""

    def heuristics_keep(self, rule: Rule[Any, Any, Any]) -> bool:
        if isinstance(rule, LimitRule) and (self.heuristics_read_limits or not self.limits[rule.key]):
            return True
        return rule.in_heuristics

    @property
    def suits_heuristics(self) -> bool:
        return all(map(self.heuristics_keep, self.rules))

    @cached_property
    def eligibility_rules(self) -> Sequence[EligibilityRule[Any, Any, Any]]:
        return [rule for rule in self.rules if isinstance(rule, EligibilityRule)]

    @cached_property
    def limits(self) -> Mapping[str, Mapping[Any, Limit]]:
        """The limits of each `LimitRule`, by its key and then by group."""
        return {rule.key: rule.limits(self) for rule in self.rules if isinstance(rule, LimitRule)}

    def place_of(self, subject: Any, option: Any) -> PlanRow:
        """An assignment as the cells of a plan's row, less any amount."""
        return subject, option

    def is_eligible(self, subject: Any, option: Any) -> bool:
        return not any(rule.objection(self, subject, option) for rule in self.eligibility_rules)

    def bars(self, subject: Any, option: Any) -> Iterator[Requirement]:
        """The requirements that keep a subject from an option, as a conflict names them."""
        for rule in self.eligibility_rules:
            if rule.objection(self, subject, option):
                yield from rule.requirements(self, subject, option)


class LimitModel(Protocol):
    """What a `LimitRule` needs of a kind's exact model."""

    @property
    def assignments(self) -> Iterable[Assignment]:
        """Those that the model has a variable for."""

    def limit_total(
        self, weights: Assignments, most: int | Fraction, requirement: Callable[[], Requirement]
    ) -> None:
        """Keeps the sum of weight × assignment at `most` or below."""


class AssignmentModel(LimitModel, Protocol):
    def exclude(self, assignment: Assignment, requirements: Iterable[Requirement]) -> None:
        """Keeps an assignment out of every solution."""


class EligibilityRule(Rule[ProblemT, Arrangement, AssignmentModel], Generic[ProblemT, SubjectT, OptionT]):
    """A rule that says why a subject cannot have an option, whatever else the plan holds."""

    in_heuristics = True  # they are only ever given the options that are left

    @abstractmethod
    def objection(self, problem: ProblemT, subject: SubjectT, option: OptionT, /) -> Text | None: ...

    def requirements(self, problem: ProblemT, subject: SubjectT, option: OptionT, /) -> Iterator[Requirement]:
        """The objection as a conflict names it. Override it to offer remedies."""
        if objection := self.objection(problem, subject, option):
            yield Requirement(self.key, objection)

    def encode(self, problem: ProblemT, model: AssignmentModel) -> None:
        for subject, option in model.assignments:
            if self.objection(problem, subject, option):
                model.exclude((subject, option), self.requirements(problem, subject, option))

    def findings(self, problem: ProblemT, plan: Arrangement) -> Iterator[Finding]:
        return self.broken_by(problem, plan, plan.assignments)

    def broken_by(self, problem: ProblemT, plan: Arrangement, added: Assignments) -> Iterator[Finding]:
        distinct = {
            repr(objection): objection
            for subject, option in added
            if (objection := self.objection(problem, subject, option))
        }
        return map(Finding, distinct.values())


@dataclass(frozen=True)
class Limit:
    """The range in which one total must lie, with the sentence that says so."""

    message: Text
    least: int | Fraction | None = None
    most: int | Fraction | None = None
    remedies: tuple[Remedy, ...] = ()

    def miss(self, total: int | Fraction) -> int | Fraction:
        """By how much a total lies outside the range."""
        if self.most is not None and total > self.most:
            return total - self.most
        if self.least is not None and total < self.least:
            return self.least - total
        return 0


class LimitRule(Rule[ProblemT, Arrangement, LimitModel], Generic[ProblemT, SubjectT, OptionT]):
    """A rule that keeps totals within limits. Each total belongs to a group, such as a child or a class."""

    @abstractmethod
    def limits(self, problem: ProblemT) -> Mapping[Any, Limit]:
        """The limit of each group that has one."""

    @abstractmethod
    def counts(
        self, problem: ProblemT, subject: SubjectT, option: OptionT, /
    ) -> Iterable[tuple[Hashable, int | Fraction]]:
        """The groups that an assignment counts towards, each with what it adds."""

    def describe(self, problem: ProblemT, group: Any, total: int | Fraction) -> Text:
        """Says that a total is outside its limit."""
        return _("{limit} The plan has {count}.", limit=problem.limits[self.key][group].message, count=total)

    def encode(self, problem: ProblemT, model: LimitModel) -> None:
        weights: dict[Hashable, dict[Assignment, int | Fraction]] = defaultdict(lambda: defaultdict(int))
        for assignment in model.assignments:
            for group, weight in self.counts(problem, *assignment):
                weights[group][assignment] += weight
        for group, limit in problem.limits[self.key].items():
            requirement = partial(Requirement, self.key, limit.message, limit.remedies)
            if limit.most is not None:
                model.limit_total(weights[group], limit.most, requirement)
            if limit.least is not None:
                negated = {assignment: -weight for assignment, weight in weights[group].items()}
                model.limit_total(negated, -limit.least, requirement)

    def findings(self, problem: ProblemT, plan: Arrangement) -> Iterator[Finding]:
        for group, limit in problem.limits[self.key].items():
            total = self._totals(problem, plan).get(group, 0)
            if miss := limit.miss(total):
                yield Finding(self.describe(problem, group, total), miss)

    def broken_by(self, problem: ProblemT, plan: Arrangement, added: Assignments) -> Iterator[Finding]:
        for group, change in self.sum(problem, added).items():
            if limit := problem.limits[self.key].get(group):
                total = self._totals(problem, plan).get(group, 0)
                if (miss := limit.miss(total + change)) > limit.miss(total):
                    yield Finding(limit.message, miss)

    def _totals(self, problem: ProblemT, plan: Arrangement) -> Mapping[Hashable, int | Fraction]:
        if self.key not in plan.totals:
            plan.totals[self.key] = self.sum(problem, plan.assignments)
        return plan.totals[self.key]

    def sum(self, problem: ProblemT, assignments: Assignments) -> Mapping[Hashable, int | Fraction]:
        totals: dict[Hashable, int | Fraction] = defaultdict(int)
        for (subject, option), times in assignments.items():
            for group, weight in self.counts(problem, subject, option):
                totals[group] += weight * times
        return totals
