"""A small round of each kind for the state machine: who is in it, and the pages on which they are edited.

A *cell* is one value that somebody can enter: a person's permanent key, and a column or another word.
"""

from dataclasses import dataclass
from datetime import date

from django.urls import reverse

from apps.classes.models import Question
from apps.classes.setup.selectors import Aim, handle
from apps.classes.setup.services import choose_columns
from apps.classes.teachers.selectors import teachers_of
from apps.edits.authors import hashed
from apps.edits.values import comparable
from apps.holiday.models import Child
from apps.rounds.store import Store
from apps.teaching.forms.ratings import field_name
from apps.teaching.ratings import Target
from tests.support import key_of, round_with

FIRST = ("Annika Lindqvist", "Bruno Castellano", "Chiara Dumitrescu", "Nguyễn Thị Thủy")
LATE = ("Nguyễn Thị Thúy", "Lindqvist Annika", "Oskar Hjelmeland", "Priya Raghunathan")
WORDS, NUMBERS = ("", "red", "green", "blue"), ("", "3", "6", "9")


def listed(header, line):
    return "\n".join([header, *(line.format(n=n, name=name) for n, name in enumerate(FIRST, 1))])


@dataclass(frozen=True)
class Page:
    address: str
    fields: dict
    """By the name of its field, the second part of each cell."""
    saves_itself: bool = False


class Scene:
    """`columns` and `answers` give the values that each cell may have."""

    table: str
    columns: dict
    answers = {}
    needed = {}
    """What a new row needs besides its name."""
    place: tuple
    """The rest of a plan's line for a person."""

    def __init__(self, organisation):
        self.round = round_with(organisation, type(self).__name__.lower(), **self.tables)

    def people(self):
        """Their rows, by permanent key."""
        store = Store(self.round, "code")
        return {str(row.key): row for row in store.rows(store.schema[self.table])}

    def cells(self):
        rows = {key: row | row.get("extras", {}) for key, row in self.people().items()}
        return {
            (key, name): comparable(row.get(name))
            for key, row in rows.items()
            for name in ("name", *self.columns)
        }

    def field_of(self, column):
        return column

    def for_api(self, column, value):
        return {column: value or None}

    def row_page(self, key):
        address = reverse("edit_row", args=[self.round.pk, self.table, self.people()[key].pk])
        return Page(address, {self.field_of(column): column for column in self.columns})

    def subject_of(self, key):
        return key

    def url(self, name, *arguments):
        return reverse(f"{self.round.kind}:{name}", args=[self.round.pk, *arguments])

    def key_of(self, table, id):
        return key_of(self.round, table, id)

    def answered(self, table, person, word, value):
        """The cells that a table without ids holds."""
        rows = Store(self.round).rows(Store(self.round).schema[table])
        found = {(row[person], word(row)): comparable(row[value]) for row in rows}
        return {(key, name): found.get((key, name), "") for key in self.people() for name in self.answers}


class Holiday(Scene):
    table = "children"
    tables = {
        "activities": "id,name,max_children\npony,Pony,9\nchess,Chess,9\n",
        "occurrences": "id,activity,begin,end\np,pony,2047-10-14 09:00,2047-10-14 10:00\n"
        "c,chess,2047-10-14 11:00,2047-10-14 12:00\n",
        "children": listed("id,name,birthdate,guardian_email", "{n},{name},2019-0{n}-1{n},p{n}@example.org"),
        "preferences": "child,occurrence,rank\n",
    }
    columns = {"notes": WORDS, "office_notes": WORDS}
    answers = {"p": ("", "1", "2"), "c": ("", "3", "4")}
    needed = {"birthdate": date(2018, 12, 24)}
    place = ("p",)

    def cells(self):
        codes = {self.key_of("occurrences", id): id for id in self.answers}
        return super().cells() | self.answered(
            "preferences", "child", lambda row: codes[row["occurrence"]], "rank"
        )

    def subject_of(self, key):
        return Child.objects.get(key=key).family.subject

    def own_pages(self, key):
        ranks = {f"rank-{self.key_of('occurrences', id)}": id for id in self.answers}
        return [
            Page(self.url("edit_child", self.subject_of(key), key), {"notes": "notes"}),
            Page(self.url("choose_day", self.subject_of(key), key, "2047-10-14"), ranks, saves_itself=True),
        ]


class Teaching(Scene):
    table = "professors"
    tables = {
        "courses": "id,name\nML,Learning\nRO,Robots\n",
        "professors": listed("id,name,expected_credits,email", "{n},{name},3,p{n}@example.org"),
        "workload": "course,type,sections,credits\nML,lecture,4,3\nRO,lecture,1,3\n",
    }
    columns = {"rank": WORDS, "max_courses": NUMBERS}
    answers = {"ML": NUMBERS, "RO": NUMBERS}
    needed = {"expected_credits": 3}
    place = ("ML", "lecture", 1)

    def for_api(self, column, value):
        return {column: int(value) if value.isdigit() else value or None}

    def cells(self):
        codes = {self.key_of("courses", id): id for id in self.answers}
        return super().cells() | self.answered(
            "preferences", "professor", lambda row: codes[row["course"]], "rate"
        )

    def own_pages(self, key):
        rates = {field_name(Target(course=self.key_of("courses", id))): id for id in self.answers}
        return [
            Page(self.url("details", key), {"rank": "rank"}, saves_itself=True),
            Page(self.url("ratings", key), rates, saves_itself=True),
        ]


class Classes(Scene):
    table = "students"
    tables = {
        "students": listed("id,name,teacher,colour,remark", "{n},{name},p{n}@example.org,red,"),
        "classes": "id,max_size\nA,30\n",
    }
    columns = {"colour": ("", "red"), "remark": WORDS}
    place = ("A",)

    def __init__(self, organisation):
        super().__init__(organisation)
        choose_columns(round=self.round, aims={"colour": Aim("category")}, by=None)
        Question.objects.create(round=self.round, column="remark", asked=True)
        Question.objects.create(round=self.round, column="colour", asked=True, choices=["red"])

    def field_of(self, column):
        return f"extras-{hashed(column)[:12]}"

    def for_api(self, column, value):
        return {"extras": {column: value}}

    def subject_of(self, key):
        return next(each.key for each in teachers_of(self.round).values() if key in each.pupils)

    def own_pages(self, key):
        fields = {f"cell-{handle(key, column)}": column for column in self.columns}
        return [Page(self.url("answer", self.subject_of(key)), fields, saves_itself=True)]


class Curriculum(Scene):
    table = "lecturers"
    tables = {
        "lecturers": listed("id,name,email", "{n},{name},p{n}@example.org"),
        "courses": listed("id,name,credits,lecturer", "C{n},Course {n},3,{n}"),
    }
    columns = {"desired_term_credits": NUMBERS, "max_term_credits": NUMBERS}
    answers = {"school": NUMBERS}
    place = ()
    for_api = Teaching.for_api

    def cells(self):
        return super().cells() | self.answered("relevance", "lecturer", lambda _row: "school", "score")

    def own_pages(self, key):
        course = Store(self.round).query("courses").get(lecturer__key=key)
        return [
            Page(
                self.url("answer", key), {"desired_term_credits": "desired_term_credits"}, saves_itself=True
            ),
            Page(self.url("score", key, course.key), {"school": "school"}, saves_itself=True),
        ]


SCENES = {each.__name__.lower(): each for each in (Holiday, Teaching, Classes, Curriculum)}
