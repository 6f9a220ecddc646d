"""The readers and the columns that several tables share."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from apps.sheets.dataset import Fault, Row
from apps.sheets.readers import OWN, PARTICIPANTS, PUBLIC, Reader
from apps.sheets.schema import Column
from apps.sheets.values.cells import Cell, Integer, Reference
from apps.text import Text, _

FAMILY = Reader(OWN, _("the child’s family"))
FAMILIES = Reader(PARTICIPANTS, _("all families"))
COMPANIONS_FAMILIES = Reader("companions", _("the families of the child’s companions"))
PROVIDERS = Reader("providers", _("providers (by a link, without signing in)"))
CALENDAR = Reader("calendar", _("whoever has the link to the child’s calendar"))
ANYBODY = Reader(PUBLIC, _("anybody who opens the catalogue"))


def column(name: str, cell: Cell, label: Text, aliases: str, example: str = "", **more: Any) -> Column:
    return Column(
        name, cell, label, aliases=tuple(filter(None, aliases.split(", "))), example=example, **more
    )


def check_times(row: Row) -> Iterator[Fault]:
    if row["end"] <= row["begin"]:
        yield row.fault("end", _("The end must come after the beginning, {begin}.", begin=row["begin"]))


AGE = Integer(maximum=150)
CHILD = column(
    "child",
    Reference("children"),
    _("Child"),
    "idchild, child id, camper, student, pupil, participant, enfant, élève, kind",
    "1",
    required=True,
)
ACTIVITY = column(
    "activity",
    Reference("activities"),
    _("Activity"),
    "idactivity, activity id, activité, aktivität, angebot",
    "1",
    required=True,
)
OCCURRENCE = column(
    "occurrence",
    Reference("occurrences"),
    _("Occurrence"),
    "idoccurrence, occurrence id, séance, durchführung, termin",
    "1",
    required=True,
)
