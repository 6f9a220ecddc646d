import json

from apps.curriculum.solver.planner import PLANNER
from apps.curriculum.solver.report.charts import FrontierChart, HeatMap, TermGrid
from apps.engine.review import best_moves
from apps.text import Ref
from tests.curriculum.solver.builders import arranged, degree, solve, words

COURSES = "id,name,credits,prerequisites,avoid,lecturer,term / A,Art,2,,,,2 / B,Bio,2,A,2,L,1 / C,Chem,2,,,,1"
TABLES = {"lecturers": "id,name,desired_term_credits / L,Ada,2", "relevance": "from,to,score / A,B,5 / C,A,3"}


def explained(inputs, subject, **terms):
    return [words(inputs, text) for text in PLANNER.explain(*arranged(inputs, **terms), subject)]


def test_the_best_move_for_a_course_may_be_a_swap():
    problem = PLANNER.build(degree("id,credits / A,2 / B,2", relevance="from,to,score / A,B,5", terms=2))
    best, *_rest = best_moves(PLANNER, problem, frozenset({("A", 2), ("B", 1)}), Ref("courses", "A"))
    assert best.move.added == {("A", 1), ("B", 2)}
    assert best.terms == {"layout": 5 - 5 * 21}


def test_strict_corequisites_are_offered_a_move_together():
    inputs = degree("id,credits,strict_corequisites / A,1, / B,1,A", terms=2)
    moves = PLANNER.moves(*arranged(inputs, A=1, B=1), Ref("courses", "A"))
    assert {("A", 2), ("B", 2)} in [move.added for move in moves]


def test_a_course_is_told_what_each_other_term_would_cost():
    assert explained(degree(COURSES, terms=3, **TABLES), Ref("courses", "B"), A=1, B=2, C=3) == [
        "Bio is in term 2, which its lecturer wants to avoid.",
        "Moving it alone to term 1 would break a rule. Bio must come after Art. Both are in term 1.",
        "Moving it alone to term 3 would raise “Imbalance” from 0 to 4.",
    ]


def test_an_explanation_admits_a_better_or_an_equal_term():
    inputs = degree("id,credits / A,1 / B,1", terms=3)
    assert "would lower “Imbalance”" in explained(inputs, Ref("courses", "A"), A=1, B=1)[1]
    assert explained(inputs, Ref("courses", "A"), A=1, B=2)[2] == "Term 3 would do just as well."


def test_a_lecturer_hears_about_their_own_load_and_courses():
    said = explained(degree(COURSES, terms=3, **TABLES), Ref("lecturers", "L"), A=1, B=3, C=2)
    assert said == ["Ada teaches 0 credits in term 2 of the year, and would like 2.", "Bio is in term 3."]


def test_the_overview_shows_what_is_wrong_with_the_plan_of_today():
    inputs = degree(COURSES, terms=3, **TABLES)
    _figures, wrong, *blocks = PLANNER.overview(PLANNER.build(inputs))
    said = [words(inputs, message) for _kind, message in wrong.rows]
    assert said[:2] == [
        "Bio must come after Art. They are in terms 1 and 2.",
        "Term 1 has 4 credits, and the mean is 2.",
    ]
    assert "Bio in term 1 builds on Art in term 2." in said
    [grid] = [block for block in blocks if isinstance(block, TermGrid)]
    assert [arrow.broken for arrow in grid.arrows] == [True]
    [heat] = [block for block in blocks if isinstance(block, HeatMap)]
    late = [(row.source.id, cell.course.id) for row in heat.rows for cell in row.cells if cell.wrong_order]
    assert late == [("A", "B")]


def test_the_report_sets_today_and_the_merely_balanced_plan_beside_the_new_one():
    inputs = degree(COURSES, terms=3, frontier="yes", tune_penalty="yes", **TABLES)
    result = solve(inputs)
    report = PLANNER.report(*arranged(inputs, **dict(result.best.rows)), json.loads(json.dumps(result.notes)))
    blocks = {section.key: section.blocks for section in report}
    assert list(blocks) == [
        "terms",
        "comparison",
        "frontier",
        "tuning",
        "relevance",
        "lecturers",
        "complexity",
    ]
    rows = {str(label): values for label, *values in blocks["comparison"][0].rows}
    assert (rows["Imbalance"], rows["Broken rules"]) == ([4, 0, 0], [1, 0, 0])
    assert isinstance(blocks["frontier"][0], FrontierChart)
    assert [point.plan.id for point in blocks["frontier"][0].points] == [
        a.key for a in result.alternatives[1:]
    ]


def test_an_empty_plan_still_has_a_report():
    report = PLANNER.report(*arranged(degree(COURSES, **TABLES)), {})
    assert [column.credits for column in report[0].blocks[0].columns] == [0] * 8
