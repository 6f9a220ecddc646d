"""The tables of a distribution that both the report and the workbook show."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from apps.engine.report.blocks import Listing, Marked, Tone
from apps.sheets.values.spelling import in_natural_order
from apps.teaching.solver.explain.wording import in_credits, team_with_sections
from apps.teaching.solver.inputs.derived import Exact
from apps.teaching.solver.inputs.problem import Course, Part, Problem, Professor, grouped
from apps.teaching.solver.rules.plan import Plan, Schedule
from apps.text import Sayable, Text, _, joined


class Teaching(Listing):
    """On the pages, it leads to the grid."""

    template = "teaching/report/teaching.html"


def semesters_of(problem: Problem) -> list[str]:
    return sorted({course.semester for course in problem.courses.values()}, key=in_natural_order)


def semester(name: str) -> Text:
    return _("Semester {name}", name=name) if name else _("No semester")


def expected(professor: Professor) -> Sayable:
    return _("up to {credits}", credits=professor.expected) if professor.part_time else professor.expected


def expected_in_all(professors: Iterable[Professor]) -> Exact:
    """A part-time professor's credits are a limit, and nobody expects them."""
    return sum(each.expected for each in professors if not each.part_time)


def teaching(problem: Problem, plan: Plan) -> Listing:
    """Each professor's classes, semester by semester."""
    semesters = semesters_of(problem)

    def classes(schedule: Schedule, semester: str) -> Sayable:
        parts = (part for part in schedule.sections if part.course.semester == semester)
        courses = []
        for course, own in grouped(parts, lambda part: part.course).items():
            counts = {part.type: schedule.sections[part] for part in own}
            types = (t if n == 1 else joined([n, t], "\u00a0×\u00a0") for t, n in counts.items())
            courses.append(_("{course} ({type})", course=course.ref, type=joined(types, ", ")))
        return joined(courses, " · ") if courses else None

    schedules = plan.schedules.values()
    return Teaching(
        columns=(_("Professor"), *map(semester, semesters), _("Credits"), _("Expected")),
        rows=[
            (
                each.professor.ref,
                *(classes(each, name) for name in semesters),
                Marked(each.credits, load_tone(each)),
                expected(each.professor),
            )
            for each in schedules
        ],
        totals=(
            _("Total"),
            *(in_credits(sum(each.credits_in(name) for each in schedules)) for name in semesters),
            sum(each.credits for each in schedules),
            expected_in_all(plan.schedules),
        ),
    )


def grids(problem: Problem, plan: Plan, widest: int) -> Iterator[Listing]:
    """Credits by professor and course: one grid, or one for each area if there are too many courses."""
    areas = grouped(problem.courses.values(), lambda course: course.area)
    if len(problem.courses) <= widest or len(areas) == 1:
        yield _grid(plan, list(problem.courses.values()), list(plan.schedules))
        return
    active = {p: {p.main_area, *(course.area for course in own.courses)} for p, own in plan.schedules.items()}
    for area in sorted(areas, key=in_natural_order):
        teaching = [professor for professor in active if area in active[professor]]
        yield _grid(plan, areas[area], teaching, _("Area {area}", area=area) if area else _("No area"))


def _grid(
    plan: Plan, courses: Sequence[Course], professors: Sequence[Professor], title: Sayable = None
) -> Listing:
    """A grid with a title is one area's, and adds up the other areas in one column."""
    credits: dict[tuple[Professor, Course], Exact] = {}
    for professor in professors:
        for part, count in plan.schedules[professor].sections.items():
            credits[professor, part.course] = credits.get((professor, part.course), 0) + part.credits * count
    cells_of = grouped(credits, lambda cell: cell[1])
    by_course = [sum(credits[cell] for cell in cells_of[course]) for course in courses]

    def row(professor: Professor) -> list[Sayable | Marked]:
        cells = [credits.get((professor, course)) for course in courses]
        schedule = plan.schedules[professor]
        elsewhere = schedule.credits - sum(cell for cell in cells if cell)
        return [
            professor.ref,
            *cells,
            *([elsewhere or None] if title else []),
            Marked(schedule.credits, load_tone(schedule)),
            expected(professor),
        ]

    total = sum(plan.schedules[each].credits for each in professors)
    return Listing(
        title=title or _("All courses"),
        note=_("The credits that each professor has of each course."),
        columns=(
            _("Professor"),
            *(course.ref for course in courses),
            *([_("Other areas")] if title else []),
            _("Total"),
            _("Expected"),
        ),
        rows=[row(professor) for professor in professors],
        totals=(
            _("Total"),
            *by_course,
            *([total - sum(by_course)] if title else []),
            total,
            expected_in_all(professors),
        ),
    )


def loads(problem: Problem, plan: Plan) -> Listing:
    semesters = semesters_of(problem)
    credits = {who: (*map(own.credits_in, semesters), own.credits) for who, own in plan.schedules.items()}

    def row(schedule: Schedule) -> tuple[Sayable | Marked, ...]:
        professor = schedule.professor
        gap = _("part-time") if professor.part_time else schedule.credits - professor.expected
        difference = Marked(gap, load_tone(schedule))
        return professor.ref, *credits[professor], expected(professor), difference, len(schedule.courses)

    totals = map(sum, zip(*credits.values(), strict=True))
    return Listing(
        title=_("Credits by semester"),
        columns=(
            _("Professor"),
            *map(semester, semesters),
            _("Year"),
            _("Expected"),
            _("Difference"),
            _("Courses"),
        ),
        rows=[row(schedule) for schedule in plan.schedules.values()],
        totals=(_("Total"), *totals, expected_in_all(credits), None, None) if credits else (),
    )


def teams(problem: Problem, plan: Plan) -> Listing:
    def row(part: Part) -> tuple[Sayable | Marked, ...]:
        team, staffed = plan.teams[part], plan.staffed(part)
        names = team_with_sections(team)
        tone: Tone = "" if part.sections <= staffed <= part.max_sections else "bad"
        course = part.course
        return (
            course.ref,
            part.type,
            course.semester,
            course.students,
            part.sections,
            Marked(staffed, tone),
            names,
        )

    return Listing(
        title=_("Each course’s team"),
        columns=(
            _("Course"),
            _("Class type"),
            _("Semester"),
            _("Students"),
            _("Sections needed"),
            _("Sections given"),
            _("Professors"),
        ),
        rows=[row(part) for course in problem.courses.values() for part in problem.parts_of[course]],
    )


def statement(problem: Problem, plan: Plan) -> Sequence[Listing]:
    """Where fewer sections run than were given out, their professors share the loss in proportion."""

    def row(schedule: Schedule) -> tuple[Sayable, ...]:
        professor, earned = schedule.professor, plan.earned(schedule)
        return (
            professor.ref,
            professor.duties or None,
            professor.expected,
            schedule.credits,
            earned,
            earned - professor.expected,
            None if professor.part_time else plan.balance(schedule),
        )

    forecast = sum(bool(course.sections) and not course.enrolled for course in problem.courses.values())
    credited = Listing(
        title=_("Credits from the real enrolment"),
        note=_(
            "Courses that still count by their forecast: {count}. Enter their enrolment to make this final.",
            count=forecast,
        )
        if forecast
        else _("Where fewer sections ran than were planned, their professors share the loss."),
        columns=(
            _("Professor"),
            _("Duties"),
            _("To teach"),
            _("Planned"),
            _("Earned"),
            _("Credit balance"),
            _("Change of the balances"),
        ),
        rows=[row(schedule) for schedule in plan.schedules.values()],
    )
    changed = Listing(
        title=_("Where the enrolment differs from the plan"),
        columns=(_("Course"), _("Class type"), _("Enrolled"), _("Sections needed"), _("Sections given")),
        rows=[
            (part.course.ref, part.type, part.course.students, part.sections, plan.staffed(part))
            for part in problem.parts.values()
            if part.course.enrolled and not part.sections <= plan.staffed(part) <= part.max_sections
        ],
        empty=_("No course needs more or fewer sections than it was given."),
    )
    return credited, changed


def load_tone(schedule: Schedule) -> Tone:
    professor = schedule.professor
    if not professor.lowest <= schedule.credits <= professor.highest:
        return "bad"
    return "warning" if 2 * schedule.deviation > professor.highest - professor.expected else ""
