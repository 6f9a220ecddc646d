"""A distribution as the rules read it: one schedule for each professor."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from apps.engine.plans import PlanRow, Rows
from apps.engine.rules import Arrangement, Assignments
from apps.teaching.solver.inputs.derived import Exact, decimal, exact
from apps.teaching.solver.inputs.problem import Course, Part, Problem, Professor


def row_of(professor: Professor, part: Part, sections: Exact) -> PlanRow:
    return professor.id, part.course.id, part.type, decimal(sections)


@dataclass(frozen=True)
class Schedule:
    """What one professor teaches in the year."""

    professor: Professor
    sections: Mapping[Part, Exact]

    @cached_property
    def credits(self) -> Exact:
        return sum(part.credits * sections for part, sections in self.sections.items())

    @cached_property
    def courses(self) -> Mapping[Course, Exact]:
        """The sections of each course taught."""
        courses = defaultdict[Course, Exact](int)
        for part, sections in self.sections.items():
            courses[part.course] += sections
        return dict(courses)

    @property
    def deviation(self) -> Exact:
        gap = self.credits - self.professor.expected
        return 0 if self.professor.part_time else max(gap, -gap)

    @property
    def satisfaction(self) -> Fraction | None:
        """The mean rating of the sections, weighted by credits. None without any credits."""
        points = sum(self.professor.rating(part) * part.credits * n for part, n in self.sections.items())
        return Fraction(points, self.credits) if self.credits else None

    @property
    def changed(self) -> bool:
        previous = self.professor.previous
        return previous is not None and previous != {part.key: n for part, n in self.sections.items()}

    @property
    def rows(self) -> Rows:
        return frozenset(row_of(self.professor, part, sections) for part, sections in self.sections.items())

    def credits_in(self, semester: str) -> Exact:
        return sum(part.credits * n for part, n in self.sections.items() if part.course.semester == semester)

    def plus(self, changes: Mapping[Part, Exact]) -> Schedule:
        """The schedule with so many sections more, or fewer."""
        totals = {
            part: self.sections.get(part, 0) + changes.get(part, 0) for part in {**self.sections, **changes}
        }
        return Schedule(self.professor, {part: sections for part, sections in totals.items() if sections})


@dataclass(frozen=True)
class Plan(Arrangement):
    schedules: Mapping[Professor, Schedule]
    strays: Sequence[PlanRow] = ()
    """Rows whose professor or class type the tables do not have."""

    @classmethod
    def of(cls, problem: Problem, rows: Iterable[PlanRow]) -> Plan:
        taught: dict[Professor, dict[Part, Exact]] = {each: {} for each in problem.professors.values()}
        strays = []
        for row in sorted(row for row in rows if row[3]):
            professor, part = problem.professors.get(row[0]), problem.parts.get(row[1:3])
            if professor and part:
                taught[professor][part] = taught[professor].get(part, 0) + exact(row[3])
            else:
                strays.append(row)
        return cls({each: Schedule(each, sections) for each, sections in taught.items()}, strays)

    @cached_property
    def teams(self) -> Mapping[Part, Mapping[Professor, Exact]]:
        """Who teaches how many sections of each part."""
        teams = defaultdict[Part, dict[Professor, Exact]](dict)
        for professor, schedule in self.schedules.items():
            for part, sections in schedule.sections.items():
                teams[part][professor] = sections
        return teams

    @cached_property
    def assignments(self) -> Assignments:
        schedules = self.schedules.items()
        return {(who, part): count for who, own in schedules for part, count in own.sections.items()}

    def plus(self, problem: Problem, added: Assignments) -> Plan:
        schedules = dict(self.schedules)
        for (professor, part), sections in added.items():
            schedules[professor] = schedules[professor].plus({part: sections})
        return Plan(schedules, self.strays)

    def earned(self, schedule: Schedule) -> Exact:
        """Where the real enrolment needs fewer sections than were given out, all lose in proportion."""

        def running(part: Part) -> Fraction:
            needed = part.sections if part.course.enrolled else part.max_sections
            return min(Fraction(1), Fraction(needed, self.staffed(part)))

        return sum(part.credits * count * running(part) for part, count in schedule.sections.items())

    def balance(self, schedule: Schedule) -> Exact:
        """By how much the year changes a full-time professor's balance, with what it settled of that."""
        professor = schedule.professor
        return (
            0
            if professor.part_time
            else self.earned(schedule) - professor.expected - professor.obligation.settled
        )

    def staffed(self, part: Part) -> Exact:
        return sum(self.teams[part].values())
