"""From tables, settings and pins to a problem."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from apps.curriculum.solver.inputs.problem import (
    REQUISITES,
    Course,
    Curriculum,
    Exact,
    Lecturer,
    Link,
    OneOf,
    Problem,
    arrows_of,
)
from apps.curriculum.solver.inputs.settings import CurriculumSettings
from apps.engine.planner import Inputs
from apps.engine.rules import Rule
from apps.engine.units import exact
from apps.sheets.dataset import Dataset, Row


def build(inputs: Inputs, rules: Sequence[Rule[Problem, Any, Any]]) -> Problem:
    dataset = inputs.dataset
    lecturers = {row["id"]: row for row in dataset["lecturers"]}
    courses = {row["id"]: _course(row, lecturers.get(row["lecturer"])) for row in dataset["courses"]}
    links, one_of = tuple(links_in(dataset)), _one_of(dataset)
    previous = inputs.previous
    return Problem(
        settings=inputs.settings,
        courses=courses,
        curricula=_curricula(dataset, courses, inputs.settings),
        lecturers=_lecturers(dataset, courses),
        links=links,
        one_of=one_of,
        scores=_scores(dataset, courses, arrows_of(links, one_of), inputs.settings.requisite_score),
        scored=bool(dataset["relevance"]),
        own_distances={(r["from_term"], r["to_term"]): exact(r["distance"]) for r in dataset["distances"]},
        pins=inputs.pins,
        previous=None if previous is None else {c: term for c, term in sorted(previous) if c in courses},
        rules=rules,
    )


def links_in(dataset: Dataset) -> Iterator[Link]:
    for row in dataset["courses"]:
        for kind, least, most in zip(REQUISITES, (1, 0, 0), (None, None, 0), strict=True):
            yield from (Link(kind, other, row["id"], least, most) for other in dict.fromkeys(row[kind]))
    for row in dataset["gaps"]:
        yield Link("gaps", row["from"], row["to"], -row["max_terms"], row["max_terms"])


def _course(row: Row, lecturer: Row | None) -> Course:
    return Course(
        id=row["id"],
        credits=exact(row["credits"]),
        requisites={kind: tuple(row[kind]) for kind in REQUISITES},
        offered=frozenset(row["offered"]),
        avoid=frozenset(row["avoid"]).union(lecturer["avoid"] if lecturer else ()),
        fixed_term=row["fixed_term"],
        earliest=row["earliest"],
        latest=row["latest"],
        lecturer=row["lecturer"],
        elective=row["elective"],
        today=row["term"],
        row=row.number,
    )


def _curricula(
    dataset: Dataset, courses: Mapping[str, Course], settings: CurriculumSettings
) -> tuple[Curriculum, ...]:
    """A course that names no curriculum is in all of them, but in a GBACP file it is in none."""
    names = {name for row in dataset["courses"] for name in row["curricula"]} or {""}
    members: dict[str, list[str]] = {name: [] for name in sorted(names, key=lambda name: (len(name), name))}
    for row in dataset["courses"]:
        for name in set(row["curricula"]) or (() if settings.benchmark == "gbacp" else names):
            members[name].append(row["id"])
    return tuple(
        Curriculum(name, tuple(ids), exact(sum(courses[course].credits for course in ids)))
        for name, ids in members.items()
    )


def _lecturers(dataset: Dataset, courses: Mapping[str, Course]) -> tuple[Lecturer, ...]:
    taught = defaultdict(list)
    for course in courses.values():
        taught[course.lecturer].append(course.id)

    def optional(credits: Decimal | None) -> Exact | None:
        return None if credits is None else exact(credits)

    return tuple(
        Lecturer(
            row["id"],
            tuple(taught[row["id"]]),
            optional(row["max_term_credits"]),
            optional(row["desired_term_credits"]),
        )
        for row in dataset["lecturers"]
    )


def _one_of(dataset: Dataset) -> tuple[OneOf, ...]:
    groups = defaultdict(list)
    for row in dataset["one_of"]:
        groups[row["course"], row["group"]].append(row["prerequisite"])
    return tuple(OneOf(course, group, tuple(options)) for (course, group), options in groups.items())


def _scores(
    dataset: Dataset, courses: Mapping[str, Course], arrows: Iterator[tuple[str, str]], unscored: Decimal
) -> dict[tuple[str | None, str], Exact]:
    given: dict[tuple[str | None, str], list[Decimal]] = defaultdict(list)
    for row in dataset["relevance"]:
        given[row["from"], row["to"]].append(row["score"])
    for arrow in arrows:
        given.setdefault(arrow, [unscored])
    general = {course.id for course in courses.values() if course.elective == "general"}
    return {
        (source, target): exact(Fraction(sum(scores)) / len(scores))
        for (source, target), scores in given.items()
        if any(scores) and source != target and general.isdisjoint((source, target))
    }
