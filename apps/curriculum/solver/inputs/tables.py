"""The tables of a degree, and what must hold within and between their rows."""

from __future__ import annotations

from collections.abc import Iterator

from apps.curriculum.solver.inputs.building import links_in
from apps.curriculum.solver.inputs.columns import AVOID, COURSE, COURSE_COLUMNS, CREDITS, TERM
from apps.curriculum.solver.inputs.formats import FORMATS
from apps.curriculum.solver.inputs.graph import circle, cycles
from apps.curriculum.solver.inputs.languages import words_for
from apps.curriculum.solver.inputs.settings import MOST_TERMS
from apps.curriculum.solver.inputs.shapes.codes import with_codes
from apps.curriculum.solver.inputs.shapes.courses import lecturers_with_terms, split_courses
from apps.curriculum.solver.inputs.shapes.requisites import no_longer_listed, read_back
from apps.sheets.dataset import Dataset, Fault, Row
from apps.sheets.readers import OWN, PARTICIPANTS, Reader
from apps.sheets.schema import Column, Schema, Table, read_by
from apps.sheets.shapes.grids import grid
from apps.sheets.values.cells import Email, Id, Integer, Number, Reference, Words
from apps.text import Sayable, _

THE_LECTURER = Reader(OWN, _("the lecturer concerned"))
THE_SCORER = Reader(OWN, _("the lecturer who gave the score"))
ALL_LECTURERS = Reader(PARTICIPANTS, _("all lecturers"))


def _course_title(row: Row) -> Sayable:
    """Names repeat within a degree, so a course's catalogue code is shown with it."""
    code = f"{row['prefix']} {row['catalogue_number']}".strip()
    if row["name"] and code:
        return f"{row['name']} ({code})"
    return row["name"] or code or _("course {id}", id=row["id"])


def _check_course(row: Row) -> Iterator[Fault]:
    if row["earliest"] and row["latest"] and row["earliest"] > row["latest"]:
        message = _(
            "The earliest term, {first}, is after the latest, {last}.",
            first=row["earliest"],
            last=row["latest"],
        )
        yield row.fault("earliest", message)


def _check_option(row: Row) -> Iterator[Fault]:
    if row["course"] == row["prerequisite"]:
        yield row.fault("prerequisite", _("A course cannot be its own prerequisite."))


def _check_cycles(dataset: Dataset) -> Iterator[Fault]:
    rows = {row["id"]: row for row in dataset["courses"]}
    for cycle in cycles(list(links_in(dataset))):
        yield rows[cycle[0].course].fault("prerequisites", circle(cycle, lambda course: rows[course].number))


LECTURERS = Table(
    "lecturers",
    _("Lecturers"),
    _("lecturer"),
    read_by(
        THE_LECTURER,
        Column("id", Id(), _("Id"), _("Any short code."), example="L1"),
        Column("name", Words(), _("Name"), example="Nadia Keller", personal=True),
        Column("email", Email(), _("Email"), example="nadia.keller@example.org", personal=True),
        Column(
            "max_term_credits",
            CREDITS,
            _("Most credits at a time"),
            _("All years run at once, so this counts all of their courses in one term of the year."),
            aliases=("max credits", "crédits max", "maximale kreditpunkte"),
            example="12",
        ),
        Column(
            "desired_term_credits",
            CREDITS,
            _("Desired credits at a time"),
            _("What they would like to teach in each term of the year."),
            aliases=("desired credits", "crédits souhaités", "gewünschte kreditpunkte"),
            example="9",
        ),
        AVOID,
    ),
    help=_("Who teaches, and how much they can and would like to."),
    required=False,
    aliases=(
        "instructors",
        "teachers",
        "professors",
        "enseignants",
        "professeurs",
        "dozenten",
        "dozierende",
        *words_for("tables", "lecturers"),
    ),
    reshape=lecturers_with_terms,
    identity=("email",),
    implied=True,
)

COURSES = Table(
    "courses",
    _("Courses"),
    _("course"),
    read_by(ALL_LECTURERS, *COURSE_COLUMNS),
    help=_("Every course of the degree, with its credits and what it needs."),
    aliases=(
        "modules",
        "cours",
        "enseignements",
        "kurse",
        "module",
        "lehrveranstaltungen",
        *words_for("tables", "courses"),
    ),
    check=_check_course,
    title=_course_title,
    reshape=with_codes,
    split=split_courses,
)

_COURSE = Column("course", COURSE, _("Course"), required=True, aliases=("cours", "kurs"), example="MA201")

ONE_OF = Table(
    "one_of",
    _("Alternative prerequisites"),
    _("alternative prerequisite"),
    read_by(
        ALL_LECTURERS,
        _COURSE,
        Column(
            "group",
            Integer(1, 1000),
            _("Group"),
            _("A course needs one prerequisite from each of its groups."),
            default=1,
            aliases=("groupe", "gruppe"),
            example="1",
        ),
        Column(
            "prerequisite",
            COURSE,
            _("Prerequisite"),
            required=True,
            aliases=("prerequisites", "prereqs", "requires", "prérequis", "préalables", "voraussetzungen"),
            example="MA101",
        ),
    ),
    key=("course", "group", "prerequisite"),
    help=_("Where any one of several courses will do. A row for each of them."),
    required=False,
    aliases=("alternatives", "alternativen"),
    check=_check_option,
    read_back=read_back,
    superseded=no_longer_listed,
)

_FROM = Column(
    "from",
    Reference("courses", nobody="school"),
    _("Builds on"),
    _("The course that is built on, or “school” for what students bring with them."),
    required=True,
    aliases=("source", "de", "von"),
    example="school",
)
_TO = Column(
    "to", COURSE, _("Course"), required=True, aliases=("target", "vers", "à", "nach"), example="MA201"
)
_SCORE = Column(
    "score",
    Number(0, 9),
    _("Relevance score"),
    _("0 is unrelated, 5 needs some of its topics, and 9 rests on it."),
    required=True,
    aliases=("relevance", "note", "pertinence", "relevanz", "punkte"),
    example="7",
)

RELEVANCE = Table(
    "relevance",
    _("Relevance"),
    _("score"),
    read_by(
        THE_SCORER,
        _FROM,
        _TO,
        _SCORE,
        Column(
            "lecturer",
            Reference("lecturers"),
            _("Scored by"),
            _("Several lecturers may score one pair. Their scores are averaged."),
            aliases=("enseignant", "dozent"),
        ),
    ),
    key=("from", "to", "lecturer"),
    help=_("How much each course builds on each other. A matrix works too: columns build on rows."),
    required=False,
    aliases=("scores", "relevance matrix", "pertinence", "relevanz"),
    reshape=grid(_FROM, _TO, _SCORE, skip=("0", "-", "–")),
)

GAPS = Table(
    "gaps",
    _("Gaps"),
    _("gap"),
    read_by(
        ALL_LECTURERS,
        Column("from", COURSE, _("One course"), required=True, aliases=("de", "von"), example="MA101"),
        Column(
            "to", COURSE, _("The other course"), required=True, aliases=("vers", "à", "nach"), example="MA201"
        ),
        Column(
            "max_terms",
            Integer(0, MOST_TERMS),
            _("Most terms apart"),
            _("In either order. With 0 they share a term."),
            required=True,
            aliases=("max gap", "écart max", "maximaler abstand"),
            example="2",
        ),
    ),
    key=("from", "to"),
    help=_("Pairs of courses that must stay close together."),
    required=False,
    aliases=("écarts", "abstände"),
)

DISTANCES = Table(
    "distances",
    _("Distances"),
    _("distance"),
    (
        Column(
            "from_term",
            Integer(0, MOST_TERMS),
            _("From term"),
            _("The term of the course that is built on. School is term 0."),
            required=True,
            aliases=("from", "du semestre", "von semester"),
            example="1",
        ),
        Column(
            "to_term",
            Integer(0, MOST_TERMS),
            _("To term"),
            required=True,
            aliases=("to", "au semestre", "nach semester"),
            example="2",
        ),
        Column(
            "distance", Number(), _("Distance"), required=True, aliases=("distanz", "entfernung"), example="1"
        ),
    ),
    key=("from_term", "to_term"),
    help=_("Replaces the usual distances: 1 within a year, 2 over a summer, and 20 more in the wrong order."),
    required=False,
    aliases=("distanzen", "entfernungen"),
)

SCHEMA = Schema(
    (LECTURERS, COURSES, ONE_OF, RELEVANCE, GAPS, DISTANCES),
    check=_check_cycles,
    main="courses",
    formats=FORMATS,
)

PLAN_TABLE = Table(
    "plan",
    _("Plan"),
    _("place"),
    (
        _COURSE,
        Column("term", TERM, _("Term"), required=True, aliases=("semester", "semestre"), example="2"),
    ),
    key=("course",),
)
