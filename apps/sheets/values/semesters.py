"""Semesters as people name them."""

from __future__ import annotations

import re

from apps.sheets.values.spelling import fold

_NUMBERED = re.compile(
    r"(?:s|sem|semester|semestre|term|t)?0?(?P<number>[1-9])"
    r"(?:st|nd|rd|th|er|ere|e|eme)?(?:s|sem|semester|semestre|term)?"
)
_SEMESTER = re.compile(r"semester|semestre(?:de|d)?|term")
_SEMESTER_WORDS = {
    "1": ("first", "premier", "erstes", "i"),
    "2": ("second", "deuxieme", "zweites", "ii"),
    "autumn": ("autumn", "fall", "automne", "herbst", "hs"),
    "spring": ("spring", "printemps", "fruhling", "fruhjahr", "fruhjahrs", "fs"),
    "winter": ("winter", "hiver", "ws", "wise"),
    "summer": ("summer", "ete", "sommer", "ss", "sose"),
}
_MEANINGS = {word: meaning for meaning, words in _SEMESTER_WORDS.items() for word in words}

YEARS = ({"1", "2"}, {"autumn", "spring"}, {"winter", "summer"})
"""The usual names of a year's two semesters. Which season comes first depends on the country."""


def semester_key(word: str) -> str:
    """The same for `1`, `S1` and `1st semester`, and for `Fall` and `Herbstsemester`."""
    folded = fold(word)
    if numbered := _NUMBERED.fullmatch(folded):
        return numbered["number"]
    return _MEANINGS.get(_SEMESTER.sub("", folded), folded or word)
