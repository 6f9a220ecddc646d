"""What the pages read: courses by name, a lecturer's scores, and their published result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import F
from django.shortcuts import get_object_or_404

from apps.curriculum.models import Course, Lecturer, Score
from apps.curriculum.solver.explain.review import explain
from apps.curriculum.solver.inputs.problem import REQUISITES
from apps.curriculum.solver.inputs.settings import CurriculumSettings
from apps.curriculum.solver.report.charts import term_grid
from apps.engine.report.blocks import Block, Figure
from apps.rounds.models import Plan, Round
from apps.rounds.publishing.selectors import published
from apps.text import Ref, Text, _


def lecturer_of(round: Round, subject: str) -> Lecturer:
    keys = Lecturer.objects.filter(round=round).values_list("key", "pk")
    return get_object_or_404(Lecturer, pk={str(key): pk for key, pk in keys}.get(subject))


def scorable_courses(round: Round) -> list[Course]:
    """In the order of today's plan. A general elective builds on nothing, and nothing builds on it."""
    courses = Course.objects.filter(round=round).exclude(elective="general")
    return list(courses.order_by(F("term").asc(nulls_last=True), "pk"))


def courses_of(lecturer: Lecturer) -> list[tuple[Course, int]]:
    """Each with the number of scores that its lecturer has given it."""
    counts = Counter(Score.objects.filter(lecturer=lecturer).values_list("to", flat=True))
    courses = Course.objects.filter(lecturer=lecturer).order_by(F("term").asc(nulls_last=True), "pk")
    return [(course, counts[course.pk]) for course in courses]


def scores_by(lecturer: Lecturer, course: Course) -> dict[int | None, Decimal]:
    """By the primary key of the course that is built on, with None for school."""
    return dict(Score.objects.filter(lecturer=lecturer, to=course).values_list("from_field", "score"))


def scores_for(source: Course | None, course: Course) -> dict[Lecturer | None, Decimal | None]:
    """By who gave them. The staff (None) and the course's own lecturer are there even without a score."""
    given = Score.objects.filter(from_field=source, to=course).select_related("lecturer").order_by("pk")
    return {None: None, course.lecturer: None} | {each.lecturer: each.score for each in given}


def requisites_of(course: Course) -> set[int]:
    return {pk for kind in REQUISITES for pk in getattr(course, kind).values_list("pk", flat=True)}


def latest_trade_offs(round: Round) -> int | None:
    """The primary key of the newest plan whose run has also found the trade-offs."""
    plans = Plan.objects.filter(round=round, notes__has_key="frontier", run__isnull=False, variant="")
    return plans.order_by("pk").values_list("pk", flat=True).last()


def seasons(settings: CurriculumSettings) -> dict[int, Text]:
    """What to call each term of the year."""
    year = settings.terms_per_year
    names = {1: _("Autumn"), 2: _("Spring")} if year == 2 else {}
    return {
        season: names.get(season) or _("Term {term} of the year", term=season)
        for season in range(1, min(year, settings.terms) + 1)
    }


@dataclass(frozen=True)
class Placed:
    course: Ref
    term: int | None
    season: Text | None
    moved_from: int | None
    reasons: Sequence[Text]


@dataclass(frozen=True)
class Result:
    """What the published plan means for one lecturer. It holds nobody else's scores or wishes."""

    courses: Sequence[Placed]
    loads: Sequence[Figure]
    """Their credits in each term of the year."""
    grids: Sequence[Block]


def result_for(round: Round, subject: str) -> Result | None:
    version = published(round)
    if version is None or subject not in version.arranged.teaching:
        return None
    problem, plan = version.problem, version.arranged
    lecturer = next(each for each in problem.lecturers if each.id == subject)
    names = seasons(problem.settings)
    wish = None if lecturer.desired is None else _("you asked for {credits}", credits=lecturer.desired)

    def placed(id: str) -> Placed:
        course, term = problem.courses[id], plan.term.get(id)
        season = names[problem.season(term)] if term else None
        moved_from = course.today if course.today != term else None
        return Placed(course.ref, term, season, moved_from, list(explain(problem, plan, course.ref)))

    return Result(
        courses=sorted(map(placed, lecturer.courses), key=lambda each: each.term or 0),
        loads=[Figure(names[season], credits, wish) for season, credits in plan.teaching[subject].items()],
        grids=[
            term_grid(problem, plan, each, _grid_title(each.name), set())
            for each in problem.curricula
            if not set(each.courses).isdisjoint(lecturer.courses)
        ],
    )


def _grid_title(curriculum: str) -> Text:
    return _("Curriculum {name}", name=curriculum) if curriculum else _("The whole degree")
