"""What each of the school's columns holds, and the guess of whether and how to even it out."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, TypeAlias

from apps.classes.solver.inputs.columns import Entry, in_order, is_no_mark, number
from apps.sheets.values.spelling import words

Guess: TypeAlias = Literal["category", "mark", "other"]

MOST_VALUES = 12
"""So many values can be shown side by side, or offered as choices."""

_FEW_LEVELS = 8
"""More whole numbers than this are marks, even if they recur."""
_SCHOOL_YEARS = 14
_MOSTLY = 0.8
"""A column of marks is still one with a few remarks in it, such as “absent”."""
_PARTICULAR = re.compile(r".*@.*|[0-9]{1,4}([-./])[0-9]{1,2}\1[0-9]{2,4}\b.*|\+?[0-9][0-9 ()./-]{8,}")
"""Addresses, dates and phone numbers, which say nothing about a class even where they recur."""
_LETTER_GRADE = re.compile(r"[A-F][-+*−]?|U", re.IGNORECASE)
_MARK_WORDS = re.compile(
    r"(mark|grade|score|average|mean|point|result|test|exam|note|moyenne|resultat|punkt)(s|e|n)?|.*schnitt"
)


@dataclass(frozen=True)
class Profile:
    """What a column holds, for staff who choose the columns that matter."""

    column: str
    counts: Mapping[str, int]
    """The pupils who have each value, in the order of the values."""
    empty: int
    undecided: int
    guess: Guess


def profile(column: str, entries: Sequence[Entry]) -> Profile:
    held = Counter(value for entry in entries for value in entry.values)
    values = in_order({value for entry in entries for value in entry.possible})
    empty = sum(not entry.possible for entry in entries)
    undecided = sum(bool(entry.undecided) for entry in entries)
    return Profile(column, {value: held[value] for value in values}, empty, undecided, guess(column, entries))


def guess(column: str, entries: Sequence[Entry]) -> Guess:
    """Values that recur are categories, however many they are. Numbers are marks, but for a few levels."""
    mentions = Counter(value for entry in entries for value in entry.possible)
    numbers = _numbers(entries)
    if _are_fractional(numbers):
        return "mark"
    if numbers and not _are_levels(numbers) and not _are_codes(column, numbers):
        return "mark"
    particular = sum(times for value, times in mentions.items() if _PARTICULAR.fullmatch(value))
    return "category" if _recur(mentions) and 2 * particular < mentions.total() else "other"


def stands_for_marks(entries: Sequence[Entry]) -> bool:
    """Whether a column called `grade` or `section` holds marks, as against school years or tracks."""
    numbers = _numbers(entries)
    return _are_fractional(numbers) or len(numbers) > _SCHOOL_YEARS


def speaks_of_marks(heading: str) -> bool:
    return any(map(_MARK_WORDS.fullmatch, words(heading)))


def are_letter_grades(entries: Sequence[Entry]) -> bool:
    """Whether a column called `grade` goes from A to F."""
    values = {value for entry in entries for value in entry.possible}
    return len(values) > 1 and all(map(_LETTER_GRADE.fullmatch, values))


def _numbers(entries: Sequence[Entry]) -> Counter[Decimal]:
    """How often each number occurs, if the column is one of single numbers."""
    if any(len(entry.values) + len(entry.undecided) > 1 for entry in entries):
        return Counter()
    found = [number(value) for entry in entries for value in entry.possible if not is_no_mark(value)]
    numbers = Counter(each for each in found if each is not None)
    return numbers if numbers.total() >= _MOSTLY * len(found) else Counter()


def _recur(mentions: Counter[str]) -> bool:
    """Among many values, most pupils must share theirs. Otherwise two like remarks would do."""
    shared = sum(times for times in mentions.values() if times > 1)
    return shared > 0 and (len(mentions) <= MOST_VALUES or 2 * shared >= mentions.total())


def _are_fractional(numbers: Counter[Decimal]) -> bool:
    return any(each != int(each) for each in numbers)


def _are_levels(numbers: Counter[Decimal]) -> bool:
    """Few, and held by two pupils on average. Of two or three, it is enough that one recurs."""
    needed = len(numbers) + 1 if len(numbers) <= 3 else 2 * len(numbers)
    return len(numbers) <= _FEW_LEVELS and numbers.total() >= needed


def _are_codes(column: str, numbers: Counter[Decimal]) -> bool:
    """Postcodes and pupils' numbers: too long for marks, or all different where marks would coincide.

    Marks can look the same by chance, so here the heading has a say.
    """
    pupils, width = numbers.total(), max(numbers) - min(numbers) + 1
    coincidences = pupils * (pupils - 1) // 2 / width
    serial = len(numbers) == pupils and coincidences >= 2
    return (serial or min(numbers) >= 1000) and not speaks_of_marks(column)
