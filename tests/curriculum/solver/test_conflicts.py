import pytest

from apps.curriculum.solver.planner import PLANNER
from apps.engine.remedies import remedied
from apps.sheets.dataset import BadInput
from tests.curriculum.solver.builders import degree, solve, words


def conflict_of(inputs):
    """The words of the only conflict, once each of its remedies has been shown to give a plan."""
    result = solve(inputs)
    assert result.status == "infeasible"
    [conflict] = result.conflicts
    assert conflict.remedies
    assert all(solve(remedied(PLANNER, inputs, remedy)).best for remedy in conflict.remedies)
    return " ".join(
        words(inputs, each.message) for each in (conflict, *conflict.requirements, *conflict.remedies)
    )


def test_a_cycle_is_refused_with_its_courses_and_rows():
    with pytest.raises(BadInput) as refusal:
        degree("id,name,credits,prerequisites / A,Algebra,1,B / B,Botany,1,C / C,Chemistry,1,A / D,Drama,1,A")
    [fault] = refusal.value.faults
    assert (fault.row, fault.column) == (2, "prerequisites")
    assert (
        "Algebra (row 2) needs Botany, Botany (row 3) needs Chemistry and Chemistry (row 4) needs Algebra"
        in str(fault)
    )


@pytest.mark.parametrize("rows", ["A,1,A,", "A,1,B, / B,1,,A"])
def test_a_course_cannot_come_after_itself_even_by_way_of_a_corequisite(rows):
    with pytest.raises(BadInput, match=r"its own prerequisite|circle"):
        degree(f"id,credits,prerequisites,corequisites / {rows}")


def test_a_cycle_made_by_a_later_edit_is_a_conflict():
    inputs = degree("id,credits,prerequisites / A,1, / B,1,A")
    inputs.dataset["courses"][0]["prerequisites"] = ("B",)
    assert "circle" in conflict_of(inputs)


def test_two_autumn_courses_in_a_row_do_not_fit_in_one_year():
    said = conflict_of(degree("id,name,credits,prerequisites,offered / A,Art,3,,1 / B,Bio,3,A,1", terms=2))
    assert (
        "Bio must come after Art. Bio is offered only in term 1 of the year. Give the degree 3 terms." in said
    )


def test_a_chain_of_nine_is_shown_when_there_are_eight_terms():
    rows = " / ".join(f"c{n},Part {n},1,{f'c{n - 1}' if n > 1 else ''}" for n in range(1, 10))
    said = conflict_of(degree(f"id,name,credits,prerequisites / {rows}"))
    assert "needs 9 terms, and the degree has 8: Part 1 (row 2), Part 2 (row 3)" in said
    assert "Part 9 (row 10)" in said


def test_three_strict_corequisites_above_the_cap_are_named_with_it():
    courses = "id,name,credits,strict_corequisites / A,Art,4, / B,Bio,4,A / C,Chem,4,B / D,Drama,4,"
    said = conflict_of(degree(courses, max_credits=10))
    assert "Art, Bio and Chem must share a term and have 12 credits together, and the limit is 10" in said
    assert "Raise the most credits in a term to 12." in said


@pytest.mark.parametrize(
    ("given", "remedy"),
    [
        ({"max_credits": 5}, "Raise the most credits in a term to 6."),
        ({"min_credits": 4}, "Lower the fewest credits in a term to 3."),
        ({"max_courses": 1}, "Raise the most courses in a term to 2."),
        ({"min_courses": 2}, "Lower the fewest courses in a term to 1."),
        ({"lecturers": "id,name,max_term_credits / L,Ada,4"}, "Let Ada teach 6 credits at a time."),
    ],
)
def test_a_limit_that_no_spread_can_meet_says_how_far_it_must_move(given, remedy):
    courses = "id,credits,lecturer / A,3,L / B,3,L / C,3,L"
    assert remedy in conflict_of(degree(courses, terms=2, **{"lecturers": "id / L"} | given))


def test_a_clash_that_only_the_solver_sees_names_just_its_parts_and_the_amount():
    courses = "id,name,credits,fixed_term,latest / A,Art,4,1, / B,Bio,3.5,, / C,Chem,1,,2"
    said = conflict_of(degree(courses, max_credits=6.2, pins={"B": 1}))
    assert "Art is fixed in term 1." in said
    assert "Unpin Bio." in said
    assert "Raise the most credits in a term to 7.5." in said
    assert "Chem" not in said


def test_alternatives_that_all_come_too_late_are_a_conflict():
    inputs = degree("id,credits,prerequisites,earliest,latest / A,1,,3, / B,1,,4, / C,1,A or B,,3")
    assert "must come after one of course A and course B" in conflict_of(inputs)


def test_slips_in_the_data_are_pointed_out():
    inputs = degree("id,credits,prerequisites,avoid / A,1,,1 / B,1,A,1|2", relevance="from,to,score / B,A,4")
    first, second = (str(each.message) for each in PLANNER.warnings(PLANNER.build(inputs)))
    assert "wants to avoid" in first
    assert "yet it is a prerequisite" in second


def test_a_rule_that_the_plan_of_today_breaks_is_pointed_out():
    [warning] = PLANNER.warnings(PLANNER.build(degree("id,credits,prerequisites,term / A,1,,2 / B,1,A,1")))
    assert str(warning.message).startswith("Today’s plan breaks a rule. B must come after A.")
