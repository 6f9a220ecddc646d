"""The form on which a teacher fills in their pupils.

It carries what it showed, and only what differs from that is saved. So a page that was left open neither
undoes what the director has changed meanwhile, nor blanks a pupil who has joined since.
"""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from django.core.exceptions import BadRequest
from django.http import QueryDict

from apps.classes.setup.selectors import handle
from apps.classes.solver.inputs.tables import RULES_TABLE, STUDENTS
from apps.classes.teachers.answers import Answers, Pair, Refusals, asked_of, separations
from apps.classes.teachers.questions import Ask
from apps.rounds.models import EnteredBy, Round
from apps.rounds.store import Store, Stored
from apps.sheets.schema import EXTRAS
from apps.text import Text
from apps.ui.listings import order

FRIENDS = 3
SPARE_PAIRS = 4
APART = "apart"


@dataclass(frozen=True)
class Entry:
    """One question about one pupil, or one pair to keep apart."""

    name: str
    values: Sequence[str]
    fault: Text | None = None
    ask: Ask | None = None
    options: Sequence[str] = ()


@dataclass(frozen=True)
class Card:
    key: str
    name: str
    entries: Sequence[Entry]
    friends: Entry
    friends_elsewhere: int


class RosterForm:
    def __init__(self, data: QueryDict | None, *, round: Round, names: Mapping[str, str]) -> None:
        """`names` are those of the teacher's own pupils, by key."""
        store = Store(round)
        self.data, self.names, self.asked = data, names, asked_of(round)
        self.alphabetical = sorted(names.items(), key=lambda each: order(each[1], None))
        self.refusals = Refusals()
        self._pupils = [row for row in store.rows(STUDENTS) if row["id"] in names]
        self._rules = separations(store.rows(RULES_TABLE), names)
        self._shown = self._stored() if data is None else _read_shown(data.get("shown", ""))

    def _stored(self) -> dict[str, list[str]]:
        shown = {APART: [" ".join(sorted(pair)) for pair in self._theirs()]}
        for row in self._pupils:
            shown[_friends_name(row)] = [friend for friend in row["friends"] if friend in self.names]
            for ask in self.asked.values():
                shown[_cell_name(row, ask)] = ask.held(row[EXTRAS].get(ask.column, ""))
        return shown

    def _theirs(self) -> list[Pair]:
        return [pair for pair, row in self._rules.items() if row.entered_by == EnteredBy.PARTICIPANT]

    def _values(self, name: str) -> list[str]:
        if self.data is None:
            return self._shown.get(name, [])
        return [value for text in self.data.getlist(name) if (value := text.strip())]

    def _changed(self, name: str) -> bool:
        return name in self._shown and sorted(self._values(name)) != sorted(self._shown[name])

    def _lines(self) -> list[list[str]]:
        """The two pupils of each line of separations, either of whom may still be missing."""
        if self.data is None:
            stored = [[self._rules[pair]["student"], self._rules[pair]["other"]] for pair in self._theirs()]
            return stored + [["", ""]] * SPARE_PAIRS
        picked = self.data.getlist(APART)
        return [list(line) for line in zip(picked[::2], picked[1::2], strict=False)]

    def _pairs(self) -> list[Pair]:
        return list(dict.fromkeys(frozenset(line) for line in self._lines() if all(line)))

    @property
    def answers(self) -> Answers:
        before, now = [frozenset(text.split()) for text in self._shown.get(APART, [])], self._pairs()
        return Answers(
            cells={
                (row["id"], ask.column): self._values(_cell_name(row, ask))
                for row in self._pupils
                for ask in self.asked.values()
                if self._changed(_cell_name(row, ask))
            },
            friends={
                row["id"]: self._values(_friends_name(row))
                for row in self._pupils
                if self._changed(_friends_name(row))
            },
            separate=[pair for pair in now if pair not in before],
            release=[pair for pair in before if pair not in now],
        )

    @property
    def shown(self) -> str:
        """What the next save is compared with. A refused answer stays a change, and is tried again."""
        entries = (entry for card in self.cards for entry in (*card.entries, card.friends))
        shown = {
            e.name: self._shown[e.name] if e.fault else e.values for e in entries if e.name in self._shown
        }
        taken = [" ".join(sorted(pair)) for pair in self._pairs() if pair not in self.refusals.pairs]
        return json.dumps(shown | {APART: taken})

    @property
    def cards(self) -> Iterator[Card]:
        for row in self._pupils:
            key, name = row["id"], _friends_name(row)
            friends = self._values(name)
            slots = [*friends, *[""] * max(FRIENDS - len(friends), 0)]
            yield Card(
                key,
                self.names[key],
                [self._entry(row, ask) for ask in self.asked.values()],
                Entry(name, friends, self.refusals.friends.get(key), options=slots),
                sum(friend not in self.names for friend in row["friends"]),
            )

    def _entry(self, row: Stored, ask: Ask) -> Entry:
        name, fault = _cell_name(row, ask), self.refusals.cells.get((row["id"], ask.column))
        options = ask.options(row[EXTRAS].get(ask.column, "")) if ask.choices else ()
        return Entry(name, self._values(name), fault, ask, options)

    @property
    def pairs(self) -> list[Entry]:
        return [Entry(APART, line, self.refusals.pairs.get(frozenset(line))) for line in self._lines()]

    @property
    def fixed_pairs(self) -> list[tuple[str, str]]:
        """Those that the school keeps apart, by name."""
        fixed = (row for pair, row in self._rules.items() if pair not in self._theirs())
        return [(self.names[row["student"]], self.names[row["other"]]) for row in fixed]


def _cell_name(row: Stored, ask: Ask) -> str:
    return f"cell-{handle(row['id'], ask.column)}"


def _friends_name(row: Stored) -> str:
    return f"friends-{row['id']}"


def _read_shown(text: str) -> dict[str, list[str]]:
    """Only a broken request gets this wrong."""
    try:
        return {name: [str(value) for value in values] for name, values in json.loads(text).items()}
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise BadRequest from error
