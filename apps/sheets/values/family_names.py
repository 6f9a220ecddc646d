"""Putting people in the order of their family names."""

from __future__ import annotations

import re

from natsort import NatsortOutType

from apps.sheets.values.spelling import folded, in_natural_order

_ASIDE = re.compile(r" \([^()]*\)$")
"""Such as the id that tells namesakes apart."""


class FullName(str):
    """A name whose family name is known. It can go wherever names go, and still be sorted by that."""

    family: str

    @classmethod
    def of(cls, name: str, family: str) -> str:
        """A family name that is no longer a part of the name is from before a correction."""
        if not family or folded(family) not in folded(name):
            return name
        full = cls(name)
        full.family = family
        return full


def family_name(name: str) -> str:
    """What is known, or stands before a comma, or in capitals. Else the last word, with any `de` or `van`."""
    if isinstance(name, FullName):
        return name.family
    before, comma, _after = _ASIDE.sub("", name).partition(",")
    words = before.split()
    if comma or not words or words[-1].isdigit():
        return before
    capitals = [word for word in words if word.isupper() and len(word) > 1 and "." not in word]
    if 0 < len(capitals) < len(words):
        return " ".join(capitals)
    particles = (at for at, word in enumerate(words) if word[0].islower() and not words[0].islower())
    return " ".join(words[next(particles, -1) :])


def by_family_name(name: str) -> tuple[NatsortOutType, NatsortOutType]:
    """A sort key."""
    return in_natural_order(family_name(name)), in_natural_order(name)
