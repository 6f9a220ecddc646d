"""The tables that describe a department's year."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from apps.sheets.dataset import Fault, Row
from apps.sheets.readers import OWN, Reader
from apps.sheets.schema import Column, Schema, Table, read_by
from apps.sheets.shapes.choices import CHOICE_HEADINGS
from apps.sheets.values.cells import (
    Category,
    Choice,
    Email,
    Id,
    Integer,
    ListOf,
    Number,
    Reference,
    Words,
    YesNo,
)
from apps.teaching.solver.inputs.building import MOST_SECTIONS
from apps.teaching.solver.inputs.columns import (
    ALL_PROFESSORS,
    AREA,
    CAMPUS,
    COURSE,
    FIRST_ATTEMPT,
    PROFESSOR,
    RANK,
    RATE,
    REPEATERS,
    SECTIONS,
    SEMESTER,
    SOURCE,
    THE_PROFESSOR,
    TYPE,
    YEAR,
)
from apps.teaching.solver.inputs.policy_tables import (
    CREDIT_RULES,
    GROUP_BANS,
    LEAVE,
    RANKS,
    RESPONSIBLE,
    unknown_loads,
)
from apps.teaching.solver.inputs.settings import CREDITS
from apps.teaching.solver.inputs.shapes import hours, ratings
from apps.teaching.solver.inputs.shapes.policies import split_courses, split_group_bans
from apps.teaching.solver.inputs.shapes.sections import with_codes
from apps.teaching.solver.inputs.shapes.staff import split_duties
from apps.text import _

THE_RATER = Reader(OWN, _("the professor who gave the rating"))
_IN_PLACE_OF_COMMON = _("For the year. It takes the place of the limit in the settings.")


def _check_limits(row: Row) -> Iterator[Fault]:
    if None not in (row["min_credits"], row["max_credits"]) and row["max_credits"] < row["min_credits"]:
        yield row.fault(
            "max_credits", _("This cannot be less than the least, {least}.", least=row["min_credits"])
        )


def _check_workload(row: Row) -> Iterator[Fault]:
    if row["sections"] is None and row["seat_limit"] is None:
        yield row.fault("seat_limit", _("Give either a seat limit or the number of sections."))
    if row["credits"] is None and row["hours_per_week"] is None:
        yield row.fault("hours_per_week", _("Give either the hours per week or the credits of a section."))
    if None not in (row["sections"], row["max_sections"]) and row["max_sections"] < row["sections"]:
        yield row.fault(
            "max_sections", _("This cannot be less than the {count} sections given.", count=row["sections"])
        )


COURSES = Table(
    "courses",
    _("Courses"),
    _("course"),
    (
        Column("id", Id(), _("Code"), example="ML", readers=(ALL_PROFESSORS,)),
        Column(
            "name",
            Words(),
            _("Name"),
            aliases=("title", "intitulé", "titre", "titel"),
            example="Machine Learning",
            readers=(ALL_PROFESSORS,),
        ),
        Column(
            "area",
            AREA,
            _("Area"),
            _("Anyone may teach a course that has no area."),
            aliases=("domaine", "fachgebiet", "bereich"),
            example="AI",
            readers=(ALL_PROFESSORS,),
        ),
        replace(CAMPUS, example="North", readers=(ALL_PROFESSORS,)),
        replace(SEMESTER, example="1", readers=(ALL_PROFESSORS,)),
        Column(
            "year",
            YEAR,
            _("Year of study"),
            aliases=("année", "jahr", "studienjahr"),
            example="3",
            readers=(ALL_PROFESSORS,),
        ),
        replace(
            FIRST_ATTEMPT,
            help=_("A forecast. Left empty, it is suggested from earlier years."),
            readers=(ALL_PROFESSORS,),
        ),
        replace(
            REPEATERS,
            help=_("A forecast of the students who take the course again."),
            readers=(ALL_PROFESSORS,),
        ),
        Column(
            "enrolled",
            Integer(),
            _("Enrolled"),
            _("The real number of students, once known. It replaces both forecasts."),
            aliases=("enrolment", "enrollment", "inscrits", "eingeschrieben"),
            readers=(ALL_PROFESSORS,),
        ),
        Column("ects", CREDITS, _("ECTS"), _("What the course is worth to students."), example="6"),
    ),
    help=_("The courses of the year, and how many students each can expect."),
    aliases=("cours", "kurse", "lehrveranstaltungen"),
    reshape=with_codes,
    split=split_courses,
    includes="workload",
)

PROFESSORS = Table(
    "professors",
    _("Professors"),
    _("professor"),
    (
        Column("id", Id(), _("Id"), example="P1", readers=(ALL_PROFESSORS,)),
        Column("name", Words(), _("Name"), example="Inês Almeida", personal=True, readers=(ALL_PROFESSORS,)),
        Column(
            "email",
            Email(),
            _("Email"),
            example="ines.almeida@example.org",
            personal=True,
            readers=(THE_PROFESSOR,),
        ),
        Column(
            "rank",
            RANK,
            _("Academic rank"),
            aliases=("grade", "rang"),
            example="Associate professor",
            readers=(THE_PROFESSOR,),
        ),
        Column(
            "main_area",
            AREA,
            _("Main area"),
            aliases=("area", "domaine", "domaine principal", "hauptgebiet", "fachgebiet"),
            example="AI",
            readers=(THE_PROFESSOR,),
        ),
        Column(
            "secondary_area",
            AREA,
            _("Secondary area"),
            aliases=("domaine secondaire", "nebengebiet"),
            readers=(THE_PROFESSOR,),
        ),
        Column(
            "other_courses",
            ListOf(Reference("courses")),
            _("Other courses"),
            _("Courses that they can teach outside both areas."),
            aliases=("autres cours", "weitere kurse"),
            readers=(THE_PROFESSOR,),
        ),
        Column(
            "expected_credits",
            CREDITS,
            _("Expected credits"),
            _("For the whole year, before duties are taken off. Empty means those of their rank."),
            aliases=(
                "credits",
                "load",
                "teaching load",
                "target load",
                "expected load",
                "crédits attendus",
                "charge",
                "deputat",
                "lehrdeputat",
            ),
            example="9",
            readers=(THE_PROFESSOR,),
        ),
        Column(
            "part_time",
            YesNo(),
            _("Part-time"),
            _("Part-time professors teach anything from nothing up to their expected credits."),
            aliases=("temps partiel", "vacataire", "teilzeit"),
            example="no",
            readers=(THE_PROFESSOR,),
        ),
        Column(
            "max_courses",
            Integer(maximum=1000),
            _("Most different courses"),
            _("Empty means no limit."),
            aliases=("cours max", "max cours", "max kurse"),
            example="4",
            readers=(THE_PROFESSOR,),
        ),
        Column(
            "away",
            ListOf(SEMESTER.cell),
            _("Away in semesters"),
            aliases=("absent", "congé", "abwesend"),
            readers=(THE_PROFESSOR,),
        ),
        Column(
            "max_semester_credits",
            CREDITS,
            _("Most credits in a semester"),
            _("Empty means no limit."),
            aliases=("crédits max par semestre", "max credits pro semester"),
            readers=(THE_PROFESSOR,),
        ),
        *(
            replace(column, since_format_1=False)
            for column in (
                Column(
                    "min_credits",
                    CREDITS,
                    _("Fewest credits"),
                    _IN_PLACE_OF_COMMON,
                    aliases=("crédits min", "mindestdeputat"),
                ),
                Column(
                    "max_credits",
                    CREDITS,
                    _("Most credits"),
                    _IN_PLACE_OF_COMMON,
                    aliases=("crédits max", "höchstdeputat"),
                ),
                Column(
                    "max_new_courses",
                    Integer(maximum=1000),
                    _("Most new courses"),
                    _("Courses that they have not taught before. Empty means no limit."),
                ),
                Column(
                    "tags",
                    ListOf(Category(vocabulary="tag")),
                    _("Tags"),
                    _("Words of your own, for bans."),
                    aliases=("étiquettes", "schlagwörter"),
                ),
                Column(
                    "balance",
                    Number(minimum=-1000, maximum=1000, places=CREDITS.places),
                    _("Credit balance"),
                    _("What they taught too much in earlier years, or with a minus too little."),
                    aliases=("solde", "saldo"),
                    readers=(THE_PROFESSOR,),
                ),
            )
        ),
    ),
    help=_("Who teaches, what they are qualified for, and how much they are expected to do."),
    aliases=(
        *("teachers", "lecturers", "faculty", "staff", "teaching staff", "instructors"),
        *("professeurs", "enseignants", "personnel", "professoren", "dozenten", "personal", "lehrende"),
    ),
    identity=("email",),
    split=split_duties,
    check=_check_limits,
)

WORKLOAD = Table(
    "workload",
    _("Workload"),
    _("class type"),
    (
        replace(COURSE, readers=(ALL_PROFESSORS,)),
        replace(TYPE, required=True, example="lecture", readers=(ALL_PROFESSORS,)),
        Column(
            "hours_per_week",
            Number(maximum=168),
            _("Hours per week"),
            aliases=("hours", "heures", "heures par semaine", "wochenstunden", "sws"),
            example="3",
            readers=(ALL_PROFESSORS,),
        ),
        Column(
            "weeks",
            Number(maximum=60, places=1),
            _("Weeks"),
            _("Empty means the whole semester."),
            aliases=("semaines", "wochen"),
            example="14",
        ),
        Column(
            "seat_limit",
            Integer(minimum=1),
            _("Seats in a section"),
            aliases=("seats", "capacity", "places", "plätze"),
            example="100",
        ),
        Column(
            "overfill",
            Number(maximum=1000, places=2),
            _("Overfill (%)"),
            _("How far a section may exceed its seats before another is opened."),
            aliases=("dépassement", "überbelegung"),
        ),
        Column(
            "sections",
            SECTIONS,
            _("Sections"),
            _("Empty means as many as the students need."),
            aliases=("groupes", "gruppen"),
            readers=(ALL_PROFESSORS,),
        ),
        Column(
            "max_sections",
            SECTIONS,
            _("Most sections"),
            _("Extra sections may be opened up to this number."),
            aliases=("groupes max", "max gruppen"),
        ),
        Column(
            "credits",
            CREDITS,
            _("Credits of a section"),
            _("Empty means that they follow from the hours and weeks."),
            aliases=("load", "load credits", "credit hours", "teaching credits", "units", "charge"),
            readers=(ALL_PROFESSORS,),
        ),
    ),
    key=("course", "type"),
    help=_("One row for each class type of each course, such as its lectures or its labs."),
    aliases=("workloads", "sections", "charge", "charges", "lehraufwand"),
    check=_check_workload,
    renamable="type",
)

PREFERENCES = Table(
    "preferences",
    _("Ratings"),
    _("rating"),
    read_by(
        THE_RATER,
        PROFESSOR,
        SOURCE,
        SEMESTER,
        CAMPUS,
        replace(COURSE, required=False),
        TYPE,
        RATE,
    ),
    key=("professor", "source", "semester", "campus", "course", "type"),
    help=_("A rating applies to every section that matches the fields it fills, and ratings add up."),
    required=False,
    aliases=("ratings", "wishes", "survey", "rankings", "préférences", "souhaits", "präferenzen", "wünsche"),
    reshape=ratings.as_rows,
    split=ratings.split_bans,
    wide_headings=CHOICE_HEADINGS,
    read_back=ratings.read_back,
)

DUTIES = Table(
    "duties",
    _("Duties"),
    _("duty"),
    read_by(
        THE_PROFESSOR,
        replace(PROFESSOR, aliases=(*PROFESSOR.aliases, "name")),
        Column(
            "description",
            Words(),
            _("Description"),
            aliases=("duty", "reason", "role", "fonction", "aufgabe", "beschreibung"),
            example="Head of studies",
            personal=True,
        ),
        Column(
            "credits", CREDITS, _("Credits"), required=True, aliases=("reduction", "release"), example="3"
        ),
    ),
    key=("professor", "description"),
    help=_("Other work that lowers the credits to be taught."),
    required=False,
    aliases=(
        "reductions",
        "releases",
        "course releases",
        "remissions",
        "décharges",
        "fonctions",
        "aufgaben",
        "entlastungen",
    ),
)

HISTORY = Table(
    "history",
    _("Earlier enrolment"),
    _("year of enrolment"),
    (
        COURSE,
        Column(
            "academic_year",
            Category(),
            _("Academic year"),
            required=True,
            aliases=("year", "année", "année académique", "jahr", "studienjahr"),
            example="2025/26",
        ),
        FIRST_ATTEMPT,
        REPEATERS,
        Column(
            "attendance",
            Number(maximum=100, places=2),
            _("Attendance (%)"),
            _("The share of the enrolled students who came."),
            aliases=("présence", "fréquentation", "anwesenheit"),
            example="90",
        ),
    ),
    key=("course", "academic_year"),
    help=_("The students of earlier years, from which forecasts are suggested."),
    required=False,
    aliases=("historique", "verlauf", "historie"),
    skips_unknown=True,
)

RULES = Table(
    "rules",
    _("Requirements and bans"),
    _("requirement or ban"),
    (
        Column(
            "rule",
            Choice(
                {"require": _("Must teach"), "forbid": _("Must not teach")},
                {
                    "required": "require",
                    "imposer": "require",
                    "exiger": "require",
                    "pflicht": "require",
                    "forbidden": "forbid",
                    "ban": "forbid",
                    "interdire": "forbid",
                    "verbot": "forbid",
                },
            ),
            _("Rule"),
            required=True,
            aliases=("règle", "regel"),
            example="require",
        ),
        PROFESSOR,
        COURSE,
        replace(TYPE, help=_("Empty means any class type of the course.")),
        Column(
            "sections",
            Integer(minimum=1, maximum=MOST_SECTIONS),
            _("At least so many sections"),
            default=1,
            aliases=("groupes", "gruppen"),
        ),
    ),
    key=("rule", "professor", "course", "type"),
    help=_("Who must teach a course, and who must not."),
    required=False,
    aliases=("règles", "regeln"),
    superseded=ratings.lifted_bans,
    split=split_group_bans,
)

PLAN_TABLE = Table(
    "plan",
    _("Distribution"),
    _("assignment"),
    (
        PROFESSOR,
        COURSE,
        replace(TYPE, required=True, example="lecture"),
        Column(
            "sections",
            Number(maximum=MOST_SECTIONS, places=CREDITS.places),
            _("Sections"),
            _("0.5 is a section shared between two professors."),
            default=Decimal(1),
            aliases=("groupes", "gruppen"),
            example="1",
        ),
    ),
    key=("professor", "course", "type"),
    reshape=hours.plan_as_rows,
)

LAST_YEAR = replace(
    PLAN_TABLE,
    name="last_year",
    columns=read_by(THE_PROFESSOR, *PLAN_TABLE.columns),
    label=_("Last year’s distribution"),
    help=_("Who taught what, so that professors can keep their courses."),
    required=False,
    aliases=("previous year", "année précédente", "an dernier", "vorjahr"),
    reshape=hours.last_year_as_rows,
    skips_unknown=True,
)

SCHEMA = Schema(
    (
        *(COURSES, PROFESSORS, WORKLOAD, PREFERENCES, DUTIES, HISTORY, RULES),
        *(RANKS, CREDIT_RULES, LEAVE, RESPONSIBLE, GROUP_BANS),
        LAST_YEAR,  # last, since a grid of credits is read by the workload and the credit rules
    ),
    check=unknown_loads,
)
