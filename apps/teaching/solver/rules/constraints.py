"""The hard rules."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from apps.engine.conflicts import Requirement
from apps.engine.rule_types import EligibilityRule
from apps.engine.rules import Assignments, Finding, Rule, new_findings
from apps.teaching.solver.explain import remedies, requirements
from apps.teaching.solver.explain.wording import in_credits
from apps.teaching.solver.inputs.derived import decimal
from apps.teaching.solver.inputs.problem import Part, Problem, Professor, grouped
from apps.teaching.solver.rules.plan import Plan, Schedule
from apps.text import Ref, Text, _, ngettext

if TYPE_CHECKING:
    from apps.teaching.solver.rules.model import TeachingModel


class Staffed(Rule[Problem, Plan, "TeachingModel"]):
    """Every section is taught, and extra ones are opened only as far as allowed."""

    key = "staffed"
    label = _("Every section is taught")
    in_heuristics = True

    def encode(self, problem: Problem, model: TeachingModel) -> None:
        for part, candidates in problem.candidates.items():
            total = [each for professor in candidates for each in model.sections(professor, [part])]
            model.at_least(total, part.sections, partial(requirements.needed, problem, part))
            model.at_most(total, part.max_sections, partial(requirements.offered, part))

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for part in problem.parts.values():
            staffed = plan.staffed(part)
            if staffed < part.sections:
                words = _("{part} has a professor for {staffed} of its {limit} sections.")
                limit = part.sections
            elif staffed > part.max_sections:
                words = _("{part} is given out {staffed} times, and {limit} is the most.")
                limit = part.max_sections
            elif staffed % 1:
                words, limit = _("The shares of {part} add up to {staffed}, not to {limit}."), round(staffed)
            else:
                continue
            message = _(words.template, part=part.title, staffed=decimal(staffed), limit=limit)
            yield Finding(message, abs(Fraction(staffed - limit)))
        for professor, course, type, _sections in plan.strays:
            yield Finding(
                _(
                    "{professor} is given {course} ({type}), which is not part of this year.",
                    professor=Ref("professors", professor),
                    course=Ref("courses", course),
                    type=type,
                )
            )


class ProfessorRule(Rule[Problem, Plan, "TeachingModel"]):
    """A rule that each professor's schedule keeps or breaks by itself."""

    @abstractmethod
    def constrain(self, professor: Professor, model: TeachingModel) -> None: ...

    @abstractmethod
    def check(self, schedule: Schedule) -> Iterator[Finding]: ...

    def encode(self, problem: Problem, model: TeachingModel) -> None:
        for professor in problem.professors.values():
            self.constrain(professor, model)

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for schedule in plan.schedules.values():
            yield from self.check(schedule)

    def broken_by(self, problem: Problem, plan: Plan, added: Assignments) -> Iterator[Finding]:
        for professor in dict.fromkeys(professor for professor, _part in added):
            schedule = plan.schedules[professor]
            more = schedule.plus({part: count for (who, part), count in added.items() if who is professor})
            before, after = list(self.check(schedule)), list(self.check(more))
            if sum(each.amount for each in after) > sum(each.amount for each in before):
                yield from new_findings(before, after)


class Qualified(EligibilityRule[Problem, Professor, Part]):
    key = "qualified"
    label = _("Professors teach only what they are qualified for")

    def objection(self, problem: Problem, professor: Professor, part: Part) -> Text | None:
        if professor.is_qualified(part.course):
            return None
        return _(
            "{professor} is not qualified for {course}.", professor=professor.ref, course=part.course.ref
        )

    def requirements(self, problem: Problem, professor: Professor, part: Part) -> Iterator[Requirement]:
        if objection := self.objection(problem, professor, part):
            yield Requirement(self.key, objection, (remedies.qualify(professor, part.course),))


class Present(EligibilityRule[Problem, Professor, Part]):
    key = "away"
    label = _("Nobody teaches while away")

    def objection(self, problem: Problem, professor: Professor, part: Part) -> Text | None:
        if not professor.is_away(part.course):
            return None
        return _(
            "{professor} is away in semester {semester}, when {course} runs.",
            professor=professor.ref,
            semester=part.course.semester,
            course=part.course.ref,
        )

    def requirements(self, problem: Problem, professor: Professor, part: Part) -> Iterator[Requirement]:
        semester = part.course.semester
        message = _("{professor} is away in semester {semester}.", professor=professor.ref, semester=semester)
        yield Requirement(self.key, message)


class CreditLimits(ProfessorRule):
    """Full-time professors stay near their expectation, and part-time ones below theirs."""

    key = "credits"
    label = _("Credits stay within each professor’s limits")
    in_heuristics = True

    def constrain(self, professor: Professor, model: TeachingModel) -> None:
        credits = model.credits(professor)
        model.at_least(credits, professor.lowest, partial(requirements.lowest, model.problem, professor))
        model.at_most(credits, professor.highest, partial(requirements.highest, model.problem, professor))

    def check(self, schedule: Schedule) -> Iterator[Finding]:
        professor, credits = schedule.professor, schedule.credits
        if credits < professor.lowest:
            message = _(
                "{professor} has {credits} and needs at least {limit}.",
                professor=professor.ref,
                credits=in_credits(credits),
                limit=professor.lowest,
            )
            yield Finding(message, professor.lowest - credits)
        elif credits > professor.highest:
            message = _(
                "{professor} has {credits} and may have at most {limit}.",
                professor=professor.ref,
                credits=in_credits(credits),
                limit=professor.highest,
            )
            yield Finding(message, credits - professor.highest)


class SemesterLimit(ProfessorRule):
    key = "semester_credits"
    label = _("No semester is too heavy")
    in_heuristics = True

    def constrain(self, professor: Professor, model: TeachingModel) -> None:
        if (limit := professor.max_semester_credits) is None:
            return
        semesters = grouped(model.problem.teachable[professor], lambda part: part.course.semester)
        for semester in filter(None, semesters):
            credits = model.credits(professor, semesters[semester])
            model.at_most(credits, limit, partial(requirements.per_semester, model.problem, professor))

    def check(self, schedule: Schedule) -> Iterator[Finding]:
        if (limit := schedule.professor.max_semester_credits) is None:
            return
        for semester in dict.fromkeys(course.semester for course in schedule.courses if course.semester):
            if (credits := schedule.credits_in(semester)) > limit:
                message = _(
                    "{professor} has {credits} in semester {semester} and may have at most {limit}.",
                    professor=schedule.professor.ref,
                    credits=in_credits(credits),
                    semester=semester,
                    limit=limit,
                )
                yield Finding(message, credits - limit)


class CourseLimit(ProfessorRule):
    key = "max_courses"
    label = _("Nobody has too many different courses")
    in_heuristics = True

    def constrain(self, professor: Professor, model: TeachingModel) -> None:
        if professor.max_courses is not None:
            courses = model.sum(model.teaches[professor].values())
            model.require(courses <= professor.max_courses, partial(requirements.courses, professor))

    def check(self, schedule: Schedule) -> Iterator[Finding]:
        limit, courses = schedule.professor.max_courses, len(schedule.courses)
        if limit is not None and courses > limit:
            message = ngettext(
                "{professor} has {count} course and may have at most {limit}.",
                "{professor} has {count} courses and may have at most {limit}.",
                courses,
                professor=schedule.professor.ref,
                limit=limit,
            )
            yield Finding(message, courses - limit)


class NewCourseLimit(ProfessorRule):
    key = "max_new_courses"
    label = _("Nobody has too many new courses")

    def constrain(self, professor: Professor, model: TeachingModel) -> None:
        if professor.max_new_courses is not None:
            new = (
                teaches for course, teaches in model.teaches[professor].items() if professor.is_new(course)
            )
            model.require(
                model.sum(new) <= professor.max_new_courses, partial(requirements.new_courses, professor)
            )

    def check(self, schedule: Schedule) -> Iterator[Finding]:
        professor, limit = schedule.professor, schedule.professor.max_new_courses
        if limit is not None and (new := sum(map(professor.is_new, schedule.courses))) > limit:
            message = ngettext(
                "{professor} has {count} new course and may have at most {limit}.",
                "{professor} has {count} new courses and may have at most {limit}.",
                new,
                professor=professor.ref,
                limit=limit,
            )
            yield Finding(message, new - limit)


class EveryoneTeaches(ProfessorRule):
    key = "idle"
    label = _("Everyone who expects credits teaches")
    in_heuristics = True

    def constrain(self, professor: Professor, model: TeachingModel) -> None:
        if professor.must_teach:
            courses = model.sum(model.teaches[professor].values())
            model.require(courses >= 1, partial(requirements.teaching, professor))

    def check(self, schedule: Schedule) -> Iterator[Finding]:
        if schedule.professor.must_teach and not schedule.sections:
            yield Finding(
                _("{professor} expects credits and teaches nothing.", professor=schedule.professor.ref)
            )


class Required(ProfessorRule):
    key = "required"
    label = _("The department’s requirements are met")
    in_heuristics = True

    def constrain(self, professor: Professor, model: TeachingModel) -> None:
        for directive in professor.required:
            sections = model.sections(professor, filter(directive.covers, model.problem.teachable[professor]))
            model.at_least(sections, directive.sections, partial(requirements.required, professor, directive))

    def check(self, schedule: Schedule) -> Iterator[Finding]:
        for directive in schedule.professor.required:
            taught = sum(n for part, n in schedule.sections.items() if directive.covers(part))
            if taught < directive.sections:
                message = ngettext(
                    "{professor} must teach {count} section of {what} and has {taught}.",
                    "{professor} must teach {count} sections of {what} and has {taught}.",
                    directive.sections,
                    professor=schedule.professor.ref,
                    what=directive.title,
                    taught=taught,
                )
                yield Finding(message, directive.sections - taught)


class Forbidden(EligibilityRule[Problem, Professor, Part]):
    key = "forbidden"
    label = _("The department’s bans are kept")

    def objection(self, problem: Problem, professor: Professor, part: Part) -> Text | None:
        if any(each.covers(part) for bans in (professor.forbidden, professor.group_bans) for each in bans):
            return _("{professor} must not teach {part}.", professor=professor.ref, part=part.title)
        return None

    def requirements(self, problem: Problem, professor: Professor, part: Part) -> Iterator[Requirement]:
        for directive in professor.forbidden:
            if directive.covers(part):
                message = _(
                    "{professor} must not teach {part}.", professor=professor.ref, part=directive.title
                )
                yield Requirement(self.key, message, (remedies.drop_directive(professor, directive),))
        for ban in professor.group_bans:
            if ban.covers(part):
                message = _("Nobody who is “{group}” may teach {part}.", group=ban.group, part=part.title)
                yield Requirement(self.key, message, (remedies.drop_group_ban(ban),))


class Pinned(ProfessorRule):
    """A pin fixes how many sections of a part a professor has. A pin of none keeps them off it."""

    key = "pins"
    label = _("Pinned sections stay as they are")
    in_heuristics = True

    def constrain(self, professor: Professor, model: TeachingModel) -> None:
        for key, pinned in professor.pinned.items():
            sections = model.sections(professor, filter(None, [model.problem.parts.get(key)]))
            holds = model.excess(sections, pinned).expression == 0
            model.require(holds, partial(requirements.pinned, professor, key))

    def check(self, schedule: Schedule) -> Iterator[Finding]:
        for (course, type), pinned in schedule.professor.pinned.items():
            taught = sum(n for part, n in schedule.sections.items() if part.key == (course, type))
            if taught != pinned:
                yield Finding(
                    _(
                        "{course} ({type}): {professor} is pinned to {pinned} and has {taught}.",
                        professor=schedule.professor.ref,
                        taught=taught,
                        course=Ref("courses", course),
                        type=type,
                        pinned=pinned,
                    )
                )


RULES: Sequence[Rule[Problem, Any, Any]] = (
    Staffed(),
    Qualified(),
    Present(),
    CreditLimits(),
    SemesterLimit(),
    CourseLimit(),
    NewCourseLimit(),
    EveryoneTeaches(),
    Required(),
    Forbidden(),
    Pinned(),
)


def faults_of(problem: Problem, schedule: Schedule) -> Iterator[Finding]:
    """What is wrong with one schedule, whatever the others hold."""
    alone = Plan({schedule.professor: schedule})
    for rule in problem.rules:
        if isinstance(rule, ProfessorRule):
            yield from rule.check(schedule)
        elif isinstance(rule, EligibilityRule):
            yield from rule.findings(problem, alone)


def valid_earlier_schedules(problem: Problem) -> dict[Professor, Schedule]:
    """The schedules of the plan under repair that could stay as they are."""
    schedules = {} if problem.previous is None else Plan.of(problem, problem.previous).schedules
    return {
        professor: schedule
        for professor, schedule in schedules.items()
        if not schedule.changed
        and not any(faults_of(problem, schedule))
        and all(sections <= part.max_sections for part, sections in schedule.sections.items())
        and all(part in problem.shares for part, sections in schedule.sections.items() if sections % 1)
    }
