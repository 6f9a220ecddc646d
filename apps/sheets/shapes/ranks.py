"""The rank that a heading or an answer names, as against the number of a block or a day."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from apps.sheets.values import dates
from apps.sheets.values.numerals import readings
from apps.sheets.values.spelling import words

_CHOICE = (
    "choice|wish|preference|pref|priority|rank|option|pick|choix|voeu|vœu|souhait|priorite|wahl|wunsch|prioritat"
    "|prio"
)
_ORDINALS = (
    "first|top|premier|premiere|erst|erste|erster|erstes",
    "second|seconde|deuxieme|zweit|zweite|zweiter|zweites",
    "third|troisieme|dritt|dritte|dritter|drittes",
    "fourth|quatrieme|viert|vierte|vierter",
    "fifth|cinquieme|funft|funfte|funfter",
    "sixth|sixieme|sechst|sechste|sechster",
    "seventh|septieme|siebt|siebte|siebter",
    "eighth|huitieme|acht|achte|achter",
)
_NTH = "(?:st|nd|rd|th|er|ere|re|e|eme)"
SPANS = {
    "slot": "period|block|slot|timeslot|session|round|rotation|band|periode|bloc|creneau|plage|runde|schiene",
    "day": "day|jour|journee|tag",
    "week": "week|semaine|woche",
}
"""The words for the parts of a programme, by which a form may ask."""
_SPAN = "|".join(SPANS.values())
_SPAN_FIRST = re.compile(rf"\b(?P<span>{_SPAN}) ?(?:no |nr )?(?P<number>[0-9]{{1,2}}|[a-h])\b")
_SPAN_LAST = re.compile(rf"\b(?P<number>[0-9]{{1,2}}){_NTH}? (?P<span>{_SPAN})\b")
_SPELT = [re.compile(rf"\b(?:{ordinals}) ?(?P<word>{_CHOICE}|{_SPAN})\b") for ordinals in _ORDINALS]
_CERTAIN = re.compile(rf"\b([0-9]{{1,2}}){_NTH} (?:{_CHOICE})\b")
_AFTER = re.compile(rf"\b(?:{_CHOICE}) ?(?:no |nr |n )?([0-9]{{1,2}})\b")
_BEFORE = re.compile(rf"\b([0-9]{{1,2}}) ?(?:{_CHOICE})\b")
_ALONE = re.compile(rf"(?:no |nr )?([0-9]{{1,2}}){_NTH}?")
_DATE = re.compile(r"[0-9]{1,4}(?:[./-][0-9]{1,4}){1,2}|[0-9]{1,2}[:h][0-9]{2}")
_HALF_DAY = re.compile(r"\b(morning|afternoon|evening|matin|apres midi|soir|vormittag|nachmittag|am$|pm$)\b")
_ANY_CHOICE = re.compile(rf"\b(?:{_CHOICE})s?\b")


class Rank(NamedTuple):
    rank: int
    rest: str
    """The heading's other words, which may name a day or a part of the programme."""


def ranks_in(header: Sequence[str]) -> dict[int, Rank]:
    """By position. Where a number stands on each side of `choice`, the ranks are those that count from 1."""
    texts = list(map(_taken_apart, header))

    def read(*patterns: re.Pattern[str]) -> dict[int, Rank]:
        return {p: rank for p, parts in enumerate(texts) if (rank := _rank(*parts, patterns))}

    found = max(read(_CERTAIN, _AFTER, _BEFORE), read(_CERTAIN, _BEFORE, _AFTER), key=_regularity)
    if found and all(_is_a_day(rank) for rank in found.values()) and min(found.values()).rank > 1:
        return {p: Rank(1, f"{rank} {rest}") for p, (rank, rest) in found.items()}
    return found


def rank_of(answer: str) -> int | None:
    """Of `2`, `2nd`, `second` or `2nd choice`."""
    if numbers := set(readings(answer).values()):
        return int(min(numbers)) if min(numbers) >= 0 and not min(numbers) % 1 else None
    text, beside = _taken_apart(answer)
    patterns = (_CERTAIN, _AFTER, _BEFORE)
    if found := _rank(text, beside, patterns) or _rank(*_taken_apart(f"{answer} choice"), (_CERTAIN,)):
        return found.rank
    return int(alone[1]) if (alone := _ALONE.fullmatch(text)) else None


def speaks_of_choices(heading: str) -> bool:
    return bool(_ANY_CHOICE.search(" ".join(words(heading[:300]))))


def span_in(text: str) -> tuple[str, int] | None:
    """The key of `SPANS` and the number, of `Block 2`, `2nd day` or `Session B`."""
    if not (found := _span(" ".join(words(text[:300])))):
        return None
    sort = next(sort for sort, spellings in SPANS.items() if found["span"] in spellings.split("|"))
    return sort, int(found["number"]) if found["number"].isdigit() else ord(found["number"]) - ord("a") + 1


def says_when(text: str) -> bool:
    """Whether it names a day, a half of one, or a part of the programme."""
    return bool(span_in(text) or _HALF_DAY.search(text.lower())) or dates.names_a_day(words(text))


def without_span(text: str) -> str:
    """So that the 2 of `Block 2` is not taken for a day of the month."""
    return _SPAN_FIRST.sub("", text.lower())


def other_words(heading: str) -> str:
    """Those of a heading that names no rank."""
    text, beside = _taken_apart(heading)
    return " ".join(f"{_ANY_CHOICE.sub(' ', text)} {beside}".split())


def _span(text: str) -> re.Match[str] | None:
    """In `choice 1 block 2`, the 1 stands before `block` only by chance."""
    first, last = _SPAN_FIRST.search(text), _SPAN_LAST.search(text)
    is_rank = (
        first
        and last
        and _BEFORE.match(text, first.start("number"))
        and not _AFTER.search(text[: last.end()])
    )
    return last if is_rank or not first else first


def _taken_apart(heading: str) -> tuple[str, str]:
    """The words that may hold a rank, and the dates and parts of the programme, whose numbers are none."""
    heading = heading[:300]
    text = " ".join(words(_DATE.sub(" ", heading)))
    for number, pattern in enumerate(_SPELT, 1):
        text = pattern.sub(rf"{number}th \g<word>", text)
    beside = _DATE.findall(heading)
    while found := _span(text):
        beside.append(f"{found['span']} {found['number']}")
        text = " ".join(f"{text[: found.start()]} {text[found.end() :]}".split())
    return text, " ".join(beside)


def _rank(text: str, beside: str, patterns: Sequence[re.Pattern[str]]) -> Rank | None:
    for pattern in patterns:
        if found := pattern.search(text):
            return Rank(
                int(found[1]), " ".join(f"{text[: found.start()]} {text[found.end() :]} {beside}".split())
            )
    return None


def _regularity(found: dict[int, Rank]) -> int:
    groups = defaultdict(list)
    for rank, rest in found.values():
        groups[rest].append(rank)
    return sum(len(ranks) for ranks in groups.values() if ranks == list(range(1, len(ranks) + 1)))


def _is_a_day(found: Rank) -> bool:
    """`Choice 12 October` has a month, but no other number for its day."""
    parts = found.rest.split()
    return any(map(dates.month, parts)) and not any(part.isdigit() and len(part) < 3 for part in parts)
