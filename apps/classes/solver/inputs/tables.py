"""The tables of a class placement. The school's own pupil list is enough to start with."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterator
from typing import Any

from apps.classes.solver.inputs.columns import is_missing
from apps.classes.solver.inputs.relations import PAIR_HEADINGS, contradicted, split_relations
from apps.classes.solver.rules.chains import contradictions, describe_row
from apps.sheets.dataset import Fault, Row, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.matching.joining import joined, last_names
from apps.sheets.readers import OWN, PARTICIPANTS, Reader
from apps.sheets.schema import Column, Schema, Table, read_by
from apps.sheets.values.cells import Category, Choice, Id, Integer, ListOf, Reference, Words
from apps.sheets.values.family_names import FullName, family_name
from apps.sheets.values.spelling import fold
from apps.text import Sayable, Text, _

THE_TEACHER = Reader(OWN, _("the pupil’s teacher"))
ALL_TEACHERS = Reader(PARTICIPANTS, _("all teachers"))

PAIR_RULES = ("together", "apart")

_PUPIL_WORDS = ("pupil", "élève", "schüler", "schülerin", "child", "student id")
_GRADE_WORDS = ("year group", "degré", "jahrgang", "klassenstufe")
_SECTION_WORDS = ("voie", "abteilung")
_TEACHER_WORDS = ("enseignant", "enseignante", "maître", "maîtresse", "lehrer", "lehrerin", "lehrperson")
_GRADE, _SECTION = Category(vocabulary="grade"), Category(vocabulary="section")

_RULE = Column(
    "rule",
    Choice(
        {"together": _("together with"), "apart": _("apart from"), "in": _("only in"), "not_in": _("not in")},
        {"with": "together", "ensemble": "together", "avec": "together", "zusammen": "together"}
        | {"separate": "apart", "séparés": "apart", "séparer": "apart", "getrennt": "apart"}
        | {"dans": "in", "pas dans": "not_in", "nicht in": "not_in"},
    ),
    _("Rule"),
    required=True,
    aliases=("règle", "regel", "type"),
    example="apart",
)
_STUDENT = Column(
    "student", Reference("students"), _("Pupil"), required=True, aliases=_PUPIL_WORDS, example="1"
)
_OTHER = Column(
    "other",
    Reference("students"),
    _("Other pupil"),
    _("For “together” and “apart”."),
    aliases=("autre", "andere", "anderer"),
    example="2",
)
_LISTED = Column("classes", ListOf(Reference("classes")), _("Classes"), _("For “in” and “not in”."))
_COLUMN = Column(
    "column",
    Category(),
    _("Column"),
    _("A column of the pupil list."),
    required=True,
    aliases=("colonne", "spalte"),
    example="level",
)
_VALUE = Column("value", Category(), _("Value"), required=True, aliases=("valeur", "wert"), example="1")


def _position(header: list[str], column: Column) -> int | None:
    spellings = {fold(word) for word in (column.name, str(column.label), *column.aliases)}
    return next((at for at, heading in enumerate(header) if fold(heading) in spellings), None)


def _split_other(sheet: Sheet, context: Context) -> Sheet:
    """Moves lists of classes out of `other`, and joins the rows that bar one pupil from several."""
    rule, pupil, other, listed = (
        _position(sheet.header, each) for each in (_RULE, _STUDENT, _OTHER, _LISTED)
    )
    if rule is None or pupil is None or other is None:
        return sheet
    header = [*sheet.header, _LISTED.name] if listed is None else sheet.header
    listed = len(header) - 1 if listed is None else listed
    rows = []
    barred: dict[str, list[Any]] = {}
    for number, given in sheet.rows:
        cells = [*given, ""][: len(header)]
        word = _rule_named(cells[rule])
        if word in ("in", "not_in") and not cells[listed]:
            cells[other], cells[listed] = "", cells[other]
        if word == "not_in" and (first := barred.setdefault(cells[pupil], cells)) is not cells:
            first[listed] += f"|{cells[listed]}"
        else:
            rows.append((number, cells))
    return dataclasses.replace(sheet, header=header, rows=rows)


def _without_placeholders(sheet: Sheet, context: Context) -> Sheet:
    """A pupil whose grade is `NA` would otherwise get classes of their own."""
    found = headings.match(STUDENTS, sheet.header)
    for position in (p for name in ("grade", "section") for p in found.get(name, ())):
        if sheet.source not in context.exports and any(map(is_missing, set(sheet.column(position)))):
            sheet = sheet.with_column(position, ("" if is_missing(t) else t for t in sheet.column(position)))
    return sheet


def _with_family_names(sheet: Sheet) -> Sheet:
    """Keeps those that could not be told from the name, once first and last names are joined."""
    families, whole = last_names(sheet, STUDENTS), joined(sheet, STUDENTS)
    at = headings.positions(STUDENTS, whole.header)
    if not families or "name" not in at or "sorted_under" in at:
        return sheet
    pairs = zip(whole.column(at["name"]), families, strict=True)
    kept = ["" if family_name(name) == family else family for name, family in pairs]
    return sheet.with_column(None, kept, "sorted_under") if any(kept) else sheet


def _pupil_title(row: Row) -> Sayable:
    name = FullName.of(row.get("name", ""), row.get("sorted_under", ""))
    return name or _("{thing} {id}", thing=STUDENTS.singular, id=row["id"])


def _rule_named(text: str) -> str | None:
    try:
        return str(_RULE.cell.parse(text))
    except ValueError:
        return None


def _check_rule(row: Row) -> Iterator[Fault]:
    if row["rule"] not in PAIR_RULES:
        if row["other"] or not row["classes"]:
            yield row.fault("classes", _("This rule takes one or more classes, and no other pupil."))
    elif row["classes"] or not row["other"]:
        yield row.fault("other", _("This rule takes another pupil, and no classes."))
    elif row["other"] == row["student"]:
        yield row.fault("other", _("The rule needs two different pupils."))


def _category_title(row: Row) -> Text:
    return _("{column}: {value}", column=row["column"], value=row["value"])


STUDENTS = Table(
    "students",
    _("Pupils"),
    _("pupil"),
    (
        Column(
            "id",
            Id(),
            _("Id"),
            aliases=("student", "student id", "pupil id"),
            example="1",
            readers=(THE_TEACHER,),
        ),
        Column(
            "name",
            Words(),
            _("Name"),
            aliases=_PUPIL_WORDS[:-1],
            example="Ana Rey",
            personal=True,
            readers=(THE_TEACHER,),
        ),
        Column("grade", _GRADE, _("Grade"), _("Each grade has its own classes."), aliases=_GRADE_WORDS),
        Column(
            "section", _SECTION, _("Section"), _("A track with classes of its own."), aliases=_SECTION_WORDS
        ),
        Column(
            "friends",
            ListOf(Reference("students")),
            _("Friends"),
            _("The pupil should be with at least one of them."),
            aliases=("friend", "amis", "amies", "copains", "freunde", "freundinnen"),
            may_be_absent=True,
            readers=(THE_TEACHER,),
        ),
        Column(
            "teacher",
            Words(),
            _("Teacher"),
            _("Who fills in this pupil."),
            aliases=_TEACHER_WORDS,
            personal=True,
            readers=(THE_TEACHER,),
        ),
        Column(
            "sorted_under",
            Words(),
            _("Sorted under"),
            _("The family name, where it is not the last word of the name."),
            personal=True,
        ),
    ),
    title=_pupil_title,
    help=_("The school’s own list. Any further column, such as gender, level or a mark, can be evened out."),
    aliases=("pupils", "élèves", "étudiants", "schüler", "schülerinnen", "children"),
    extras=True,
    reshape=lambda sheet, context: _with_family_names(_without_placeholders(sheet, context)),
    split=split_relations,
    wide_headings=PAIR_HEADINGS,
)

CLASSES = Table(
    "classes",
    _("Classes"),
    _("class"),
    (
        Column(
            "id",
            Id(),
            _("Id"),
            aliases=("class", "classe", "klasse", "name", "nom"),
            example="9A",
            readers=(ALL_TEACHERS,),
        ),
        Column(
            "max_size",
            Integer(),
            _("Seats"),
            _("The most pupils that the class can take."),
            required=True,
            aliases=("size", "capacity", "max", "places", "effectif", "effectif max", "plätze"),
            example="24",
        ),
        Column(
            "grade",
            ListOf(_GRADE),
            _("Grades"),
            _("Several for a mixed class. If empty, the class takes any grade."),
            aliases=_GRADE_WORDS,
        ),
        Column("section", _SECTION, _("Section"), _("If empty, any section."), aliases=_SECTION_WORDS),
        Column("teacher", Words(), _("Teacher"), aliases=_TEACHER_WORDS, personal=True),
    ),
    required=False,
    aliases=("klassen",),
)

RULES_TABLE = Table(
    "rules",
    _("Rules"),
    _("rule"),
    read_by(THE_TEACHER, _RULE, _STUDENT, _OTHER, _LISTED),
    key=("rule", "student", "other"),
    help=_("Pupils who must be together or apart, and classes that a pupil must or must not be in."),
    required=False,
    aliases=("règles", "regeln"),
    reshape=_split_other,
    superseded=contradicted,
    check=_check_rule,
    title=describe_row,
)

CAPS = Table(
    "caps",
    _("Limits per class"),
    _("limit"),
    (
        _COLUMN,
        _VALUE,
        Column(
            "max_per_class",
            Integer(),
            _("Most per class"),
            required=True,
            aliases=("max", "max par classe", "max pro klasse"),
            example="12",
        ),
    ),
    key=("column", "value"),
    help=_("No class takes more than so many pupils of a category, such as those who need support."),
    required=False,
    aliases=("limits", "plafonds", "limites", "obergrenzen"),
    title=_category_title,
)

GROUPS = Table(
    "groups",
    _("Teaching groups"),
    _("teaching group"),
    (
        _COLUMN,
        _VALUE,
        Column(
            "max_size",
            Integer(minimum=1),
            _("Largest group"),
            required=True,
            aliases=("size", "max", "effectif max", "gruppengrösse"),
            example="18",
        ),
    ),
    key=("column", "value"),
    help=_("Levels and options that are taught across the classes of a grade, in groups of their own."),
    required=False,
    aliases=("groupes", "gruppen"),
    title=_category_title,
)

SCHEMA = Schema((STUDENTS, CLASSES, RULES_TABLE, CAPS, GROUPS), check=contradictions, main="students")


def _placed_pupils(sheet: Sheet, context: Context) -> Sheet:
    """A pupil list that was given its classes has them last, and may have last year's before."""
    if len(sheet.header) <= 2 or not re.fullmatch("(new)*class", fold(sheet.header[-1])):
        return sheet
    found = headings.match(STUDENTS, sheet.header)
    if not (pupil := found.get("id") or found.get("name")):
        return sheet
    rows = [(number, [cells[pupil[0]], cells[-1]]) for number, cells in sheet.rows if cells[-1]]
    return dataclasses.replace(sheet, header=["student", "class"], rows=rows)


PLAN_TABLE = Table(
    "plan",
    _("Placement"),
    _("place"),
    (
        dataclasses.replace(_STUDENT, aliases=(*_PUPIL_WORDS, "id")),
        Column(
            "class",
            Reference("classes"),
            _("Class"),
            required=True,
            aliases=("classe", "klasse"),
            example="9A",
        ),
    ),
    key=("student",),
    reshape=_placed_pupils,
)
