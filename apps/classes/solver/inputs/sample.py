"""An invented secondary school: levels in three subjects, options, marks, friends and a few rules."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence

from apps.classes.solver.inputs.tables import CAPS, CLASSES, GROUPS, RULES_TABLE, STUDENTS
from apps.engine.invented import Person, people
from apps.sheets.dataset import Dataset, Row

_SUBJECTS = ("French", "Maths", "German")
_OPTIONS = {"arts": 5, "cooking": 4, "crafts": 3, "music": 3, "robotics": 2, "sport": 6}
_CLASS_SIZE = 21
_LARGEST_GRADE = 170
_CIRCLE = 7
"""Friends are named among so many pupils who know each other."""


def sample(size: int, seed: int) -> Dataset:
    """Feasible, since rules and limits are drawn to fit a hidden placement: the pupils dealt out in turn."""
    chance = random.Random(seed)
    grades = max(1, math.ceil(size / _LARGEST_GRADE))
    named = iter(people(chance, 2 * size + 2 * grades))
    tables: dict[str, list[Row]] = {"students": [], "classes": [], "rules": []}
    most_supported = 1
    for offset in range(grades):
        grade, ids = str(9 + offset), range(offset * size // grades + 1, (offset + 1) * size // grades + 1)
        count = max(1, math.ceil(len(ids) / _CLASS_SIZE))
        own = [
            CLASSES.row(
                id=f"{grade}{chr(ord('A') + at)}",
                max_size=_CLASS_SIZE + 3,
                grade=(grade,),
                teacher=next(named).name,
            )
            for at in range(count)
        ]
        pupils = [_pupil(chance, next(named), number, grade) for number in ids]
        for first in range(0, len(pupils), 3 * _CIRCLE):
            _befriend(chance, pupils[first : first + 3 * _CIRCLE], next(named).name)
        hidden = [pupils[at::count] for at in range(count)]
        supported = (sum(row["extras"]["Support"] == "yes" for row in members) for members in hidden)
        most_supported = max(most_supported, *supported)
        tables["rules"] += _rules(chance, hidden, own)
        tables["students"] += pupils
        tables["classes"] += own
    taught = {(subject, row["extras"][subject]) for row in tables["students"] for subject in _SUBJECTS}
    levels = [(subject, level) for subject in _SUBJECTS for level in "12" if (subject, level) in taught]
    groups = [GROUPS.row(column=subject, value=level, max_size=20) for subject, level in levels]
    caps = [CAPS.row(column="Support", value="yes", max_per_class=most_supported)]
    return Dataset(tables | {"caps": caps, "groups": groups})


def _pupil(chance: random.Random, person: Person, number: int, grade: str) -> Row:
    ability = chance.gauss(0, 1)

    def level() -> str:
        result = ability + chance.gauss(0, 0.7)
        return "1 or 2" if abs(result) < 0.05 else "2" if result > 0 else "1"

    options: set[str] = set()
    while len(options) < 2:
        options.update(chance.choices(list(_OPTIONS), list(_OPTIONS.values())))
    extras = {
        "Gender": person.sex,
        **{subject: level() for subject in _SUBJECTS},
        "Options": "|".join(sorted(options)),
        "Support": "yes" if ability + chance.gauss(0, 1) < -1.9 else "",
        "Mark": f"{min(6, max(2.5, 4.5 + 0.5 * ability + chance.gauss(0, 0.2))):.2g}",
    }
    return STUDENTS.row(id=str(number), name=person.name, grade=grade, extras=extras)


def _befriend(chance: random.Random, pupils: Sequence[Row], teacher: str) -> None:
    """Within one of last year's classes, most pupils name friends, mostly of their own gender."""
    ordered = sorted(pupils, key=lambda row: row["extras"]["Gender"])
    for first in range(0, len(ordered), _CIRCLE):
        circle = ordered[first : first + _CIRCLE]
        for row in circle:
            others = [other["id"] for other in circle if other is not row]
            count = min(len(others), chance.choice((0, 2, 3, 3, 3)))
            row.update(teacher=teacher, friends=tuple(chance.sample(others, count)))


def _rules(chance: random.Random, hidden: Sequence[Sequence[Row]], classes: Sequence[Row]) -> Iterator[Row]:
    if len(hidden) < 2:
        return
    free = [chance.sample([row["id"] for row in members], len(members)) for members in hidden]
    for at, pupils in enumerate(free):
        yield RULES_TABLE.row(rule="apart", student=pupils.pop(), other=free[at - 1].pop())
        if at % 2:
            yield RULES_TABLE.row(rule="together", student=pupils.pop(), other=pupils.pop())
    yield RULES_TABLE.row(rule="in", student=free[0].pop(), classes=(classes[0]["id"],))
    yield RULES_TABLE.row(rule="not_in", student=free[0].pop(), classes=(classes[1]["id"],))
