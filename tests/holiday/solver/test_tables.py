import subprocess
import sys
from pathlib import Path

import pytest

from apps.engine.planner import Inputs
from apps.holiday.solver.inputs.settings import HolidaySettings
from apps.holiday.solver.inputs.tables import SCHEMA
from apps.holiday.solver.planner import PLANNER
from apps.sheets.checking import faults_in
from apps.sheets.dataset import BadInput, File
from apps.sheets.reading import read


def programme(links=(",", ",", ","), **texts):
    days = (f"{n},1,2027-10-1{n} 09:00,2027-10-1{n} 12:00,{link}" for n, link in enumerate(links, 1))
    tables = {
        "activities": "id,name,max_children\n1,Pony,5",
        "occurrences": "\n".join(["id,activity,begin,end,next,previous", *days]),
        "children": "id,birthdate\n1,2017-01-20",
        "preferences": "child,occurrence,rank\n1,1,1",
    }
    return read(SCHEMA, [File(f"{name}.csv", text.encode()) for name, text in (tables | texts).items()])


@pytest.mark.parametrize("links", [("2,", "3,", ","), (",", ",1", ",2"), ("2,1", "3,1", "3,2")])
def test_a_chain_may_be_linked_forwards_or_backwards_or_both(links):
    problem = PLANNER.build(Inputs(programme(links), HolidaySettings()))
    [chain] = set(problem.chain_of.values())
    assert [occurrence.id for occurrence in chain.occurrences] == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("links", "column", "words"),
    [
        (("2,", "3,", "1,"), "next", "loop"),
        (("2,", ",", ",1"), "previous", "fork"),
        (("2,", ",", "2,"), "next", "join"),
    ],
)
def test_loops_and_forks_are_faults_at_their_cell(links, column, words):
    with pytest.raises(BadInput) as raised:
        programme(links)
    [fault] = raised.value.faults
    assert (fault.source, fault.row, fault.column) == ("occurrences.csv", 4, column)
    assert words in str(fault)


def test_limits_that_contradict_each_other_are_faults():
    with pytest.raises(BadInput) as raised:
        programme(
            activities="id,min_children,max_children,min_age,max_age\n1,6,5,12,7",
            periods="id,begin,end,max_assigned\n1,2027-10-12 09:00,2027-10-11 09:00,2",
            companions="child1,child2\n1,1",
        )
    assert {fault.column for fault in raised.value.faults} == {"min_children", "min_age", "end", "child2"}


def test_wishes_may_come_as_a_row_for_each_child():
    wishes = programme(preferences="child,choice 1,choice 2,choice 3\n1,3,1,")["preferences"]
    assert [(row["occurrence"], row["rank"]) for row in wishes] == [("3", 1), ("1", 2)]


@pytest.mark.parametrize("size", [0, 1, 60, 400])
def test_a_sample_is_sound_and_follows_from_its_seed(size):
    dataset = PLANNER.sample(size, 7)
    assert not list(faults_in(SCHEMA, dataset))
    assert len({row["name"] for row in dataset["children"]}) == size
    assert dataset.tables == PLANNER.sample(size, 7).tables != PLANNER.sample(size, 8).tables


def test_the_planner_loads_without_any_solver():
    code = "import sys, apps.holiday.solver.planner; print({'ortools', 'numba', 'numpy'} & set(sys.modules))"
    root = Path(__file__).parents[3]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True).strip() == "set()"
