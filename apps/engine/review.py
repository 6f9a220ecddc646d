"""What a change would do to a plan, and to whom, for any kind."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Number
from typing import Any

from apps.engine.desk import Desk
from apps.engine.planner import Inputs, Planner
from apps.engine.plans import Move, PlanRow, Rows
from apps.engine.rule_types import ProblemT
from apps.engine.rules import DECIMALS, Amount, Evaluation, Finding, new_findings
from apps.text import Ref, Sayable, Text

MOST_MOVES = 10
"""How many moves the desk suggests at once."""


@dataclass(frozen=True)
class Effect:
    """What a move does to a plan, from the evaluations before and after it."""

    move: Move
    before: Evaluation
    after: Evaluation

    @property
    def terms(self) -> Mapping[str, float]:
        """By how much each rule and term changes, for those that do."""
        changes = {
            key: round(new - self.before.terms[key], DECIMALS) for key, new in self.after.terms.items()
        }
        return {key: change for key, change in changes.items() if change}

    @property
    def breaks(self) -> list[tuple[str, Finding]]:
        """The findings that the move brings in, each with its rule's key. One that it lessens is not new."""
        return list(_worse_in(self.after, self.before))

    @property
    def mends(self) -> list[tuple[str, Finding]]:
        return list(_worse_in(self.before, self.after))


def _worse_in(one: Evaluation, other: Evaluation) -> Iterator[tuple[str, Finding]]:
    for rule, findings in one.broken.items():
        known = other.broken.get(rule, ())
        amounts = {_matter(each.message): each.amount for each in new_findings(findings, known)}
        new = new_findings(known, findings)
        yield from ((rule, each) for each in new if each.amount >= amounts.get(_matter(each.message), 0))


def _matter(said: Sayable) -> Hashable:
    """What a sentence is about, whatever its figures."""
    if isinstance(said, Text):
        return said.template, tuple(_matter(each) for each in said.values.values() if not _is_figure(each))
    return tuple(_matter(each) for each in said if not _is_figure(each)) if isinstance(said, tuple) else said


def _is_figure(said: Sayable) -> bool:
    """A number, alone or with its unit, whose wording may change with it."""
    if isinstance(said, Text):
        return bool(said.values) and all(isinstance(each, Number) for each in said.values.values())
    return isinstance(said, Number)


def best_moves(
    planner: Planner[ProblemT, Any],
    problem: ProblemT,
    rows: Rows,
    subject: Ref,
    decided: tuple[Inputs, ProblemT] | None = None,
) -> list[Effect]:
    """The best moves for one person or course. `decided` has the pins, which no move goes against."""
    inputs, pinned = decided or (None, problem)
    moves = dict.fromkeys(filter(None, planner.moves(pinned, planner.arrange(pinned, rows), subject)))
    free = (move for move in moves if not (inputs and goes_against_pins(planner.desk, inputs, move)))
    return best_first(planner, problem, rows, free)[:MOST_MOVES]


def best_first(
    planner: Planner[ProblemT, Any], problem: ProblemT, rows: Rows, moves: Iterable[Move]
) -> list[Effect]:
    """Those that break nothing come first, then those that leave the fewest breaches, and then the best."""
    before = planner.evaluate(problem, rows)
    effects = (Effect(move, before, planner.evaluate(problem, move.apply(rows))) for move in moves)
    return sorted(
        effects, key=lambda e: (bool(e.breaks), sum(map(len, e.after.broken.values())), e.after.loss)
    )


def goes_against_pins(desk: Desk[Any, Any], inputs: Inputs, move: Move) -> bool:
    added = move.added - inputs.pins
    wholes = (whole for row in added for whole in desk.wholes_of(row))
    is_moved = move.removed & inputs.pins or desk.displaced(inputs.pins, added)
    return bool(is_moved) or not inputs.closed.isdisjoint(wholes)


@dataclass(frozen=True)
class Fortune:
    """How one person or course fares by a change."""

    subject: Ref
    lost: Sequence[PlanRow]
    gained: Sequence[PlanRow]
    before: Amount
    after: Amount
    sign: int
    """1 if they are better off, −1 if worse off, and otherwise 0."""


def fortunes(planner: Planner[ProblemT, Any], problem: ProblemT, before: Rows, after: Rows) -> list[Fortune]:
    """Everyone whose rows or benefit differ between two plans, with those who lose first."""
    desk, move = planner.desk, Move.between(before, after)
    old, new = (desk.benefits(problem, planner.arrange(problem, rows)) for rows in (before, after))
    lost, gained = _by_subject(move.removed), _by_subject(move.added)
    found = []
    for subject, was in old.items():
        gain = (new[subject] - was) * (1 if desk.more_is_better else -1)
        if gain or subject.id in lost or subject.id in gained:
            sign = (gain > 0) - (gain < 0)
            found.append(Fortune(subject, lost[subject.id], gained[subject.id], was, new[subject], sign))
    return sorted(found, key=lambda each: (each.sign >= 0, -each.sign, -abs(float(each.after - each.before))))


def _by_subject(rows: Rows) -> defaultdict[str, list[PlanRow]]:
    """Groups rows by whom they are about, which is always a plan's first column."""
    grouped = defaultdict(list)
    for row in sorted(rows):
        grouped[row[0]].append(row)
    return grouped
