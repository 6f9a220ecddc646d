"""An import's questions as fields of its page, and the answers that come back.

A field's name says what it answers, so that a post is understood without reading the files again.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.http import QueryDict

from apps.rounds.models import Import
from apps.sheets.matching.mapping import heading_key, targets
from apps.sheets.questions import Ambiguity, Heading, Mention, Question, Questions
from apps.sheets.schema import Schema, Table
from apps.text import Sayable, _

MOST_HEADINGS = 100
"""Of one table on one page. Those that are mapped come first."""

MANY_ROWS = 3
"""From so many rows in question on, the page offers one answer for all."""
MOST_BUTTONS = 6
"""A question with more options is a list to choose from."""
_ANSWER = "="
"""Goes before every answer, since the empty text is one too."""


@dataclass(frozen=True)
class Field:
    name: str
    value: str
    options: Sequence[tuple[str, Sayable]]

    @property
    def is_long(self) -> bool:
        return len(self.options) > MOST_BUTTONS


def heading_fields(
    headings: Sequence[Heading], schema: Schema
) -> list[tuple[Table, list[tuple[Heading, Field]]]]:
    groups = []
    for table in schema.tables:
        options = [(_ANSWER, _("Leave it out"))]
        options += [(_ANSWER + name, label) for name, label in targets(table).items()]
        own = {heading_key(each.text): each for each in headings if each.table == table.name}
        fields = [
            (
                each,
                Field(
                    f"column:{table.name}:{key}",
                    _value(each.column),
                    [("", _unmapped(table, each)), *options],
                ),
            )
            for key, each in list(own.items())[:MOST_HEADINGS]
        ]
        if fields:
            groups.append((table, fields))
    return groups


def _unmapped(table: Table, heading: Heading) -> Sayable:
    """What becomes of a heading while nobody maps it."""
    if heading.guess:
        return _("{column}, going by its heading", column=table.column(heading.guess).label)
    return _("Keep as a further column") if table.extras else _("Not decided")


def reading_fields(questions: Iterable[Question]) -> list[tuple[Question, Field]]:
    """A guess is the empty answer, so that a page which is sent as it was shown changes nothing."""
    fields = []
    for each in questions:
        options: list[tuple[str, Sayable]] = [
            (_ANSWER + o.id, o.description) for o in each.options if o.id != each.guess or o.id == each.answer
        ]
        if not each.is_open:
            guess = next((option.description for option in each.options if option.id == each.guess), None)
            options.insert(0, ("", _("{guess} (Placet’s guess)", guess=guess) if guess else _("Not decided")))
        elif len(options) > MOST_BUTTONS:
            options.insert(0, ("", _("Not decided")))
        fields.append((each, Field(f"meaning:{each.key}", _value(each.answer), options)))
    return fields


NameFields = tuple[Ambiguity, Field, list[tuple[Mention, Field]], bool]


def name_fields(questions: Questions, upload: Import) -> list[NameFields]:
    """For each name: the field for all its rows, those for its single rows, and whether these are in use."""

    def field(key: str, options: Sequence[tuple[str, Sayable]], *others: str) -> Field:
        answers = (upload.meanings[each] for each in (key, *others) if each in upload.meanings)
        return Field(f"meaning:{key}", _value(next(answers, None)), options)

    fields: list[NameFields] = []
    for each in questions.names:
        options = [(_ANSWER + candidate.id, candidate.description) for candidate in each.candidates]
        if len(each.mentions) == 1:
            fields.append((each, field(each.mentions[0].key, options, each.key), [], False))
        else:
            rows = [(row, field(row.key, [("", _("As above")), *options])) for row in each.mentions]
            fields.append((each, field(each.key, options), rows, any(own.value for _row, own in rows)))
    return fields


def rows_in_question(questions: Questions, upload: Import) -> list[Ambiguity]:
    """Those that may be rows of the round, and have no answer of their own."""
    return [each for each in questions.names if each.is_about_a_row and each.key not in upload.meanings]


def stamp_of(upload: Import) -> str:
    """It differs once an answer does, so that a page left open cannot put the earlier ones back."""
    answers = [upload.mapping, upload.meanings, upload.day_first, upload.leave_out]
    return hashlib.sha256(json.dumps(answers, sort_keys=True).encode()).hexdigest()[:16]


def answers_in(posted: QueryDict) -> dict[str, Any]:
    """The arguments for `services.answer`."""
    mapping: dict[str, dict[str, str | None]] = {}
    meanings = {}
    for name, value in posted.dict().items():
        sort, _colon, key = name.partition(":")
        answer = str(value).removeprefix(_ANSWER) if value else None
        if sort == "meaning":
            meanings[key] = answer
        elif sort == "column":
            table, _colon, heading = key.partition(":")
            mapping.setdefault(table, {})[heading] = answer
    day_first = {"day": True, "month": False}.get(posted.get("first", ""))
    return {
        "mapping": mapping,
        "meanings": meanings,
        "day_first": day_first,
        "leave_out": posted.getlist("leave_out"),
    }


def _value(answer: str | None) -> str:
    return "" if answer is None else _ANSWER + answer
