"""What the annealer's inner loop works in: arrays, and the names of their columns."""

from __future__ import annotations

from typing import NamedTuple

from apps.engine.search.annealing import Dice
from apps.engine.search.limit_rows import LimitRows
from apps.engine.search.programs import Floats, Indices, Mask

PARTS = ("overruns", "balance", "desired_loads", "layout", "avoided", "changes")
OVERRUNS, BALANCE, DESIRED, LAYOUT, AVOIDED, CHANGES = range(len(PARTS))
PART_COUNT = len(PARTS)
"""The parts of a plan's cost that a walk keeps totals of: overruns of limits, and then the terms."""

LINKS, PAIRS, SHARES, GROUPS = range(4)
"""The columns of `Degree.starts`."""
LOW, HIGH, FEWEST_CREDITS, MOST_CREDITS, FEWEST_COURSES, MOST_COURSES, WEIGHT = range(7)
"""The columns of `Degree.accounts`. Credits from `LOW` to `HIGH` cost nothing."""
PENALTY, LEAST_PENALTY, MOST_PENALTY, CEILING, VALUE, BEST = range(6)
"""The columns of `State.levels`."""
CLOCK, REACHED, FOUND, LENGTH = range(4)
"""`State.counters`: steps until penalties change, levels met since, a new best, and the chain's length."""

TOLERANCE = 1e-6
ARCHIVE = 1024
"""How many buckets `State.archive` has."""


class Degree(NamedTuple):
    """A problem by numbers. An account is a curriculum or a lecturer, and credits count in grains."""

    starts: Indices
    """For each course, where its links, pairs, shares and groups begin."""
    links: Indices
    """The other course, and the least and most by which this one may follow it."""
    partners: Indices
    scores: Floats
    """Beside `partners`: how much this course builds on that one, and that one on this."""
    shares: Indices
    """The accounts that a course counts in."""
    groups: Indices
    """A course, then its alternative prerequisites, with the last repeated to fill the row."""
    member_starts: Indices
    members: Indices
    accounts: Floats
    curricula: int
    """The number of accounts that are curricula. They come first."""
    credits: Floats
    own: Floats
    """What a course costs in each part by its term alone."""
    distances: Floats
    seasons: Indices
    power: int
    worst: bool
    course_size: float
    """The overrun of one course too many, in grains."""
    limits: LimitRows
    """Their assignments run course by course, through every term from 1."""


class State(NamedTuple):
    term: Indices
    aim: Indices
    """Where the move under way sends each course."""
    in_chain: Mask
    allowed: Mask
    free: Indices
    loads: Floats
    """Credits and courses, by account and term."""
    in_limit: Floats
    flow: Floats
    """The credits that the move under way has brought into its first target, by account."""
    chain: Indices
    """The courses of the move under way, with the terms that they left."""
    change: Floats
    weights: Floats
    goals: Floats
    """The weight of each part in each level. The first level is overruns, and the last is the goal."""
    levels: Floats
    counters: Indices
    best: Indices
    archive: Indices
    """For a frontier: the best plan at each value of the last level but one, on a logarithmic scale."""
    archived: Floats
    archive_scale: Floats
    dice: Dice
