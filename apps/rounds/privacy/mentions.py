"""Finds people's names, addresses and phone numbers in free text, however they are written there."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from apps.sheets.values.spelling import folded

BLANK = "…"
FEWEST_DIGITS = 6
"""Fewer are no phone number."""

_WORD = re.compile(r"[^\W_]+")
_BETWEEN_DIGITS = r"[\s()./-]{0,3}"
_DIALLING_PREFIX = rf"(?:(?:\+|00)\d{{1,3}}{_BETWEEN_DIGITS})?\(?(?:0{_BETWEEN_DIGITS})?"


@dataclass(frozen=True)
class Identifiers:
    """What some people can be known by."""

    names: frozenset[str] = frozenset()
    addresses: frozenset[str] = frozenset()
    phones: frozenset[str] = frozenset()

    @classmethod
    def of(cls, people: Iterable[tuple[str, str, str]]) -> Identifiers:
        """From each one's name, address and phone number, any of which may be empty."""
        return cls(*(frozenset(filter(None, column)) for column in zip(*people, strict=True)))

    def __or__(self, other: Identifiers) -> Identifiers:
        return Identifiers(
            self.names | other.names, self.addresses | other.addresses, self.phones | other.phones
        )


class Mentions:
    """Those of the `erased`, except where the words are, or are part of, what stands for the `others`.

    Case and accents do not count, nor whether the surname comes first, nor how a number is dialled.
    A name of one word is no mention in small letters, since a child may be called Will or Max.
    """

    def __init__(self, erased: Identifiers, others: Identifiers) -> None:
        self._erased = _any_of(_patterns(erased))
        self._words = {max(_WORD.findall(name), key=len, default=name) for name in map(_plain, erased.names)}
        self._words.update(map(_plain, erased.addresses))
        self._numbers = {digits for phone in erased.phones for digits in _numbers(phone)}

        def alike(words: frozenset[str]) -> frozenset[str]:
            return frozenset(filter(self._are_in, words))

        spared = Identifiers(alike(others.names), alike(others.addresses), alike(others.phones))
        self._spared = _any_of(_patterns(spared))
        self._everyday_words = {name.lower() for name in erased.names if name.isalpha()} - erased.names

    def blanked(self, text: str) -> str:
        if not self._are_in(text):
            return text
        letters = [_plain(character) for character in text]
        plain = "".join(letters)
        origins = [position for position, letter in enumerate(letters) for _part in letter] + [len(text)]
        spared = [match.span() for match in self._spared.finditer(plain)]
        for match in reversed(list(self._erased.finditer(plain))):
            start, end = origins[match.start()], origins[match.end()]
            is_of_another = any(first <= match.start() and match.end() <= last for first, last in spared)
            if not is_of_another and text[start:end] not in self._everyday_words:
                text = text[:start] + BLANK + text[end:]
        return text

    def _are_in(self, text: str) -> bool:
        """Most of a round's thousands of mails lack even the words and digits, which is quicker to see."""
        plain, digits = _plain(text), "".join(re.findall(r"\d+", text))
        may_be = any(word in plain for word in self._words) or any(each in digits for each in self._numbers)
        return may_be and self._erased.search(plain) is not None


def _plain(text: str) -> str:
    """By way of capitals, so that the Turkish ı is the same as its I."""
    return folded(text.upper())


def _any_of(patterns: Iterable[str]) -> re.Pattern[str]:
    longest_first = sorted(set(patterns), key=len, reverse=True)
    return re.compile("|".join(longest_first) or "(?!)")


def _patterns(people: Identifiers) -> Iterator[str]:
    for name in people.names:
        for spelling in _spellings(_plain(name)):
            yield rf"(?<![^\W_]){spelling}(?![^\W_])"
    for address in people.addresses:
        yield rf"(?<!\w){re.escape(_plain(address))}(?!\w)"
    for phone in people.phones:
        for digits in _numbers(phone):
            yield rf"(?<!\d){_DIALLING_PREFIX}{_BETWEEN_DIGITS.join(digits)}(?!\d)"


def _spellings(name: str) -> Iterator[str]:
    """As it stands, and begun at each of its words. A dash that stands for no name has none."""
    words = _WORD.findall(name)
    if len("".join(words)) > 1:
        yield re.escape(name)
        for first in range(len(words)):
            yield r"[\W_]{1,3}".join(words[first:] + words[:first])


def _numbers(cell: str) -> Iterator[str]:
    """The digits of each number in a cell, with and without what may be a country's code.

    A slash may stand within a number or between two, so it is read both ways.
    """
    for number in {*re.findall(r"\+?\d[\d\s().-]*", cell), *re.findall(r"\+?\d[\d\s()./-]*", cell)}:
        digits = re.sub(r"\D", "", number).lstrip("0")
        code_lengths = range(4) if number.startswith(("+", "00")) else range(1)
        yield from (digits[length:] for length in code_lengths if len(digits) - length >= FEWEST_DIGITS)
