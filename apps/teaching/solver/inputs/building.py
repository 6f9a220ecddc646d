"""From tables, settings and pins to a problem."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from apps.engine.planner import Inputs
from apps.engine.plans import Rows
from apps.engine.rules import Rule
from apps.sheets.dataset import BadInput, Dataset, Fault, Row
from apps.teaching.solver.inputs import derived
from apps.teaching.solver.inputs.derived import Exact, Rating, exact
from apps.teaching.solver.inputs.problem import Course, Directive, Part, Problem, Professor, grouped
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.inputs.vocabulary import Vocabulary, semesters_meant
from apps.text import _

MOST_SECTIONS = 1000


def build(inputs: Inputs, rules: Sequence[Rule[Problem, Any, Any]]) -> Problem:
    courses, parts = _courses(inputs.dataset, inputs.settings)
    vocabulary = Vocabulary.of(inputs.dataset)
    previous = None if inputs.previous is None else vocabulary.resolved_plan(inputs.previous)
    inputs = replace(inputs, pins=vocabulary.resolved_plan(inputs.pins), previous=previous)
    return Problem(
        _professors(inputs, courses, vocabulary), courses, parts, inputs.settings, previous, rules=rules
    )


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
        for workload, sections in needs:
            most = max(sections, workload["max_sections"] or 0)
            part = Part(course, workload["type"], sections, most, derived.section_credits(workload, settings))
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
            away=tuple(each for word in row["away"] for each in semesters_meant(word, vocabulary.semesters)),
            ratings=tuple(Rating.of(vocabulary.resolved(each), settings) for each in preferences[key]),
            required=tuple(each for each in directives if each.rule == "require"),
            forbidden=tuple(each for each in directives if each.rule == "forbid"),
            last_year=frozenset(each["course"] for each in last_year[key] if each["sections"]),
            pinned=pinned[key],
            previous=None if inputs.previous is None else {k: n for k, n in previous[key].items() if n},
        )

    return {row["id"]: professor(row) for row in inputs.dataset["professors"]}


def _by_professor(rows: Rows) -> Mapping[str, dict[tuple[str, str], Exact]]:
    sections_of = defaultdict[str, dict[tuple[str, str], Exact]](dict)
    for professor, course, type, sections in sorted(rows):
        sections_of[professor][course, type] = exact(sections)
    return sections_of
