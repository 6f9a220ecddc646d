import pytest

from apps.engine.remedies import remedied
from apps.engine.solving import Status
from apps.teaching.solver.planner import PLANNER
from tests.teaching.solver.builders import course, part, plan, professor, rule, solved, year

SHORT_AREA = year(
    course("ML", area="AI"),
    course("DB", area="Systems"),
    part("ML", 20, 1),
    part("DB", 2, 1),
    professor("ann", 6, main_area="AI"),
    professor("bob", 6, main_area="AI"),
    professor("cem", 4, main_area="Systems"),
)
TOO_FEW_SECTIONS = year(
    course("ML", area="AI"),
    part("ML", 4, 2),
    part("DB", 0, 1),
    professor("ann", 9, main_area="AI"),
    professor("bob", 8, main_area="AI"),
)
NOBODY_QUALIFIED = year(course("ML", area="AI"), part("ML", 1, 2), part("DB", 1, 2), professor("ann", 4))
ANN_AND_BOB = professor("ann", 2), professor("bob", 0)


def at_sight(inputs):
    return PLANNER.obstacles(PLANNER.build(inputs))


def test_an_area_that_is_short_is_named_with_the_missing_credits_and_three_ways_out():
    [conflict] = at_sight(SHORT_AREA)
    assert str(conflict.message) == (
        "Area AI: 20 credits must be taught, but the professors who may teach them can give 18 at most. "
        "That is 2 credits short."
    )
    assert [str(remedy.message) for remedy in conflict.remedies] == [
        "Take on a part-time professor for 2 credits of Area AI.",
        "Reduce the sections of ML (lab) to 18.",
        "Allow up to 4 credits above the expectation.",
    ]


def test_too_few_sections_name_who_falls_short_and_by_how_much():
    [conflict] = at_sight(TOO_FEW_SECTIONS)
    assert str(conflict.message) == (
        "ann and bob must teach at least 11 credits together, but the sections open to them give only 8. "
        "That is 3 credits short."
    )


def test_a_course_for_which_nobody_is_qualified_is_named_before_any_run():
    [conflict] = at_sight(NOBODY_QUALIFIED)
    assert str(conflict.message) == "Nobody is qualified to teach ML, of area AI."


def test_two_areas_that_lean_on_the_same_professor_are_short_together():
    areas = course("ML", area="AI"), course("DB", area="Systems"), part("ML", 3, 2), part("DB", 3, 2)
    [conflict] = at_sight(year(*areas, professor("ann", 6, main_area="AI", secondary_area="Systems")))
    assert str(conflict.message).startswith("Area AI and Area Systems: 12 credits")


def test_a_clash_that_only_a_search_finds_names_just_the_rules_involved():
    courses = (part(id, 1, 1) for id in "ABC")
    result = solved(year(*courses, professor("ann", 2, max_courses=1), professor("bob", 2, max_courses=1)))
    [conflict] = result.conflicts
    assert sorted(each.rule for each in conflict.requirements) == ["max_courses"] * 2 + ["staffed"] * 3


IMPOSSIBLE = {
    "a short area": SHORT_AREA,
    "too few sections": TOO_FEW_SECTIONS,
    "fewer sections than professors": year(part("ML", 1, 2), professor("ann", 2), professor("bob", 2)),
    "nobody qualified": NOBODY_QUALIFIED,
    "everybody banned": year(part("ML", 1, 2), professor("ann", 0), rule("forbid", "ann", "ML")),
    "a section too large": year(part("ML", 1, 7), *ANN_AND_BOB),
    "required and banned": year(
        part("ML", 2, 1), *ANN_AND_BOB, rule("require", "bob", "ML"), rule("forbid", "bob", "ML")
    ),
    "required and away": year(
        course("ML", semester="1"),
        part("ML", 1, 2),
        professor("ann", 2),
        professor("bob", 0, away=("1",)),
        rule("require", "bob", "ML"),
    ),
    "too many pins on a part": year(
        part("ML", 1, 2), professor("ann", 0), professor("bob", 0), pins=plan("ann ML 1", "bob ML 1")
    ),
    "too many pins on a professor": year(part("ML", 3, 2), *ANN_AND_BOB, pins=plan("bob ML 2")),
    "half a shared section pinned": year(part("ML", 1, 2), *ANN_AND_BOB, pins=plan("ann ML 0.5")),
    "a pin on what is gone": year(part("ML", 1, 2), *ANN_AND_BOB, pins=plan("ann ML seminar 1")),
    "too few courses allowed": year(
        part("ML", 1, 2), part("DB", 1, 2), professor("ann", 7, max_courses=1), professor("bob", 0)
    ),
    "sections that do not divide": year(part("ML", 3, 2), professor("ann", 0), professor("bob", 0)),
}


@pytest.mark.parametrize("inputs", IMPOSSIBLE.values(), ids=IMPOSSIBLE)
def test_each_remedy_makes_the_year_possible(inputs):
    [conflict] = solved(inputs).conflicts
    applicable = [remedy for remedy in conflict.remedies if remedy.edits]
    assert applicable
    for remedy in applicable:
        assert solved(remedied(PLANNER, inputs, remedy)).status == Status.OPTIMAL, str(remedy.message)
