"""Requisites as catalogues write them: `(NAV 101 or 102) and MET 101, with a grade of C or better`."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import product
from typing import NamedTuple, TypeAlias

from apps.curriculum.solver.inputs.languages import words_for
from apps.sheets.shapes.codes import NUMBER, SUBJECT
from apps.sheets.values.spelling import fold, is_nothing
from apps.text import Sayable, _

Needs: TypeAlias = tuple[tuple[str, ...], ...]
"""Groups of alternatives, of which each needs one course. A plain requisite is a group of one."""

MOST_GROUPS = 64
_LONGEST = 2_000
_DEEPEST = 10
_LONGEST_NAME = 9
"""In tokens, for a name that has `and`, commas or brackets in it."""

_ANDS, _ORS = words_for("and"), words_for("or")
_BESIDE_BRACKET = "|".join((*_ANDS, *_ORS, "and", "or"))
_TOKEN = re.compile(
    r"([|;\n,()\[\]]|(?<!\S)(?:and/or|and|or|et|ou|und|oder|&|\+)(?!\S)"
    rf"|(?:(?<=\))|(?<=\) ))(?:{_BESIDE_BRACKET})\b|\b(?:{_BESIDE_BRACKET})(?= ?\())",
    re.IGNORECASE,
)
_SIGNS = {
    **dict.fromkeys(("and/or", "ou", "oder", *_ORS), "or"),
    **dict.fromkeys(("et", "und", "&", "+", *_ANDS), "and"),
    "[": "(",
    "]": ")",
    "|": ";",
    "\n": ";",
}
_GRADE = r"[A-D][-+]?|[0-9][.,][0-9]|[0-9]{2} ?%"
_NOISE = re.compile(
    r",?\s*\(?(?:(?:each |all |both )?with )?(?:an? )?(?:min(?:imum"
    rf"|\.)? )?(?:grade (?:of )?)?(?:at least )?(?<!\w)(?:{_GRADE}) or (?:better|higher|above)(?: in\b)?\)?"
    rf"|,?\s*\(?(?:(?:each )?with )?(?:an? )?min(?:imum|\.)? grade:? (?:of )?(?:{_GRADE})(?!\w)(?: in\b)?\)?"
    r"|,?\s*\(?or (?:an? )?(?:equivalent(?: course)?|(?:(?:instructor|department)\S* )?(?:permission"
    r"|consent|approval)(?: of (?:the )?\w+)?)\)?"
    r"|(?<=[0-9)])\.\s*$",
    re.IGNORECASE,
)
_ONE_OF = re.compile(
    r"(?:(?:at least |any )?one of(?: the following)?|either|l['’]un de|eines? (?:von|aus))\b:?\s*",
    re.IGNORECASE,
)
_ALL_OF = re.compile(r"(?:all of(?: the following)?|both)\b:?\s*", re.IGNORECASE)
_NONE = {fold(word) for word in ("nil", "no prerequisites", *words_for("none"))}
_OTHER_ANDS = re.compile(rf"\s(?:{'|'.join(_ANDS)}|[-–])\s|[:+&]")
_OTHER_ORS = re.compile(rf"\s(?:{'|'.join(_ORS)})\s|/")
_SPACES = re.compile(r"(?<=[0-9])\s+")
_CODE = re.compile(rf"({SUBJECT})[ -]?{NUMBER}")


class Joined(NamedTuple):
    sign: str
    parts: tuple[Sentence, ...]

    @classmethod
    def of(cls, sign: str, given: Iterable[Sentence]) -> Sentence:
        """Without empty parts, and without brackets that change nothing."""
        parts = [
            inner
            for each in given
            for inner in (
                each.parts if isinstance(each, Joined) and (each.sign == sign or not each.parts) else [each]
            )
        ]
        return parts[0] if len(parts) == 1 else cls(sign, tuple(parts))


Sentence: TypeAlias = "str | Joined"
"""A course, or parts with `and` or `or` between them."""


class TooIntricate(ValueError):
    """The brackets do not match, or the alternatives multiply past `MOST_GROUPS`."""


def readings_of(text: str, find: Callable[[str], str | None], own_subject: str = "") -> list[Sentence]:
    """What the sentence can mean: one thing, or two where it lacks brackets. Raises `TooIntricate`.

    `find` gives the spelling by which a course is known, or None. An unknown course stays as written.
    """
    if known := find(text):
        return [known]
    if len(text) > _LONGEST and re.search(r"(?i)\bor\b", text):
        raise TooIntricate
    tokens = list(_courses_and_signs(_NOISE.sub(" ", text), find, own_subject))
    one, other = (_Parser(tokens, or_binds_first).whole() for or_binds_first in (True, False))
    return [one] if needs_of(one) == needs_of(other) else [one, other]


class _Course(str):
    """As against a sign, which a course may be called like."""

    __slots__ = ()


def _courses_and_signs(text: str, find: Callable[[str], str | None], subject: str) -> Iterator[str]:
    pieces = _TOKEN.split(text)
    at = 0
    while at < len(pieces):
        end = at + 1 if at % 2 else _end_of_name(pieces, at, find)
        piece = "".join(pieces[at:end])
        if at % 2:
            yield _SIGNS.get(piece.lower(), piece.lower())
        elif piece := piece.strip():
            for token in _within(piece, find, subject):
                if isinstance(token, _Course) and (code := _CODE.fullmatch(token)):
                    subject = code[1]
                yield token
        at = end


def _end_of_name(pieces: Sequence[str], at: int, find: Callable[[str], str | None]) -> int:
    """`Sink or swim` is one course, if the list has it. Every other one of the pieces is a sign."""
    for end in reversed(range(at + 3, min(len(pieces), at + _LONGEST_NAME) + 1, 2)):
        name = "".join(pieces[at:end]).strip()
        is_whole = (
            pieces[at].strip()
            and name.count("(") == name.count(")")
            and (pieces[end - 1].strip() or name.endswith(")"))
        )
        if is_whole and find(name):
            return end
    return at + 1


def _within(piece: str, find: Callable[[str], str | None], subject: str) -> list[str]:
    """Signs such as `/` and `y` are part of many names, so they count only between known courses."""
    if not find(piece) and (opening := _ONE_OF.match(piece)):
        return ["one of", *_within(piece[opening.end() :], find, subject)]
    piece = piece if find(piece) else _ALL_OF.sub("", piece, 1)
    is_bare = subject and re.fullmatch(NUMBER, piece)
    if known := find(piece) or (is_bare and find(f"{subject} {piece}")):
        return [_Course(known)]
    if not piece or is_nothing(piece) or fold(piece) in _NONE:
        return []
    for pattern, sign in ((_OTHER_ANDS, "and"), (_OTHER_ORS, "or"), (_SPACES, "and")):
        parts = [part.strip() for part in pattern.split(piece)]
        code = _CODE.fullmatch(parts[0])
        inner = (
            [_within(part, find, code[1] if code else subject) for part in parts]
            if 1 < len(parts) < 20
            else []
        )
        courses = [token for tokens in inner for token in tokens if isinstance(token, _Course)]
        if (
            inner
            and all(inner)
            and any(map(find, courses))
            and all(find(each) or _CODE.fullmatch(each) for each in courses)
        ):
            return [token for n, tokens in enumerate(inner) for token in ([sign] if n else []) + tokens]
    return [_Course(f"{subject} {piece}" if is_bare and len(piece) > 2 else piece)]


class _Parser:
    """Semicolons part most weakly, then commas, then `and` and `or` in the order that is asked for."""

    def __init__(self, tokens: Sequence[str], or_binds_first: bool) -> None:
        self._tokens, self._or_binds_first = tokens, or_binds_first

    def whole(self) -> Sentence:
        return self._needs(self._tokens, 0)

    def _needs(self, tokens: Sequence[str], depth: int) -> Sentence:
        if depth > _DEEPEST:
            raise TooIntricate
        for sign in (";", ","):
            if len(parts := _split(tokens, sign)) > 1:
                return self._listed([part for part in parts if part], sign, depth)
        if any(_is(token, "one of") for token in _outside(tokens)):
            head, choice = _before_choice(tokens)
            options = self._needs(["or" if _is(each, ",") else each for each in choice], depth + 1)
            return Joined.of("and", [self._needs(head, depth), options])
        for sign in ("and", "or") if self._or_binds_first else ("or", "and"):
            if len(parts := _split(tokens, sign)) > 1:
                return Joined.of(sign, [self._needs(part, depth) for part in parts])
        if tokens and _is(tokens[0], "(") and _is(tokens[-1], ")"):
            return self._needs(tokens[1:-1], depth + 1)
        if len(tokens) > 1:
            raise TooIntricate
        return str(tokens[0]) if tokens else Joined("and", ())

    def _listed(self, parts: list[Sequence[str]], sign: str, depth: int) -> Sentence:
        """`A, B, or C` is any of them, and `A, B` both. `A, B or C` is either of the two."""
        opening = next(
            (
                n
                for n, part in enumerate(parts)
                if sign == "," and any(_is(t, "one of") for t in _outside(part))
            ),
            None,
        )
        if opening is not None:
            closing = next((n for n in range(opening + 1, len(parts)) if _is(parts[n][0], "and")), len(parts))
            options = [
                token
                for part in parts[opening + 1 : closing]
                for token in ("or", *part[_is(part[0], "or") :])
            ]
            parts = [*parts[:opening], [*parts[opening], *options], *parts[closing:]]
            return Joined.of("and", [self._needs(part, depth) for part in parts])
        needs = [self._needs(part, depth) for part in parts]
        last = parts[-1] if parts else ()
        is_plain = (
            sign == ","
            and all(len(part) == 1 for part in parts[:-1])
            and not any(_is(t, "and") for t in last)
        )
        ends_in_or = bool(last) and _is(last[0], "or")
        if is_plain and not self._or_binds_first and len(_split(last, "or")) > 1:
            ends_in_or = True
        return Joined.of("or" if ends_in_or else "and", needs)


def _before_choice(tokens: Sequence[str]) -> tuple[Sequence[str], Sequence[str]]:
    at = next(n for n, token in enumerate(tokens) if _is(token, "one of"))
    return tokens[:at], tokens[at + 1 :]


def _is(token: str, sign: str) -> bool:
    return token == sign and not isinstance(token, _Course)


def _depths(tokens: Sequence[str]) -> Iterator[int]:
    depth = 0
    for token in tokens:
        depth += _is(token, "(")
        yield depth
        depth -= _is(token, ")")
    if depth:
        raise TooIntricate


def _outside(tokens: Sequence[str]) -> list[str]:
    return [token for token, depth in zip(tokens, _depths(tokens), strict=True) if not depth]


def _split(tokens: Sequence[str], sign: str) -> list[Sequence[str]]:
    cuts = [n for n, depth in enumerate(list(_depths(tokens))) if not depth and _is(tokens[n], sign)]
    return [tokens[start + 1 : end] for start, end in zip([-1, *cuts], [*cuts, len(tokens)], strict=True)]


def needs_of(sentence: Sentence) -> Needs:
    """`A or (B and C)` needs one of A and B, and one of A and C. Raises `TooIntricate`."""
    if isinstance(sentence, str):
        return ((sentence,),)
    parts = list(map(needs_of, sentence.parts))
    groups = [group for needs in parts for group in needs]
    if sentence.sign == "or" and parts:
        if math.prod(map(len, parts)) > MOST_GROUPS:
            raise TooIntricate
        groups = [
            tuple(dict.fromkeys(course for group in chosen for course in group)) for chosen in product(*parts)
        ]
        groups = [group for group in groups if not any(set(other) < set(group) for other in groups)]
    return tuple({frozenset(group): group for group in reversed(groups)}.values())[::-1]


def in_words(sentence: Sentence, name: Callable[[str], Sayable] = str) -> Sayable:
    """With all the brackets that it needs."""
    if isinstance(sentence, str):
        return name(sentence)
    parts = [
        in_words(each, name) if isinstance(each, str) else _("({choice})", choice=in_words(each, name))
        for each in sentence.parts
    ]
    if sentence.sign == "and":
        return tuple(parts)
    return reduce(lambda one, other: _("{one} or {other}", one=one, other=other), parts)
