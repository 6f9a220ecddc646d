"""Named rules, and the plain evaluation that every plan goes through, whoever made it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeAlias, TypeVar

from apps.text import Ref, Text, refs, to_json

if TYPE_CHECKING:
    from apps.engine.search.cpsat import Scaled

ProblemT = TypeVar("ProblemT")
PlanT = TypeVar("PlanT")
ModelT = TypeVar("ModelT")

Amount: TypeAlias = int | Fraction | float

Assignment: TypeAlias = tuple[Any, Any]
"""A subject with one of its options, such as a child in an occurrence or a course in a term."""

Assignments: TypeAlias = Mapping[Assignment, int | Fraction]
"""How many times each assignment is made. That is once, unless a kind gives out sections or shares."""

DECIMALS = 7
"""Values of a level that agree to so many decimals are equal, unless the level is exact."""


@dataclass(frozen=True, slots=True)
class Finding:
    """One broken rule or one cost, with the people and things involved."""

    message: Text
    amount: Amount = 1

    @property
    def subjects(self) -> frozenset[Ref]:
        return frozenset(refs(self.message))


def new_findings(before: Iterable[Finding], after: Iterable[Finding]) -> list[Finding]:
    """The findings of `after` that say something which none of `before` does."""
    known = {repr(to_json(finding.message)) for finding in before}
    return [finding for finding in after if repr(to_json(finding.message)) not in known]


class Arrangement(ABC):
    """The base of each kind's plan, which is its rows in the shape that the rules read."""

    @property
    @abstractmethod
    def assignments(self) -> Assignments: ...

    @cached_property
    def totals(self) -> dict[str, Mapping[Hashable, int | Fraction]]:
        """Where each `LimitRule` keeps its totals in this plan, under its key."""
        return {}

    @cached_property
    def moment(self) -> dict[str, Any]:
        """For a plan that has been published: what `Planner.moment` noted then."""
        return {}


class Rule(ABC, Generic[ProblemT, PlanT, ModelT]):
    """A hard rule: how the solver keeps it, and how to see without the solver that it is broken.

    Most rules need neither method, since they are an `EligibilityRule` or a `LimitRule`.
    """

    key: ClassVar[str]
    label: ClassVar[Text]
    in_heuristics: ClassVar[bool] = False
    """Whether the kind's compiled loops keep it too. If they miss any rule, the exact model is searched."""

    @abstractmethod
    def encode(self, problem: ProblemT, model: ModelT) -> None: ...

    @abstractmethod
    def findings(self, problem: ProblemT, plan: PlanT) -> Iterator[Finding]: ...

    def broken_by(self, problem: ProblemT, plan: Any, added: Assignments) -> Iterable[Finding]:
        """Finds what adding to a plan would newly break. Override it if that shows without the whole plan.

        Only holiday and teaching ask it, where a wish is granted by adding. Their plans have a `plus`.
        """
        return new_findings(self.findings(problem, plan), self.findings(problem, plan.plus(problem, added)))


def would_break(
    rules: Iterable[Rule[ProblemT, PlanT, Any]], problem: ProblemT, plan: PlanT, added: Assignments
) -> Iterator[tuple[Rule[ProblemT, PlanT, Any], Finding]]:
    """Finds each rule that stands in the way of adding to a plan, with what it objects to.

    Reasons, bookings and offers ask this. A move on the desk may also take rows away, so `review.Effect`
    compares two whole evaluations instead.
    """
    for rule in rules:
        for finding in rule.broken_by(problem, plan, added):
            yield rule, finding


class Measure(ABC, Generic[ProblemT, PlanT]):
    """A quantity that an objective can weigh, before any weight."""

    key: ClassVar[str]
    label: ClassVar[Text]

    @abstractmethod
    def findings(self, problem: ProblemT, plan: PlanT) -> Iterator[Finding]: ...

    def value(self, problem: ProblemT, plan: PlanT) -> Amount:
        """The sum of the findings. Override it where the sum is much cheaper than the sentences."""
        return sum(finding.amount for finding in self.findings(problem, plan))


class Term(Measure[ProblemT, PlanT], Generic[ProblemT, PlanT, ModelT]):
    """A measure that CP-SAT can count."""

    @abstractmethod
    def encode(self, problem: ProblemT, model: ModelT) -> Scaled: ...


@dataclass(frozen=True)
class Level:
    """One step of an ordered objective: a weighted sum of terms. An earlier level always wins."""

    key: str
    label: Text
    weights: Mapping[str, int | Fraction]
    maximise: bool = False
    primary: bool = False
    """Whether this is the level that summaries call `objective`. Exactly one is."""
    exact: bool = False
    """Whether its values and bounds are all worked out in fractions, so that any difference is real."""
    held: tuple[float, ...] = field(default=(), compare=False)
    """The most that plans may lose on each earlier level. See `given`."""

    def given(self, losses: Sequence[float]) -> Level:
        """This level among the plans that lose no more than this on any level before it."""
        return replace(self, held=tuple(losses))

    def value(self, terms: Mapping[str, Amount]) -> float:
        return float(sum(weight * terms[key] for key, weight in self.weights.items()))

    def loss(self, value: float) -> float:
        """Turns a value into one of which less is better."""
        loss = -value if self.maximise else value
        return loss if self.exact else round(loss, DECIMALS)


def weighed_terms(levels: Iterable[Level]) -> set[str]:
    """The keys of the terms that count in any of these levels."""
    return {key for level in levels for key, weight in level.weights.items() if weight}


@dataclass(frozen=True)
class Evaluation:
    """What a plan breaks and what it is worth, worked out without a solver."""

    broken: Mapping[str, Sequence[Finding]]
    """The findings of each hard rule that is broken."""
    terms: Mapping[str, float]
    """Each term's value, and for each hard rule how often it is broken."""
    levels: Mapping[str, float]
    loss: tuple[float, ...]
    """Orders the plans that break no rule: less is better."""

    @property
    def valid(self) -> bool:
        return not self.broken


def evaluate(
    problem: ProblemT,
    plan: PlanT,
    *,
    rules: Sequence[Rule[ProblemT, PlanT, Any]],
    terms: Sequence[Measure[ProblemT, PlanT]],
    levels: Sequence[Level],
) -> Evaluation:
    findings = {rule.key: list(rule.findings(problem, plan)) for rule in rules}
    amounts = {term.key: term.value(problem, plan) for term in terms}
    values = {level.key: level.value(amounts) for level in levels}
    return Evaluation(
        broken={key: found for key, found in findings.items() if found},
        terms={key: float(amount) for key, amount in amounts.items()}
        | {key: len(found) for key, found in findings.items()},
        levels=values,
        loss=tuple(level.loss(values[level.key]) for level in levels),
    )
