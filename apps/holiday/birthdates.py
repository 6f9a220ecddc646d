"""Dates of birth that cannot be right."""

from __future__ import annotations

from collections.abc import Iterator

from django.db.models import Max
from django.utils import timezone

from apps.holiday.models import Occurrence
from apps.holiday.solver.inputs.shapes.children import YOUNGEST
from apps.rounds.models import Round
from apps.sheets.dataset import Dataset, Fault
from apps.text import _


def unborn(round: Round, dataset: Dataset) -> Iterator[Fault]:
    """A programme that is tried out with dates far ahead may have children who are born by then."""
    today = timezone.localdate()
    if not (
        children := [row for row in dataset["children"] if row["birthdate"] and row["birthdate"] > today]
    ):
        return
    stored = Occurrence.objects.filter(round=round).aggregate(last=Max("begin"))["last"]
    days = [each.date() for each in (stored, *(row["begin"] for row in dataset["occurrences"])) if each]
    for row in children:
        if max(days, default=today) - row["birthdate"] < YOUNGEST:
            yield row.fault(
                "birthdate", _("This date of birth, {day}, is in the future.", day=row["birthdate"])
            )
