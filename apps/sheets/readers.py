"""Who may read a column besides staff, who read them all."""

from __future__ import annotations

from dataclasses import dataclass

from apps.text import Text

OWN = "own"
"""The participant who answers for the row: a child's family, or a professor for their own details."""
PARTICIPANTS = "participants"
"""Every participant of the round."""
PUBLIC = "public"
"""Anybody who has the address of a public page."""


@dataclass(frozen=True)
class Reader:
    """People outside the staff. Each kind names its own readers, beside its tables."""

    key: str
    """One of the constants above, or a word of the kind's own for people that only it has."""
    label: Text
    """What they are called within a list: "the child's family"."""
