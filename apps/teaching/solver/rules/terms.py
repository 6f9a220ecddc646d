"""The terms that an objective can weigh."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Hashable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from apps.engine.rules import Finding, Term
from apps.teaching.solver.explain.wording import in_credits
from apps.teaching.solver.inputs.derived import Exact
from apps.teaching.solver.inputs.problem import Course, Part, Problem, Professor, grouped
from apps.teaching.solver.rules.plan import Plan, Schedule
from apps.text import Text, _

if TYPE_CHECKING:
    from apps.engine.search.cpsat import Scaled
    from apps.teaching.solver.rules.model import Sum, TeachingModel

SATISFACTION_STEP = Fraction(1, 10)
"""The lowest satisfaction counts in whole steps, so that a hair's gain does not outrank all else."""
MOST_ALIKE = 4
"""So many sections of one class type of a course cost a professor nothing."""


class ScheduleTerm(Term[Problem, Plan, "TeachingModel"]):
    """A term that adds up over the professors' schedules."""

    @abstractmethod
    def of(self, schedule: Schedule) -> Exact: ...

    @abstractmethod
    def expression(self, professor: Professor, model: TeachingModel) -> Sum: ...

    def encode(self, problem: Problem, model: TeachingModel) -> Scaled:
        return model.weighted(each for p in problem.professors.values() for each in self.expression(p, model))

    def value(self, problem: Problem, plan: Plan) -> Exact:
        return sum(map(self.of, plan.schedules.values()))


class SectionTerm(ScheduleTerm):
    """A term that counts something for each section taught."""

    sentence: Text

    @abstractmethod
    def per_section(self, professor: Professor, part: Part) -> Exact: ...

    def of(self, schedule: Schedule) -> Exact:
        return sum(self.per_section(schedule.professor, part) * n for part, n in schedule.sections.items())

    def expression(self, professor: Professor, model: TeachingModel) -> Sum:
        return model.sections(
            professor, model.problem.teachable[professor], partial(self.per_section, professor)
        )

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for professor, schedule in plan.schedules.items():
            for part, sections in schedule.sections.items():
                if each := self.per_section(professor, part):
                    message = _(
                        self.sentence.template,
                        professor=professor.ref,
                        part=part.title,
                        each=professor.rating(part),
                    )
                    yield Finding(message, each * sections)


class CourseTerm(ScheduleTerm):
    """A term that counts some of the pairs of a professor and a course that they teach."""

    sentence: Text

    @abstractmethod
    def counts(self, professor: Professor, course: Course) -> bool: ...

    def counted(self, schedule: Schedule) -> list[Course]:
        return [course for course in schedule.courses if self.counts(schedule.professor, course)]

    def of(self, schedule: Schedule) -> Exact:
        return len(self.counted(schedule))

    def expression(self, professor: Professor, model: TeachingModel) -> Sum:
        pairs = model.teaches[professor].items()
        return [(1, teaches) for course, teaches in pairs if self.counts(professor, course)]

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for professor, schedule in plan.schedules.items():
            for course in self.counted(schedule):
                yield Finding(_(self.sentence.template, professor=professor.ref, course=course.ref))


class Preferences(SectionTerm):
    key = "preferences"
    label = _("Ratings of the sections taught")
    sentence = _("{professor} teaches {part}, rated {each}.")

    def per_section(self, professor: Professor, part: Part) -> Exact:
        return professor.rating(part) * part.weight


class Outside(SectionTerm):
    key = "outside"
    label = _("Sections outside the main area")
    sentence = _("{professor} teaches {part} outside their main area.")

    def per_section(self, professor: Professor, part: Part) -> Exact:
        return int(part.course.area not in ("", professor.main_area))


class PartTime(SectionTerm):
    key = "part_time"
    label = _("Sections taught part-time")
    sentence = _("{part} needs {professor}, who is part-time.")

    def per_section(self, professor: Professor, part: Part) -> Exact:
        return int(professor.part_time)


class Unasked(CourseTerm):
    key = "unasked"
    label = _("Courses given unasked")
    sentence = _("{professor} teaches {course} without having asked for it.")

    def counts(self, professor: Professor, course: Course) -> bool:
        return not professor.asked_for(course)


class Continuity(CourseTerm):
    key = "continuity"
    label = _("Courses kept from last year")
    sentence = _("{professor} teaches {course} as last year.")

    def counts(self, professor: Professor, course: Course) -> bool:
        return course.id in professor.last_year


class Lone(CourseTerm):
    """Counts the courses of several sections of which a professor has one section, or only a share."""

    key = "lone"
    label = _("Lone sections")
    sentence = _("{professor} prepares {course} for just one of its sections.")

    def counts(self, professor: Professor, course: Course) -> bool:
        return course.sections > 1

    def counted(self, schedule: Schedule) -> list[Course]:
        return [course for course in super().counted(schedule) if schedule.courses[course] <= 1]

    def expression(self, professor: Professor, model: TeachingModel) -> Sum:
        total: Sum = []
        for course, teaches in model.teaches[professor].items():
            if self.counts(professor, course):
                lone = model.cp.new_bool_var("")
                sections = model.sections(professor, model.problem.parts_of[course])
                beyond_one = model.weighted([*sections, (1, lone), (-1, teaches)])
                model.cp.add(beyond_one.expression >= teaches)
                total.append((1, lone))
        return total


class ExcessTerm(ScheduleTerm):
    """A term that counts by how much some totals of a schedule pass what is free of cost."""

    @abstractmethod
    def free(self, professor: Professor) -> Exact | None:
        """None where the term does not apply to them."""

    @abstractmethod
    def group(self, part: Part) -> Hashable:
        """The total to which a part adds, if any."""

    @abstractmethod
    def per_section(self, part: Part) -> Exact: ...

    @abstractmethod
    def message(self, professor: Professor, part: Part, total: Exact) -> Text: ...

    def excesses(self, schedule: Schedule) -> Iterator[tuple[Part, Exact, Exact]]:
        """For each total that is too high: one of its parts, the total, and its excess."""
        if (free := self.free(schedule.professor)) is not None:
            for parts in self._groups(schedule.sections):
                if (total := sum(self.per_section(each) * schedule.sections[each] for each in parts)) > free:
                    yield parts[0], total, total - free

    def of(self, schedule: Schedule) -> Exact:
        return sum(excess for _part, _total, excess in self.excesses(schedule))

    def expression(self, professor: Professor, model: TeachingModel) -> Sum:
        if (free := self.free(professor)) is None:
            return []
        found: Sum = []
        for parts in self._groups(model.problem.teachable[professor]):
            if (most := sum(self.per_section(each) * each.max_sections for each in parts)) > free:
                gap = model.excess(model.sections(professor, parts, self.per_section), free)
                over = model.cp.new_int_var(0, math.ceil((most - free) / gap.unit), "")
                model.cp.add(over >= gap.expression)
                found.append((gap.unit, over))
        return found

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for professor, schedule in plan.schedules.items():
            for part, total, excess in self.excesses(schedule):
                yield Finding(self.message(professor, part, total), excess)

    def _groups(self, parts: Iterable[Part]) -> list[list[Part]]:
        return [own for group, own in grouped(parts, self.group).items() if group]


class Uneven(ExcessTerm):
    key = "uneven"
    label = _("Credits crowded into one semester")

    def free(self, professor: Professor) -> Exact | None:
        return professor.semester_share

    def group(self, part: Part) -> str:
        return part.course.semester

    def per_section(self, part: Part) -> Exact:
        return part.credits

    def message(self, professor: Professor, part: Part, total: Exact) -> Text:
        return _(
            "{professor} has {credits} in semester {semester} alone.",
            professor=professor.ref,
            credits=in_credits(total),
            semester=part.course.semester,
        )


class Repeats(ExcessTerm):
    key = "repeats"
    label = _("Sections of one class beyond the fourth")

    def free(self, professor: Professor) -> Exact:
        return MOST_ALIKE

    def group(self, part: Part) -> Part:
        return part

    def per_section(self, part: Part) -> Exact:
        return 1

    def message(self, professor: Professor, part: Part, total: Exact) -> Text:
        return _(
            "{professor} gives {part} {number} times.", professor=professor.ref, part=part.title, number=total
        )


class Deviation(ScheduleTerm):
    """How far credits are from the expectation: added up, averaged or at its largest, as settings say."""

    key = "deviation"
    label = _("Credits off the expectation")

    def of(self, schedule: Schedule) -> Exact:
        return schedule.deviation

    def expression(self, professor: Professor, model: TeachingModel) -> Sum:
        if professor.part_time:
            return []
        gap = model.excess(model.credits(professor), professor.expected)
        over = model.cp.new_int_var(0, max(0, professor.highest - professor.expected) // gap.unit, "")
        under = model.cp.new_int_var(0, max(0, professor.expected - professor.lowest) // gap.unit, "")
        model.cp.add(gap.expression == over - under)
        return [(gap.unit, over), (gap.unit, under)]

    def share(self, problem: Problem) -> Exact:
        """How much each professor's deviation adds to the term, where it adds up at all."""
        shares: dict[str, Exact] = {"total": 1, "average": Fraction(1, problem.full_time or 1), "max": 0}
        return shares[problem.settings.deviation]

    def encode(self, problem: Problem, model: TeachingModel) -> Scaled:
        if share := self.share(problem):
            total = super().encode(problem, model)
            return model.weighted([(share * total.unit, total.expression)])
        gaps = [self.expression(professor, model) for professor in problem.professors.values()]
        unit = model.weighted(each for gap in gaps for each in gap).unit
        ranges = ((p.highest - p.expected, p.expected - p.lowest) for p in problem.professors.values())
        widest = max(map(max, ranges), default=0)
        largest = model.cp.new_int_var(0, widest // unit, "")
        for gap in gaps:
            model.cp.add(model.weighted([*gap, (-unit, largest)]).expression <= 0)
        return model.weighted([(unit, largest)])

    def value(self, problem: Problem, plan: Plan) -> Exact:
        if share := self.share(problem):
            return share * super().value(problem, plan)
        return max(map(self.of, plan.schedules.values()), default=0)

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        schedules = [schedule for schedule in plan.schedules.values() if schedule.deviation]
        share = self.share(problem)
        for schedule in schedules if share else sorted(schedules, key=self.of)[-1:]:
            message = _(
                "{professor} has {credits} and expects {expected}.",
                professor=schedule.professor.ref,
                credits=in_credits(schedule.credits),
                expected=schedule.professor.expected,
            )
            yield Finding(message, schedule.deviation * (share or 1))


class Changes(ScheduleTerm):
    key = "changes"
    label = _("Professors whose teaching changes")

    def of(self, schedule: Schedule) -> Exact:
        return int(schedule.changed)

    def expression(self, professor: Professor, model: TeachingModel) -> Sum:
        previous, parts = professor.previous or {}, model.problem.teachable[professor]
        if not previous.keys() <= {part.key for part in parts}:
            return [(1, 1)]
        changed = model.cp.new_bool_var("")
        for part in parts:
            difference = model.excess(model.sections(professor, [part]), previous.get(part.key, 0))
            model.cp.add(difference.expression == 0).only_enforce_if(~changed)
        return [(1, changed)]

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for professor, schedule in plan.schedules.items():
            if schedule.changed:
                yield Finding(_("The teaching of {professor} changes.", professor=professor.ref))


class LeastSatisfied(Term[Problem, Plan, "TeachingModel"]):
    """The lowest satisfaction among those who have credits.

    Satisfaction is a ratio, so the model multiplies it by the load.
    """

    key = "least_satisfied"
    label = _("Lowest satisfaction")

    def encode(self, problem: Problem, model: TeachingModel) -> Scaled:
        ratings = (professor.rating(part) for professor, parts in problem.teachable.items() for part in parts)
        top = problem.top_rating // SATISFACTION_STEP
        bottom = min([top, *(rating // SATISFACTION_STEP for rating in set(ratings))])
        steps = model.cp.new_int_var(bottom, top, "")
        for professor, parts in problem.teachable.items():
            load = model.weighted(model.credits(professor))
            largest = math.ceil(professor.highest / load.unit) * max(-bottom, top)
            needed = model.cp.new_int_var(-largest, largest, "")
            model.cp.add_multiplication_equality(needed, [steps, model.variable(load, professor.highest)])
            rated = [
                (professor.rating(part) * n, x) for part in parts for n, x in model.credits(professor, [part])
            ]
            model.cp.add(model.weighted([*rated, (-SATISFACTION_STEP * load.unit, needed)]).expression >= 0)
        return model.weighted([(SATISFACTION_STEP, steps)])

    def value(self, problem: Problem, plan: Plan) -> Exact:
        satisfactions = [schedule.satisfaction for schedule in plan.schedules.values() if schedule.credits]
        lowest = min([problem.top_rating, *(each or 0 for each in satisfactions)])
        return lowest // SATISFACTION_STEP * SATISFACTION_STEP

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        teaching = [schedule for schedule in plan.schedules.values() if schedule.credits]
        for schedule in sorted(teaching, key=lambda schedule: schedule.satisfaction or 0)[:1]:
            message = _("Nobody is less satisfied than {professor}.", professor=schedule.professor.ref)
            yield Finding(message, self.value(problem, plan))


DEVIATION, LONE, CHANGES, LEAST_SATISFIED = Deviation(), Lone(), Changes(), LeastSatisfied()
SECTION_TERMS = (Preferences(), Outside(), PartTime())
COURSE_TERMS = (Unasked(), Continuity())
TERMS = (*SECTION_TERMS, *COURSE_TERMS, DEVIATION, LONE, Uneven(), Repeats(), LEAST_SATISFIED, CHANGES)
