"""What the annealer's inner loop works in: arrays, and the names of their columns."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from apps.engine.search.annealing import Dice
from apps.engine.search.limit_rows import LimitRows

Integers: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]

PARTS = ("overruns", "balance", "desired_loads", "layout", "avoided", "changes")
OVERRUNS, BALANCE, DESIRED, LAYOUT, AVOIDED, CHANGES = range(len(PARTS))
PART_COUNT = len(PARTS)

LINKS, PAIRS, SHARES, GROUPS = range(4)
LOW, HIGH, FEWEST_CREDITS, MOST_CREDITS, FEWEST_COURSES, MOST_COURSES, WEIGHT = range(7)
PRESSURE, LEAST_PRESSURE, MOST_PRESSURE, CEILING, VALUE, BEST = range(6)
CLOCK, REACHED, FOUND, LENGTH = range(4)

TOLERANCE = 1e-6
ARCHIVE = 1024


class Degree(NamedTuple):
    """A problem by numbers. An account is a curriculum or a lecturer, and credits count in grains."""

    starts: Integers
    """For each course, where its links, pairs, shares and groups begin."""
    links: Integers
    """The other course, and the least and most by which this one may follow it."""
    partners: Integers
    scores: Floats
    """Beside `partners`: how much this course builds on that one, and that one on this."""
    shares: Integers
    """The accounts that a course counts in."""
    groups: Integers
    """A course, then its alternative prerequisites, with the last repeated to fill the row."""
    member_starts: Integers
    members: Integers
    accounts: Floats
    curricula: int
    """The number of accounts that are curricula. They come first."""
    credits: Floats
    own: Floats
    """What a course costs in each part by its term alone."""
    distances: Floats
    seasons: Integers
    power: int
    worst: bool
    course_size: float
    """The overrun of one course too many, in grains."""
    limits: LimitRows
    """Their assignments run course by course, through every term from 1."""


class State(NamedTuple):
    term: Integers
    aim: Integers
    """Where the move under way sends each course."""
    enlisted: NDArray[np.bool_]
    allowed: NDArray[np.bool_]
    free: Integers
    loads: Floats
    """Credits and courses, by account and term."""
    in_limit: Floats
    flow: Floats
    """The credits that the move under way has brought into its first target, by account."""
    chain: Integers
    """The courses of the move under way, with the terms that they left."""
    change: Floats
    weights: Floats
    goals: Floats
    """The weight of each part in each level. The first level is overruns, and the last is the goal."""
    levels: Floats
    counters: Integers
    best: Integers
    archive: Integers
    """For a frontier: the best plan at each value of the last level but one, on a logarithmic scale."""
    archived: Floats
    archive_scale: Floats
    dice: Dice
