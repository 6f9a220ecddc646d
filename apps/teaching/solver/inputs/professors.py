"""Each professor with all that the tables say about them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain

from apps.engine.planner import Inputs
from apps.engine.plans import Rows
from apps.sheets.dataset import Dataset, Row
from apps.sheets.values.spelling import fold
from apps.teaching.solver.inputs.derived import Exact, Obligation, Rating, exact, groups_of
from apps.teaching.solver.inputs.problem import (
    Course,
    Directive,
    GroupBan,
    Part,
    Professor,
    grouped,
    rating_by,
)
from apps.teaching.solver.inputs.scales import Scale, main_type
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.inputs.vocabulary import Vocabulary, semesters_meant

SEMESTER_SHARE, LEAST_SHARE = Fraction(2, 3), 6
"""One semester may hold this much of a professor's year at no cost, and always so many credits."""


def professors_of(
    inputs: Inputs,
    courses: Mapping[str, Course],
    parts: Mapping[tuple[str, str], Part],
    vocabulary: Vocabulary,
) -> dict[str, Professor]:
    settings: TeachingSettings = inputs.settings
    dataset, semesters = inputs.dataset, vocabulary.semesters
    duties, preferences, leave, last_year = (
        grouped(dataset[table], lambda row: row["professor"])
        for table in ("duties", "preferences", "leave", "last_year")
    )
    pinned, previous = _by_professor(inputs.pins), _by_professor(inputs.previous or frozenset())
    directives = grouped(_directives(dataset, courses, parts.values(), vocabulary), lambda pair: pair[0])
    bans = [GroupBan(**row) for row in dataset["group_bans"]]

    def professor(row: Row) -> Professor:
        key, cap, groups = row["id"], row["max_semester_credits"], groups_of(row)
        obligation = Obligation.of(
            row, settings, duties=duties[key], ranks=dataset["ranks"], leave=leave[key], semesters=semesters
        )
        lowest, highest = _limits(row, obligation, settings)
        ratings = tuple(Rating.of(vocabulary.resolved(each), settings) for each in preferences[key])
        absences = [*row["away"], *(each["semester"] for each in leave[key] if each["share"] == 1)]
        is_even = not (row["part_time"] or row["away"] or leave[key]) and _minds_no_semester(
            ratings, semesters
        )
        share = max(LEAST_SHARE, math.ceil(obligation.to_teach * SEMESTER_SHARE))
        return Professor(
            id=key,
            main_area=row["main_area"],
            secondary_area=row["secondary_area"],
            other_courses=frozenset(row["other_courses"]),
            part_time=row["part_time"],
            expected=obligation.to_teach,
            obligation=obligation,
            lowest=lowest,
            highest=highest,
            own_limits=frozenset(name for name in ("min_credits", "max_credits") if row[name] is not None),
            max_courses=row["max_courses"],
            max_new_courses=row["max_new_courses"],
            max_semester_credits=None if cap is None else exact(cap),
            away=tuple(each for word in absences for each in semesters_meant(word, semesters)),
            ratings=ratings,
            semester_share=share if is_even else None,
            required=tuple(each for _who, each in directives[key] if each.rule == "require"),
            forbidden=tuple(each for _who, each in directives[key] if each.rule == "forbid"),
            group_bans=tuple(each for each in bans if fold(each.group) in groups),
            last_year=frozenset(each["course"] for each in last_year[key] if each["sections"]),
            taught_before=frozenset(each["course"] for each in last_year[key]),
            pinned=pinned[key],
            previous=None if inputs.previous is None else {k: n for k, n in previous[key].items() if n},
        )

    return {row["id"]: professor(row) for row in dataset["professors"]}


def _limits(row: Row, obligation: Obligation, settings: TeachingSettings) -> tuple[Exact, Exact]:
    """A limit of their own shrinks with their leave, and pushes the common one aside."""
    to_teach = obligation.to_teach
    lowest, highest = max(0, to_teach - exact(settings.below)), to_teach + exact(settings.above)
    if row["part_time"]:
        lowest, highest = 0, to_teach
    if row["max_credits"] is not None:
        highest = exact(exact(row["max_credits"]) * obligation.present)
    if row["min_credits"] is not None:
        lowest = exact(exact(row["min_credits"]) * obligation.present)
        return lowest, max(lowest, highest)
    return min(lowest, highest), highest


def _directives(
    dataset: Dataset, courses: Mapping[str, Course], parts: Collection[Part], vocabulary: Vocabulary
) -> Iterator[tuple[str, Directive]]:
    """Each with the id of its professor."""
    for row in dataset["rules"]:
        source = "rules", (row["rule"], row["professor"], row["course"], row["type"])
        type = vocabulary.type_of(row["course"], row["type"])
        yield (
            row["professor"],
            Directive(row["rule"], courses[row["course"]], type, row["sections"] or 1, source),
        )
    parts_of = grouped((part for part in parts if part.sections), lambda part: part.course.id)
    for row in dataset["responsible"]:
        if own := parts_of[row["course"]]:
            main = main_type([(each.sections, each.credits) for each in own])
            type = "" if main is None else own[main].type
            yield (
                row["professor"],
                Directive("require", own[0].course, type, 1, ("responsible", (row["course"],))),
            )


def _minds_no_semester(ratings: Sequence[Rating], semesters: Collection[str]) -> bool:
    """Whether there are several, and their own ratings of a semester as such are all the same."""
    alone = [each for each in ratings if each.own and not (each.campus or each.course or each.type)]
    totals = {sum(each.points for each in alone if each.semester == semester) for semester in semesters}
    return len(semesters) > 1 and len(totals) == 1


def on_one_scale(professors: Mapping[str, Professor], parts: Collection[Part]) -> dict[str, Professor]:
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
