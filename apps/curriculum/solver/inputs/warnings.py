"""What prevents no plan, but may be a slip in the data or the settings."""

from __future__ import annotations

from collections.abc import Iterator

from apps.curriculum.solver.inputs.problem import Problem, course_ref
from apps.curriculum.solver.rules.plan import arrange
from apps.engine.rules import Finding
from apps.text import _


def warnings(problem: Problem) -> Iterator[Finding]:
    for course in problem.courses.values():
        if course.avoid >= (course.offered or set(problem.seasons)):
            yield Finding(
                _("{course} can only be in terms that its lecturer wants to avoid.", course=course.ref)
            )
    if problem.today:
        today = arrange(problem, problem.today)
        for finding in (
            each for rule in problem.rules if rule.key != "pins" for each in rule.findings(problem, today)
        ):
            yield Finding(_("Today’s plan breaks a rule. {broken}", broken=finding.message))
    for link in problem.links:
        if link.least > 0 and problem.scores.get((link.course, link.other)):
            message = _(
                "{other} is scored as building on {course}, yet it is a prerequisite of that course.",
                course=course_ref(link.course),
                other=course_ref(link.other),
            )
            yield Finding(message)
