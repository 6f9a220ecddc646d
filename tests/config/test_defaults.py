"""Whoever changes no setting gets the right plan."""

import pytest

from tests.samples import DEGREE, HOLIDAY, PRICED, TEACHING


def test_each_child_gets_a_place_before_one_gets_a_second(shell):
    shell.write(**HOLIDAY)
    assert shell.solve("holiday") == {"1,f", "2,b"}
    assert shell.solve("holiday", "--at-least 0") == {"1,b", "1,f"}


def test_no_seat_stays_empty_for_its_price_unless_that_is_the_chosen_goal(shell):
    shell.write(**PRICED)
    assert "1,f" in shell.solve("holiday")
    assert "--objective" in shell.summary["assumptions"][0]
    assert "1,f" not in shell.solve("holiday", "--objective fair")
    assert shell.summary["assumptions"] == []


def test_a_lone_section_costs_five(shell):
    shell.write(**TEACHING)
    assert shell.checked("teaching")["settings"]["weight_lone"] == "5"


@pytest.mark.parametrize(
    ("score", "flags", "layout"),
    [("A,B,4", "", 4 + 2), ("A,B,0", "", 2), ("A,B,4", "--requisite-score 0", 4)],
)
def test_a_requisite_counts_one_until_it_has_a_score_of_its_own(shell, score, flags, layout):
    shell.write(**DEGREE, relevance=f"from,to,score\n{score}\n")
    shell.write(".", plan="course,term\nA,1\nB,2\nC,3\n")  # a step within a year, and one over a summer
    assert shell.checked("curriculum", f"plan.csv {flags}")["terms"]["layout"] == layout


@pytest.mark.parametrize(
    ("terms", "flags", "length", "is_assumed"),
    [
        ((1, 2, 3, 4, 6), "", "6", False),
        ((1, 2, 3, 10, ""), "", "10", False),
        ((1, 2, 3, 4, 6), "--terms 7", "7", False),
        ((1, 1, "", "", ""), "", "8", True),
        (("",) * 5, "", "8", True),
    ],
)
def test_the_number_of_terms_comes_from_todays_plan_or_is_announced(shell, terms, flags, length, is_assumed):
    shell.write(courses="id,credits,term\n" + "".join(f"K{n},3,{term}\n" for n, term in enumerate(terms)))
    assert shell.checked("curriculum", flags)["settings"]["terms"] == length
    assert shell(f"check curriculum in {flags}").output.startswith("Number of terms: 8") == is_assumed


def one_seat(year=2018, children=("1,Uma Vale", "2,Wim Yates")):
    return HOLIDAY | {
        "children": "id,name,birthdate\n" + "".join(f"{child},{year}-01-05\n" for child in children),
        "preferences": "child,occurrence,rank\n1,b,1\n2,b,1\n",
    }


def test_without_a_seed_no_id_wins_every_lottery(shell):
    winners = []
    for year in range(2005, 2021):
        shell.write(**one_seat(year))
        winners += shell.solve("holiday", "--method greedy")
    assert 3 <= winners.count("1,b") <= 13


def test_the_seed_is_printed_and_follows_neither_names_nor_the_order_of_rows(shell):
    shell.write(**one_seat())
    plan, seed = shell.solve("holiday"), shell.summary["seed"]
    shell.write(**one_seat(children=("2,Wim Yeats", "1,Uma Vale")))
    assert f"--seed {seed}." in shell("solve holiday in --out out").output
    assert shell.solve("holiday", f"--seed {seed}") == plan
    shell.solve("holiday", "--seed 0")
    assert shell.summary["seed"] == 0
