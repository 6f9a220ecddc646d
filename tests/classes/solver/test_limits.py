"""A rule that matches nothing is resolved where that is plain, and is otherwise refused."""

import pytest

from apps.classes.solver.planner import PLANNER
from apps.sheets.dataset import BadInput
from tests.classes.solver.builders import counts, numbered, plain, rules, run, school, seats


def capped(cells, value, column="help"):
    """Pupils 1 and 2 are friends, so only the cap can part them."""
    friends = ["2", "1", "", ""]
    pupils = numbered("help,friends", map(",".join, zip(cells, friends, strict=True)))
    return school(pupils, seats(2, 2), caps=f"column,value,max_per_class\n{column},{value},1")


@pytest.mark.parametrize("method", list(PLANNER.methods))
@pytest.mark.parametrize(
    ("cells", "value"),
    [
        (["X", "x", "", ""], "yes"),
        (["oui", "oui", "non", ""], "x"),
        (["1", "1", "0", "0"], "Ja"),
        (["yes", "x", "no", ""], "yes"),
        (["Léger", "Léger", "fort", ""], "leger"),
    ],
)
def test_a_cap_in_other_words_holds(cells, value, method):
    assert counts(run(capped(cells, value), method), "12") == [1, 1]


def test_x_and_y_are_two_values():
    assert counts(run(capped(["x", "y", "", ""], "x")), "12") == [2]


@pytest.mark.parametrize(
    ("cells", "column", "value", "advice"),
    [
        (["reading", "speech", "", ""], "help", "yes", "The column has “reading” and “speech”."),
        (["reading", "speech", "", ""], "help", "readng", "Did you mean “reading”?"),
        (["x", "x", "", ""], "help", "no", "The column has “x”."),
        (["A", "A", "B", ""], "help", "A+", "No pupil has “help: A+”."),
        (["x", "x", "", ""], "helps", "x", "Did you mean “help”?"),
        (["x", "x", "", ""], "section", "x", "No pupil has “section: x”."),
    ],
)
def test_a_cap_that_matches_nobody_is_refused_with_its_row(cells, column, value, advice):
    with pytest.raises(BadInput) as error:
        capped(cells, value, column)
    [fault] = error.value.faults
    assert (fault.source, fault.row) == ("caps.csv", 2)
    assert advice in str(fault)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"groups": "column,value,max_size\nlevel,3,9"}, "groups.csv, row 2"),
        ({"rules": rules("in,1,Z")}, "rules.csv, row 2"),
        ({"rules": rules("not_in,1,A|Z")}, "rules.csv, row 2"),
        ({"rules": rules("apart,1,9")}, "rules.csv, row 2"),
        ({"settings": {"gather": "level=3"}}, "No pupil has “level: 3”"),
        ({"settings": {"never_alone": "level=3"}}, "No pupil has “level: 3”"),
        ({"settings": {"classes": "3"}}, "another number"),
    ],
)
def test_whatever_else_matches_nothing_is_refused(more, message):
    with pytest.raises(BadInput, match=message):
        school(numbered("level", "1122"), seats(2, 2), **more)


def test_a_list_without_pupils_is_bad_input():
    with pytest.raises(BadInput, match="no pupils"):
        school(plain(0), settings={"classes": "2"})
