"""The cells and columns that several tables share."""

from __future__ import annotations

from apps.sheets.readers import OWN, PARTICIPANTS, Reader
from apps.sheets.schema import Column
from apps.sheets.values.cells import Category, Choice, Integer, Reference
from apps.teaching.solver.inputs.building import MOST_SECTIONS
from apps.text import _

THE_PROFESSOR = Reader(OWN, _("the professor concerned"))
ALL_PROFESSORS = Reader(PARTICIPANTS, _("all professors"))

AREA = Category(vocabulary="area")
RANK = Category(vocabulary="rank")
YEAR = Category(vocabulary="year")
SECTIONS = Integer(maximum=MOST_SECTIONS)

PROFESSOR = Column(
    "professor",
    Reference("professors"),
    _("Professor"),
    required=True,
    aliases=("teacher", "lecturer", "instructor", "professeur", "enseignant", "dozent", "lehrperson"),
    example="P1",
)
COURSE = Column(
    "course",
    Reference("courses"),
    _("Course"),
    required=True,
    aliases=("cours", "kurs", "lehrveranstaltung"),
    example="ML",
)
TYPE = Column(
    "type",
    Category(vocabulary="type"),
    _("Class type"),
    _("Lecture, recitation, lab or any other word."),
    aliases=("component", "typ", "art", "veranstaltungsart"),
)
SEMESTER = Column("semester", Category(vocabulary="semester"), _("Semester"), aliases=("semestre", "term"))
CAMPUS = Column("campus", Category(vocabulary="campus"), _("Campus"), aliases=("site", "standort"))
FIRST_ATTEMPT = Column(
    "first_attempt",
    Integer(),
    _("Students on their first attempt"),
    aliases=("new students", "première tentative", "nouveaux", "erstversuch"),
    example="120",
)
REPEATERS = Column(
    "repeaters",
    Integer(),
    _("Repeaters"),
    aliases=("redoublants", "répétants", "wiederholer", "repetenten"),
    example="30",
)
SOURCE = Column(
    "source",
    Choice(
        {"professor": _("The professor"), "department": _("The department")},
        {
            "professeur": "professor",
            "dozent": "professor",
            "département": "department",
            "institut": "department",
            "fachbereich": "department",
        },
    ),
    _("Given by"),
    _("Professors never see the department’s ratings."),
    default="professor",
    aliases=("quelle",),
    example="professor",
)
RATE = Column(
    "rate",
    Integer(minimum=-10, maximum=10),
    _("Rating"),
    _("From −10 (please not) to 10 (very gladly)."),
    required=True,
    aliases=("score", "note", "évaluation", "bewertung"),
    example="8",
)
