"""Each stated reason is held against what really happens when the wish is granted.

A holiday's reasons are checked beside its brute force, in `tests/holiday/solver`.
"""

import random
from collections import Counter
from decimal import Decimal

from apps.engine.kinds import planner_of
from apps.engine.search.state import Options
from apps.engine.solving import solve
from apps.text import Ref, refs
from tests.classes.solver.test_brute_force import schools
from tests.curriculum.solver import brute_force as degrees
from tests.engine.problems import tiny_problems


def reasons(planner, problem, rows, table, id):
    return planner.explain(problem, planner.arrange(problem, frozenset(rows)), Ref(table, id))


def some(plans, seed):
    return random.Random(seed).sample(plans, min(4, len(plans)))


def test_what_a_course_is_told_about_each_other_term_is_true():
    planner, seen = planner_of("curriculum"), Counter()
    for seed, _inputs, problem in tiny_problems(planner, range(25)):
        case = degrees.tiny(seed)
        for plan in some([plan for plan in degrees.all_plans(case) if degrees.valid(case, plan)], seed):
            course = degrees.NAMES[seed % len(degrees.NAMES)]
            for reason in reasons(planner, problem, plan.items(), "courses", course):
                said = next((w for w in ("break", "raise", "lower", "as well") if w in reason.template), None)
                if not said:
                    assert reason.values["term"] == plan[course]
                    continue
                moved = plan | {course: reason.values["term"]}
                now, then = degrees.loss(case, plan), degrees.loss(case, moved)
                truth = "raise" if then > now else "lower" if then < now else "as well"
                assert said == (truth if degrees.valid(case, moved) else "break"), f"seed {seed}: {reason}"
                seen[said] += 1
    assert len(seen) >= 3


def test_what_a_pupil_is_told_about_friends_is_true():
    planner, seen = planner_of("classes"), Counter()
    for seed, (tiny, problem) in enumerate(schools(range(120))):
        for where in some([each for each in tiny.placements() if tiny.is_valid(each)], seed):
            for pupil, friends in tiny.friends.items():
                for reason in reasons(planner, problem, where.items(), "students", pupil):
                    assert {ref.id for ref in refs(reason) if ref.table == "students"} <= {pupil}
                    joining = list(swaps_to_a_friend(tiny, where, pupil, reason.values.get("place")))
                    harmless = [each for each in joining if tiny.loss(each) <= tiny.loss(where)]
                    truths = {
                        "of the friends named": sum(where[each] == where[pupil] for each in friends)
                        == reason.values.get("count", 0),
                        "out of the friends’ classes": not joining,
                        "Even the best swap": not harmless,
                        "do no harm": harmless or any(rule == "together" for rule, *_pair in tiny.rules),
                        "fixed this place": (pupil, where[pupil]) in tiny.pins,
                        "as in the earlier plan": (pupil, where[pupil]) in (tiny.previous or ()),
                        "only class": sum(tiny.grade[pupil] in each for each in tiny.takes.values()) == 1,
                    }
                    for words in (words for words in truths if words in reason.template):
                        assert truths[words], f"{vars(tiny)}, {where}: {reason}"
                        seen[words] += 1
    assert len(seen) == len(truths)


def swaps_to_a_friend(tiny, where, pupil, place):
    """The valid placements in which a pupil has moved, or swapped with one other, and so has a friend."""
    for there in [place.id] if place else tiny.names:
        swaps = [{other: where[pupil]} for other in tiny.ids if where[other] == there]
        for after in (where | swap | {pupil: there} for swap in [{}, *swaps]):
            if tiny.is_valid(after) and any(after[each] == there for each in tiny.friends[pupil]):
                yield after


RULE_BEHIND = {
    "outside the areas": "qualified",
    "is away": "away",
    "in semester {semester}, above the limit": "semester_credits",
    "{credits}, above the limit": "credits",
    "past the limit": "max_courses",
}


def test_what_a_professor_is_told_about_a_missed_course_is_true():
    planner, seen = planner_of("teaching"), Counter()
    for seed, _inputs, problem in tiny_problems(planner, range(60)):
        best = solve(planner, problem, Options(60, workers=1)).best
        for who in problem.professors if best else ():
            missed = []
            for reason in reasons(planner, problem, best.rows, "professors", who):
                if part := reason.values.get("part"):
                    missed = [(part.values["course"].id, part.values["type"])]
                elif course := reason.values.get("course"):
                    missed = [key for key in problem.parts if key[0] == course.id]
                team = {row[0] for row in best.rows if row[1:3] in missed}
                if "team" in reason.values:
                    assert {ref.id for ref in reason.values["team"]} == team - {who} == team
                for rule in (rule for words, rule in RULE_BEHIND.items() if words in reason.template):
                    for key in missed:
                        granted = best.rows | {(who, *key, Decimal(1))}
                        assert rule in planner.evaluate(problem, granted).broken, f"seed {seed}: {reason}"
                    seen[rule] += 1
    assert len(seen) >= 4
