"""An invented engineering degree, of any size. Today's plan keeps the rules, but is uneven."""

from __future__ import annotations

import random
from dataclasses import dataclass
from decimal import Decimal
from itertools import count, islice

from apps.curriculum.solver.inputs.sample_catalogue import GENERAL_ELECTIVES, SUBJECTS
from apps.curriculum.solver.inputs.tables import COURSES, GAPS, LECTURERS, ONE_OF, RELEVANCE
from apps.engine.invented import people
from apps.sheets.dataset import Dataset, Row

TERMS = 8
ONE_CURRICULUM = 64
"""A larger degree has a common core and tracks."""
CORE, TRACK = 24, 18


@dataclass(frozen=True)
class _Subject:
    courses: list[Row]
    track: str


def sample(size: int, seed: int) -> Dataset:
    chance = random.Random(seed)
    electives = min(len(GENERAL_ELECTIVES), size // 11)
    subjects = _subjects(size - electives, size > ONE_CURRICULUM, chance)
    courses = [course for subject in subjects for course in subject.courses]
    relevance, one_of, gaps = _relate(subjects, chance)
    for number, name in enumerate(GENERAL_ELECTIVES[:electives], 1):
        term = chance.randint(1, TERMS)
        courses.append(
            COURSES.row(id=f"GE10{number}", name=name, credits=Decimal(3), elective="general", term=term)
        )
    lecturers = _staff(courses, chance)
    by_id = {course["id"]: course for course in courses}
    scores = [
        RELEVANCE.row(
            **{"from": source, "to": target}, score=Decimal(score), lecturer=by_id[target]["lecturer"]
        )
        for (source, target), score in relevance.items()
    ]
    tables = {"lecturers": lecturers, "courses": courses, "one_of": one_of, "relevance": scores, "gaps": gaps}
    return Dataset(tables, settings={"degree": "Bachelor of Engineering"})


def _subjects(size: int, with_tracks: bool, chance: random.Random) -> list[_Subject]:
    subjects: list[_Subject] = []
    catalogue = ((round_, prefix, names) for round_ in count() for prefix, names in SUBJECTS.items())
    while (made := sum(len(subject.courses) for subject in subjects)) < size:
        round_, prefix, names = next(catalogue)
        track = f"Track {(made - CORE) // TRACK + 1}" if with_tracks and made >= CORE else ""
        terms = sorted(chance.sample(range(1, TERMS + 1), 6))
        courses = [
            COURSES.row(
                id=f"{prefix}{level + 1}{round_ + 1:02}",
                name=f"{name} ({track})" if round_ else name,
                credits=Decimal(chance.choice((3, 4, 4, 5, 5, 6, 6, 6, 7, 8))),
                curricula=(track,) if track else (),
                term=terms[level],
            )
            for level, name in islice(enumerate(names.split(", ")), size - made)
        ]
        if not subjects:  # the first subject is the one that all others take for granted
            courses[0].update(term=1, fixed_term=1)
        for course in courses:
            if chance.random() < 0.12:
                course["offered"] = ((course["term"] - 1) % 2 + 1,)
        subjects.append(_Subject(courses, track))
    return subjects


def _relate(
    subjects: list[_Subject], chance: random.Random
) -> tuple[dict[tuple[str | None, str], int], list[Row], list[Row]]:
    """Requisites follow today's plan. Scores follow the subjects, so today has some in the wrong order."""
    scores: dict[tuple[str | None, str], int] = {}
    one_of, gaps = [], []
    for subject in subjects:
        others = [each for each in subjects if each is not subject and each.track in ("", subject.track)]
        for level, course in enumerate(subject.courses):
            below = subject.courses[:level]
            beside = [row for each in others for row in each.courses[:level]]
            related = chance.sample(beside, min(len(beside), chance.randint(1, 4)))
            scores |= {(row["id"], course["id"]): chance.randint(1, 5) for row in related}
            scores |= {(row["id"], course["id"]): chance.randint(3, 7) for row in below[-3:]}
            if not below:
                scores[None, course["id"]] = chance.randint(3, 9)
                continue
            needed = chance.choice(below[-2:])
            course["prerequisites"] = (needed["id"],)
            scores[needed["id"], course["id"]] = chance.randint(7, 9)
            earlier = [row["id"] for row in related if row["term"] < course["term"]]
            if len(earlier) > 1 and chance.random() < 0.15:
                one_of += [ONE_OF.row(course=course["id"], prerequisite=option) for option in earlier[:2]]
            elif earlier and chance.random() < 0.3:
                course[chance.choice(("prerequisites", "corequisites"))] += (earlier[0],)
            if course["term"] - needed["term"] <= 2 and chance.random() < 0.08:
                gaps.append(GAPS.row(**{"from": needed["id"], "to": course["id"]}, max_terms=2))
    return scores, one_of, gaps


def _staff(courses: list[Row], chance: random.Random) -> list[Row]:
    """Each lecturer takes three neighbouring courses, and can teach at least what they do today."""
    lecturers = []
    for number, person in enumerate(people(chance, (len(courses) + 2) // 3), 1):
        taught = courses[3 * number - 3 : 3 * number]
        loads = [sum(row["credits"] for row in taught if row["term"] % 2 == season) for season in (0, 1)]
        lecturer = LECTURERS.row(id=f"L{number}", name=person.name, email=person.email)
        if chance.random() < 0.5:
            lecturer["max_term_credits"] = Decimal(max(14, *loads))
        if chance.random() < 0.25:
            lecturer["desired_term_credits"] = Decimal(sum(loads) // 2)
        for course in taught:
            course["lecturer"] = lecturer["id"]
            if not course["offered"] and chance.random() < 0.12:
                course["avoid"] = (chance.randint(1, 2),)
        lecturers.append(lecturer)
    return lecturers
