"""One professor's best schedule when every section has a price, in compiled code.

A table, filled backwards over the professor's options, holds the most that the remaining options can
add, given the sections of the current course, the number of courses and the load so far. It knows loads
only by cells, ignores satisfaction, and knows of semesters only the load at which the first one ends. So it
may promise too much, but never too little.
A depth-first search, cut short by that table, then finds a real schedule.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from apps.engine.search.annealing import compiled, inlined
from apps.teaching.solver.rules.terms import MOST_ALIKE
from apps.teaching.solver.search.arrays import TOLERANCE, Array, records

MOST_NODES, NODES_AN_OPTION = 5000, 20
"""A depth-first search gives up after so many nodes, and the table's promise then stands as the bound."""
JUST_BELOW, MOST_SEARCHES = 1e-4, 12
"""The share of the margin within which a schedule is sought first, and how often the search is made."""
WIDENING = 3
"""Each further search looks so many times as far below the promise."""

SHAPE = records("cells layers first_semester second_is_last", "cell staying")
NODE = records("courses", "count gain credits rated in_course in_semester")


class Knapsacks(NamedTuple):
    professors: Array
    pairings: Array
    options: Array
    shapes: Array
    """By professor: the credits in a `cell`, how many courses the table tells apart (`layers`), and the
    worth of `staying` with the earlier schedule. So many options belong to the `first_semester`, if the
    options begin with one and another follows."""
    endings: Array
    """By professor and cell: the most that a final load in that cell is worth."""
    prices: Array
    """By part: n sections cost n × its price + n² × `steepness`."""
    steepness: Array
    counts: Array
    """The sections of each option in each professor's latest schedule."""
    table: Array
    path: Array


@inlined
def ends_course(options: Array, number: int) -> Any:
    return number + 1 == len(options) or options[number + 1].pairing != options[number].pairing


@inlined
def worth(option: Any, pairing: Any, count: float, in_course: float, ends: bool, price: float) -> Any:
    """What so many sections of an option add, after `in_course` sections of its course."""
    gain = count * (option.gain - price) + (pairing.gain if count and not in_course else 0.0)
    gain -= option.repeat_cost * max(0.0, count - MOST_ALIKE)
    if ends and in_course + count < min(pairing.least, 2):
        return -np.inf
    return gain - pairing.lone_cost if ends and 0 < in_course + count <= 1 else gain


@inlined
def raise_to(best: Array, later: Array, gain: float) -> None:
    for load in range(len(later)):
        best[load] = max(best[load], gain + later[load])


@inlined
def fill_option(knapsacks: Knapsacks, who: int, number: int, in_course: int) -> None:
    professor, shape, option = knapsacks.professors[who], knapsacks.shapes[who], knapsacks.options[number]
    depth = number - professor.first
    here, later = knapsacks.table[depth, in_course], knapsacks.table[depth + 1]
    ends, count = ends_course(knapsacks.options, number), option.least
    for courses in range(shape.layers + 1):
        for load in range(shape.cells):
            here[courses, load] = -np.inf
    while count <= option.most and count * option.credits <= professor.highest + TOLERANCE:
        price = knapsacks.prices[option.part] + count * knapsacks.steepness[0]
        gain = worth(option, knapsacks.pairings[option.pairing], count, float(in_course), ends, price)
        rest = later[0 if ends else min(2, in_course + math.ceil(count))]
        starts, jump = int(count > 0 and not in_course), count * option.credits / shape.cell
        for courses in range(min(in_course, 1), min(shape.layers, professor.max_courses - starts) + 1):
            for cells in range(int(jump + TOLERANCE), math.ceil(jump - TOLERANCE) + 1):
                raise_to(here[courses], rest[min(courses + starts, shape.layers), cells : shape.cells], gain)
        count += 1


@inlined
def crowding(professor: Any, credits: float) -> Any:
    """What so many credits in one semester cost."""
    return professor.uneven_cost * max(0.0, credits - professor.semester_share)


@inlined
def charge_first_semester(professor: Any, shape: Any, row: Array) -> None:
    """Takes off what the load so far costs, and what the least that it leaves to a last semester will."""
    for load in range(shape.cells):
        left = professor.lowest - (load + 1) * shape.cell if shape.second_is_last else 0.0
        cost = crowding(professor, load * shape.cell) + crowding(professor, left)
        for courses in range(shape.layers + 1):
            row[courses, load] -= cost


@inlined
def fill(knapsacks: Knapsacks, who: int) -> Any:
    """Fills the table, and gives the most that it promises."""
    professor, shape = knapsacks.professors[who], knapsacks.shapes[who]
    final = knapsacks.table[professor.end - professor.first, 0]
    for courses in range(shape.layers + 1):
        for load in range(shape.cells):
            final[courses, load] = (
                knapsacks.endings[who, load] if courses >= professor.must_teach else -np.inf
            )
    for number in range(professor.end - 1, professor.first - 1, -1):
        begins_course = number == professor.first or ends_course(knapsacks.options, number - 1)
        for in_course in range(1 if begins_course else 3):
            fill_option(knapsacks, who, number, in_course)
        if number - professor.first == shape.first_semester > 0:
            charge_first_semester(professor, shape, knapsacks.table[shape.first_semester, 0])
    return knapsacks.table[0, 0, 0, 0]


@inlined
def extend(professor: Any, option: Any, node: Any, after: Any, same_semester: bool) -> Any:
    """Takes the next larger count of an option. False once that is more than the rules allow."""
    node.count = count = option.least if node.count < 0 else node.count + 1
    after.count = -1
    after.credits = node.credits + count * option.credits
    after.rated = node.rated + count * option.credits * (option.rating - professor.least_satisfaction)
    after.in_semester = (node.in_semester if same_semester else 0.0) + count * option.credits
    after.in_course = node.in_course + count
    after.courses = node.courses + int(count > 0 and not node.in_course)
    return (
        count <= option.most
        and after.credits <= professor.highest + TOLERANCE
        and after.courses <= professor.max_courses
        and (option.semester == 0 or after.in_semester <= professor.semester_limit + TOLERANCE)
    )


@inlined
def descend(knapsacks: Knapsacks, who: int, floor: float) -> tuple[float, bool]:
    """Stores the best schedule worth more than `floor`. Gives its worth, and whether the search ended."""
    professor, shape = knapsacks.professors[who], knapsacks.shapes[who]
    options, path = knapsacks.options, knapsacks.path
    size, depth, best = professor.end - professor.first, 0, -np.inf
    path[0].count = -1
    for _node in range(MOST_NODES + NODES_AN_OPTION * size):
        if depth < 0:
            break
        node, number = path[depth], professor.first + depth
        if depth == size:
            value = node.gain - professor.deviation_cost * abs(node.credits - professor.expected)
            if value > floor and min(node.credits - professor.lowest, node.rated) >= -TOLERANCE:
                best, floor = value, value + TOLERANCE
                for place in range(size):
                    knapsacks.counts[professor.first + place] = path[place].count
            depth -= 1
            continue
        option, after = options[number], path[depth + 1]
        same_semester = depth > 0 and option.semester == options[number - 1].semester
        if not extend(professor, option, node, after, same_semester):
            depth -= 1
            continue
        pairing, ends = knapsacks.pairings[option.pairing], ends_course(options, number)
        price = knapsacks.prices[option.part] + node.count * knapsacks.steepness[0]
        after.gain = node.gain + worth(option, pairing, node.count, node.in_course, ends, price)
        if option.semester:
            before = after.in_semester - node.count * option.credits
            after.gain -= crowding(professor, after.in_semester) - crowding(professor, before)
        in_table = crowding(professor, after.credits) if depth < shape.first_semester else 0.0
        enough = not ends or after.in_course >= pairing.least
        after.in_course = 0.0 if ends else after.in_course
        in_course, courses = min(2, math.ceil(after.in_course)), min(after.courses, shape.layers)
        cell = min(int(after.credits / shape.cell + TOLERANCE), shape.cells - 1)
        if enough and after.gain + in_table + knapsacks.table[depth + 1, in_course, courses, cell] > floor:
            depth += 1
    return best, depth < 0


@inlined
def choose_schedule(knapsacks: Knapsacks, who: int, margin: float) -> Any:
    """Stores the professor's best schedule in `counts`, and gives a bound on the worth of any.

    It is sought just below what the table promises, then `margin` below, then ever further.
    """
    professor, options = knapsacks.professors[who], knapsacks.options
    bound = promise = fill(knapsacks, who)
    below = JUST_BELOW * margin
    for _widening in range(MOST_SEARCHES):
        best, complete = descend(knapsacks, who, promise - below)
        if complete:
            bound = max(best, promise - below)
        if best > -np.inf or not complete:
            break
        below = max(margin, WIDENING * below)
    if professor.can_stay:
        staying = knapsacks.shapes[who].staying
        for option in options[professor.first : professor.end]:
            staying -= option.previous * (
                knapsacks.prices[option.part] + option.previous * knapsacks.steepness[0]
            )
        if staying >= best - professor.change_cost:
            for number in range(professor.first, professor.end):
                knapsacks.counts[number] = options[number].previous
        return max(staying, bound - professor.change_cost)
    return bound - professor.change_cost


@compiled
def take_turns(knapsacks: Knapsacks, order: Array, prices: Array, surplus: Array, margin: float) -> float:
    """Lets professors choose one after the other, and gives the sum of their bounds.

    `surplus` is how many sections too many of each part are taken. With a steepness, its square costs too.
    """
    total, options, counts = 0.0, knapsacks.options, knapsacks.counts
    for who in order:
        professor = knapsacks.professors[who]
        for number in range(professor.first, professor.end):
            part = options[number].part
            surplus[part] -= counts[number]
            knapsacks.prices[part] = prices[part] + 2 * knapsacks.steepness[0] * surplus[part]
        total += choose_schedule(knapsacks, who, margin)
        for number in range(professor.first, professor.end):
            surplus[options[number].part] += counts[number]
    return total
