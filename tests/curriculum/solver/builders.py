"""Small degrees, written as CSV and read as a user's files would be."""

from apps.curriculum.solver.planner import PLANNER
from apps.engine import solving
from apps.engine.planner import Inputs
from apps.engine.search.state import Options
from apps.sheets.dataset import File
from apps.sheets.naming import names_in
from apps.sheets.reading import read
from apps.text import say

TABLES = {table.name for table in PLANNER.schema.tables}


def read_file(name, content):
    return read(PLANNER.schema, [File(name, content if isinstance(content, bytes) else content.encode())])


def degree(courses, *, pins=None, previous=None, **given):
    """Each table is CSV text with ` / ` between its rows. Other keywords are settings."""
    tables = {"courses": courses} | {name: text for name, text in given.items() if name in TABLES}
    files = [File(f"{name}.csv", text.replace(" / ", "\n").encode()) for name, text in tables.items()]
    settings = {name: value for name, value in given.items() if name not in TABLES}
    return inputs_of(read(PLANNER.schema, files), pins=pins, previous=previous, **settings)


def inputs_of(dataset, *, pins=None, previous=None, **settings):
    texts = dataset.settings | {name: str(value) for name, value in settings.items() if value is not None}
    earlier = None if previous is None else frozenset(previous.items())
    return Inputs(dataset, PLANNER.settings.parse(texts), frozenset((pins or {}).items()), earlier)


def solve(inputs, *, method="auto", seconds=20, seed=0, workers=1):
    return solving.solve(PLANNER, PLANNER.build(inputs), Options(seconds, workers, seed, method))


def best_terms(inputs, **options):
    result = solve(inputs, **options)
    assert result.status == "optimal"
    return dict(result.best.rows)


def evaluate(inputs, **terms):
    return PLANNER.evaluate(PLANNER.build(inputs), frozenset(terms.items()))


def arranged(inputs, **terms):
    problem = PLANNER.build(inputs)
    return problem, PLANNER.arrange(problem, frozenset(terms.items()))


def words(inputs, text):
    return say(text, names_in(PLANNER.schema, inputs.dataset))
