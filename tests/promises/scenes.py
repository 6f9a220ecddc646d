"""A small round of each kind, in which every row has a word of its own, so that any letter can be read back.

A *place* is a pair of a subject's id and an option's id, whatever else a plan's row has.
"""

import re
from dataclasses import dataclass

from tests.api.examples import rows

SUBJECTS = ("s1", "s2", "s3", "s4")


def named(id):
    return f"Name-{id}"


def address(id):
    return f"{id}@example.org"


@dataclass(frozen=True)
class Scene:
    table: str
    options: dict
    """The word by which a letter names each."""
    tables: dict
    settings: dict
    columns: tuple
    """Of a plan's row, those of the subject and the option."""
    has_one_each: bool
    contact: tuple
    """The table and the column that hold an address, and the pattern of that cell."""
    rest: tuple = ()
    """The other cells of a row."""

    def line(self, place):
        return dict(zip(self.columns, place, strict=True)) | dict(self.rest)

    def place(self, line):
        return tuple(line[column] for column in self.columns)

    def slot(self, place):
        return place[:1] if self.has_one_each else place

    def places_in(self, text, subject):
        """A line names an option, for the subject that was named last."""
        found = set()
        for line in text.splitlines():
            subject = next(iter(re.findall(r"Name-(s\d)", line)), subject)
            found |= {(subject, option) for option, word in self.options.items() if word in line}
        return found


def _each(names, values):
    return rows(names, *map(values, SUBJECTS))


_DAYS = {"a": 11, "b": 12, "c": 13}
SCENES = {
    "holiday": Scene(
        "children",
        {id: f"Fun-{id}" for id in _DAYS},
        {
            "activities": rows(
                "id name max_children price_fixed price_child provider",
                *((id, f"Fun-{id}", 2, 100, 7, "Club") for id in _DAYS),
            ),
            "occurrences": rows(
                "id activity begin end",
                *((id, id, f"2047-10-{day}T09:00", f"2047-10-{day}T12:00") for id, day in _DAYS.items()),
            ),
            "children": _each(
                "id name birthdate guardian_email", lambda id: (id, named(id), "2039-01-02", address(id))
            ),
            "preferences": rows("child occurrence rank", *((id, at, 1) for id in SUBJECTS for at in "ab")),
        },
        {"objective": "preferences", "at_least": 0},
        ("child", "occurrence"),
        has_one_each=False,
        contact=("children", "guardian_email", "{address}"),
    ),
    "teaching": Scene(
        "professors",
        {id: f"Course-{id}" for id in "abc"},
        {
            "courses": rows("id name", *((id, f"Course-{id}") for id in "abc")),
            "professors": _each("id name email expected_credits", lambda id: (id, named(id), address(id), 3)),
            "workload": rows("course type sections credits", *((id, "lab", 2, 3) for id in "abc")),
        },
        {},
        ("professor", "course"),
        has_one_each=False,
        contact=("professors", "email", "{address}"),
        rest=(("type", "lab"), ("sections", 1)),
    ),
    "classes": Scene(
        "students",
        {id: f"class {id}" for id in "ABC"},
        {
            "students": _each("id name teacher", lambda id: (id, named(id), f"Teacher {id} <{address(id)}>")),
            "classes": rows("id max_size", *((id, 2) for id in "ABC")),
        },
        {},
        ("student", "class"),
        has_one_each=True,
        contact=("students", "teacher", "Teacher {id} <{address}>"),
    ),
    "curriculum": Scene(
        "courses",
        {term: f"term {term}" for term in (1, 2, 3)},
        {
            "lecturers": _each("id name email", lambda id: (id, f"Lecturer {id}", address(id))),
            "courses": _each("id name credits lecturer", lambda id: (id, named(id), 3, id)),
        },
        {"terms": 3, "min_credits": 0, "max_credits": 6},
        ("course", "term"),
        has_one_each=True,
        contact=("lecturers", "email", "{address}"),
    ),
}
