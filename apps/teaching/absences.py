"""Semesters away. Credits that are lowered for them hold for that year only, as the absence does."""

from __future__ import annotations

from decimal import Decimal

from apps.rounds.models import Round
from apps.rounds.stopgaps import note_stopgap
from apps.rounds.tables.changes import Changes
from apps.rounds.tables.drafts import Draft
from apps.teaching.solver.inputs.tables import COURSES, PROFESSORS
from apps.teaching.solver.inputs.vocabulary import semesters_meant

_CREDITS = PROFESSORS.column("expected_credits")


def split_semesters_away(draft: Draft) -> None:
    """`1, 2` means both, unless a semester has that very name."""
    for row in draft.changes_to(PROFESSORS).edited:
        if any("," in word for word in row["away"]):
            known = {course["semester"] for course in draft.rows(COURSES)}
            parts = (part for word in row["away"] for part in _semesters_in(word, known))
            draft.edit(PROFESSORS, row, {"away": tuple(dict.fromkeys(parts))})


def _semesters_in(word: str, known: set[str]) -> list[str]:
    parts = [semesters_meant(part.strip(), known) for part in word.split(",")]
    return [each[0] for each in parts] if all(parts) and not semesters_meant(word, known) else [word]


def note_absences(round: Round, professors: Changes) -> None:
    for old, new in professors.changed:
        if new["away"] and new.pk:
            lowered_this_year(round, new.pk, old[_CREDITS.name], new[_CREDITS.name])


def lowered_this_year(round: Round, professor: int, usual: Decimal | None, now: Decimal | None) -> None:
    if usual is not None and now is not None and now < usual:
        texts = map(_CREDITS.cell.format, (usual, now))
        note_stopgap(round, _CREDITS.name, *texts, table=PROFESSORS.name, row=professor)
