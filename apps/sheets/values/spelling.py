"""When two spellings mean the same, and which known word a slip is nearest to."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache

from natsort import NatsortOutType, natsort_keygen

from apps.sheets.values.formulas import ERROR

_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
_WHOLE = re.compile(r"(-?(?:0|[1-9][0-9]*))[.,]0{1,2}")
_WORD = re.compile(r"[^\W_]+")
_FORMULA = re.compile(r"['\s]*[=+\-@]")
OPTIONAL_MARKS = re.compile("[\u0300-\u036f\u0591-\u05c7\u064b-\u065f]")
"""Accents, and the vowel points of Hebrew and Arabic. In other scripts a mark is a part of the spelling."""
_PLAIN_LETTERS = str.maketrans(
    {"æ": "ae", "œ": "oe", "þ": "th"} | dict(zip("łøđðħıŧ", "loddhit", strict=True))
)
"""What people type for the letters from which Unicode takes no mark off."""
_NOTHING = {"-", "–", "—", "n/a", "na", "null", "\\n", "none", "aucun", "aucune", "néant", "kein", "keine"}
_NOTHING |= {"nobody", "no one", "personne", "niemand", "keiner", "k.a."}
_NOTHING |= {"anonymous", "anonyme", "anonym"}  # what a form writes for an address that it did not record
_NATURAL_KEY = natsort_keygen()
_SORTED_CHARACTERS = 1_000
"""How much of a text decides its order. Python refuses to read a number of more than 4,300 digits."""


def tidy(text: str) -> str:
    """Without the spaces and invisible marks around it, and with accents composed in one way."""
    text = text.strip()
    if text.isascii():
        return text
    while (shorter := text.strip(_INVISIBLE).strip()) != text:
        text = shorter
    return unicodedata.normalize("NFC", text.replace("\xa0", " "))


def whole(text: str) -> str:
    """A spreadsheet's `7.0` as `7`, and any other text as it is."""
    match = _WHOLE.fullmatch(text)
    return match[1] if match else text


def is_nothing(text: str) -> bool:
    """Whether it is what people write in place of an empty cell."""
    return text.lower() in _NOTHING


def without_accents(text: str) -> str:
    """The text without the marks that Unicode can take off its letters: `é` is `e`, and `ø` stays.

    Libraries that transliterate also rewrite `ø`, `ł` and whole alphabets. That would take different
    names for one, and change the stored keys of teachers and of remembered headings.
    """
    if text.isascii():
        return text
    return "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))


def folded(text: str) -> str:
    """Text as it is searched and sorted: without case or accents, so that `lukasz` finds `Łukasz`."""
    if text.isascii():
        return text.lower()
    plain = OPTIONAL_MARKS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", plain.translate(_PLAIN_LETTERS))


def search_pattern(word: str) -> str:
    """A regular expression that finds the word with any accents, for a database to search by.

    A long number is also found with spaces or dashes in it, as phone numbers are written.
    """
    if re.fullmatch("[0-9]{6,}", word):
        return "[ ./-]?".join(word)
    accented = _accented_letters()

    def either(plain: str) -> str:
        if len(plain) > 1:  # `ss` may be written `ß`
            return f"({''.join(map(either, plain))}|[{accented[plain]}])"
        return f"[{plain}{accented[plain]}]" if plain in accented else re.escape(plain)

    letters = re.findall("ss|ae|oe|th|.", folded(word), re.DOTALL)
    return f"{''.join(map(either, letters))}|{re.escape(word)}"


@cache
def _accented_letters() -> dict[str, str]:
    letters: defaultdict[str, str] = defaultdict(str)
    for letter in map(chr, (*range(0xC0, 0x500), *range(0x1E00, 0x1F00))):  # Latin, Greek and Cyrillic
        if letter.isalpha() and (plain := folded(letter)) != letter.lower():
            letters[plain] += letter
    return dict(letters)


def in_natural_order(text: str) -> NatsortOutType:
    """A sort key that ignores case and accents, and puts class 2 before class 10."""
    return _NATURAL_KEY(folded(text)[:_SORTED_CHARACTERS])


def words(text: str) -> list[str]:
    """The words of a heading or a keyword, in lower case and without accents. Names have `name_words`."""
    return _WORD.findall(without_accents(text.casefold()))


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """What is left of a name when case, accents, spaces and punctuation do not count."""
    return "".join(words(text.replace("#", " no ").replace("°", "o")))


def singular(name: str) -> str:
    """The same for a folded word and its regular plural."""
    word = fold(name)
    return word[:-3] + "y" if word.endswith("ies") else word.rstrip("sx").removesuffix("e").rstrip("s")


def category_key(text: str) -> str:
    """The same for all spellings of one category: `F` and `f`, `1` and `1.0`."""
    return whole(" ".join(unicodedata.normalize("NFKC", text).casefold().split()))


def nearest(text: str, known: Iterable[str], *, likeness: float = 0.75) -> str | None:
    """The known spelling that `text` is probably a slip for."""
    by_fold = {fold(word).lstrip("0"): word for word in known}
    close = difflib.get_close_matches(fold(text[:200]).lstrip("0"), by_fold, n=1, cutoff=likeness)
    return by_fold[close[0]] if close else None


def shortened(text: str, length: int = 60) -> str:
    """A value as a message can quote it: on one line, printable and not too long."""
    line = "".join(" " if c.isspace() else "\ufffd" if _is_control(c) else c for c in text[: length + 1])
    return line if len(line) <= length else line[: length - 1] + "…"


def _is_control(character: str) -> bool:
    return unicodedata.category(character) in ("Cc", "Cs")


def escaped(text: str) -> str:
    """With an apostrophe in front, if a spreadsheet would take the text for a formula or for its failure."""
    return "'" + text if _needs_escaping(text) else text


def unescaped(text: str) -> str:
    return text[1:].lstrip() if text.startswith("'") and _needs_escaping(text) else text


def _needs_escaping(text: str) -> bool:
    return bool(_FORMULA.match(text) or ERROR.fullmatch(text.lstrip("'")))
