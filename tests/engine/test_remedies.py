import dataclasses
import random

import pytest

from apps.engine.kinds import kind_names, planner_of
from apps.engine.remedies import remedied, with_tried_remedies
from apps.engine.search.state import Options
from apps.engine.solving import solve
from apps.sheets.checking import faults_in
from tests.engine.problems import tiny_problems
from tests.teaching.solver.builders import part, professor, year

OPTIONS = Options(60, workers=1)


def outcome(planner, inputs):
    return with_tried_remedies(planner, inputs, solve(planner, planner.build(inputs), OPTIONS), OPTIONS)


def with_wishes_pinned(planner, inputs, seed):
    """Only pins make a holiday round impossible."""
    wishes = [(row["child"], row["occurrence"]) for row in inputs.dataset["preferences"]]
    return dataclasses.replace(inputs, pins=frozenset(random.Random(seed).sample(wishes, 2 + seed % 2)))


@pytest.mark.parametrize("kind", kind_names())
def test_any_remedy_for_the_only_conflict_gives_a_plan(kind):
    planner, tried = planner_of(kind), 0
    for seed, given, _problem in tiny_problems(planner, range(40)):
        inputs = with_wishes_pinned(planner, given, seed) if kind == "holiday" else given
        conflicts = outcome(planner, inputs).conflicts
        for remedy in (each for each in conflicts[0].remedies if each.edits) if len(conflicts) == 1 else ():
            after = remedied(planner, inputs, remedy)
            assert not faults_in(planner.schema, after.dataset), f"seed {seed}: {remedy.message}"
            assert solve(planner, planner.build(after), OPTIONS).best, f"seed {seed}: {remedy.message}"
            tried += 1
    assert tried > 10


def test_an_amount_grows_until_it_is_enough():
    """Ann can take one course and Bob none, so a second one for Ann would still leave a third."""
    courses = [part(name, 1, 2) for name in ("ML", "DB", "OS")]
    inputs = year(*courses, professor("ann", 6, max_courses=1), professor("bob", 0, max_courses=0), below=6)
    [conflict] = outcome(planner_of("teaching"), inputs).conflicts
    assert "Allow ann 3 courses." in [str(each.message) for each in conflict.remedies]
