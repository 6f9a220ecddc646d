"""A believable holiday programme of any size, from a seed."""

from __future__ import annotations

import math
import random
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from apps.engine.invented import person
from apps.holiday.solver.inputs.ages import AgeFit, age_fit, age_on
from apps.holiday.solver.inputs.sample_catalogue import OFFERS, Offer
from apps.holiday.solver.inputs.tables import SCHEMA
from apps.sheets.dataset import Dataset, Row

FIRST_DAY = date(2027, 10, 11)
CHOICES_A_DAY = 4
SEATS_PER_CHILD_AND_DAY = 0.9
SENIOR_AGE = 13
DISTRICTS = ("North", "South", "East", "West", "Old Town", "Riverside", "Hilltop")
NOTES = ("Allergic to nuts.", "Carries an inhaler.", "Cannot swim yet.", "Vegetarian.", "May go home alone.")


@dataclass(frozen=True)
class _Run:
    """What a family chooses: one occurrence, or all the days of a chain."""

    offer: Offer
    activity: Row
    occurrences: tuple[Row, ...]

    @property
    def days(self) -> list[date]:
        return [row["begin"].date() for row in self.occurrences]

    def suits(self, child: Row) -> bool:
        return age_fit(child["birthdate"], self.days[0], *self.offer.ages) is AgeFit.FITS


def sample(size: int, seed: int) -> Dataset:
    """A programme for `size` children: one week long, or two for a large town."""
    return _Town(size, random.Random(seed)).invent()


class _Town:
    def __init__(self, size: int, chance: random.Random) -> None:
        self.size = size
        self.chance = chance
        self.dataset = Dataset({table.name: [] for table in SCHEMA.tables})
        weeks = 2 if size >= 300 else 1
        self.days = [FIRST_DAY + timedelta(weeks=week, days=day) for week in range(weeks) for day in range(5)]
        self.runs: dict[date, list[_Run]] = defaultdict(list)

    def invent(self) -> Dataset:
        self._programme()
        self._periods()
        taken: set[str] = set()
        while (left := self.size - len(self.dataset["children"])) > 0:
            [count] = self.chance.choices((1, 2, 3), (65, 30, 5))
            firsts = dict.fromkeys(person(self.chance).first for _child in range(min(count, left)))
            family = person(self.chance).last
            while taken.intersection(names := [f"{first} {family}" for first in firsts]):
                family = f"{family}-{person(self.chance).last}"
            taken.update(names)
            self._family(names, family)
        return self.dataset

    def _add(self, table: str, **values: Any) -> Row:
        rows = self.dataset.tables[table]
        ids = {"id": str(len(rows) + 1)} if SCHEMA[table].has_ids else {}
        rows.append(SCHEMA[table].row(**ids, **values))
        return rows[-1]

    def _programme(self) -> None:
        count = max(10, self.size // 5)
        activities = [self._activity(number) for number in range(count)]
        mean_seats = sum(offer.seats * offer.days for offer, _row in activities) / count
        a_day = max(CHOICES_A_DAY, math.ceil(self.size * SEATS_PER_CHILD_AND_DAY / mean_seats))
        waiting: list[tuple[Offer, Row]] = []
        for day in self.days:
            for _run in range(a_day):
                waiting = waiting or self.chance.sample(activities, count)
                self._schedule(*waiting.pop(), day)

    def _activity(self, number: int) -> tuple[Offer, Row]:
        edition, position = divmod(number, len(OFFERS))
        offer = OFFERS[position]
        lap, district = divmod(edition - 1, len(DISTRICTS))
        where = f", {DISTRICTS[district]}{f' {lap + 1}' if lap else ''}" if edition else ""
        return offer, self._add(
            "activities",
            name=offer.name + where,
            price_fixed=Decimal(offer.price_fixed),
            price_child=Decimal(offer.price_child),
            lifetime=offer.lifetime,
            min_children=self.chance.randint(1, max(1, min(offer.seats // 2, self.size // 10))),
            max_children=offer.seats,
            min_age=offer.ages[0],
            max_age=offer.ages[1],
            similarity=offer.similarity + where if offer.similarity else "",
            description=offer.description,
            place=offer.place + where,
            provider=offer.provider,
        )

    def _schedule(self, offer: Offer, activity: Row, day: date) -> None:
        # A chain ends by Friday.
        first = day - timedelta(days=max(0, day.weekday() + offer.days - 5))
        hour = 9 if offer.hours > 3 else self.chance.choice((9, 9, 10, 13, 14, 14))
        rows: list[Row] = []
        for later in range(offer.days):
            begin = datetime.combine(first + timedelta(days=later), time(hour))
            end = begin + timedelta(hours=offer.hours)
            rows.append(self._add("occurrences", activity=activity["id"], begin=begin, end=end))
            if later:
                rows[-2]["next"] = rows[-1]["id"]
        self.runs[first].append(_Run(offer, activity, tuple(rows)))

    def _periods(self) -> None:
        midnights = [datetime.combine(day, time()) for day in self.days]
        for begin in midnights:
            self._add("periods", begin=begin, end=begin + timedelta(days=1), max_assigned=2)
        end = midnights[-1] + timedelta(days=1)
        self._add("periods", begin=midnights[0], end=end, max_assigned=len(self.days) * 6 // 5)

    def _family(self, names: list[str], family: str) -> None:
        guardian = person(self.chance)
        number = len(self.dataset["children"]) + 1
        mailbox, _at, domain = guardian.email.partition("@")
        contact = {
            "guardian_name": f"{guardian.first} {family}",
            "guardian_email": f"{mailbox.split('.')[0]}{number}@{domain}",
            "guardian_phone": f"07700 900{number % 1000:03}",  # a range reserved for fiction
        }
        age = self.chance.uniform(7.1, 15.9 - 1.5 * (len(names) - 1))
        children = []
        for name in names:
            children.append(self._child(name, min(age, 15.8), contact))
            age += self.chance.uniform(1, 2.5)
        together = len(children) > 1 and self.chance.random() < 0.4
        if together:
            self._add("companions", child1=children[0]["id"], child2=children[1]["id"])
            self._wish(children[:2])
        for child in children[2 if together else 0 :]:
            self._wish([child])

    def _child(self, name: str, age: float, contact: dict[str, str]) -> Row:
        birthdate = FIRST_DAY - timedelta(days=round(age * 365.25))
        return self._add(
            "children",
            name=name,
            birthdate=birthdate,
            category="senior" if age_on(birthdate, FIRST_DAY) >= SENIOR_AGE else "junior",
            notes=self.chance.choice(NOTES) if self.chance.random() < 0.12 else "",
            **contact,
        )

    def _wish(self, children: list[Row]) -> None:
        """The same wishes for each of the children, on the days when they are free."""
        free = sorted(self.chance.sample(self.days, self.chance.randint(2, len(self.days))))
        remembered: set[str] = set()
        for day in free:
            runs = self.chance.sample(self.runs[day], min(len(self.runs[day]), 40))
            runs = [run for run in runs if set(run.days) <= set(free) and all(map(run.suits, children))]
            # Sorting by an exponential draw picks without replacement, in proportion to appeal.
            runs.sort(key=lambda run: self.chance.expovariate(run.offer.appeal))
            [count] = self.chance.choices(range(1, CHOICES_A_DAY + 1), (1, 1, 2, 12))
            for rank, run in enumerate(runs[:count], 1):
                for child in children:
                    for occurrence in run.occurrences:
                        self._add("preferences", child=child["id"], occurrence=occurrence["id"], rank=rank)
                activity = run.activity["id"]
                if run.offer.lifetime and activity not in remembered and self.chance.random() < 0.1:
                    remembered.add(activity)
                    self._add("lifetime", child=children[-1]["id"], activity=activity)
