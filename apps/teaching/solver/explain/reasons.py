"""Why a professor or a course came out as they did.

What a professor reads rests only on their own ratings and on the distribution, which is published: never
on a colleague's or the department's ratings, nor on its bans and pins. Staff are told these too.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from apps.engine.rules import would_break
from apps.teaching.solver.explain import handover
from apps.teaching.solver.explain.wording import in_credits, team_with_sections
from apps.teaching.solver.inputs.problem import Course, Part, Problem, Professor
from apps.teaching.solver.rules.plan import Plan, Schedule
from apps.text import Ref, Text, _, ngettext

NOT_TOLD = ("staffed", "forbidden", "pins", "closed")
"""None of a professor's own limits. A section can change hands, and the rest is confidential."""


def explain(problem: Problem, plan: Plan, subject: Ref, *, to_staff: bool = False) -> Iterator[Text]:
    if subject.table == "professors" and (professor := problem.professors.get(subject.id)):
        schedule = plan.schedules[professor]
        yield from _credits(schedule)
        yield from (_given(problem, schedule, part) for part in schedule.sections)
        wished = dict.fromkeys(each.course for each in professor.ratings if each.own and each.points > 0)
        for course in (problem.courses[key] for key in wished if key):
            yield from _missed(problem, plan, schedule, course, to_staff=to_staff)
    elif subject.table == "courses" and (found := problem.courses.get(subject.id)):
        for part in problem.parts_of[found]:
            yield from _staffing(plan, part)


def _obligation(professor: Professor) -> Iterator[Text]:
    whole = professor.obligation
    if whole.duties:
        yield _(
            "Duties worth {duties} leave {professor} {expected} to teach.",
            duties=in_credits(whole.duties),
            professor=professor.ref,
            expected=replace(whole, present=1, settled=0).to_teach,
        )
    if whole.present < 1:
        yield _(
            "Leave brings the credits to teach down to {credits}.", credits=replace(whole, settled=0).to_teach
        )
    if whole.settled:
        yield _(
            "The balance of earlier years brings the credits to teach to {credits}.", credits=whole.to_teach
        )


def _credits(schedule: Schedule) -> Iterator[Text]:
    professor, credits, expected = schedule.professor, schedule.credits, schedule.professor.expected
    who = professor.ref
    yield from _obligation(professor)
    if professor.part_time:
        yield _(
            "{professor} is part-time, and teaches {credits} of at most {expected}.",
            professor=who,
            credits=credits,
            expected=in_credits(expected),
        )
    elif credits == expected:
        yield _(
            "{professor} teaches exactly the {expected} expected.",
            professor=who,
            expected=in_credits(expected),
        )
    elif credits > expected:
        yield _(
            "{professor} teaches {credits}, {gap} more than the {expected} expected.",
            professor=who,
            credits=in_credits(credits),
            gap=credits - expected,
            expected=expected,
        )
    else:
        yield _(
            "{professor} teaches {credits}, {gap} less than the {expected} expected.",
            professor=who,
            credits=in_credits(credits),
            gap=expected - credits,
            expected=expected,
        )


def _given(problem: Problem, schedule: Schedule, part: Part) -> Text:
    professor, rating = schedule.professor, schedule.professor.own_rating(part)
    others = (each for each in problem.professors.values() if each is not professor)
    if part.key in professor.pinned or any(directive.covers(part) for directive in professor.required):
        words = _("The department chose {professor} for {part}.")
    elif not any(each.is_qualified(part.course) and not each.is_away(part.course) for each in others):
        words = _("{professor} teaches {part}, since nobody else is qualified and present.")
    elif rating > 0:
        words = _("{professor} teaches {part} as wished, with a rating of {rating}.")
    elif rating < 0:
        words = _("{professor} teaches {part} despite a rating of {rating}. It gives {credits}.")
    else:
        words = _("{professor} teaches {part} without a wish for or against it. It gives {credits}.")
    return _(
        words.template,
        professor=professor.ref,
        part=part.title,
        rating=rating,
        credits=in_credits(part.credits * schedule.sections[part]),
    )


def _missed(
    problem: Problem, plan: Plan, schedule: Schedule, course: Course, *, to_staff: bool
) -> Iterator[Text]:
    """For a course that the professor asked for: why they have none of some part that they like."""
    professor, who, what = schedule.professor, schedule.professor.ref, course.ref
    if course not in schedule.courses and not professor.is_qualified(course):
        yield _(
            "{course} belongs to area {area}, which is outside the areas of {professor}.",
            course=what,
            area=course.area,
            professor=who,
        )
    elif course not in schedule.courses and professor.is_away(course):
        yield _(
            "{course} runs in semester {semester}, when {professor} is away.",
            course=what,
            semester=course.semester,
            professor=who,
        )
    elif not any(plan.staffed(part) or part.sections for part in problem.parts_of[course]):
        yield _("{course} has no sections this year.", course=what)
    else:
        named = {
            each.type
            for each in professor.ratings
            if each.own and each.points > 0 and each.course == course.id
        }
        for part in problem.parts_of[course]:
            if part not in schedule.sections and named & {"", part.type} and professor.own_rating(part) > 0:
                yield _went_elsewhere(plan, part)
                yield from (limits := list(_no_room(problem, plan, schedule, part)))
                if to_staff:
                    yield from handover.for_staff(problem, plan, professor, part)
                elif not limits:
                    yield from handover.in_public(problem, plan, professor, part)


def _went_elsewhere(plan: Plan, part: Part) -> Text:
    team = plan.teams[part]
    if not team:
        return _("Nobody teaches {part} in this distribution.", part=part.title)
    return _("{part} went to {team}.", part=part.title, team=tuple(each.ref for each in team))


def _no_room(problem: Problem, plan: Plan, schedule: Schedule, part: Part) -> Iterator[Text]:
    professor, more = schedule.professor, schedule.plus({part: 1})
    who, semester = professor.ref, part.course.semester
    rules = (rule for rule in problem.rules if rule.key not in NOT_TOLD)
    broken = {
        rule.key: finding for rule, finding in would_break(rules, problem, plan, {(professor, part): 1})
    }
    if "credits" in broken:
        yield _(
            "A section of it would bring {professor} to {credits}, above the limit of {limit}.",
            professor=who,
            credits=in_credits(more.credits),
            limit=professor.highest,
        )
    elif "max_courses" in broken:
        yield ngettext(
            "A section of it would take {professor} past the limit of {count} course.",
            "A section of it would take {professor} past the limit of {count} different courses.",
            professor.max_courses or 0,
            professor=who,
        )
    elif "semester_credits" in broken:
        yield _(
            "A section of it would bring {professor} to {credits} in semester {semester}, "
            "above the limit of {limit}.",
            professor=who,
            credits=in_credits(more.credits_in(semester)),
            semester=semester,
            limit=professor.max_semester_credits,
        )
    elif broken:
        yield _("A section of it would break a rule. {broken}", broken=next(iter(broken.values())).message)


def _staffing(plan: Plan, part: Part) -> Iterator[Text]:
    yield ngettext(
        "{part} needs {count} section, worth {credits}.",
        "{part} needs {count} sections, worth {credits} each.",
        part.sections,
        part=part.title,
        credits=in_credits(part.credits),
    )
    if team := plan.teams[part]:
        yield _("It is taught by {team}.", team=team_with_sections(team))
    if (extra := plan.staffed(part) - part.sections) > 0:
        yield _("Sections opened beyond the need: {extra}.", extra=extra)
    elif extra < 0:
        yield _("Sections still without a professor: {missing}.", missing=-extra)
