"""Why a problem has no plan, and what would give it one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from apps.engine.plans import PlanRow, Whole
from apps.text import Text, _, joined


@dataclass(frozen=True)
class EditRow:
    """New values for the row with this key. Without values, the row is removed."""

    table: str
    key: tuple[Any, ...]
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class EditSetting:
    name: str
    value: Any


@dataclass(frozen=True)
class Unpin:
    row: PlanRow


@dataclass(frozen=True)
class Reopen:
    whole: Whole


Change: TypeAlias = EditRow | EditSetting | Unpin | Reopen

PIN, EXCEPTION = ("pin",), ("exception",)
"""The basis of an edit that lets a row go: what held it."""


@dataclass(frozen=True)
class Remedy:
    """A way out, with its amount. It has no edits where only a person can make it, as in hiring."""

    message: Text
    edits: tuple[Change, ...] = ()
    basis: tuple[Any, ...] = field(default=(), compare=False, repr=False)
    """For each edit, what stood there when the remedy was worked out. See `grounding.basis_of`."""

    @property
    def in_full(self) -> Text:
        if EXCEPTION not in self.basis:
            return self.message
        return joined((self.message, _("That withdraws an exception.")), " ")

    @classmethod
    def combining(cls, message: Text, remedies: Sequence[Remedy]) -> Remedy:
        """Makes one remedy of several that only help together. A single one keeps its own message."""
        if len(remedies) == 1:
            return remedies[0]
        return cls(message, tuple(edit for each in remedies for edit in each.edits))


@dataclass(frozen=True)
class Requirement:
    """One instance of a hard rule, in the user's terms: "Pony on Monday has 1 seat"."""

    rule: str
    message: Text
    remedies: tuple[Remedy, ...] = ()


@dataclass(frozen=True)
class Conflict:
    """A few requirements that cannot all hold."""

    message: Text
    requirements: tuple[Requirement, ...] = ()
    remedies: tuple[Remedy, ...] = ()

    @classmethod
    def among(cls, message: Text, named: Sequence[Requirement], *first: Remedy) -> Conflict:
        """A conflict that offers the remedies of all its requirements, after any that are given."""
        return cls(message, tuple(named), (*first, *(remedy for each in named for remedy in each.remedies)))


class Infeasible(Exception):
    """Raised by a method that has proved that no plan exists."""

    def __init__(self, *conflicts: Conflict) -> None:
        super().__init__(*conflicts)
        self.conflicts = conflicts
