import pytest
from ortools.sat.python import cp_model

from apps.engine.conflicts import Requirement
from apps.engine.rules import Evaluation, Level
from apps.engine.search import cpsat
from apps.engine.search.state import Options, Search
from apps.text import _


class Digit(cpsat.Model):
    """One digit, which must lie in each of some named ranges."""

    def __init__(self, **ranges):
        super().__init__(diagnose=True)
        self.digit = self.cp.new_int_var(0, 9, "")
        for name, (low, high) in ranges.items():
            for holds in (self.digit >= low, self.digit <= high):
                self.require(holds, lambda name=name: Requirement(name, _("A range.")))

    def rows(self, value):
        return frozenset([(value(self.digit),)])


@pytest.fixture
def search():
    level = Level("none", _("None"), {}, primary=True)
    return Search([level], lambda rows: Evaluation({}, {}, {"none": 0}, (0,)), Options())


@pytest.mark.parametrize("fault", [list, lambda core: core[:1], lambda core: [0]])
def test_what_is_shown_to_clash_does_even_if_the_solver_names_too_little(search, monkeypatch, fault):
    named = cp_model.CpSolver.sufficient_assumptions_for_infeasibility
    monkeypatch.setattr(
        cp_model.CpSolver, "sufficient_assumptions_for_infeasibility", lambda self: fault(list(named(self)))
    )
    conflict = cpsat.find_conflict(Digit(wide=(1, 8), low=(0, 3), high=(6, 9)), search)
    assert [each.rule for each in conflict.requirements] == ["low", "high"]


def test_requirements_that_can_all_hold_after_all_give_their_plan(search):
    cpsat.find_conflict(Digit(low=(0, 3), high=(3, 9)), search)
    assert search.best.rows == {(3,)}
