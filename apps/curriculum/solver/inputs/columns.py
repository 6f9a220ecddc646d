"""The columns of the courses table."""

from __future__ import annotations

from dataclasses import replace

from apps.curriculum.solver.inputs.languages import words_for
from apps.curriculum.solver.inputs.settings import MOST_TERMS
from apps.sheets.schema import Column
from apps.sheets.values.cells import Category, Choice, Id, Integer, ListOf, Number, Reference, Words
from apps.text import _

TERM = Integer(1, MOST_TERMS)
CREDITS = Number(0, 10_000)
COURSE = Reference("courses")

ID = Column("id", Id(), _("Id"), _("Any short code."), aliases=("code", "sigle", "kürzel"), example="MA201")
NAME = Column(
    "name",
    Words(),
    _("Name"),
    aliases=("title", "course", "intitulé", "titre", "cours", "titel", "modul", "kurs"),
    example="Calculus II",
)
PREREQUISITES = Column(
    "prerequisites",
    ListOf(COURSE),
    _("Prerequisites"),
    _("Courses that must come in an earlier term. In a file, “A|B or C” needs A and one of B and C."),
    aliases=(
        "prerequisite",
        "prereqs",
        "prereq",
        "requisites",
        "requires",
        "prérequis",
        "préalables",
        "voraussetzungen",
        "voraussetzung",
    ),
)
AVOID = Column(
    "avoid",
    ListOf(TERM),
    _("Terms to avoid"),
    _("Terms of the year in which the lecturer would rather not teach: 1 is autumn and 2 is spring."),
    aliases=("undesired", "à éviter", "éviter", "vermeiden"),
)

_COLUMNS = (
    ID,
    NAME,
    Column(
        "credits",
        CREDITS,
        _("Credits"),
        _("How much work the course is."),
        required=True,
        aliases=("credit", "credit hours", "credit points", "ects", "cp", "lp", "units", "leistungspunkte"),
        example="6",
    ),
    PREREQUISITES,
    Column(
        "corequisites",
        ListOf(COURSE),
        _("Corequisites"),
        _("Courses that must come in the same term or an earlier one."),
        aliases=("corequisite", "coreqs", "corequis", "begleitkurse"),
    ),
    Column(
        "strict_corequisites",
        ListOf(COURSE),
        _("Strict corequisites"),
        _("Courses that must come in the same term."),
        aliases=("strict corequisite", "corequis stricts", "parallelkurse"),
    ),
    Column(
        "curricula",
        ListOf(Category()),
        _("Curricula"),
        _("The tracks that take this course. Leave it empty for a course that all of them take."),
        aliases=(
            "curriculum",
            "tracks",
            "track",
            "programme",
            "program",
            "degree",
            "major",
            "cursus",
            "filières",
            "filière",
            "studiengänge",
            "studiengang",
        ),
    ),
    Column(
        "offered",
        ListOf(TERM),
        _("Offered in"),
        _("Terms of the year in which it can run: 1 is autumn and 2 is spring. Leave it empty for any."),
        aliases=(
            "terms offered",
            "semesters offered",
            "term offered",
            "semester offered",
            "availability",
            "offert",
            "proposé",
            "angeboten",
            "turnus",
        ),
    ),
    AVOID,
    Column(
        "fixed_term",
        TERM,
        _("Fixed term"),
        _("The term that it must be in, counted from the start of the degree."),
        aliases=("fixed", "fixed semester", "semestre fixe", "semestre imposé", "festes semester"),
    ),
    Column("earliest", TERM, _("Earliest term"), aliases=("au plus tôt", "frühestens")),
    Column("latest", TERM, _("Latest term"), aliases=("au plus tard", "spätestens")),
    Column(
        "lecturer",
        Reference("lecturers"),
        _("Lecturer"),
        _("Who teaches it."),
        aliases=("instructor", "teacher", "professor", "enseignant", "professeur", "dozent", "lehrperson"),
    ),
    Column(
        "elective",
        Choice(
            {"general": _("General elective"), "technical": _("Technical elective")},
            {"libre": "general", "allgemein": "general", "technique": "technical", "fachlich": "technical"},
        ),
        _("Elective"),
        _("A general elective builds on nothing and nothing builds on it, so it only evens out the terms."),
        aliases=("option", "à option", "wahlfach"),
    ),
    Column(
        "term",
        TERM,
        _("Term today"),
        _("Where today’s plan has it. New plans are compared with that one."),
        aliases=("current term", "semester", "semestre", "semestre actuel", "fachsemester"),
        example="2",
    ),
    Column("prefix", Words(), _("Subject prefix"), _("As in Curricular Analytics: the MA of MA 201.")),
    Column(
        "catalogue_number", Id(), _("Catalogue number"), _("As in Curricular Analytics: the 201 of MA 201.")
    ),
)

COURSE_COLUMNS = tuple(
    replace(column, aliases=(*column.aliases, *words_for("columns", column.name))) for column in _COLUMNS
)
