"""The terms that each course can still have, once its restrictions and requisites are followed through.

Every rule but the limits on loads is kept by pushing courses later. So pushing until nothing moves
gives each course its earliest term, and a course pushed off the end proves that there is no plan.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from apps.curriculum.solver.inputs.problem import Link, OneOf, Problem
from apps.engine.conflicts import Requirement

Reason: TypeAlias = Link | OneOf | Requirement


@dataclass(frozen=True)
class Push:
    """A course comes at least `terms` after the first of `others`."""

    others: tuple[str, ...]
    course: str
    terms: int
    reason: Reason


class Earliest:
    """Each course's first possible term, with what keeps it from coming sooner."""

    def __init__(self, problem: Problem, *, backwards: bool = False) -> None:
        """`backwards` counts terms from the end, and so finds the last possible ones."""
        self._order = problem.terms[::-1] if backwards else problem.terms
        self._problem = problem
        self._position = dict.fromkeys(problem.courses, 0)
        self.reasons: dict[str, tuple[Reason, ...]] = dict.fromkeys(problem.courses, ())
        self.stuck: str | None = None
        """A course that has no term left. The others' terms mean nothing then."""
        self._settle(problem.courses, _pushes(problem, backwards))

    def term(self, course: str) -> int:
        return self._order[self._position[course]]

    def _settle(self, courses: Iterable[str], pushes: Iterable[Push]) -> None:
        pushed_by = defaultdict(list)
        for push in pushes:
            for other in push.others:
                pushed_by[other].append(push)
        waiting = deque(courses)
        for course in waiting:
            self._move(course, 0, ())
        while waiting and self.stuck is None:
            for push in pushed_by[waiting.popleft()]:
                position = min(self._position[other] for other in push.others) + push.terms
                if position > self._position[push.course] and self.stuck is None:
                    reasons = [reason for other in push.others for reason in self.reasons[other]]
                    self._move(push.course, position, [*reasons, push.reason])
                    waiting.append(push.course)

    def _move(self, course: str, position: int, reasons: Iterable[Reason]) -> None:
        because = dict.fromkeys(reasons)
        for term in self._order[position:]:
            against = next(self._problem.bars(course, term), None)
            if against is None:
                break
            because[against] = None
            position += 1
        self._position[course], self.reasons[course] = position, tuple(because)
        if position >= len(self._order) and self.stuck is None:
            self.stuck = course


def _pushes(problem: Problem, backwards: bool) -> Iterator[Push]:
    for link in problem.links:
        first, second = (link.course, link.other) if backwards else (link.other, link.course)
        yield Push((first,), second, link.least, link)
        if link.most is not None:
            yield Push((second,), first, -link.most, link)
    if not backwards:  # no single option has to come early
        yield from (Push(group.options, group.course, 1, group) for group in problem.one_of)


def windows(problem: Problem) -> dict[str, tuple[int, ...]]:
    """Gives the terms that each course can have. The problem must have no course that is `stuck`."""
    first, last = Earliest(problem), Earliest(problem, backwards=True)
    return {
        course: tuple(
            t for t in range(first.term(course), last.term(course) + 1) if problem.is_eligible(course, t)
        )
        for course in problem.courses
    }
