"""The optional tables in which a department says once what would otherwise stand in many rows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from apps.sheets.dataset import Dataset, Fault, Row
from apps.sheets.schema import Column, Table, read_by
from apps.sheets.values.cells import Category, Integer, Number
from apps.teaching.solver.inputs.columns import (
    ALL_PROFESSORS,
    COURSE,
    PROFESSOR,
    RANK,
    SEMESTER,
    THE_PROFESSOR,
    TYPE,
    YEAR,
)
from apps.teaching.solver.inputs.derived import expected_credits
from apps.teaching.solver.inputs.settings import CREDITS
from apps.text import _

_YEAR = Column("year", YEAR, _("Year of study"), _("Empty means any year."), aliases=("année", "studienjahr"))
_ANY_TYPE = replace(TYPE, help=_("Empty means any class type."))


def _check_students(row: Row) -> Iterator[Fault]:
    if None not in (row["min_students"], row["max_students"]) and row["max_students"] < row["min_students"]:
        yield row.fault(
            "max_students", _("This cannot be less than the least, {least}.", least=row["min_students"])
        )


def unknown_loads(dataset: Dataset) -> Iterator[Fault]:
    """The professors whose expected credits follow neither from their row nor from their rank."""
    ranks = tuple(row["rank"] for row in dataset["ranks"])
    for row in (row for row in dataset["professors"] if expected_credits(row, dataset["ranks"]) is None):
        if row["rank"] and ranks:
            message = _(
                "“{rank}” is none of the ranks, which are {ranks}. Correct it, or give the expected credits.",
                rank=row["rank"],
                ranks=ranks,
            )
            yield row.fault("rank", message, row["rank"])
        else:
            yield row.fault(
                "expected_credits", _("Give the expected credits, or a rank that is in the table of ranks.")
            )


RANKS = Table(
    "ranks",
    _("Ranks"),
    _("academic rank"),
    (
        Column(
            "rank",
            RANK,
            _("Academic rank"),
            required=True,
            aliases=("grade", "rang"),
            example="Associate professor",
        ),
        Column(
            "expected_credits",
            CREDITS,
            _("Expected credits"),
            required=True,
            aliases=("credits", "load", "charge", "deputat"),
            example="9",
        ),
    ),
    key=("rank",),
    help=_("The load of each rank, for professors who have no expected credits of their own."),
    required=False,
    aliases=("rangs", "ränge"),
    since_format_1=False,
)

CREDIT_RULES = Table(
    "credit_rules",
    _("Credit factors"),
    _("credit factor"),
    (
        replace(_ANY_TYPE, example="lecture"),
        _YEAR,
        Column("min_students", Integer(), _("From so many students"), example="100"),
        Column("max_students", Integer(), _("Up to so many students")),
        Column(
            "factor",
            Number(maximum=100, places=4),
            _("Factor"),
            required=True,
            aliases=("facteur", "faktor"),
            example="1.5",
        ),
    ),
    key=("type", "year", "min_students", "max_students"),
    help=_("Each row that matches multiplies a section’s credits, unless the workload gives them."),
    required=False,
    check=_check_students,
    since_format_1=False,
)

LEAVE = Table(
    "leave",
    _("Leave"),
    _("leave"),
    read_by(
        THE_PROFESSOR,
        PROFESSOR,
        replace(SEMESTER, required=True, example="2"),
        Column(
            "share",
            Number(maximum=1, places=4),
            _("Share of the semester"),
            _("1 is the whole semester, in which they then teach nothing."),
            default=Decimal(1),
            aliases=("part", "anteil"),
            example="1",
        ),
    ),
    key=("professor", "semester"),
    help=_("Leave lowers the credits to teach in proportion, for this year only."),
    required=False,
    aliases=("leaves", "sabbaticals", "congés", "beurlaubungen", "urlaub"),
    since_format_1=False,
)

RESPONSIBLE = Table(
    "responsible",
    _("Responsible professors"),
    _("responsible professor"),
    read_by(ALL_PROFESSORS, COURSE, PROFESSOR),
    key=("course",),
    help=_("Each teaches at least one section of the course’s main class type, or of any if it has none."),
    required=False,
    aliases=("responsables", "verantwortliche"),
    since_format_1=False,
)

GROUP_BANS = Table(
    "group_bans",
    _("Bans for ranks and tags"),
    _("ban for a rank or tag"),
    (
        Column(
            "group",
            Category(),
            _("Rank or tag"),
            required=True,
            aliases=("rank", "tag"),
            example="Associate professor",
        ),
        replace(COURSE, required=False, help=_("Empty means any course."), example="DB"),
        replace(_ANY_TYPE, example="lecture"),
        _YEAR,
    ),
    key=("group", "course", "type", "year"),
    help=_("What nobody of a rank, or with a tag, may teach."),
    required=False,
    since_format_1=False,
)
