"""Small schools written as the CSV text that a director would bring."""

from collections import Counter

from apps.classes.solver.planner import PLANNER
from apps.engine.planner import Inputs
from apps.engine.search.state import Options
from apps.engine.solving import solve
from apps.sheets.dataset import BadInput, File
from apps.sheets.reading import read


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) if isinstance(row, tuple) else row for row in rows)])


def numbered(header, cells):
    """A pupil list with the ids 1, 2, 3 and so on."""
    return table(f"id,{header}", enumerate(cells, start=1))


def plain(count):
    return table("id", map(str, range(1, count + 1)))


def seats(*sizes):
    """Classes A, B, C and so on."""
    return table("id,max_size", zip("ABCDEFGHIJ", sizes, strict=False))


def rules(*rows):
    return table("rule,student,other", rows)


def placed(**members):
    """`placed(A="12", B="3")` has pupils 1 and 2 in class A, and pupil 3 in class B."""
    return frozenset((str(pupil), place) for place, pupils in members.items() for pupil in pupils)


def inputs(students, classes=None, *, pins=frozenset(), previous=None, settings=None, **tables):
    texts = {"students": students, "classes": classes, **tables}
    files = [File(f"{name}.csv", text.encode()) for name, text in texts.items() if text]
    given = Inputs(read(PLANNER.schema, files), PLANNER.settings.parse(settings or {}), pins, previous)
    return PLANNER.complete(given)


def school(*arguments, **more):
    """Refuses what the command line refuses."""
    given = inputs(*arguments, **more)
    problem = PLANNER.build(given)
    if doubts := [doubt.fault for doubt in PLANNER.doubts(given)]:
        raise BadInput(doubts)
    return problem


def run(problem, method="auto", *, seconds=60, seed=0, workers=1):
    return solve(PLANNER, problem, Options(seconds, workers, seed, method))


def counts(result, pupils=None):
    """How many of these pupils each class has, of the classes that have any."""
    wanted = None if pupils is None else set(map(str, pupils))
    return sorted(
        Counter(place for pupil, place in result.best.rows if not wanted or pupil in wanted).values()
    )
