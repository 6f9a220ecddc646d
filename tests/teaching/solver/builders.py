"""Small departments, written as briefly as a test needs."""

from decimal import Decimal

from apps.engine.planner import Inputs
from apps.engine.search.state import Options
from apps.engine.solving import solve
from apps.sheets.dataset import Dataset
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.inputs.tables import SCHEMA
from apps.teaching.solver.planner import PLANNER


def row(table, **values):
    exact = {name: Decimal(str(v)) if isinstance(v, float) else v for name, v in values.items()}
    return table, SCHEMA[table].row(**exact)


def professor(id, expected, **more):
    return row("professors", id=id, expected_credits=expected, **more)


def course(id, **more):
    return row("courses", id=id, **more)


def part(course, sections, credits, type="lab", **more):
    return row("workload", course=course, type=type, sections=sections, credits=credits, **more)


def rating(professor, rate, course=None, **more):
    return row("preferences", professor=professor, rate=rate, course=course, **more)


def rule(rule, professor, course, **more):
    return row("rules", rule=rule, professor=professor, course=course, **more)


def plan(*lines):
    """Rows from lines such as "ann ML 2" or "ann ML lecture 0.5"."""
    split = [line.split() for line in lines]
    return frozenset((who, what, (type or ["lab"])[0], Decimal(n)) for who, what, *type, n in split)


def year(*rows, pins=frozenset(), previous=None, **settings):
    """Courses that only the workload names are added."""
    tables = {table.name: [] for table in SCHEMA.tables}
    for table, values in rows:
        tables[table].append(values)
    known = {each["id"] for each in tables["courses"]}
    named = dict.fromkeys(each["course"] for each in tables["workload"])
    tables["courses"] += [course(id)[1] for id in named if id not in known]
    texts = {name: str(value) for name, value in settings.items()}
    return Inputs(Dataset(tables), TeachingSettings.parse(texts), pins, previous)


def solved(inputs, method="auto", seconds=20, seed=0, workers=1):
    return solve(PLANNER, PLANNER.build(inputs), Options(seconds, workers, seed, method))


def evaluated(inputs, rows):
    return PLANNER.evaluate(PLANNER.build(inputs), rows)


def arranged(inputs, rows):
    problem = PLANNER.build(inputs)
    return problem, PLANNER.arrange(problem, rows)
