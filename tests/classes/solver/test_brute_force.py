"""The solver against every placement of a tiny school, scored without the solver's rules."""

import itertools
import operator
import random
import statistics
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial

import pytest

from apps.classes.solver.inputs.shares import Shares
from apps.classes.solver.planner import PLANNER
from apps.classes.solver.search import annealing
from apps.classes.solver.search.bounds import bounds_of
from apps.classes.solver.search.subproblems import split
from apps.engine.search.state import Options, Search
from apps.sheets.dataset import BadInput
from tests.classes.solver.builders import inputs, rules, run, table
from tests.engine.claims import dropped

MARKS = (
    lambda chance: str(chance.randint(1, 9)),
    lambda chance: f"{chance.randint(100, 600) / 100:.2f}",
    lambda chance: f"{chance.randint(3, 18) / 3:.15g}",
    lambda chance: str(chance.randint(1, 10**12)),
    lambda chance: str(10**9 + chance.randint(1, 9)),
    lambda chance: f"0.{chance.randint(1, 99):09}",
    lambda chance: chance.choice(["-2.5", "0.0001", "0.0002", "7", "98765.43"]),
)
"""Whole marks, hundredths, thirds as a spreadsheet saves them, then very large, very small and mixed ones."""

SAME = 2e-6
"""Means that differ by a millionth of a standard deviation count as equal."""


class Tiny:
    def __init__(self, seed):
        self.seed, chance = seed, random.Random(seed)
        self.ids = [str(number) for number in range(1, chance.randint(4, 6) + 1)]
        self.names = "ABC"[: chance.randint(2, 3)]
        mixed = chance.random() < 0.25
        self.grade = {p: "34"[at % 2] if mixed else "3" for at, p in enumerate(self.ids)}
        self.takes = dict(zip(self.names, ["34", "3", "4"] if mixed else ["3"] * 3, strict=False))
        self.seats = {c: chance.randint(1, 6) for c in self.names}
        self.options = {p: chance.sample("xyz", chance.randint(0, 2)) for p in self.ids}
        self.marks = {column: self._marks(chance) for column in ["mark", "test"][: chance.choice([1, 1, 2])]}
        most_friends = chance.choice([0, 2])
        self.friends = {
            p: chance.sample([o for o in self.ids if o != p], chance.randint(0, most_friends))
            for p in self.ids
        }
        self.rules = [
            (chance.choice(["together", "apart"]), *chance.sample(self.ids, 2)) for _ in range(seed % 3)
        ]
        self.rules += [(chance.choice(["in", "not_in"]), "1", chance.choice(self.names))] * chance.randint(
            0, 1
        )
        self.cap, self.slack = chance.choice([1, 2, 9, 9]), chance.choice([0, 1, 1, 1, 1, 2, 3])
        self.weight, self.balance_first = (
            chance.choice(["1", "1", "0.5", "3", "0.01", "33.33"]),
            chance.random() < 0.3,
        )
        self.held = {option for options in self.options.values() for option in options}
        self.never_alone, self.gather = (chance.random() < 0.3 and option in self.held for option in "yz")
        self.equal_shares, self.marks_anywhere = chance.random() < 0.1, chance.random() < 0.1
        self.pins = {("2", chance.choice(self.names))} if chance.random() < 0.2 else set()
        self.previous = (
            {(p, chance.choice(self.names)) for p in self.ids[1:]} if chance.random() < 0.3 else None
        )

    def _marks(self, chance):
        mark, empty = chance.choice(MARKS), chance.choice([0, 0, 1, 2, 3])
        return {p: mark(chance) for p in chance.sample(self.ids, len(self.ids) - empty)}

    def problem(self):
        return PLANNER.build(self.inputs())

    def inputs(self):
        pupils = [
            (
                p,
                self.grade[p],
                "|".join(self.friends[p]),
                "|".join(self.options[p]),
                *(marks.get(p, "") for marks in self.marks.values()),
            )
            for p in self.ids
        ]
        return inputs(
            table(f"id,grade,friends,option,{','.join(self.marks)}", pupils),
            table("id,max_size,grade", [(c, self.seats[c], "|".join(self.takes[c])) for c in self.names]),
            rules=rules(*dict.fromkeys(self.rules)) if self.rules else None,
            caps=f"column,value,max_per_class\noption,x,{self.cap}" if "x" in self.held else None,
            pins=frozenset(self.pins),
            previous=self.previous and frozenset(self.previous),
            settings={
                "balance": "option",
                "mean": ",".join(self.marks),
                "equal_shares": "yes" if self.equal_shares else "no",
                "marks_anywhere": "yes" if self.marks_anywhere else "no",
                "weights": f"option={self.weight}",
                "size_slack": str(self.slack),
                "balance_first": "yes" if self.balance_first else "no",
                "never_alone": "option=y" if self.never_alone else "",
                "gather": "option=z" if self.gather else "",
            },
        )

    def placements(self):
        for places in itertools.product(self.names, repeat=len(self.ids)):
            yield dict(zip(self.ids, places, strict=True))

    def having(self, option, where):
        return [sum(option in self.options[p] and where[p] == c for p in self.ids) for c in self.names]

    def is_valid(self, where):
        sizes = {c: list(where.values()).count(c) for c in self.names}
        return (
            all(self.grade[p] in self.takes[where[p]] for p in self.ids)
            and all(
                min(max(sizes.values()) - self.slack, most) <= sizes[c] <= most
                for c, most in self.seats.items()
            )
            and all(
                (where[p] == where.get(o, o)) == (rule in ("together", "in")) for rule, p, o in self.rules
            )
            and max(self.having("x", where)) <= self.cap
            and self.pins <= set(where.items())
        )

    @cached_property
    def shares(self):
        """The mean of the evenest sizes that the seats allow, unless those are within one pupil."""
        ranges = (range(most + 1) for most in self.seats.values())
        fitting = [sizes for sizes in itertools.product(*ranges) if sum(sizes) == len(self.ids)]
        if self.equal_shares or not fitting or any(max(sizes) - min(sizes) <= 1 for sizes in fitting):
            return [Fraction(1, len(self.names))] * len(self.names)
        top = min(map(max, fitting))
        small = [most if most < top else None for most in self.seats.values()]
        others = Fraction(len(self.ids) - sum(filter(None, small)), small.count(None))
        return [(most or others) / Fraction(len(self.ids)) for most in small]

    def gap(self, marks, members):
        values = {p: Fraction(text) for p, text in marks.items()}
        held = [[values[p] for p in each if p in values] for each in members]
        means = [sum(each) / len(each) for each in held if each]
        lacking = 0 if self.marks_anywhere else min(len(members), len(values)) - len(means)
        gap = max(means) - min(means) + lacking * (max(values.values()) - min(values.values()))
        return gap / (statistics.pstdev(values.values()) or 1)

    def loss(self, where):
        def unevenness(counts):
            away = (
                abs(count - sum(counts) * share) for count, share in zip(counts, self.shares, strict=True)
            )
            return sum(away) / len(counts)

        members = [[p for p in self.ids if where[p] == c] for c in self.names]
        cost = unevenness([len(each) for each in members])
        spread = "xy" if self.gather else "xyz"
        cost += Fraction(self.weight) * sum(unevenness(self.having(o, where)) for o in spread)
        if len(set(self.grade.values())) > 1:
            cost += sum(unevenness([sum(self.grade[p] == g for p in each) for each in members]) for g in "34")
        for marks in self.marks.values():
            if len(marks) < len(self.ids) and not self.marks_anywhere:
                cost += unevenness([sum(p in marks for p in each) for each in members])
        lonely = [sum(all(where[f] != where[p] for f in named) for p, named in self.friends.items() if named)]
        lonely *= any(self.friends.values())
        loss = [
            *([len(self.previous - set(where.items()))] if self.previous else []),
            *([] if self.balance_first else lonely),
            *([self.having("y", where).count(1)] if self.never_alone else []),
            *([sum(map(bool, self.having("z", where)))] if self.gather else []),
            cost,
            *(lonely if self.balance_first else []),
            sum(self.gap(marks, members) for marks in self.marks.values()),
        ]
        return tuple(map(float, loss))

    def losses(self):
        return [self.loss(where) for where in self.placements() if self.is_valid(where)]


def schools(seeds):
    """Contradictory rules are refused in reading, and are then known to allow no placement."""
    for seed in seeds:
        tiny, problem = Tiny(seed), None
        with suppress(BadInput):
            problem = tiny.problem()
        if problem:
            yield tiny, problem
        else:
            assert not tiny.losses()


def seeds(first, count, long):
    return range(1000 * first, 1000 * first + count * (25 if long else 1))


@pytest.mark.parametrize(("method", "first"), [("auto", 0), ("exact", 10), ("ants", 20)])
def test_each_methods_plan_bounds_and_status_agree_with_brute_force(method, first, long, caplog):
    statuses = set()
    for tiny, problem in schools(seeds(first, 60, long)):
        result, losses = run(problem, method, seconds=20), tiny.losses()
        statuses.add(str(result.status))
        if not losses:
            assert (result.status, bool(result.conflicts)) == ("infeasible", True), tiny.seed
            continue
        assert tiny.is_valid(dict(result.best.rows)), tiny.seed
        loss = tiny.loss(dict(result.best.rows))
        assert result.status == "optimal" or (method, result.status) == ("ants", "feasible"), tiny.seed
        if result.status == "optimal":
            assert loss == pytest.approx(min(losses), abs=SAME), tiny.seed
        for at, standing in enumerate(result.standings):
            rivals = (other for other in losses if all(map(operator.le, other[:at], loss[:at])))
            assert standing.bound <= min(other[at] for other in rivals) + 1e-9, tiny.seed
    assert statuses >= {"optimal", "infeasible"}
    assert not dropped(caplog)


def test_every_placement_is_judged_as_brute_force_judges_it(long):
    verdicts = set()
    for tiny, problem in schools(seeds(30, 20, long)):
        for where in itertools.islice(tiny.placements(), 0, None, 3):
            evaluation = PLANNER.evaluate(problem, frozenset(where.items()))
            assert evaluation.valid == tiny.is_valid(where), tiny.seed
            assert tuple(evaluation.levels.values()) == pytest.approx(tiny.loss(where), abs=1e-9), tiny.seed
            verdicts.add(evaluation.valid)
    assert verdicts == {True, False}


def test_no_placement_beats_a_bound_found_by_counting(long):
    compared = 0
    for tiny, problem in schools(seeds(40, 100, long)):
        if losses := tiny.losses():
            compared += 1
            bounds = bounds_of(problem)
            assert problem.cohorts[0].floor <= bounds["cost"], tiny.seed
            for level, values in zip(PLANNER.levels(problem), zip(*losses, strict=True), strict=True):
                assert bounds[level.key] <= min(values) + 1e-9, tiny.seed
    assert compared >= 20


def test_the_floor_and_its_counts_are_the_best_of_all_counts():
    for seats, pupils in [((2, 9, 9), 13), ((3, 5, 9), 17), ((4, 4, 4), 11), ((0, 6), 6), ((1, 2, 3, 8), 12)]:
        shares = Shares.of(dict(zip("ABCD", seats, strict=False)), pupils)
        for members in range(7):
            splits = (each for each in itertools.product(range(7), repeat=len(seats)) if sum(each) == members)
            costs = {each: shares.cost(members, dict(zip("ABCD", each, strict=False))) for each in splits}
            best = [each for each, cost in costs.items() if cost == min(costs.values())]
            assert shares.floor(members) == min(costs.values())
            assert list(shares.best_counts(members).values()) == [
                (min(c), max(c)) for c in zip(*best, strict=True)
            ]


def hot_walks(seeds):
    """For each school that has a placement: a walk that takes every move, from a valid start."""
    for tiny, problem in schools(seeds):
        if start := next(filter(tiny.is_valid, tiny.placements()), None):
            search = Search(PLANNER.levels(problem), partial(PLANNER.evaluate, problem), Options())
            [part] = split(problem, search, 60)
            order = [annealing.BROKEN, *(annealing.POSITIONS[level.key] for level in search.levels)]
            where = part.layout.where(frozenset(start.items()))
            yield (
                tiny,
                part,
                start,
                annealing.Walk(part.layout, where, order, annealing.COST, random.Random(0)),
            )


def test_the_annealers_running_totals_follow_the_plain_evaluation(long):
    seen = Counter()
    for tiny, part, start, walk in hot_walks(seeds(60, 50, long)):
        first, state = part.search.evaluate(frozenset(start.items())), walk._state
        for _slice in range(20):
            walk.advance(7, 1e6)
            now = part.search.evaluate(part.layout.rows(state.where))
            for key in now.levels.keys() - {"means"}:  # which is worked out afresh for each best placement
                rise = now.terms[key] - first.terms[key]
                rise *= len(tiny.names) if key == "cost" else 1  # the walk counts it in pupils
                assert state.totals[annealing.POSITIONS[key]] == pytest.approx(rise, abs=1e-6), tiny.seed
                seen[key] += bool(rise)
            unbroken = state.totals[annealing.BROKEN] == 0
            # A walk keeps to one window of sizes, so it also counts the valid sizes of the others as broken.
            assert unbroken == now.valid or (now.valid and len(part.layout.windows) > 1), tiny.seed
            seen["broken"] += not now.valid
    assert set(+seen) == {"broken", "changes", "friendless", "alone", "scattered", "cost"}


def test_a_long_hot_walk_meets_the_best_placement(long):
    compared = 0
    for tiny, part, start, walk in hot_walks(seeds(50, 50, long)):
        walk.advance(20_000, 1e6)
        best = dict(walk.found() or start.items())
        assert tiny.is_valid(best), tiny.seed
        if len(part.layout.windows) == 1:
            assert tiny.loss(best) == pytest.approx(min(tiny.losses()), abs=SAME), tiny.seed
            compared += 1
    assert compared >= 10
