"""One worker's local search: where it starts, and how its arrays become a plan."""

from __future__ import annotations

import math
import random

import numpy as np

from apps.engine.plans import Rows
from apps.engine.search.annealing import new_dice
from apps.teaching.solver.search import kernel
from apps.teaching.solver.search.arrays import Array, Arrays, Layout
from apps.teaching.solver.search.goals import Goal
from apps.teaching.solver.search.kernel import NOBODY, State

TAKERS_LENGTH = 128
"""The least length of each part's list of takers, in which a professor stands as often as they weigh."""

KEEN, KEEN_WEIGHT = 8, 5
"""Who likes a part by so many slight changes more than most do is offered it so many times as often."""
LEAST_PENALTY, PENALTY_RANGE = 10, 100
"""A breach costs at least so many large changes, and at most so many times that."""
DEARER, CHEAPER = 1.1, 0.95
"""The penalty rises faster than it falls, so that a walk spends most of its time among valid plans."""


class Annealing:
    """One worker's annealing, from any plan. A section left open there goes to whoever rates it highest."""

    def __init__(self, layout: Layout, goal: Goal, start: Rows, chance: random.Random) -> None:
        arrays, counts = layout.arrays(goal), layout.counts(start)
        by_part = _options_by_part(layout, arrays)
        self._layout = layout
        self._fixed = _fixed(layout, arrays, counts)
        sections = _sections(layout, arrays, by_part, self._fixed, counts, chance)
        self._state = _empty_state(layout, arrays, sections, _takers(arrays, by_part, goal), chance)
        self._tally = self._state.tally[0]
        self._tally["penalty"] = self._least_penalty = LEAST_PENALTY * goal.large
        self._tally["best_cost"] = self._given = math.inf
        self._state.in_limit[:] = layout.limits.totals(self._counts("option"))
        self._tally["breach"] = (self._state.in_limit - layout.limits.most).clip(0).sum()
        kernel.begin(self._state, self._fixed)

    def advance(self, steps: int, temperature: float) -> None:
        """Tries moves, and then makes breaches dearer if a rule is broken, or cheaper if none is."""
        if len(self._state.sections):
            self._move(steps, temperature)
        factor = DEARER if self._tally["breach"] > kernel.LEAST_BREACH / 2 else CHEAPER
        self._tally["penalty"] = np.clip(
            self._tally["penalty"] * factor, self._least_penalty, PENALTY_RANGE * self._least_penalty
        )

    def found(self) -> Rows | None:
        if self._tally["best_cost"] >= self._given:
            return None
        self._given = self._tally["best_cost"]
        return self.best()

    def best(self) -> Rows | None:
        if self._tally["best_cost"] == math.inf:
            return None
        return self._layout.rows(self._counts("best"))

    def _counts(self, holding: str) -> Array:
        """The sections of each option, with every movable section at its present `option` or its `best`."""
        held = self._state.sections[holding]
        counts: Array = self._fixed + np.bincount(held[held != NOBODY], minlength=len(self._fixed))
        return counts

    def _move(self, steps: int, temperature: float) -> None:
        kernel.walk(self._state, steps, temperature)


class HillClimbing(Annealing):
    def _move(self, steps: int, temperature: float) -> None:
        kernel.walk(self._state, steps, 0.0)


class TabuSearch(Annealing):
    def _move(self, steps: int, temperature: float) -> None:
        kernel.tabu(self._state, steps)


def _options_by_part(layout: Layout, arrays: Arrays) -> list[Array]:
    order = np.argsort(arrays.options["part"], kind="stable")
    return np.split(order, np.searchsorted(arrays.options["part"][order], range(1, len(layout.parts))))


def _fixed(layout: Layout, arrays: Arrays, start: Array) -> Array:
    """The sections that never move: pins, and shared sections that the start has kept."""
    options = arrays.options
    pinned = options["least"] == options["most"]
    fixed = np.where(pinned, options["least"], 0.0)
    for part, split in layout.problem.shares.items():
        sharing = [layout.option_of[professor, part] for professor in split]
        if pinned[sharing].any() or (start[sharing] % 1).all():
            fixed[sharing] = np.where(pinned[sharing], fixed[sharing], np.array(list(split.values()), float))
    return fixed


def _sections(
    layout: Layout, arrays: Arrays, by_part: list[Array], fixed: Array, start: Array, chance: random.Random
) -> Array:
    options, sections = arrays.options, []
    for place, (part, group) in enumerate(zip(layout.parts, by_part, strict=True)):
        free = group[options["least"][group] < options["most"][group]]
        if not len(free):
            continue
        held = np.repeat(free, start[free].astype(int)).tolist()
        keenest = free[options["rating"][free] == options["rating"][free].max()].tolist()
        for number in range(round(fixed[group].sum()), part.max_sections):
            extra = number >= part.sections
            option = held.pop() if held else NOBODY if extra else chance.choice(keenest)
            sections.append((place, 0, 0, option, option, extra, NOBODY, 0))
    array = np.array(sections, kernel.SECTION)
    last_parts = {part.course: place for place, part in enumerate(layout.parts)}
    courses = np.array([last_parts[part.course] for part in layout.parts])[array["part"]]
    array["course_first"] = np.searchsorted(courses, courses, "left")
    array["course_end"] = np.searchsorted(courses, courses, "right")
    return array


def _takers(arrays: Arrays, by_part: list[Array], goal: Goal) -> Array:
    options = arrays.options
    appeal = options["gain"] + arrays.pairings["gain"][options["pairing"]]
    takers = np.zeros((len(by_part), max(TAKERS_LENGTH, KEEN_WEIGHT * max(map(len, by_part)))), np.int64)
    draws = (np.arange(takers.shape[1]) + 0.5) / takers.shape[1]
    for place, group in enumerate(by_part):
        if len(group):
            weights = np.where(appeal[group] > np.median(appeal[group]) + KEEN * goal.small, KEEN_WEIGHT, 1)
            drawn = group[np.searchsorted(weights.cumsum() / weights.sum(), draws)]
            takers[place] = options["professor"][drawn]
    return takers


def _empty_state(
    layout: Layout, arrays: Arrays, sections: Array, takers: Array, chance: random.Random
) -> State:
    """The running totals of a plan in which nobody teaches anything."""
    professors, pairings, options = arrays
    option_of = np.full((len(professors), len(layout.parts)), NOBODY, np.int32)
    option_of[options["professor"], options["part"]] = np.arange(len(options))
    owners = np.zeros(len(pairings), int)
    owners[options["pairing"]] = options["professor"]
    loads = np.zeros(len(professors), kernel.LOAD)
    np.add.at(loads["excess"], options["professor"], options["least"])
    np.add.at(loads["excess"], owners, pairings["least"])
    np.add.at(loads["differences"], options["professor"], options["previous"] > 0)
    movable = np.bincount(sections["part"], minlength=len(layout.parts))[options["part"]]
    room = int(np.bincount(options["professor"], movable).max()) + kernel.LONGEST_MOVE
    return State(
        *arrays,
        option_of=option_of,
        takers=takers,
        loads=loads,
        in_option=np.zeros(len(options)),
        in_pairing=np.zeros(len(pairings)),
        in_semester=-np.outer(professors["semester_limit"], np.ones(options["semester"].max() + 1)),
        limits=layout.limits,
        in_limit=np.zeros(len(layout.limits.most)),
        sections=sections,
        held=np.zeros((len(professors), room), np.int64),
        move=np.zeros(kernel.LONGEST_MOVE, kernel.STEP),
        chosen=np.zeros(kernel.LONGEST_MOVE, kernel.STEP),
        tally=np.zeros(1, kernel.TALLY),
        dice=new_dice(chance),
    )
