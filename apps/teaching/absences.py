"""Credits that are lowered for a sabbatical hold for that year only, as the absence does."""

from __future__ import annotations

from apps.rounds.models import Round
from apps.rounds.stopgaps import note_stopgap
from apps.rounds.tables.changes import Changes
from apps.teaching.solver.inputs.tables import PROFESSORS


def note_absences(round: Round, professors: Changes) -> None:
    column = PROFESSORS.column("expected_credits")
    for old, new in professors.changed:
        usual, lowered = old[column.name], new[column.name]
        if new["away"] and new.pk and None not in (usual, lowered) and lowered < usual:
            texts = map(column.cell.format, (usual, lowered))
            note_stopgap(round, column.name, *texts, table=PROFESSORS.name, row=new.pk)
