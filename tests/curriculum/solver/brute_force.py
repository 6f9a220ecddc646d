"""Tiny random degrees, and their best plans by trying all. It shares no code with the solver."""

import itertools
import math
import random
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from tests.curriculum.solver.builders import degree
from tests.engine.claims import SMALLEST, Amounts

NAMES = "ABCDE"


@dataclass
class Tiny:
    terms: int
    credits: dict
    before: list
    no_later: list
    together: list
    either: list
    tracks: dict
    offered: dict
    avoid: dict
    ranges: dict
    taught: str
    teaching: tuple
    gaps: list
    scores: dict
    distances: dict
    settings: dict
    pins: dict
    previous: dict | None


def tiny(seed, *, awkward=False, **settings):
    chance, amounts = random.Random(seed), Amounts(seed, large=900, awkward=awkward)
    terms = chance.choice((3, 3, 4))

    def pairs(likelihood):
        return [pair for pair in itertools.combinations(NAMES, 2) if chance.random() < likelihood]

    def some(likelihood, value):
        return {name: value() for name in NAMES if chance.random() < likelihood}

    def maybe(likelihood, value):
        return value if chance.random() < likelihood else None

    scored = [(a, b) for a in ("school", *NAMES) for b in NAMES if a != b and chance.random() < 0.3]
    own = {
        "norm": chance.choice(("l0", "l1", "l2", "linf", "lmax")),
        "penalty": maybe(0.25, amounts(chance.choice((0.5, 3)))),
        "min_credits": maybe(0.2, amounts(1)),
        "max_credits": maybe(0.3, amounts(chance.choice((6.5, 7, 9)))),
        "min_courses": maybe(0.15, 1),
        "max_courses": maybe(0.3, 2),
    }
    if own["min_credits"] and own["max_credits"]:
        own["min_credits"], own["max_credits"] = sorted((own["min_credits"], own["max_credits"]))
    before, no_later = pairs(0.15), pairs(0.08)
    a, b = chance.choice(list(itertools.pairwise(NAMES)))
    return Tiny(
        terms=terms,
        credits={name: amounts(chance.choice((0, 1, 2, 2.5, 3, 4, 6))) for name in NAMES},
        before=before,
        no_later=no_later,
        together=[(a, b)] if (a, b) not in before and chance.random() < 0.2 else [],
        either=[("E", *chance.sample("ABCD", 2))] if chance.random() < 0.3 else [],
        tracks=some(0.5, lambda: chance.choice("xy")) if chance.random() < 0.4 else {},
        offered=some(0.1, lambda: chance.randint(1, 2)),
        avoid=some(0.2, lambda: chance.randint(1, 2)),
        ranges=some(0.1, lambda: sorted(chance.choices(range(1, terms + 1), k=2))),
        taught="".join(chance.sample(NAMES, 3)),
        teaching=(maybe(0.3, amounts(7)), maybe(0.3, amounts(3.5))),
        gaps=[(*pair, chance.randint(1, 2)) for pair in pairs(0.08)],
        scores={pair: chance.randint(1, 9) for pair in scored} or {("A", "B"): 1},
        distances={(1, 2): 7, (2, 2): 3, (3, 1): 0} if chance.random() < 0.2 else {},
        settings=own | settings,
        pins=some(0.04, lambda: chance.randint(1, terms)),
        previous=maybe(0.15 * (not settings), some(0.8, lambda: chance.randint(1, terms))),
    )


def as_inputs(case):
    def table(header, rows):
        return " / ".join([header, *(",".join("" if c is None else str(c) for c in row) for row in rows)])

    def course(name):
        before, no_later, together = (
            [a for a, b in pairs if b == name] for pairs in (case.before, case.no_later, case.together)
        )
        before += [f"{one} or {other}" for needing, one, other in case.either if needing == name]
        lists = ("|".join(each) for each in (before, no_later, together))
        single = (each.get(name) for each in (case.tracks, case.offered, case.avoid))
        lecturer = "L" if name in case.taught else None
        return name, case.credits[name], *lists, *single, *case.ranges.get(name, (None, None)), lecturer

    header = (
        "id,credits,prerequisites,corequisites,strict_corequisites,curricula,offered,avoid,earliest,latest"
    )
    return degree(
        table(header + ",lecturer", map(course, NAMES)),
        lecturers=table("id,max_term_credits,desired_term_credits", [("L", *case.teaching)]),
        relevance=table("from,to,score", [(*pair, score) for pair, score in case.scores.items()]),
        gaps=table("from,to,max_terms", case.gaps),
        distances=table("from_term,to_term,distance", [(*pair, d) for pair, d in case.distances.items()]),
        terms=case.terms,
        requisite_score=1,
        pins=case.pins,
        previous=case.previous,
        **case.settings,
    )


def _by_term(case, term):
    """For each curriculum and term, the credits of its courses."""
    for track in set(case.tracks.values()) or {""}:
        names = [name for name in NAMES if case.tracks.get(name, track) == track]
        yield [[Fraction(case.credits[n]) for n in names if term[n] == t] for t in range(1, case.terms + 1)]


def _teaching(case, term):
    return [sum(Fraction(case.credits[n]) for n in case.taught if term[n] % 2 == odd) for odd in (0, 1)]


def valid(case, term):
    limit = {name: Fraction(v) for name, v in case.settings.items() if name[:2] in ("mi", "ma") and v}
    return (
        all(term[a] < term[b] for a, b in case.before)
        and all(term[a] <= term[b] for a, b in case.no_later)
        and all(term[a] == term[b] for a, b in case.together)
        and all(term[a] < term[c] or term[b] < term[c] for c, a, b in case.either)
        and all(term[name] % 2 == season % 2 for name, season in case.offered.items())
        and all(first <= term[name] <= last for name, (first, last) in case.ranges.items())
        and all(abs(term[a] - term[b]) <= most for a, b, most in case.gaps)
        and all(term[name] == pinned for name, pinned in case.pins.items())
        and max(_teaching(case, term)) <= (case.teaching[0] or math.inf)
        and all(
            limit.get("min_credits", 0) <= sum(credits) <= limit.get("max_credits", math.inf)
            and limit.get("min_courses", 0) <= len(credits) <= limit.get("max_courses", 99)
            for track in _by_term(case, term)
            for credits in track
        )
    )


def balance(case, term):
    total = 0
    for track in _by_term(case, term):
        loads = list(map(sum, track))
        mean = Fraction(sum(loads), len(loads))
        total += {
            "l0": sum(not math.floor(mean) <= load <= math.ceil(mean) for load in loads),
            "l1": sum(abs(load - mean) for load in loads),
            "l2": sum((load - mean) ** 2 for load in loads),
            "linf": max(abs(load - mean) for load in loads),
            "lmax": max(loads) - mean,
        }[case.settings["norm"]]
    return total


def layout(case, term):
    place = (0, 2, 3, 5, 6)
    options = [(option, needing) for needing, *either in case.either for option in either]
    scores = dict.fromkeys([*case.before, *case.no_later, *case.together, *options], 1) | case.scores
    steps = [(term.get(a, 0), term[b], score) for (a, b), score in scores.items()]
    return sum(s * case.distances.get((j, k), abs(place[k] - place[j]) + 20 * (k < j)) for j, k, s in steps)


def loss(case, term):
    wishes = sum(term[name] % 2 == season % 2 for name, season in case.avoid.items())
    if case.teaching[1]:
        wishes += sum(abs(load - Fraction(case.teaching[1])) for load in _teaching(case, term))
    values = [balance(case, term), wishes, layout(case, term)]
    if case.settings["penalty"]:
        values = [values[2] + Fraction(case.settings["penalty"]) * (values[0] + wishes)]
    if case.previous is not None:
        values.insert(0, sum(term[name] != was for name, was in case.previous.items()))
    return tuple(map(float, values))


def all_plans(case):
    for terms in itertools.product(range(1, case.terms + 1), repeat=len(NAMES)):
        yield dict(zip(NAMES, terms, strict=True))


def on_the_edge(case, chance):
    """Sets limits on credits that some plan meets to the last digit, or just passes."""
    term = {name: chance.randint(1, case.terms) for name in NAMES}
    loads = [sum(credits) for track in _by_term(case, term) for credits in track]
    for name, load, inward in (("min_credits", min(loads), 1), ("max_credits", max(loads), -1)):
        limit = Decimal(load.numerator) / load.denominator + inward * chance.choice([0, 0, SMALLEST])
        case.settings[name] = limit if limit > 0 and max(loads) - min(loads) >= 2 * SMALLEST else None


def losses(case):
    """Every plan, with what it loses on each level."""
    return {frozenset(term.items()): loss(case, term) for term in all_plans(case) if valid(case, term)}


def best_loss(case):
    return min((loss(case, term) for term in all_plans(case) if valid(case, term)), default=None)
