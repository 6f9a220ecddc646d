from apps.rounds.models.imports import Import, LastingAnswer, MappedHeading, Upload
from apps.rounds.models.mail import Notice, PaperLetter, ReadingLanguage, Told
from apps.rounds.models.plans import (
    Comment,
    Edit,
    Line,
    Pin,
    Plan,
    Stopgap,
    Waiver,
    WholePin,
    cascade_unless_booked,
)
from apps.rounds.models.publishing import Booking, Publication, RemovedRow
from apps.rounds.models.records import ClockField, EnteredBy, Entity, Record, holds, unique
from apps.rounds.models.rounds import Answer, Exclusion, LogEntry, OfRound, Phase, Role, Round
from apps.rounds.models.runs import Run

__all__ = [
    "Answer",
    "Booking",
    "ClockField",
    "Comment",
    "Edit",
    "EnteredBy",
    "Entity",
    "Exclusion",
    "Import",
    "LastingAnswer",
    "Line",
    "LogEntry",
    "MappedHeading",
    "Notice",
    "OfRound",
    "PaperLetter",
    "Phase",
    "Pin",
    "Plan",
    "Publication",
    "ReadingLanguage",
    "Record",
    "RemovedRow",
    "Role",
    "Round",
    "Run",
    "Stopgap",
    "Told",
    "Upload",
    "Waiver",
    "WholePin",
    "cascade_unless_booked",
    "holds",
    "unique",
]
