"""When two spellings of a name are the same person's.

Accents are often left out in typing. But in many languages a mark is a vowel or a tone of its own.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from functools import lru_cache

from apps.sheets.values.spelling import OPTIONAL_MARKS, folded

_TONE_MARKS = re.compile("[\u0309\u031b\u0323]|[\u0300-\u036f]{2}")
"""A hook, a horn, a dot below, or two marks on one letter. Whoever types these leaves out no other."""


@lru_cache(maxsize=4096)
def name_words(name: str) -> tuple[str, ...]:
    """The words of a name in lower case, with all their marks. `Martin, Zoé` gives those of `Zoé Martin`."""
    last, comma, first = name.partition(",")
    text = f"{first} {last}" if comma and "," not in first and not re.search("[0-9]", name) else name
    text = unicodedata.normalize("NFKC", text).casefold().replace("+", " plus ").replace("#", " sharp ")
    return tuple("".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in text).split())


def name_key(name: str) -> tuple[str, ...]:
    """The same for `Zoé Martin` and `MARTIN Zoe`. Names that share it may still differ: ask `may_be_one`."""
    parts = list(map(folded, name_words(name)))
    return tuple(parts if sum(map(str.isdigit, parts)) > 1 else sorted(parts))


def may_be_one(name: str, other: str) -> bool:
    """Whether the names differ only in their order, or in marks that one of them leaves out."""
    if name_key(name) != name_key(other):
        return False
    own, others = _marks(name), _marks(other)
    if own == others or not (own and others):
        return True
    return not _has_tones(name + other) and (own <= others or others <= own)


def is_one_name(name: str, other: str) -> bool:
    """The same, but in one order, and with no tone left out."""
    in_order = list(map(folded, name_words(name))) == list(map(folded, name_words(other)))
    return (
        in_order
        and may_be_one(name, other)
        and (_marks(name) == _marks(other) or not _has_tones(name + other))
    )


def _marks(name: str) -> Counter[tuple[str, str]]:
    """Each with the word that it stands in."""
    decomposed = (unicodedata.normalize("NFD", word) for word in name_words(name))
    return Counter((folded(word), mark) for word in decomposed for mark in OPTIONAL_MARKS.findall(word))


def _has_tones(name: str) -> bool:
    return bool(_TONE_MARKS.search(unicodedata.normalize("NFD", name)))
