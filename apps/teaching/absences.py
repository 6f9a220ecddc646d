"""Credits that are lowered for a sabbatical hold for that year only, as the absence does."""

from __future__ import annotations

from decimal import Decimal

from apps.rounds.models import Round
from apps.rounds.stopgaps import note_stopgap
from apps.rounds.tables.changes import Changes
from apps.teaching.solver.inputs.tables import PROFESSORS

_CREDITS = PROFESSORS.column("expected_credits")


def note_absences(round: Round, professors: Changes) -> None:
    for old, new in professors.changed:
        if new["away"] and new.pk:
            lowered_this_year(round, new.pk, old[_CREDITS.name], new[_CREDITS.name])


def lowered_this_year(round: Round, professor: int, usual: Decimal | None, now: Decimal | None) -> None:
    if usual is not None and now is not None and now < usual:
        texts = map(_CREDITS.cell.format, (usual, now))
        note_stopgap(round, _CREDITS.name, *texts, table=PROFESSORS.name, row=professor)
