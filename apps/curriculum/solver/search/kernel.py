"""The annealer's inner loop.

A move sends one course to another term, and may grow into a chain. Courses whose requisites it would
break are dragged along, so order always holds. While the move is not good enough, a course of the
curriculum that it upsets most goes the other way between the same two terms. That gives swaps, two
for one, and the exchange of a shared course against one course of each of its curricula.

Limits on loads, and the levels before the goal, may be left on the way. Each has a penalty, which
rises while the walk stays outside and falls while it keeps coming back.
"""

from __future__ import annotations

import math

from apps.curriculum.solver.search.state import (
    ARCHIVE,
    BALANCE,
    BEST,
    CEILING,
    CLOCK,
    DESIRED,
    FEWEST_COURSES,
    FEWEST_CREDITS,
    FOUND,
    GROUPS,
    HIGH,
    LAYOUT,
    LEAST_PENALTY,
    LENGTH,
    LINKS,
    LOW,
    MOST_COURSES,
    MOST_CREDITS,
    MOST_PENALTY,
    OVERRUNS,
    PAIRS,
    PART_COUNT,
    PENALTY,
    REACHED,
    SHARES,
    TOLERANCE,
    VALUE,
    WEIGHT,
    Degree,
    State,
)
from apps.engine.search import limit_rows
from apps.engine.search.annealing import compiled, inlined, uniform

DRAGGING = 0.1
"""The share of moves that drag courses along even where they could simply be given up."""
CHAIN_SCALE, CHAIN_OFFSET = 1.5, 0.15
"""The length up to which a chain is extended is drawn from these: from 1 to 10, and mostly short."""

ADJUST_EVERY, ADJUST_EVERY_A_COURSE = 200, 4
"""The steps between two changes of penalty. A larger walk needs longer to come back."""
CHEAPER, DEARER = 0.97, 1.03
"""What a level's penalty is multiplied by if the walk met that level meanwhile, and if it stopped there."""
LOOKS_A_TERM = 6
"""How many of a curriculum's courses, for each term, are looked at to find one that can go the other way."""
BUCKET_SCALE = 100
"""The archive's buckets are about one per cent of imbalance apart."""


@inlined
def _beyond(value: float, low: float, high: float) -> float:
    return max(max(low - value, value - high), 0.0)


@inlined
def _cost(miss: float, power: int) -> float:
    return miss * miss if power == 2 else miss if power == 1 else 1.0 * (miss > 0)


@inlined
def _count_in_limits(degree: Degree, state: State, course: int, start: int, end: int) -> float:
    """Gives the rise in overruns."""
    if not len(state.in_limit):
        return 0.0
    before_first = course * (len(degree.seasons) - 1) - 1
    rise = limit_rows.count(degree.limits, state.in_limit, before_first + start, -1.0)
    rise += limit_rows.count(degree.limits, state.in_limit, before_first + end, 1.0)
    return degree.course_size * rise


@inlined
def _shift(degree: Degree, state: State, course: int, target: int) -> None:
    """Moves a course to its aim, and adds up what that changes. Flow counts into the term `target`."""
    start, end = state.term[course], state.aim[course]
    size, accounts, loads, change = degree.credits[course], degree.accounts, state.loads, state.change
    for share in range(degree.starts[course, SHARES], degree.starts[course + 1, SHARES]):
        account = degree.shares[share]
        lecturer = account >= degree.curricula
        low, high = accounts[account, LOW], accounts[account, HIGH]
        power = 1 if lecturer else degree.power
        cost = overrun = 0.0
        for side in range(2):
            slot, sign = end if side else start, 2.0 * side - 1
            slot = degree.seasons[slot] if lecturer else slot
            credits, count = loads[account, slot, 0], loads[account, slot, 1]
            loads[account, slot, 0], loads[account, slot, 1] = credits + sign * size, count + sign
            cost += _cost(_beyond(credits + sign * size, low, high), power)
            cost -= _cost(_beyond(credits, low, high), power)
            fewest, most = accounts[account, FEWEST_CREDITS], accounts[account, MOST_CREDITS]
            overrun += _beyond(credits + sign * size, fewest, most) - _beyond(credits, fewest, most)
            fewest, most = accounts[account, FEWEST_COURSES], accounts[account, MOST_COURSES]
            overrun += degree.course_size * (
                _beyond(count + sign, fewest, most) - _beyond(count, fewest, most)
            )
        if degree.worst and not lecturer:
            before = after = 0.0
            for term in range(1, len(degree.seasons)):
                credits = loads[account, term, 0]
                after = max(after, _beyond(credits, low, high))
                before = max(before, _beyond(credits + size * ((term == start) - (term == end)), low, high))
            cost = after - before
        change[OVERRUNS] += overrun
        change[DESIRED if lecturer else BALANCE] += cost * accounts[account, WEIGHT]
        state.flow[account] += size * ((end == target) - (start == target))
    change[OVERRUNS] += _count_in_limits(degree, state, course, start, end)
    layout, distances = 0.0, degree.distances
    for pair in range(degree.starts[course, PAIRS], degree.starts[course + 1, PAIRS]):
        there = state.term[degree.partners[pair]]
        layout += degree.scores[pair, 0] * (distances[there, end] - distances[there, start])
        layout += degree.scores[pair, 1] * (distances[end, there] - distances[start, there])
    change[LAYOUT] += layout
    for part in range(LAYOUT, PART_COUNT):
        change[part] += degree.own[course, end, part] - degree.own[course, start, part]
    state.term[course] = end


@inlined
def _add_to_chain(state: State, course: int, term: int) -> None:
    length = state.counters[LENGTH]
    state.chain[length, 0], state.chain[length, 1] = course, state.term[course]
    state.aim[course], state.in_chain[course], state.counters[LENGTH] = term, True, length + 1


@inlined
def _drag(degree: Degree, state: State, course: int, willing: bool) -> bool:
    """Adds to the chain the courses that must follow this one. False if they cannot."""
    aim, terms = state.aim, len(degree.seasons)
    for link in range(degree.starts[course, LINKS], degree.starts[course + 1, LINKS]):
        other = degree.links[link, 0]
        first, last = aim[course] - degree.links[link, 2], aim[course] - degree.links[link, 1]
        if first <= aim[other] <= last:
            continue
        if not (willing or last - first < 2) or state.in_chain[other]:
            return False
        step, term = (1, first) if aim[other] < first else (-1, last)
        while 0 < term < terms and not state.allowed[other, term]:
            term += step
        if not (0 < term < terms and first <= term <= last):
            return False
        _add_to_chain(state, other, term)
    return True


@inlined
def _alternatives_hold(degree: Degree, state: State) -> bool:
    holds = True
    for position in range(state.counters[LENGTH]):
        course = state.chain[position, 0]
        for group in range(degree.starts[course, GROUPS], degree.starts[course + 1, GROUPS]):
            met = False
            for option in range(1, degree.groups.shape[1]):
                met |= state.term[degree.groups[group, option]] < state.term[degree.groups[group, 0]]
            holds &= met
    return holds


@inlined
def _add_return(degree: Degree, state: State, start: int, end: int) -> None:
    """Adds a course that evens out the curriculum which the move upsets most, if there is one."""
    account, upset, length = -1, -1.0, state.counters[LENGTH]
    for position in range(length):
        course = state.chain[position, 0]
        for share in range(degree.starts[course, SHARES], degree.starts[course + 1, SHARES]):
            size = abs(state.flow[degree.shares[share]]) + uniform(state.dice)
            if size > upset and degree.shares[share] < degree.curricula:
                account, upset = degree.shares[share], size
    if account < 0 or (length > 1 and upset < 1):
        return
    heavy, light = (end, start) if state.flow[account] >= 0 else (start, end)
    largest = math.inf if length == 1 else 2 * abs(state.flow[account])
    first, last = degree.member_starts[account], degree.member_starts[account + 1]
    member = first + int(uniform(state.dice) * (last - first))
    for _try in range(min(last - first, LOOKS_A_TERM * len(degree.seasons))):
        member = member + 1 if member + 1 < last else first
        course = degree.members[member]
        ready = state.term[course] == heavy and state.allowed[course, light] and not state.in_chain[course]
        if ready and degree.credits[course] < largest:
            _add_to_chain(state, course, light)
            return


@inlined
def _finish(degree: Degree, state: State, done: int, kept: bool) -> None:
    """Ends the move under way, of which `done` courses have moved, and takes it back unless it is kept."""
    for position in range(state.counters[LENGTH]):
        course, start = state.chain[position, 0], state.chain[position, 1]
        end, size = state.term[course], degree.credits[course]
        state.in_chain[course] = False
        if not kept:
            state.term[course] = state.aim[course] = start
            _count_in_limits(degree, state, course, end, start)
        last = degree.starts[course + (position < done), SHARES]
        for share in range(degree.starts[course, SHARES], last):
            account = degree.shares[share]
            state.flow[account] = 0
            if not kept:
                lecturer = account >= degree.curricula
                here, there = (degree.seasons[end], degree.seasons[start]) if lecturer else (end, start)
                state.loads[account, here, 0] -= size
                state.loads[account, here, 1] -= 1
                state.loads[account, there, 0] += size
                state.loads[account, there, 1] += 1
    state.counters[LENGTH] = 0


@inlined
def _record(state: State) -> None:
    """Brings the levels up to date after a move, and keeps the plan if it is the best."""
    levels, count = state.levels, len(state.goals)
    reached, verdict = 0, 0.0
    for level in range(count):
        for part in range(PART_COUNT):
            levels[level, VALUE] += state.goals[level, part] * state.change[part]
        reached += reached == level and levels[level, VALUE] <= levels[level, CEILING] + TOLERANCE
        if abs(verdict) <= TOLERANCE:
            verdict = levels[level, VALUE] - levels[level, BEST]
    state.counters[REACHED] = max(state.counters[REACHED], reached)
    if verdict < -TOLERANCE:
        state.counters[FOUND] = 1
        for level in range(count):
            levels[level, BEST] = levels[level, VALUE]
        for course in range(len(state.term)):
            state.best[course] = state.term[course]
    if len(state.archived) and reached >= count - 2:
        excess = max(0.0, levels[count - 2, VALUE] - state.archive_scale[0]) / state.archive_scale[1]
        bucket = min(int(BUCKET_SCALE * math.log1p(excess) + 0.5), ARCHIVE - 1)
        if levels[count - 1, VALUE] < state.archived[bucket] - TOLERANCE:
            state.archived[bucket] = levels[count - 1, VALUE]
            for course in range(len(state.term)):
                state.archive[bucket, course] = state.term[course]


@inlined
def _adjust_penalties(state: State) -> None:
    levels, goal, reached = state.levels, len(state.goals) - 1, state.counters[REACHED]
    state.counters[REACHED] = 0
    state.counters[CLOCK] = ADJUST_EVERY + ADJUST_EVERY_A_COURSE * len(state.free)
    for part in range(PART_COUNT):
        state.weights[part] = state.goals[goal, part]
    inside = True
    for level in range(goal):
        penalty = levels[level, PENALTY]
        if level <= reached:
            penalty *= CHEAPER if level < reached else DEARER
        levels[level, PENALTY] = min(max(penalty, levels[level, LEAST_PENALTY]), levels[level, MOST_PENALTY])
        for part in range(PART_COUNT):
            state.weights[part] += levels[level, PENALTY] * state.goals[level, part]
        inside &= levels[level, VALUE] <= levels[level, CEILING] + TOLERANCE
        state.counters[REACHED] += inside


@compiled
def advance(degree: Degree, state: State, steps: int, temperature: float) -> None:
    """Tries moves. Each sends a course to a term, and grows until it is good enough or is given up."""
    dice, counters = state.dice, state.counters
    for _step in range(steps):
        counters[CLOCK] -= 1
        if counters[CLOCK] < 0:
            _adjust_penalties(state)
        course = state.free[int(uniform(dice) * len(state.free))]
        start, end = state.term[course], 1 + int(uniform(dice) * (len(degree.seasons) - 1))
        if end == start or not state.allowed[course, end]:
            continue
        _add_to_chain(state, course, end)
        for part in range(PART_COUNT):
            state.change[part] = 0
        willing = uniform(dice) < DRAGGING
        longest = int(CHAIN_SCALE / (uniform(dice) + CHAIN_OFFSET))
        tolerated = -temperature * math.log(1 - uniform(dice))
        done, kept = counters[LENGTH] - 1, False
        while done < counters[LENGTH] and _drag(degree, state, state.chain[done, 0], willing):
            _shift(degree, state, state.chain[done, 0], end)
            done += 1
            if done == counters[LENGTH]:
                rise = 0.0
                for part in range(PART_COUNT):
                    rise += state.weights[part] * state.change[part]
                kept = rise <= tolerated and _alternatives_hold(degree, state)
                if not kept and done <= longest:
                    _add_return(degree, state, start, end)
        _finish(degree, state, done, kept)
        if kept:
            _record(state)
