"""From tables, settings and pins to a problem."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import Any

from apps.engine.planner import Inputs
from apps.engine.plans import Rows
from apps.engine.rules import Rule
from apps.sheets.dataset import BadInput, Dataset, Fault, Row
from apps.teaching.solver.inputs import derived
from apps.teaching.solver.inputs.derived import Exact, Rating, exact
from apps.teaching.solver.inputs.problem import (
    Course,
    Directive,
    Part,
    Problem,
    Professor,
    grouped,
    rating_by,
)
from apps.teaching.solver.inputs.scales import Scale, rating_weights
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.inputs.vocabulary import Vocabulary, semesters_meant
from apps.text import _

MOST_SECTIONS = 1000
SEMESTER_SHARE, LEAST_SHARE = Fraction(2, 3), 6
"""One semester may hold this much of a professor's year at no cost, and always so many credits."""


def build(inputs: Inputs, rules: Sequence[Rule[Problem, Any, Any]]) -> Problem:
    courses, parts = _courses(inputs.dataset, inputs.settings)
    vocabulary = Vocabulary.of(inputs.dataset)
    previous = None if inputs.previous is None else vocabulary.resolved_plan(inputs.previous)
    inputs = replace(inputs, pins=vocabulary.resolved_plan(inputs.pins), previous=previous)
    professors = _professors(inputs, courses, vocabulary)
    if inputs.settings.ratings == "per-credit":
        professors = _on_one_scale(professors, parts.values())
    return Problem(professors, courses, parts, inputs.settings, previous, rules=rules)


def section_faults(dataset: Dataset, settings: TeachingSettings) -> list[Fault]:
    """The class types that would need more sections than a plan can have."""
    try:
        _courses(dataset, settings)
    except BadInput as error:
        return error.faults
    return []


def _courses(
    dataset: Dataset, settings: TeachingSettings
) -> tuple[dict[str, Course], dict[tuple[str, str], Part]]:
    workloads = grouped(dataset["workload"], lambda row: row["course"])
    histories = grouped(dataset["history"], lambda row: row["course"])
    courses, parts, faults = {}, {}, []
    for row in dataset["courses"]:
        stated = derived.students(row, settings)
        suggested = derived.suggested_forecast(histories[row["id"]]) if stated is None else {}
        students = derived.students(suggested, settings) if suggested else stated
        needs = [(each, derived.sections(each, students)) for each in workloads[row["id"]]]
        course = courses[row["id"]] = Course(
            id=row["id"],
            area=row["area"],
            campus=row["campus"],
            semester=row["semester"],
            year=row["year"],
            students=students,
            enrolled=row["enrolled"] is not None,
            from_history=bool(suggested),
            sections=sum(sections for _workload, sections in needs),
        )
        types = [(sections, derived.section_credits(each, settings)) for each, sections in needs]
        weights = rating_weights(types) if settings.ratings == "per-credit" else [1] * len(types)
        for (workload, sections), (_n, credits), weight in zip(needs, types, weights, strict=True):
            most = max(sections, workload["max_sections"] or 0)
            part = Part(course, workload["type"], sections, most, credits, weight)
            parts[part.key] = part
            if sections > MOST_SECTIONS:
                message = _(
                    "{part} would need {sections} sections, and the limit is {limit}.",
                    part=part.title,
                    sections=sections,
                    limit=MOST_SECTIONS,
                )
                faults.append(workload.fault("seat_limit", message))
    if faults:
        raise BadInput(faults)
    return courses, parts


def _professors(
    inputs: Inputs, courses: Mapping[str, Course], vocabulary: Vocabulary
) -> dict[str, Professor]:
    settings: TeachingSettings = inputs.settings
    duties, preferences, rules, last_year = (
        grouped(inputs.dataset[table], lambda row: row["professor"])
        for table in ("duties", "preferences", "rules", "last_year")
    )
    pinned, previous = _by_professor(inputs.pins), _by_professor(inputs.previous or frozenset())
    semesters = {course.semester for course in courses.values()} - {""}

    def professor(row: Row) -> Professor:
        key, part_time, cap = row["id"], row["part_time"], row["max_semester_credits"]
        expected = derived.credits_to_teach(row, duties[key])
        directives = [
            Directive(
                each["rule"],
                courses[each["course"]],
                vocabulary.type_of(each["course"], each["type"]),
                each["sections"] or 1,
                each["type"],
            )
            for each in rules[key]
        ]
        ratings = tuple(Rating.of(vocabulary.resolved(each), settings) for each in preferences[key])
        away = tuple(each for word in row["away"] for each in semesters_meant(word, vocabulary.semesters))
        is_even = not (part_time or row["away"]) and _minds_no_semester(ratings, semesters)
        return Professor(
            id=key,
            main_area=row["main_area"],
            secondary_area=row["secondary_area"],
            other_courses=frozenset(row["other_courses"]),
            part_time=part_time,
            expected=expected,
            duties=sum(exact(duty["credits"]) for duty in duties[key]),
            lowest=0 if part_time else max(0, expected - exact(settings.below)),
            highest=expected if part_time else expected + exact(settings.above),
            max_courses=row["max_courses"],
            max_semester_credits=None if cap is None else exact(cap),
            away=away,
            ratings=ratings,
            semester_share=max(LEAST_SHARE, math.ceil(expected * SEMESTER_SHARE)) if is_even else None,
            required=tuple(each for each in directives if each.rule == "require"),
            forbidden=tuple(each for each in directives if each.rule == "forbid"),
            last_year=frozenset(each["course"] for each in last_year[key] if each["sections"]),
            pinned=pinned[key],
            previous=None if inputs.previous is None else {k: n for k, n in previous[key].items() if n},
        )

    return {row["id"]: professor(row) for row in inputs.dataset["professors"]}


def _minds_no_semester(ratings: Sequence[Rating], semesters: Collection[str]) -> bool:
    """Whether there are several, and their own ratings of a semester as such are all the same."""
    alone = [each for each in ratings if each.own and not (each.campus or each.course or each.type)]
    totals = {sum(each.points for each in alone if each.semester == semester) for semester in semesters}
    return len(semesters) > 1 and len(totals) == 1


def _on_one_scale(professors: Mapping[str, Professor], parts: Collection[Part]) -> dict[str, Professor]:
    by_area, by_course = (grouped(parts, key) for key in (lambda p: p.course.area, lambda p: p.course.id))

    def scale(professor: Professor) -> Scale:
        own = [each for each in professor.ratings if each.own]
        areas = (by_area[area] for area in {"", professor.main_area, professor.secondary_area})
        qualified = list(chain(*areas, *(by_course[id] for id in professor.other_courses))) if own else []
        general = [each for each in own if not each.course]
        return Scale.of(*([rating_by(rows, part) for part in qualified] for rows in (general, own)))

    return {key: replace(each, scale=scale(each)) for key, each in professors.items()}


def _by_professor(rows: Rows) -> Mapping[str, dict[tuple[str, str], Exact]]:
    sections_of = defaultdict[str, dict[tuple[str, str], Exact]](dict)
    for professor, course, type, sections in sorted(rows):
        sections_of[professor][course, type] = exact(sections)
    return sections_of
