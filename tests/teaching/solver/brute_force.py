"""Tiny random years, and their best plan by trying every one. Nothing here uses the solver's rules."""

import itertools
import math
import random
from decimal import Decimal
from fractions import Fraction

from tests.engine.claims import Amounts
from tests.teaching.solver.builders import course, part, professor, rating, row, rule, year

PROFESSORS = ("ann", "bob", "cem")
CROWDED = 10_000


def tiny_year(seed):
    """Those from `CROWDED` on have loads that can be uneven, and a class type of many sections."""
    if seed >= CROWDED:
        return _crowded_year(random.Random(seed))
    chance, amounts = random.Random(seed), Amounts(seed, large=150)

    def sometimes(share, *values, otherwise=None):
        return chance.choice(values) if chance.random() < share else otherwise

    rows = [
        course(id, area=chance.choice(["", "x", "y"]), semester=chance.choice(["1", "2", ""])) for id in "ABC"
    ]
    keys = [("A", "lecture"), ("A", "lab"), ("B", "lab"), ("C", "lab")]
    for id, type in keys:
        sections, credits = (
            chance.choice([1, 1, 2]),
            sometimes(0.1, 0, 1.3929, otherwise=chance.choice([0.75, 1.5, 2, 3])),
        )
        worth = {"credits": amounts(credits)}
        if amounts.style == "thirds":  # true ones, for a third of the semester
            worth = {"credits": None, "hours_per_week": round(3 * credits), "weeks": 5}
        rows.append(part(id, sections, type=type, max_sections=sometimes(0.2, sections + 1), **worth))
    for who in PROFESSORS:
        rows.append(
            professor(
                who,
                amounts(chance.choice([0, 2, 3, 3.5, 4, 5])),
                main_area=chance.choice("xy"),
                secondary_area=chance.choice("xy"),
                other_courses=sometimes(0.3, ("A",), ("B",), otherwise=()),
                part_time=chance.random() < 0.2,
                max_courses=sometimes(0.4, 1, 2),
                away=sometimes(0.1, ("1",), otherwise=()),
                max_semester_credits=amounts(sometimes(0.3, 2, 3.5)),
            )
        )
        rows += [
            rating(who, chance.randint(-6, 10), id, type=sometimes(0.3, "lab", otherwise=""))
            for id in chance.sample("ABC", 2)
        ]
        rows.append(
            rating(
                who, chance.randint(-3, 3), semester="1", source=chance.choice(["professor", "department"])
            )
        )
        rows.append(row("last_year", professor=who, course=chance.choice("ABC"), type="lab"))
        if chance.random() < 0.2:
            rows.append(
                rule(
                    chance.choice(["require", "forbid"]),
                    who,
                    "A",
                    type=chance.choice(["", "lab"]),
                    sections=chance.choice([1, 2]),
                )
            )
    earlier = frozenset((chance.choice(PROFESSORS), *key, Decimal(chance.choice([1, 1, 2]))) for key in keys)
    return year(
        *rows,
        pins=sometimes(
            0.15,
            frozenset([(chance.choice(PROFESSORS), *chance.choice(keys), Decimal(chance.choice([0, 1])))]),
            otherwise=frozenset(),
        ),
        previous=sometimes(0.25, earlier),
        objective=sometimes(0.4, "preferences-first", "credits-first", otherwise="weighted"),
        deviation=sometimes(0.4, "average", "max", otherwise="total"),
        least_satisfied_first=sometimes(0.25, "yes", otherwise="no"),
        weight_lone=chance.choice([0, 5]),
        weight_continuity=chance.choice([0, 2.5]),
        weight_deviation=amounts.chance.choice([10, 10, 0.01, 3.33, 9999.99]),
        below=amounts(3),
        above=amounts(3),
        semester_weeks=15,
        ratings="per-section" if seed % 3 == 0 else "per-credit",
    )


def _crowded_year(chance):
    rows = [course(id, semester=chance.choice(["1", "2", "1", "2", "3", ""])) for id in "ABC"]
    for id, type, sections in (("A", "lecture", 1), ("A", "lab", 6), ("B", "lab", 2), ("C", "lab", 1)):
        rows.append(part(id, sections, chance.choice([1.5, 2, 3, 4.25]), type=type))
    for who in PROFESSORS:
        rows.append(professor(who, chance.choice([6, 9, 10]), away=("3",) if chance.random() < 0.1 else ()))
        rows += [rating(who, chance.randint(-10, 10), id) for id in chance.sample("ABC", 2)]
        everything = chance.choice([0, 0, 7, -4])
        rows += [rating(who, everything + chance.randint(0, 3), type=each) for each in ("lab", "lecture")]
        if chance.random() < 0.2:
            rows.append(rating(who, 2, semester="1"))
    weights = {f"weight_{name}": chance.choice([5, 5, 0.7, 40]) for name in ("uneven", "repeats")}
    return year(*rows, below=9, above=6, weight_deviation=chance.choice([10, 1]), **weights)


def best_levels(inputs):
    """The value of each level in the best plan, or None if there is no plan."""
    best = max((ranked for _plan, ranked in _ranked_plans(inputs)), default=None)
    return best and [float(-value if key in ("changes", "deviation") else value) for key, value in best]


def losses(inputs):
    """Every plan, with what it loses on each level."""
    return {plan: [-value for _key, value in ranked] for plan, ranked in _ranked_plans(inputs)}


def _credits(part):
    return Fraction(part["hours_per_week"], 3) if part["credits"] is None else Fraction(part["credits"])


def _ranked_plans(inputs):
    parts = inputs.dataset["workload"]
    splits = [
        [
            split
            for split in itertools.product(range(max(4, each["sections"] + 1)), repeat=len(PROFESSORS))
            if each["sections"] <= sum(split) <= (each["max_sections"] or each["sections"])
        ]
        for each in parts
    ]
    known = {}
    for choice in itertools.product(*splits):
        people = []
        for place, counts in enumerate(zip(*choice, strict=True)):
            if (place, counts) not in known:
                taught = [(each, n) for each, n in zip(parts, counts, strict=True) if n]
                known[place, counts] = _judge(inputs, inputs.dataset["professors"][place], taught)
            people.append(known[place, counts])
        if all(people):
            yield frozenset().union(*(each["rows"] for each in people)), _rank(inputs, people)


def _judge(inputs, person, taught):
    """One professor's figures, or None if their sections break a rule."""
    data, who = inputs.dataset, person["id"]
    courses = {each["id"]: each for each in data["courses"]}
    own = {
        table: [each for each in data[table] if each["professor"] == who]
        for table in ("preferences", "rules", "last_year")
    }

    def count(id, type=""):
        return sum(n for each, n in taught if each["course"] == id and type in ("", each["type"]))

    def credits(semester=None):
        return sum(
            _credits(each) * n
            for each, n in taught
            if semester in (None, courses[each["course"]]["semester"])
        )

    def rate(each):
        return _rating(inputs, person, each)

    mine, load, expected = (
        {each["course"] for each, _n in taught},
        credits(),
        Fraction(person["expected_credits"]),
    )
    areas = ("", person["main_area"], person["secondary_area"])
    holds = [
        all(courses[id]["area"] in areas or id in person["other_courses"] for id in mine),
        all(courses[id]["semester"] not in person["away"] for id in mine),
        load <= expected
        if person["part_time"]
        else -inputs.settings.below <= load - expected <= inputs.settings.above and (mine or not expected),
        len(mine) <= (person["max_courses"] or 9),
        person["max_semester_credits"] is None
        or max(credits("1"), credits("2")) <= person["max_semester_credits"],
        all(
            count(r["course"], r["type"]) >= r["sections"]
            if r["rule"] == "require"
            else not count(r["course"], r["type"])
            for r in own["rules"]
        ),
        all(count(id, type) == n for pinned, id, type, n in inputs.pins if pinned == who),
    ]
    preferences = sum(rate(each) * n * _times(inputs, each) for each, n in taught)
    several = {
        id for id in mine if sum(each["sections"] for each in data["workload"] if each["course"] == id) > 1
    }
    rest = (
        -15 * len(mine - {wish["course"] for wish in own["preferences"] if wish["rate"] > 0})
        - sum(n for each, n in taught if courses[each["course"]]["area"] not in areas[:2])
        - 10 * person["part_time"] * sum(n for _each, n in taught)
        - Fraction(inputs.settings.weight_lone) * sum(count(id) == 1 for id in several)
        - Fraction(inputs.settings.weight_repeats) * sum(max(0, n - 4) for _each, n in taught)
        - Fraction(inputs.settings.weight_uneven) * _uneven(inputs, person, credits)
        + Fraction(inputs.settings.weight_continuity)
        * len(mine & {each["course"] for each in own["last_year"]})
    )
    rows = {(who, each["course"], each["type"], n) for each, n in taught}
    return all(holds) and {
        "rows": rows,
        "preferences": preferences,
        "rest": rest,
        "deviation": None if person["part_time"] else abs(load - expected),
        "satisfaction": sum(rate(each) * _credits(each) * n for each, n in taught) / load if load else None,
        "changed": rows != {each for each in inputs.previous or () if each[0] == who},
    }


def _rating(inputs, person, rated):
    courses = {each["id"]: each for each in inputs.dataset["courses"]}
    wishes = [each for each in inputs.dataset["preferences"] if each["professor"] == person["id"]]

    def total(each, source, general=False):
        facts = courses[each["course"]] | each
        return sum(
            wish["rate"]
            for wish in wishes
            if wish["source"] == source and not (general and wish["course"])
            if all(not wish[field] or wish[field] == facts[field] for field in ("course", "type", "semester"))
        )

    own = total(rated, "professor")
    if inputs.settings.ratings == "per-credit":
        areas = ("", person["main_area"], person["secondary_area"])
        able = [
            each
            for each in inputs.dataset["workload"]
            if courses[each["course"]]["area"] in areas or each["course"] in person["other_courses"]
        ]
        general = [total(each, "professor", general=True) for each in able] or [0]
        common = min(general) if min(general) > 0 else max(general) if max(general) < 0 else 0
        own, largest = own - common, max([0, *(abs(total(each, "professor") - common) for each in able)])
        own = (20 * own + largest) // (2 * largest) if largest > 10 else own
    return own + 2 * total(rated, "department")


def _times(inputs, rated):
    if inputs.settings.ratings == "per-section":
        return 1
    others = [e for e in inputs.dataset["workload"] if e["course"] == rated["course"] and e is not rated]
    is_main = others and all(
        (rated["sections"], _credits(e)) < (e["sections"], _credits(rated)) for e in others
    )
    return _credits(rated) / (1 if is_main else 2)


def _uneven(inputs, person, credits_in):
    semesters = {each["semester"] for each in inputs.dataset["courses"]} - {""}
    alone = [
        each
        for each in inputs.dataset["preferences"]
        if (each["professor"], each["source"]) == (person["id"], "professor")
        and not (each["course"] or each["type"])
    ]
    liking = {sum(each["rate"] for each in alone if each["semester"] == name) for name in semesters}
    if person["part_time"] or person["away"] or len(semesters) < 2 or len(liking) > 1:
        return 0
    share = max(6, math.ceil(Fraction(person["expected_credits"]) * 2 / 3))
    return sum(max(0, credits_in(name) - share) for name in semesters)


def _rank(inputs, people):
    """The levels, each signed so that more is better."""
    settings = inputs.settings
    gaps = [each["deviation"] for each in people if each["deviation"] is not None] or [Fraction(0)]
    deviation = {"total": sum(gaps), "average": sum(gaps) / len(gaps), "max": max(gaps)}[settings.deviation]
    preferences = sum(each["preferences"] for each in people)
    lowest = min(each["satisfaction"] for each in people if each["satisfaction"] is not None)
    levels = [
        (inputs.previous is not None, "changes", -sum(each["changed"] for each in people)),
        (settings.least_satisfied_first, "least_satisfied", Fraction(math.floor(10 * lowest), 10)),
        (settings.objective == "preferences-first", "preferences", preferences),
        (settings.objective == "credits-first", "deviation", -deviation),
        (
            True,
            "score",
            preferences
            - Fraction(settings.weight_deviation) * deviation
            + sum(each["rest"] for each in people),
        ),
    ]
    return [(key, value) for applies, key, value in levels if applies]
