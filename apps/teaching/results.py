"""A distribution as professors may read it.

Satisfaction and scores are left out, since the department's ratings could be worked out from them.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from apps.engine.planner import Inputs
from apps.engine.report.blocks import Figure, Listing
from apps.rounds.kinds import Result
from apps.sheets.dataset import Dataset
from apps.sheets.values.spelling import in_natural_order
from apps.teaching.models import Source
from apps.teaching.solver.inputs.derived import Exact
from apps.teaching.solver.inputs.problem import Part, Problem
from apps.teaching.solver.rules.plan import Plan, Schedule
from apps.text import Sayable, Text, _


def known_to(subject: str, inputs: Inputs) -> Inputs:
    """The year without what is hidden from one professor, so that nothing made from it can give that away."""
    own = [
        row
        for row in inputs.dataset["preferences"]
        if row["professor"] == subject and row["source"] == Source.PROFESSOR
    ]
    return Inputs(Dataset(inputs.dataset.tables | {"preferences": own, "rules": []}), inputs.settings)


def verdict(schedule: Schedule) -> Text:
    """Whether their credits were reached."""
    credits, expected = schedule.credits, schedule.professor.expected
    values: dict[str, Sayable] = {"credits": credits, "expected": expected, "gap": abs(credits - expected)}
    if schedule.professor.part_time:
        return _("Your credits come to {credits}. You offered up to {expected}.", **values)
    if credits < expected:
        return _("Your credits come to {credits}, which is {gap} short of the {expected} expected.", **values)
    if credits > expected:
        return _(
            "Your credits are reached: {credits}, which is {gap} over the {expected} expected.", **values
        )
    return _("Your credits are reached: exactly the {expected} expected.", **values)


def result(schedule: Schedule) -> Result:
    taught = [
        _("{part}, sections: {sections}", part=_with_semester(part), sections=Fraction(sections))
        for part, sections in _in_order(schedule)
    ]
    opening = _("These are your classes:") if taught else _("You have no classes this year.")
    lines: list[Sayable] = [opening, *(_("- {fact}", fact=each) for each in taught), "", verdict(schedule)]
    return Result(lines, facts=[schedule.professor.ref, *taught, verdict(schedule)])


def totals(schedule: Schedule) -> Sequence[Figure]:
    professor = schedule.professor
    semesters = sorted({course.semester for course in schedule.courses} - {""}, key=in_natural_order)
    return (
        Figure(_("Credits"), schedule.credits),
        Figure(
            _("Offered") if professor.part_time else _("Expected"),
            professor.expected,
            _("After {credits} for duties", credits=professor.duties) if professor.duties else None,
        ),
        *(Figure(_("Semester {name}", name=each), schedule.credits_in(each)) for each in semesters),
    )


def year_end(schedule: Schedule, plan: Plan) -> Sequence[Figure]:
    """What they have earned, from the first real enrolment of one of their courses on."""
    if not any(course.enrolled for course in schedule.courses):
        return ()
    is_final = all(course.enrolled for course in schedule.courses)
    earned = Figure(_("Earned"), plan.earned(schedule), None if is_final else _("Partly by the forecast"))
    if schedule.professor.part_time:
        return (earned,)
    return earned, Figure(_("Change of your balance"), plan.balance(schedule))


def classes(schedule: Schedule, plan: Plan | None = None) -> list[tuple[Part, Exact, Exact, Sayable]]:
    """Each of their class types, with its sections, their credits, and who else teaches it in the `plan`."""
    return [
        (
            part,
            sections,
            sections * part.credits,
            tuple(each.ref for each in plan.teams[part] if each is not schedule.professor) if plan else (),
        )
        for part, sections in _in_order(schedule)
    ]


def distribution(problem: Problem, plan: Plan) -> Listing:
    return Listing(
        columns=(
            _("Course and type"),
            _("Professor"),
            _("Sections"),
            _("Credits"),
            _("Semester"),
            _("Campus"),
        ),
        rows=[
            (part.title, each.ref, count, count * part.credits, course.semester, course.campus)
            for course in problem.courses.values()
            for part in problem.parts_of[course]
            for each, count in plan.teams[part].items()
        ],
        empty=_("No class has a professor."),
    )


def _in_order(schedule: Schedule) -> list[tuple[Part, Exact]]:
    return sorted(schedule.sections.items(), key=lambda item: in_natural_order(item[0].course.semester))


def _with_semester(part: Part) -> Text:
    semester = part.course.semester
    return _("{part} in semester {semester}", part=part.title, semester=semester) if semester else part.title
