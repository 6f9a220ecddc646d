"""Small programmes for tests."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from apps.engine.planner import Inputs
from apps.engine.search.state import Options
from apps.engine.solving import solve
from apps.holiday.solver.inputs.settings import HolidaySettings
from apps.holiday.solver.inputs.tables import SCHEMA
from apps.holiday.solver.planner import PLANNER
from apps.sheets.dataset import Dataset
from apps.text import Ref, say

MONDAY = datetime(2027, 4, 12)


def rows(*places):
    """`rows("ann pony", "ben zoo")`"""
    return frozenset(tuple(place.split()) for place in places)


class Programme:
    def __init__(self, **settings):
        self.dataset = Dataset({table.name: [] for table in SCHEMA.tables})
        self.settings = settings

    def add(self, table, **values):
        self.dataset.tables[table].append(SCHEMA[table].row(**values))
        return self

    def offer(self, name, *, day=0, hours=(9, 12), of=None, next=None, cancelled=False, **activity):
        """An occurrence, with an activity of the same id unless it is `of` an earlier one."""
        if of is None:
            prices = {key: Decimal(value) for key, value in activity.items() if key.startswith("price")}
            self.add("activities", id=name, **{"max_children": 10} | activity | prices)
        begin, end = (MONDAY + timedelta(days=day, hours=hour) for hour in hours)
        return self.add(
            "occurrences", id=name, activity=of or name, begin=begin, end=end, next=next, cancelled=cancelled
        )

    def child(self, name, *wishes, birthdate=date(2017, 1, 1), **columns):
        """Wishes are ranked in their order, unless given as (occurrence, rank)."""
        self.add("children", id=name, birthdate=birthdate, **columns)
        for position, wish in enumerate(wishes, 1):
            occurrence, rank = (wish, position) if isinstance(wish, str) else wish
            self.add("preferences", child=name, occurrence=occurrence, rank=rank)
        return self

    def together(self, first, second, day=None):
        on = None if day is None else (MONDAY + timedelta(days=day)).date()
        return self.add("companions", child1=first, child2=second, day=on)

    def period(self, most, *, hours=(0, 24)):
        begin, end = (MONDAY + timedelta(hours=hour) for hour in hours)
        return self.add("periods", id=str(hours), begin=begin, end=end, max_assigned=most)

    def inputs(self, **more):
        return Inputs(self.dataset, HolidaySettings(**self.settings), **more)

    def problem(self, **more):
        return PLANNER.build(self.inputs(**more))

    def solve(self, *, seed=0, method="auto", seconds=20, **more):
        return solve(PLANNER, self.problem(**more), Options(seconds, 1, seed, method))

    def best(self, **more):
        result = self.solve(**more)
        assert result.status == "optimal"
        return result.best.rows

    def evaluate(self, *places, **more):
        return PLANNER.evaluate(self.problem(**more), rows(*places))

    def broken(self, *places, **more):
        return set(self.evaluate(*places, **more).broken)

    def warnings(self):
        return [say(finding.message) for finding in PLANNER.warnings(self.problem())]

    def explain(self, subject, *places, table="children"):
        problem = self.problem()
        texts = PLANNER.explain(problem, PLANNER.arrange(problem, rows(*places)), Ref(table, subject))
        return "\n".join(map(say, texts))
