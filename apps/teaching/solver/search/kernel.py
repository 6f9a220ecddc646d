"""The compiled inner loops of local search: sections are handed on from professor to professor.

Every section always has a holder who may teach it, or is an extra one that nobody holds. The other rules
may be broken, at a penalty. A move is a short chain of bundles, each one some sections of one course:
a gift, a swap, or a ring of three. It is tried on the running totals and then kept or taken back.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from apps.engine.search.annealing import Dice, accepts, below, compiled, inlined, uniform
from apps.engine.search.limit_rows import LimitRows, count
from apps.teaching.solver.rules.terms import MOST_ALIKE
from apps.teaching.solver.search.arrays import TOLERANCE, Array, records

NOBODY = -1
LONGEST_MOVE = 32
"""The most sections that one move hands on."""
TENURE = 10
"""In tabu search a section may not go back for so many turns, and for up to as many more."""
LEAST_BREACH = 0.5
"""What any breach of a professor's rules counts for, on top of its size."""

LOAD = records("courses held differences", "credits gain rated excess cost breach")
SECTION = records("part course_first course_end option best extra barred_professor barred_until", "")
STEP = records("section source target", "")
TALLY = records("moved turn", "cost breach best_cost penalty")

TO_A_COLLEAGUE = 0.3
"""How often a section is offered to somebody who already teaches its course."""
ALONE, UP_TO_HALF = 0.35, 0.55
"""A draw below the first moves one section, below the second about half of the course, and otherwise all."""
SAME_PART = 0.3
"""How often only sections of the same class type go along."""
KEEPING, KEEPING_IF_FULL = 0.7, 0.05
"""How often a taker gives nothing away in return. One who now has too many credits seldom keeps them."""
NEAR, EXCHANGE_DRAWS = 0.2, 4
"""Credits within this share of those received count as the same. So many draws look for such a return."""
RING = 0.5
"""How often a return goes to a third professor, where it could go back to the first."""
CLOSING = 0.2
"""How often a move on an extra section just closes it."""
TABU_DRAWS = 10
"""For each section, the moves among which a turn of tabu search chooses."""


class State(NamedTuple):
    professors: Array
    pairings: Array
    options: Array
    option_of: Array
    """By professor and part, or NOBODY."""
    takers: Array
    """For each part, professors to draw from. Those who want it appear more often."""
    loads: Array
    """Each professor's running totals."""
    in_option: Array
    in_pairing: Array
    in_semester: Array
    limits: LimitRows
    in_limit: Array
    sections: Array
    """The whole sections that can move, course by course."""
    held: Array
    """Each professor's sections."""
    move: Array
    chosen: Array
    tally: Array
    dice: Dice


@inlined
def shift(state: State, number: int, change: float) -> None:
    """Changes how many sections of an option are taught."""
    option = state.options[number]
    pairing, load = state.pairings[option.pairing], state.loads[option.professor]
    before, course_before = state.in_option[number], state.in_pairing[option.pairing]
    after, course_after = before + change, course_before + change
    state.in_option[number], state.in_pairing[option.pairing] = after, course_after
    started = int(course_after > TOLERANCE) - int(course_before > TOLERANCE)
    lone = started - int(course_after > 1 + TOLERANCE) + int(course_before > 1 + TOLERANCE)
    load.courses += started
    load.credits += change * option.credits
    load.gain += change * option.gain + started * pairing.gain - lone * pairing.lone_cost
    load.gain -= option.repeat_cost * (max(0.0, after - MOST_ALIKE) - max(0.0, before - MOST_ALIKE))
    load.rated += change * option.credits * option.rating
    differed, differs = abs(before - option.previous) > TOLERANCE, abs(after - option.previous) > TOLERANCE
    load.differences += int(differs) - int(differed)
    load.excess += max(0.0, option.least - after) - max(0.0, option.least - before)
    load.excess += max(0.0, after - option.most) - max(0.0, before - option.most)
    load.excess += max(0.0, pairing.least - course_after) - max(0.0, pairing.least - course_before)
    if option.semester:
        over = state.in_semester[option.professor, option.semester]
        state.in_semester[option.professor, option.semester] = over + change * option.credits
        load.excess += max(0.0, over + change * option.credits) - max(0.0, over)
        professor = state.professors[option.professor]
        crowded = over + (professor.semester_limit - professor.semester_share)
        load.gain -= professor.uneven_cost * (max(0.0, crowded + change * option.credits) - max(0.0, crowded))


@inlined
def update_totals(state: State, number: int) -> None:
    """Brings one professor's cost and breach of the rules up to date, and the totals with them."""
    professor, load, tally = state.professors[number], state.loads[number], state.tally[0]
    cost = professor.deviation_cost * abs(load.credits - professor.expected) - load.gain
    cost += professor.change_cost * (load.differences > 0 or not professor.can_stay)
    breach = (
        load.excess + max(0.0, professor.lowest - load.credits) + max(0.0, load.credits - professor.highest)
    )
    breach += max(0, load.courses - professor.max_courses) + max(0, professor.must_teach - load.courses)
    if load.courses:
        breach += max(0.0, professor.least_satisfaction * load.credits - load.rated)
    breach = LEAST_BREACH + breach if breach > TOLERANCE else 0.0
    tally.cost += cost - load.cost
    tally.breach += breach - load.breach
    load.cost, load.breach = cost, breach


@inlined
def holder(state: State, option: int) -> int:
    return NOBODY if option == NOBODY else int(state.options[option].professor)


@inlined
def count_in_limits(state: State, change: float) -> None:
    tally = state.tally[0]
    for step in state.move[: tally.moved]:
        if step.source != NOBODY:
            tally.breach += count(state.limits, state.in_limit, step.source, -change)
        if step.target != NOBODY:
            tally.breach += count(state.limits, state.in_limit, step.target, change)


@inlined
def try_move(state: State, change: float) -> Any:
    """Tries the move with a change of 1, takes it back with -1, and gives the penalised cost."""
    tally = state.tally[0]
    for step in state.move[: tally.moved]:
        if step.source != NOBODY:
            shift(state, step.source, -change)
        if step.target != NOBODY:
            shift(state, step.target, change)
    for place, step in enumerate(state.move[: tally.moved]):
        if place == 0 or step.source != state.move[place - 1].source:
            for option in (step.source, step.target):
                if option != NOBODY:
                    update_totals(state, state.options[option].professor)
    if len(state.in_limit):
        count_in_limits(state, change)
    return tally.cost + tally.penalty * tally.breach


@inlined
def is_record(state: State) -> Any:
    tally = state.tally[0]
    return tally.breach < LEAST_BREACH / 2 and tally.cost < tally.best_cost - TOLERANCE


@inlined
def keep(state: State) -> None:
    """Makes a move that has been tried final."""
    tally = state.tally[0]
    for step in state.move[: tally.moved]:
        giver, taker = holder(state, step.source), holder(state, step.target)
        state.sections[step.section].option = step.target
        if giver != NOBODY:
            load = state.loads[giver]
            load.held -= 1
            for place in range(load.held):
                if state.held[giver, place] == step.section:
                    state.held[giver, place] = state.held[giver, load.held]
        if taker != NOBODY:
            state.held[taker, state.loads[taker].held] = step.section
            state.loads[taker].held += 1
    if is_record(state):
        tally.best_cost = tally.cost
        for section in state.sections:
            section.best = section.option


@inlined
def pick_taker(state: State, number: int) -> Any:
    """Somebody who already teaches the section's course, or else anybody who may."""
    section = state.sections[number]
    if uniform(state.dice) < TO_A_COLLEAGUE:
        other = section.course_first + below(state.dice, section.course_end - section.course_first)
        colleague = holder(state, state.sections[other].option)
        if colleague != holder(state, section.option) and colleague != NOBODY:
            return colleague
    return state.takers[section.part, below(state.dice, state.takers.shape[1])]


@inlined
def hand_over(state: State, number: int, taker: int) -> float:
    """Adds a section to the move, perhaps with more of the giver's from its course. Gives their credits."""
    section, tally = state.sections[number], state.tally[0]
    giver = holder(state, section.option)
    draw = uniform(state.dice)
    share = 0.0 if draw < ALONE else 0.5 if draw < UP_TO_HALF else 1.0
    same_part, credits = uniform(state.dice) < SAME_PART, 0.0
    for place in range(-1, 0 if giver == NOBODY or not share else state.loads[giver].held):
        each = number if place < 0 else state.held[giver, place]
        other = state.sections[each]
        if place >= 0 and (each == number or other.course_first != section.course_first):
            continue
        if place >= 0 and ((same_part and other.part != section.part) or uniform(state.dice) > share):
            continue
        target = state.option_of[taker, other.part]
        if (
            target != NOBODY
            and tally.moved < LONGEST_MOVE
            and state.loads[taker].held + tally.moved < state.held.shape[1]
        ):
            step = state.move[tally.moved]
            step.section, step.source, step.target = each, other.option, target
            tally.moved += 1
            credits += state.options[target].credits
    return credits


@inlined
def pass_on(state: State, giver: int, first: int, received: float, ring: bool) -> tuple[Any, float]:
    """Has the latest taker give something of about the same size, to the `first` giver or a third.

    Gives that new taker, and the credits that they receive.
    """
    tally, load = state.tally[0], state.loads[giver]
    before, surplus = tally.moved, load.credits + received - state.professors[giver].expected
    taker, passed = first, 0.0
    if load.held and uniform(state.dice) > (KEEPING_IF_FULL if surplus > NEAR * received else KEEPING):
        for _attempt in range(EXCHANGE_DRAWS):
            tally.moved = before
            number = state.held[giver, below(state.dice, load.held)]
            back = first != NOBODY and state.option_of[first, state.sections[number].part] != NOBODY
            taker = first if back and not (ring and uniform(state.dice) < RING) else pick_taker(state, number)
            passed = hand_over(state, number, taker) if taker != giver else 0.0
            if passed and min(abs(passed - surplus), abs(passed - received)) < NEAR * received:
                break
    return taker, passed


@inlined
def propose(state: State) -> bool:
    """Draws a move. False if the draw came to nothing."""
    tally, number = state.tally[0], below(state.dice, len(state.sections))
    section = state.sections[number]
    first = holder(state, section.option)
    tally.moved = 0
    if section.extra and first != NOBODY and uniform(state.dice) < CLOSING:
        step = state.move[0]
        step.section, step.source, step.target = number, section.option, NOBODY
        tally.moved = 1
        return True
    taker = pick_taker(state, number)
    credits = hand_over(state, number, taker) if taker != first else 0.0
    for link in range(2):
        if credits and taker != first:
            taker, credits = pass_on(state, taker, first, credits, link == 0)
    return bool(tally.moved)


@compiled
def walk(state: State, steps: int, temperature: float) -> None:
    """Annealing, which is hill climbing at a temperature of zero."""
    tally = state.tally[0]
    for _step in range(steps):
        if propose(state):
            before = tally.cost + tally.penalty * tally.breach
            if accepts(state.dice, try_move(state, 1.0) - before - TOLERANCE, temperature):
                keep(state)
            else:
                try_move(state, -1.0)


@inlined
def is_barred(state: State) -> bool:
    """Whether the move gives a section back to the professor who lost it a short while ago."""
    tally = state.tally[0]
    for step in state.move[: tally.moved]:
        section = state.sections[step.section]
        if section.barred_until > tally.turn and section.barred_professor == holder(state, step.target):
            return True
    return False


@compiled
def tabu(state: State, steps: int) -> None:
    """Takes the best of a sample of moves, even a bad one. A barred move counts only if it sets a record."""
    tally = state.tally[0]
    sample = TABU_DRAWS * len(state.sections)
    for _turn in range(-(-steps // sample)):
        tally.turn += 1
        lowest, length, now = np.inf, 0, tally.cost + tally.penalty * tally.breach
        for _draw in range(sample):
            if propose(state):
                cost, record = try_move(state, 1.0), is_record(state)
                try_move(state, -1.0)
                if cost < lowest and abs(cost - now) > TOLERANCE and (record or not is_barred(state)):
                    lowest, length = cost, tally.moved
                    for place in range(length):
                        state.chosen[place] = state.move[place]
        tally.moved = length
        for place in range(length):
            state.move[place] = state.chosen[place]
            section = state.sections[state.move[place].section]
            section.barred_professor = holder(state, section.option)
            section.barred_until = tally.turn + TENURE + below(state.dice, TENURE)
        try_move(state, 1.0)
        keep(state)


@compiled
def begin(state: State, fixed: Array) -> None:
    """Enters the fixed sections and the holders of the others in an empty state."""
    for option in range(len(fixed)):
        shift(state, option, fixed[option])
    for number, section in enumerate(state.sections):
        if section.option != NOBODY:
            shift(state, section.option, 1.0)
            professor = holder(state, section.option)
            state.held[professor, state.loads[professor].held] = number
            state.loads[professor].held += 1
    for professor in range(len(state.professors)):
        update_totals(state, professor)
    keep(state)
