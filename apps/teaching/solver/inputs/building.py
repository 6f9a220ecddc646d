"""From tables, settings and pins to a problem."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from apps.engine.planner import Inputs
from apps.engine.rules import Rule
from apps.sheets.dataset import BadInput, Dataset, Fault
from apps.teaching.solver.inputs import derived
from apps.teaching.solver.inputs.problem import (
    Course,
    Part,
    Problem,
    grouped,
)
from apps.teaching.solver.inputs.professors import on_one_scale, professors_of
from apps.teaching.solver.inputs.scales import rating_weights
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.inputs.vocabulary import Vocabulary
from apps.text import _

MOST_SECTIONS = 1000


def build(inputs: Inputs, rules: Sequence[Rule[Problem, Any, Any]]) -> Problem:
    courses, parts = _courses(inputs.dataset, inputs.settings)
    vocabulary = Vocabulary.of(inputs.dataset)
    previous = None if inputs.previous is None else vocabulary.resolved_plan(inputs.previous)
    inputs = replace(inputs, pins=vocabulary.resolved_plan(inputs.pins), previous=previous)
    professors = professors_of(inputs, courses, parts, vocabulary)
    if inputs.settings.ratings == "per-credit":
        professors = on_one_scale(professors, parts.values())
    if all(each.max_new_courses is None for each in professors.values()):  # it would slow every search down
        rules = [rule for rule in rules if rule.key != "max_new_courses"]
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
        factors = (
            derived.credit_factor(each, row["year"], students, dataset["credit_rules"]) for each, _n in needs
        )
        types = [
            (n, derived.section_credits(each, settings) * f)
            for (each, n), f in zip(needs, factors, strict=True)
        ]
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
