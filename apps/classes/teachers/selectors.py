from __future__ import annotations

import re
import uuid
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations

from apps.addresses import usable
from apps.classes.models import Pupil, TeacherAddress
from apps.rounds.models import Round
from apps.sheets.values.names import may_be_one, name_words
from apps.sheets.values.spelling import fold, words

_NAMESPACE = uuid.UUID("5b0f6c0e-6a4e-4f0c-9d55-0c1a55e5c1a5")
_WORD = re.compile(r"[^\s,;|<>]+")
_ADDRESS_HEADING = re.compile(r"(?=.*(mail|courriel))(?=.*(teacher|enseignant|maitre|lehr))")

PupilCells = tuple[uuid.UUID | None, str, Iterable[tuple[str, str]]]
"""A pupil's key, their `teacher` cell, and their further columns with the headings."""


@dataclass
class Teacher:
    key: str
    """Follows from their name, so it is the same in all of the organisation's rounds."""
    name: str
    email: str
    pupils: list[str] = field(default_factory=list)
    """By permanent key."""


def teachers_of(round: Round) -> dict[str, Teacher]:
    """By key. An address that staff have typed wins over one in the pupil list."""
    found = listed_teachers(round, pupil_cells(round).values())
    for typed in TeacherAddress.objects.filter(round=round):
        if str(typed.teacher) in found:
            found[str(typed.teacher)].email = typed.email
    return found


def pupil_cells(round: Round) -> dict[int, PupilCells]:
    pupils = Pupil.objects.filter(round=round).exclude(teacher="").order_by("pk")
    return {row[0]: row[1:] for row in pupils.values_list("pk", "key", "teacher", "extras")}


def listed_teachers(round: Round, pupils: Iterable[PupilCells]) -> dict[str, Teacher]:
    """By key, with the addresses that the pupil list has for them."""
    mentions = [
        (str(key), name, email)
        for key, cell, extras in pupils
        for name, email in _mentioned(cell, dict(extras))
    ]
    alike = defaultdict(set)
    for _pupil, name, email in mentions:
        alike[_spelling(name)].add((name, email))
    identified = {mention: each for group in alike.values() for mention, each in _told_apart(group).items()}
    found: dict[str, Teacher] = {}
    for pupil, name, email in mentions:
        address, distinction = identified[name, email]
        key = str(uuid.uuid5(_NAMESPACE, f"{round.organisation_id} {_spelling(name)} {distinction}"))
        teacher = found.setdefault(key, Teacher(key, name, address))
        if pupil not in teacher.pupils[-1:]:
            teacher.pupils.append(pupil)
    return found


def _told_apart(mentions: set[tuple[str, str]]) -> dict[tuple[str, str], tuple[str, str]]:
    """For names that are alike but for their marks, each one's address and what tells them from the others.

    One name with two addresses is two people, and so are Thủy and Thúy. Neither may see the other's pupils.
    """
    names = {name for name, _email in mentions}
    is_one = all(may_be_one(a.replace(",", " "), b.replace(",", " ")) for a, b in combinations(names, 2))
    variant = {name: "" if is_one else " ".join(name_words(name)) for name in names}
    addresses = {email for _name, email in mentions if email}
    found = {}
    for name, email in mentions:
        own = {each for other, each in mentions if each and variant[other] == variant[name]}
        address = email if len(own) > 1 else min(own, default="")
        found[name, email] = address, (address if len(addresses) > 1 else "") if address else variant[name]
    return found


def _mentioned(cell: str, extras: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Names and addresses in `Ana Rey`, `ana@example.org`, `Ana Rey <ana@example.org>` or a list of such."""
    parts = [part for part in re.split("[|;]", cell) if words(part)]
    beside = " ".join(text for heading, text in extras.items() if _ADDRESS_HEADING.match(fold(heading)))
    listed = _addresses_in(beside)
    for position, part in enumerate(parts):
        own = _addresses_in(part)
        name = re.sub("|".join(map(re.escape, own)), "", part).strip(" <>(),")
        written = own or (listed[position:] if len(listed) == len(parts) else [])
        email = (usable(written[0]) or written[0]).lower() if written else ""
        yield name or email, email


def _addresses_in(text: str) -> list[str]:
    """The words with an `@`. A faulty one counts too: it tells namesakes apart, and staff are shown it."""
    found = (word.rstrip(".") for word in _WORD.findall(text) if "@" in word)
    return [word[:-1].rpartition("(")[2] if word.endswith(")") else word for word in found]


def _spelling(name: str) -> str:
    return name if "@" in name else " ".join(words(name))


def earlier_addresses(round: Round) -> dict[str, str]:
    """The address last typed for each teacher in the organisation's other rounds."""
    typed = TeacherAddress.objects.exclude(round=round).order_by("round")
    return {str(key): email for key, email in typed.values_list("teacher", "email")}


def names_of(round: Round, teacher: Teacher) -> dict[str, str]:
    """What a teacher's pages call each of their pupils, by key. It says nothing about anybody else."""
    own = set(teacher.pupils)
    pupils = Pupil.objects.filter(round=round).order_by("pk").values_list("key", "code", "name")
    named = [(str(key), code, name) for key, code, name in pupils if str(key) in own]
    times = Counter(name for _key, _code, name in named)
    return {
        key: (f"{name} ({code})" if times[name] > 1 else name) if name else code for key, code, name in named
    }
