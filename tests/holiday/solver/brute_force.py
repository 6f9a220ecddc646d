"""Tiny random programmes, and their best plans by trying every set of wishes. It reads the tables alone."""

import random
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product

from tests.engine.claims import SMALLEST, Amounts
from tests.holiday.solver.builders import Programme


def tiny(seed, children="abc"):
    chance, amounts = random.Random(seed), Amounts(seed, large=15_000)
    programme = Programme(
        objective=chance.choice(["preferences", "cost", "fair"]),
        at_least=chance.choice([0, 0, 1, 2]),
        budget=amounts(chance.choice([None, None, 45.5])),
        travel_minutes=chance.choice([0, 0, 30]),
        short_lists=chance.random() < 0.3,
    )
    names = "pqrst"
    for position, name in enumerate(names):
        start, seats = chance.choice([9, 10, 12]), chance.choice([0, 1, 2, 2, 3, 3, 3])
        programme.offer(
            name,
            day=position // 2,
            hours=(start, start + 2),
            next=names[position + 1] if position in (1, 3) and chance.random() < 0.25 else None,
            cancelled=chance.random() < 0.05,
            max_children=seats,
            min_children=chance.randint(0, min(seats, 2)),
            price_fixed=amounts(chance.choice([0, 10, 55])),
            price_child=amounts(chance.choice([0, 2.5, 12])),
            similarity=chance.choice(["", "", "", "water"]),
            min_age=chance.choice([None] * 5 + [10]),
            lifetime=chance.random() < 0.3,
        )
    for name in children:
        programme.child(
            name,
            *(
                (each, chance.randint(1, 4))
                for each in chance.sample(names, 2 + (name < "d") + (name == "a"))
            ),
            birthdate=date(2017, 4, chance.choice([1, 13, 14])),
            category=chance.choice("xxy"),
            max_assigned=chance.choice([None, None, 2]),
        )
    programme.add("lifetime", child="a", activity=chance.choice(names))
    if chance.random() < 0.4:
        programme.together("a", "b", chance.choice([None, 0, 1]))
    if chance.random() < 0.2:
        programme.together("b", "c", chance.choice([None, 1, 2]))
    if chance.random() < 0.5:
        programme.period(chance.randint(1, 2), hours=(0, 48))
    if seed % 3 == 0:
        chance.choice(programme.dataset["children"])["priority"] = Decimal(chance.choice(["1.1", "1.5", "2"]))
        own = chance.choice(programme.dataset["occurrences"])
        own.update(chance.choice([{"min_children": 0, "max_children": 1}, {"min_age": 0}, {"min_age": 10}]))
    return programme


def on_the_edge(programme, chance):
    """Sets a budget that some plan spends to the last digit, or just passes. Gives some of its places."""
    programme.settings["budget"] = None
    oracle = Oracle(programme)
    plan = chance.choice(oracle.plans())
    programme.settings["budget"] = max(oracle.cost(plan) - chance.choice([0, 0, SMALLEST]), 0 * SMALLEST)
    return frozenset(place for place in sorted(plan) if chance.random() < 0.5)


class Oracle:
    def __init__(self, programme):
        self.data, self.settings = programme.dataset, programme.settings
        activities = {row["id"]: row for row in self.data["activities"]}
        self.events = {
            row["id"]: row | activities[row["activity"]] | {k: v for k, v in row.items() if v is not None}
            for row in self.data["occurrences"]
        }
        self.children = {row["id"]: row for row in self.data["children"]}
        self.ranks = {(row["child"], row["occurrence"]): row["rank"] for row in self.data["preferences"]}

    def subsets(self):
        sizes = range(len(self.ranks) + 1)
        return (frozenset(plan) for size in sizes for plan in combinations(self.ranks, size))

    def plans(self):
        timetables = product(*map(self._timetables, self.children))
        return list(filter(self.allows, (frozenset().union(*each) for each in timetables)))

    def _timetables(self, child):
        wishes = [wish for wish in self.ranks if wish[0] == child]
        subsets = (own for size in range(len(wishes) + 1) for own in combinations(wishes, size))
        return [own for own in subsets if self._suits(child, [self.events[event] for _child, event in own])]

    def allows(self, plan):
        sizes = Counter(event for _child, event in plan)
        budget = self.settings["budget"]
        return (
            all(
                self.events[e]["min_children"] <= n <= self.events[e]["max_children"]
                for e, n in sizes.items()
            )
            and all(
                self._suits(child, [self.events[e] for c, e in plan if c == child]) for child in self.children
            )
            and all(
                ((pair["child1"], name) in plan) == ((pair["child2"], name) in plan)
                for pair in self.data["companions"]
                for name, event in self.events.items()
                if pair["day"] in (None, event["begin"].date())
            )
            and (budget is None or self.cost(plan) <= budget)
        )

    def _suits(self, name, own):
        child, held = self.children[name], {event["id"] for event in own}
        travel = timedelta(minutes=self.settings["travel_minutes"])
        done = {row["activity"] for row in self.data["lifetime"] if row["child"] == name}
        for event in own:
            of_age = child["birthdate"].replace(year=2017 + (event["min_age"] or 0))
            if event["cancelled"] or event["begin"].date() < of_age:
                return False
            if event["lifetime"] and event["activity"] in done:
                return False
        for one, other in combinations(own, 2):
            if max(one["begin"], other["begin"]) < min(one["end"], other["end"]) + travel:
                return False
            linked = one["next"] == other["id"] or other["next"] == one["id"]
            if one["similarity"] and one["similarity"] == other["similarity"] and not linked:
                return False
        return (
            all((e["id"] in held) == (e["next"] in held) for e in self.events.values() if e["next"])
            and len(own) <= (child["max_assigned"] or 99)
            and all(
                sum(period["begin"] <= event["begin"] < period["end"] for event in own)
                <= period["max_assigned"]
                for period in self.data["periods"]
            )
        )

    def cost(self, plan):
        each = sum(self.events[event]["price_child"] for _child, event in plan)
        return each + sum(self.events[event]["price_fixed"] for event in {e for _c, e in plan})

    def _points(self, wish):
        day = self.events[wish[1]]["begin"].date()
        named = sum(c == wish[0] and self.events[e]["begin"].date() == day for c, e in self.ranks)
        points = 2 ** (4 - min(4, self.ranks[wish] + (4 - named) * self.settings["short_lists"]))
        return points * Fraction(self.children[wish[0]]["priority"] or 1)

    def _excess(self, plan):
        costs = dict.fromkeys(self.children, Fraction(0))
        for child, name in plan:
            event = self.events[name]
            costs[child] += (
                Fraction(event["price_child"]) + Fraction(event["price_fixed"]) / event["max_children"]
            )
        total = 0
        for name, child in self.children.items():
            peers = [costs[c] for c, other in self.children.items() if other["category"] == child["category"]]
            total += max(0, costs[name] - Fraction(6, 5) * sum(peers) / len(peers))
        return total

    def score(self, plan, previous=None):
        """The levels in their order, each to be maximised."""
        asked = sum(self.events[event]["price_child"] for _child, event in self.ranks)
        asked += sum(event["price_fixed"] for event in self.events.values())
        rate = sum(map(self._points, self.ranks)) / (2 * Fraction(asked)) if asked else 0
        charge = {"preferences": lambda plan: 0, "cost": self.cost, "fair": self._excess}
        value = sum(map(self._points, plan)) - rate * Fraction(charge[self.settings["objective"]](plan))
        enough = self.settings["at_least"]
        served = sum(count >= enough for count in Counter(child for child, _event in plan).values())
        return -len((previous or plan) - plan), served if enough else 0, value

    def losses(self, pins=frozenset(), previous=None):
        """Every plan, with what it loses on each level that the settings have."""
        present = (previous is not None, self.settings["at_least"], True)
        return {
            plan: [-value for value, has in zip(self.score(plan, previous), present, strict=True) if has]
            for plan in self.plans()
            if pins <= plan
        }
