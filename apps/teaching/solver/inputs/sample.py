"""An invented department.

Last year's distribution is made first, and this year's expectations follow from it. So that distribution
still keeps every rule, and the year is always possible.
"""

from __future__ import annotations

import random
from collections import Counter
from decimal import Decimal
from typing import Any

from apps.engine.invented import people
from apps.sheets.dataset import Dataset, Row
from apps.teaching.solver.inputs import derived
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.inputs.tables import SCHEMA

PROFESSORS_PER_AREA = 12

_SUBJECTS = {
    "Intelligent systems": "Machine Learning, Robotics, Computer Vision, Language Processing, Planning",
    "Information systems": "Databases, Data Mining, Information Retrieval, Web Engineering, Data Privacy",
    "Computer systems": "Operating Systems, Networks, Computer Architecture, Distributed Systems, Security",
    "Software": "Programming, Compilers, Software Design, Software Testing, Interaction Design",
    "Theory": "Algorithms, Logic, Discrete Mathematics, Cryptography, Optimisation",
    "Graphics": "Computer Graphics, Visualisation, Game Design, Virtual Reality, Animation",
}
_STAGES = (("Introduction to {}", 1, 150), ("{}", 2, 80), ("Advanced {}", 4, 35), ("Topics in {}", 5, 20))
_DUTIES = ("Head of studies", "Thesis supervision", "Admissions committee", "Research project")
_RANKS = ("Full professor", "Associate professor", "Assistant professor", "Assistant professor")


class _Department:
    def __init__(self, size: int, seed: int) -> None:
        self.chance = random.Random(seed)
        self.tables: dict[str, list[Row]] = {table.name: [] for table in SCHEMA.tables}
        self.people = people(self.chance, size)
        count = max(1, round(size / PROFESSORS_PER_AREA))
        fields = list(_SUBJECTS)
        self.areas = {
            fields[n % len(fields)] + (f" {n // len(fields) + 1}" if n >= len(fields) else ""): fields[
                n % len(fields)
            ]
            for n in range(count)
        }
        for number, area in enumerate(self.areas):
            self._area(area, len(range(number, size, count)))

    def _add(self, table: str, /, **values: Any) -> Row:
        self.tables[table].append(row := SCHEMA[table].row(**values))
        return row

    def _area(self, area: str, size: int) -> None:
        field = self.areas[area]
        titles = [(stage, subject) for stage in _STAGES for subject in _SUBJECTS[field].split(", ")]
        chosen = self.chance.sample(titles, min(len(titles), round(size * 1.25)))
        courses = [
            self._course(area, name.format(subject) + area.removeprefix(field), year, students)
            for (name, year, students), subject in chosen
        ]
        taught = [Counter[tuple[str, str]]() for _professor in range(size)]
        loads: list[derived.Exact] = [0] * size
        for course, workloads in courses:
            team = sorted(range(size), key=lambda who: (loads[who], self.chance.random()))[
                : 1 + course["first_attempt"] // 60
            ]
            for workload in workloads:
                for _section in range(
                    derived.sections(workload, derived.students(course, TeachingSettings()))
                ):
                    who = min(team, key=loads.__getitem__)
                    taught[who][course["id"], workload["type"]] += 1
                    loads[who] += derived.section_credits(workload, TeachingSettings())
        for number, (sections, load) in enumerate(zip(taught, loads, strict=True)):
            professor = self._professor(area, sections, load, part_time=number == PROFESSORS_PER_AREA // 2)
            self._ratings(
                professor,
                [course["id"] for course, _workloads in courses],
                [course for course, _type in sections],
            )

    def _course(self, area: str, name: str, year: int, usual: int) -> tuple[Row, list[Row]]:
        chance, students = self.chance, round(usual * self.chance.uniform(0.6, 1.4))
        course = self._add(
            "courses",
            id=f"C{len(self.tables['courses']) + 101}",
            name=name,
            area=area,
            campus=chance.choice(("Centre", "Centre", "Lakeside")),
            semester=chance.choice("12"),
            year=str(year),
            first_attempt=students,
            repeaters=round(students * chance.uniform(0.05, 0.25)),
            ects=Decimal(6 if year < 5 else 3),
        )
        for start in (2023, 2024, 2025):
            numbers = {
                column: round(course[column] * chance.uniform(0.9, 1.2))
                for column in ("first_attempt", "repeaters")
            }
            self._add(
                "history",
                course=course["id"],
                academic_year=f"{start}/{start - 1999}",
                attendance=Decimal(chance.choice((90, 95, 100))),
                **numbers,
            )
        weeks = Decimal(7 if year == 5 and chance.random() < 0.5 else 14)
        shapes = (("lecture", chance.choice("233"), 100), (chance.choice(("lab", "recitation")), "1.5", 30))
        return course, [
            self._add(
                "workload",
                course=course["id"],
                type=type,
                hours_per_week=Decimal(hours),
                weeks=weeks,
                seat_limit=seats,
                overfill=Decimal(10) if type == "lecture" else None,
            )
            for type, hours, seats in shapes
        ]

    def _professor(
        self, area: str, sections: Counter[tuple[str, str]], load: derived.Exact, *, part_time: bool
    ) -> Row:
        chance, number = self.chance, len(self.tables["professors"])
        person, key = self.people[number], f"P{number + 1:03}"
        expected = Decimal(max(1, round(2 * load + chance.uniform(-2, 2))) / 2) if load else Decimal(0)
        relief = Decimal(chance.choice(("1.5", "2", "3"))) if not part_time and chance.random() < 0.25 else 0
        if relief:
            self._add("duties", professor=key, description=chance.choice(_DUTIES), credits=relief)
        for (course, type), count in sections.items():
            self._add("last_year", professor=key, course=course, type=type, sections=Decimal(count))
        courses = {course for course, _type in sections}
        semesters = {row["semester"] for row in self.tables["courses"] if row["id"] in courses}
        return self._add(
            "professors",
            id=key,
            name=person.name,
            email=person.email,
            rank="Visiting lecturer" if part_time else chance.choice(_RANKS),
            main_area=area,
            secondary_area=chance.choice([each for each in self.areas if each != area] + [""]),
            expected_credits=expected + (2 if part_time else relief),
            part_time=part_time,
            max_courses=max(3, len(courses)),
            away=tuple({"1", "2"} - semesters) if len(semesters) == 1 and chance.random() < 0.15 else (),
        )

    def _ratings(self, professor: Row, courses: list[str], taught: list[str]) -> None:
        chance, key = self.chance, professor["id"]
        rates = {
            course: chance.choice((-8, -5, 3, 5, 8, 10))
            for course in chance.sample(courses, min(4, len(courses)))
        }
        rates |= {course: chance.choice((5, 8, 10)) for course in taught if chance.random() < 0.4}
        for course, rate in rates.items():
            self._add(
                "preferences",
                professor=key,
                course=course,
                type=chance.choice(("", "", "lecture")),
                rate=rate,
            )
        for field, words in (
            ("semester", ("1", "2")),
            ("campus", ("Centre", "Lakeside")),
            ("type", ("lecture",)),
        ):
            if chance.random() < 0.3 and (word := chance.choice(words)) in self._words(field):
                self._add("preferences", professor=key, rate=chance.choice((-4, -2, 2, 4)), **{field: word})
        if taught and chance.random() < 0.15:
            self._add("preferences", professor=key, source="department", course=chance.choice(taught), rate=4)
        if taught and chance.random() < 0.08:
            self._add("rules", rule="require", professor=key, course=chance.choice(taught))

    def _words(self, field: str) -> set[str]:
        return {row[field] for row in self.tables["workload" if field == "type" else "courses"]}


def sample(size: int, seed: int) -> Dataset:
    """`size` professors, with their courses, ratings, duties and past."""
    return Dataset(_Department(size, seed).tables)
