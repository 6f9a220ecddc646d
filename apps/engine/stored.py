"""The stored form of what a run reports. Like a snapshot, it names nobody."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from apps.engine.conflicts import Change, Conflict, EditRow, EditSetting, Remedy, Reopen, Requirement, Unpin
from apps.engine.report.blocks import Figure
from apps.engine.rules import Level
from apps.engine.search.state import Progress, Standing
from apps.engine.solving import Status
from apps.text import from_json, to_json

FORMAT = 1
MOST_POINTS = 200
"""A longer history is thinned out, since its chart could show no more."""


@dataclass(frozen=True)
class Reading:
    """How a run stands, without its plan."""

    status: Status = Status.UNKNOWN
    seconds: float = 0
    history: Sequence[Progress] = ()
    standings: Sequence[Standing] = ()
    figures: Sequence[Figure] = ()
    conflicts: Sequence[Conflict] = ()

    def to_json(self) -> dict[str, Any]:
        thinned = self.history[::-1][:: 1 + len(self.history) // MOST_POINTS][::-1]
        return {
            "format": FORMAT,
            "status": self.status,
            "seconds": self.seconds,
            "history": [[point.seconds, point.value, point.bound] for point in thinned],
            "standings": standings_to_json(self.standings),
            "figures": figures_to_json(self.figures),
            "conflicts": [_conflict_to_json(conflict) for conflict in self.conflicts],
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Reading:
        if not stored:
            return cls()
        return cls(
            Status(stored["status"]),
            stored["seconds"],
            [Progress(*point) for point in stored["history"]],
            standings_from_json(stored["standings"]),
            figures_from_json(stored["figures"]),
            [_conflict_from_json(conflict) for conflict in stored["conflicts"]],
        )


def standings_to_json(standings: Iterable[Standing]) -> list[Any]:
    return [
        to_json(
            (s.level.key, s.level.label, s.level.maximise, s.level.primary, s.value, s.bound, s.level.exact)
        )
        for s in standings
    ]


def standings_from_json(stored: Iterable[Any]) -> list[Standing]:
    """Reads stored standings. Those of release 0.1 lack `exact`, and may have a bound that is false."""
    standings = (
        Standing(Level(key, label, {}, maximise, primary, *exact), value, bound)
        for key, label, maximise, primary, value, bound, *exact in map(from_json, stored)
    )
    return [replace(each, bound=None) if each.contradicted else each for each in standings]


def figures_to_json(figures: Iterable[Figure]) -> list[Any]:
    return [to_json((figure.label, figure.value, figure.note, figure.tone)) for figure in figures]


def figures_from_json(stored: Iterable[Any]) -> list[Figure]:
    return [Figure(*from_json(figure)) for figure in stored]


def _conflict_to_json(conflict: Conflict) -> dict[str, Any]:
    return {
        "message": to_json(conflict.message),
        "requirements": [to_json((each.rule, each.message)) for each in conflict.requirements],
        "remedies": [remedy_to_json(remedy) for remedy in conflict.remedies],
    }


def _conflict_from_json(stored: dict[str, Any]) -> Conflict:
    requirements = tuple(Requirement(*from_json(each)) for each in stored["requirements"])
    return Conflict(
        from_json(stored["message"]), requirements, tuple(map(remedy_from_json, stored["remedies"]))
    )


def remedy_to_json(remedy: Remedy) -> Any:
    edits: list[Any] = []
    for edit in remedy.edits:
        match edit:
            case EditRow(table, key, values):
                edits.append(("row", table, key, tuple(values.items())))
            case EditSetting(name, value):
                edits.append(("setting", name, value))
            case Unpin(row):
                edits.append(("unpin", row))
            case Reopen(whole):
                edits.append(("reopen", whole))
    return to_json((remedy.message, tuple(edits), *remedy.basis))


def remedy_from_json(stored: Any) -> Remedy:
    message, stored_edits, *basis = from_json(stored)
    edits: list[Change] = []
    for edit in stored_edits:
        match edit:
            case ("row", table, key, values):
                edits.append(EditRow(table, key, dict(values)))
            case ("setting", name, value):
                edits.append(EditSetting(name, value))
            case ("unpin", row):
                edits.append(Unpin(row))
            case ("reopen", whole):
                edits.append(Reopen(whole))
    return Remedy(message, tuple(edits), tuple(basis))
