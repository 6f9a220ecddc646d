from apps.rounds.models.imports import Import, MappedHeading, Upload
from apps.rounds.models.plans import Edit, Line, Pin, Plan
from apps.rounds.models.publishing import Booking, Notice, Publication
from apps.rounds.models.records import ClockField, EnteredBy, Entity, Record, holds, unique
from apps.rounds.models.rounds import Answer, Exclusion, LogEntry, OfRound, Phase, Role, Round
from apps.rounds.models.runs import Run

__all__ = [
    "Answer",
    "Booking",
    "ClockField",
    "Edit",
    "EnteredBy",
    "Entity",
    "Exclusion",
    "Import",
    "Line",
    "LogEntry",
    "MappedHeading",
    "Notice",
    "OfRound",
    "Phase",
    "Pin",
    "Plan",
    "Publication",
    "Record",
    "Role",
    "Round",
    "Run",
    "Upload",
    "holds",
    "unique",
]
