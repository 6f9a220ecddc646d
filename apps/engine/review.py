"""What a change would do to a plan, and to whom, for any kind."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from apps.engine.planner import Planner
from apps.engine.plans import Move, PlanRow, Rows
from apps.engine.rule_types import ProblemT
from apps.engine.rules import DECIMALS, Amount, Evaluation, Finding, new_findings
from apps.text import Ref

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
        """The findings that the move brings in, each with its rule's key."""
        return list(_only_in(self.after, self.before))

    @property
    def mends(self) -> list[tuple[str, Finding]]:
        return list(_only_in(self.before, self.after))


def _only_in(one: Evaluation, other: Evaluation) -> Iterator[tuple[str, Finding]]:
    for rule, findings in one.broken.items():
        yield from ((rule, finding) for finding in new_findings(other.broken.get(rule, ()), findings))


def best_moves(planner: Planner[ProblemT, Any], problem: ProblemT, rows: Rows, subject: Ref) -> list[Effect]:
    """The moves for one person or course, with those that break the fewest rules first, then the best."""
    before = planner.evaluate(problem, rows)
    moves = dict.fromkeys(planner.moves(problem, planner.arrange(problem, rows), subject))
    effects = [Effect(move, before, planner.evaluate(problem, move.apply(rows))) for move in moves if move]
    effects.sort(key=lambda effect: (sum(map(len, effect.after.broken.values())), effect.after.loss))
    return effects[:MOST_MOVES]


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
