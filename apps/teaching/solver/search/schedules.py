"""Choosing one schedule for each professor from those that bargaining has brought up.

There are far too many schedules to list, but those that were somebody's best at some prices are the
promising ones. An integer program combines them, for as many professors at a time as it can solve
quickly, while the others keep what they have in the best plan.
"""

from __future__ import annotations

import random
import threading
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from apps.engine.plans import Move
from apps.engine.search import linear
from apps.engine.search.neighbourhoods import Neighbourhood, Step, improve, offer_move
from apps.engine.search.programs import TOLERANCE, Builder
from apps.engine.search.state import Search
from apps.teaching.solver.rules.constraints import faults_of
from apps.teaching.solver.search.arrays import Array, Layout
from apps.teaching.solver.search.goals import Goal

KEPT = 40
"""How many schedules of each professor are chosen from: those that came up most often."""
MOST_SEEN, SEEN_AFTER_PRUNING = 5 * KEPT, 2 * KEPT
"""More are counted than are chosen from, so that a new schedule has time to catch up."""
FIRST_GROUP = 150
"""For so many professors, the first combination takes in everybody."""
SMALLEST_GROUP, PACE = 5, 0.15
"""Fewer professors have too little to exchange. Groups change slowly, since solving times are noisy."""
QUICK, SLOWEST = 0.4, 1.6
"""The seconds that one integer program should take, and after which it is given up."""
HANDING_IN = 0.1
"""The seconds left at the end of a search for evaluating the last plan."""


@dataclass(frozen=True)
class Candidate:
    who: int
    counts: Array
    """The sections of each of the professor's options."""
    parts: dict[int, float]
    worth: float
    in_limits: dict[int, float]
    """What it adds to each of the layout's limit rows."""


class Pool:
    """The schedules met on the way to one goal. All workers share it."""

    def __init__(self, layout: Layout, goal: Goal, search: Search) -> None:
        self.layout, self.goal, self.search = layout, goal, search
        professors, _pairings, options = layout.arrays(goal)
        self._part_of = options["part"]
        self._spans = [slice(each["first"], each["end"]) for each in professors]
        self._seen = [Counter[bytes]() for _span in self._spans]
        self._judged: list[dict[bytes, Candidate | None]] = [{} for _span in self._spans]
        self._groups = Neighbourhood(self._explore, FIRST_GROUP, SMALLEST_GROUP, len(self._spans), PACE)
        self._lock = threading.Lock()

    def add(self, counts: Array, times: int = 1) -> None:
        with self._lock:
            for who, span in enumerate(self._spans):
                self._seen[who][counts[span].tobytes()] += times
                if len(self._seen[who]) > MOST_SEEN:
                    self._seen[who] = Counter(dict(self._seen[who].most_common(SEEN_AFTER_PRUNING)))
                    self._judged[who] = {}

    def combine(self, seconds: float, chance: random.Random) -> None:
        """Offers better plans until the time is up, or no combination at all is better."""
        improve(self.search, [self._groups], chance, min(seconds, self.search.remaining - HANDING_IN))

    def _explore(self, size: float, seconds: float, chance: random.Random) -> Step:
        search, everybody = self.search, len(self._spans)
        best, started = search.best, search.seconds
        counts = self.layout.counts(best.rows if best else frozenset())
        group = self._group(counts, size, chance) if best else list(range(everybody))
        solved = self._choose(group, counts, min(seconds, SLOWEST) if best else seconds)
        return Step(
            easy=solved and search.seconds - started < QUICK, final=solved and len(group) == everybody
        )

    def _group(self, counts: Array, size: float, chance: random.Random) -> list[int]:
        """Professors who could use each other's sections."""
        everybody = range(len(self._spans))
        holders: dict[int, list[int]] = {}
        for who in everybody:
            for part in self._part_of[self._spans[who]][counts[self._spans[who]] > 0].tolist():
                holders.setdefault(part, []).append(who)
        group, wanted = dict[int, None](), Counter[int]()
        while len(group) < min(size, len(everybody)):
            if wanted:
                [who] = chance.choices(list(wanted), [weight**2 for weight in wanted.values()])
            else:
                who = chance.choice([each for each in everybody if each not in group])
            group[who] = None
            wanted.pop(who, None)
            parts = (part for candidate in self._candidates(who) for part in candidate.parts)
            wanted.update(each for part in parts for each in holders.get(part, ()) if each not in group)
        return list(group)

    def _choose(self, group: list[int], counts: Array, seconds: float) -> bool:
        """Offers the best combination for the group. True if it is known to be the best."""
        others = counts.copy()
        for who in group:
            others[self._spans[who]] = 0
        taken = np.bincount(self._part_of, others, len(self.layout.parts))
        room = [
            part.max_sections - used + TOLERANCE for part, used in zip(self.layout.parts, taken, strict=True)
        ]
        candidates = [
            candidate
            for who in group
            for candidate in self._candidates(who, [counts[self._spans[who]].tobytes()])
            if all(sections <= room[part] for part, sections in candidate.parts.items())
        ]
        builder = Builder()
        by_professor: dict[int, dict[int, float]] = {who: {} for who in group}
        by_part: list[dict[int, float]] = [{} for _part in self.layout.parts]
        for candidate in candidates:
            variable = builder.variable()
            by_professor[candidate.who][variable] = 1
            for place, sections in candidate.parts.items():
                by_part[place][variable] = sections
        if not all(by_professor.values()):
            return True
        for own in by_professor.values():
            builder.row(own, lower=1, upper=1)
        for part, takers, used in zip(self.layout.parts, by_part, taken, strict=True):
            if takers:
                builder.row(takers, lower=part.sections - used, upper=part.max_sections - used)
        self._keep_limits(builder, candidates, others)
        program = builder.program().maximising(np.array([candidate.worth for candidate in candidates]))
        hint = np.array([(each.counts == counts[self._spans[each.who]]).all() for each in candidates], float)
        solution = linear.solve(
            program, self.search, seconds=seconds, hint=hint if program.holds(hint) else None
        )
        if solution.values is not None and not np.array_equal(solution.values, hint):
            for number in np.flatnonzero(solution.values):
                others[self._spans[candidates[number].who]] = candidates[number].counts
            before = self.layout.rows(counts)
            offer_move(self.search, before, Move.between(before, self.layout.rows(others)))
        return solution.optimal or solution.infeasible

    def _keep_limits(self, builder: Builder, candidates: list[Candidate], others: Array) -> None:
        rows: dict[int, dict[int, float]] = defaultdict(dict)
        for variable, candidate in enumerate(candidates):
            for row, amount in candidate.in_limits.items():
                rows[row][variable] = amount
        room = self.layout.limits.most - self.layout.limits.totals(others)
        for row, parts in rows.items():
            builder.row(parts, upper=room[row])

    def _candidates(self, who: int, also: Iterable[bytes] = ()) -> list[Candidate]:
        with self._lock:
            frequent = [schedule for schedule, _times in self._seen[who].most_common(KEPT)]
            judged = self._judged[who]
        for schedule in (wanted := dict.fromkeys([*also, *frequent])):
            if schedule not in judged:
                judged[schedule] = self._judge(who, np.frombuffer(schedule))
        return [candidate for schedule in wanted if (candidate := judged[schedule])]

    def _judge(self, who: int, counts: Array) -> Candidate | None:
        """Prices a schedule as a candidate, or gives None if it breaks a rule or a limit of the goal."""
        schedule = self.layout.schedule(who, counts)
        if not self.goal.allows(schedule) or any(faults_of(self.layout.problem, schedule)):
            return None
        parts = self._part_of[self._spans[who]][counts > 0].tolist()
        sections = dict(zip(parts, counts[counts > 0].tolist(), strict=True))
        totals = self.layout.limits.totals(counts, self._spans[who].start)
        in_limits = {row: totals[row] for row in np.flatnonzero(totals).tolist()}
        return Candidate(who, counts, sections, float(self.goal.worth(schedule)), in_limits)
