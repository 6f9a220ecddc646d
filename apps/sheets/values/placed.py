"""Texts that were moved out of another layout, and remember where they stood."""

from __future__ import annotations


class Placed(str):
    heading: str
    hint: str
    """Words of the heading that tell rows of one name apart, such as a day."""
    target: str | int
    """For a reference that is settled: the id that it means, or the number of that row in the same sheet."""

    def __new__(cls, text: str, heading: str, hint: str = "", target: str | int = "") -> Placed:
        placed = super().__new__(cls, text)
        placed.heading, placed.hint, placed.target = heading, hint, target
        return placed
