"""The form on which a teacher fills in their pupils."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext

from apps.classes.setup.selectors import handle
from apps.classes.solver.inputs.tables import RULES_TABLE, STUDENTS
from apps.classes.teachers.answers import Answers, Pair, Refusals, asked_of, separations
from apps.classes.teachers.questions import Ask
from apps.classes.teachers.results import OwnNames, in_order
from apps.classes.teachers.roll import Roll
from apps.edits.forms import AutosaveForm
from apps.rounds.models import EnteredBy, Round
from apps.rounds.store import Store, Stored
from apps.rounds.tables.checking import oddity_of
from apps.rounds.tables.places import places_of
from apps.sheets.dataset import Fault
from apps.sheets.schema import EXTRAS
from apps.sheets.values.spelling import shortened
from apps.text import Sayable, Text, _, joined, say

FRIENDS = 3
SPARE_PAIRS = 4
APART = "apart"
_PAIR = "pair:"
"""Goes before the keys of two pupils, in the name under which their separation is merged."""


@dataclass(frozen=True)
class Entry:
    """One question about one pupil, or one pair to keep apart."""

    name: str
    values: Sequence[str]
    fault: str = ""
    ask: Ask | None = None
    options: Sequence[str] = ()


@dataclass(frozen=True)
class Card:
    key: str
    name: str
    entries: Sequence[Entry]
    friends: Entry
    friends_elsewhere: int


class _Answer(forms.SelectMultiple):
    """Any inputs of one name, less the empty ones. The templates draw them."""

    def __init__(self, *, ticks: bool = False) -> None:
        super().__init__()
        self._ticks = ticks

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        return [value for text in data.getlist(name) if (value := text.strip())]

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return not self._ticks and name not in data


class _Friends(_Answer):
    def __init__(self, roll: Roll) -> None:
        super().__init__()
        self._roll = roll

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        return list(map(self._roll.key_of, super().value_from_datadict(data, files, name)))


class _Line(forms.Widget):
    """The two pupils of one line of separations, either of whom may still be missing."""

    def __init__(self, number: int, roll: Roll) -> None:
        super().__init__()
        self._roll, self._part = roll, slice(2 * number, 2 * number + 2)

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        return list(map(self._roll.key_of, data.getlist(APART)[self._part]))


class RosterForm(AutosaveForm):
    def __init__(self, data: QueryDict | None, *, round: Round, names: Mapping[str, str]) -> None:
        """`names` are those of the teacher's own pupils, by key."""
        super().__init__(data, about=round)
        self._store = store = Store(round)
        self.names, self._own_names, self.asked = names, OwnNames(round, names), asked_of(round)
        self.roll = roll = Roll({key: names[key] for key in in_order(round, names)}, data)
        rows = {row["id"]: row for row in store.rows(STUDENTS)}
        self._pupils = [rows[key] for key in roll.names if key in rows]
        self._rules = separations(store.rows(RULES_TABLE), names)
        self._theirs = {
            pair: row for pair, row in self._rules.items() if row.entered_by == EnteredBy.PARTICIPANT
        }
        self._cells = {
            _cell_name(row, ask): (row, ask) for row in self._pupils for ask in self.asked.values()
        }
        self._friends = {_friends_name(row): row for row in self._pupils}
        for name, (row, ask) in self._cells.items():
            self._add(name, _Answer(ticks=ask.several), ask.held(row[EXTRAS].get(ask.column, "")))
        for name, row in self._friends.items():
            self._add(name, _Friends(roll), [friend for friend in row["friends"] if friend in names])
        count = len(data.getlist(APART)) // 2 if data else len(self._theirs) + SPARE_PAIRS
        lines = [[row["student"], row["other"]] for row in self._theirs.values()] + [["", ""]] * count
        self._lines = [self._add(f"line-{n}", _Line(n, roll), lines[n]) for n in range(count)]

    def _add(self, name: str, widget: forms.Widget, initial: list[str]) -> forms.BoundField:
        self.fields[name] = forms.Field(widget=widget, initial=initial, required=False)
        return self[name]

    # Merging

    def stored(self) -> dict[str, Any]:
        answers = {name: self[name].initial for name in (*self._cells, *self._friends)}
        return answers | dict.fromkeys(map(_pair_name, self._theirs), True)

    def typed(self) -> dict[str, Any]:
        """A half-filled line may be a pair that is being changed, so its pupil's pairs stay meanwhile.

        A name that is half typed may become anybody's, so then all pairs stay.
        """
        sound = (name for name in (*self._cells, *self._friends) if name not in self.errors)
        answers = {name: self.cleaned_data[name] for name in sound}
        waiting = {pupil for line in self._lines if not all(line.data) for pupil in line.data}
        shown = [] if any(map(self._strangers, self._lines)) else self.items_shown(_PAIR)
        ended = {name: False for name in shown if waiting.isdisjoint(_pair_of(name))}
        whole = (line for line in self._lines if all(line.data) and not self._strangers(line))
        return answers | ended | {_pair_name(line.data): True for line in whole}

    def clean(self) -> None:
        for name in self._friends:
            self._refuse_strangers(self[name])
        super().clean()
        for line in self._lines:
            self._refuse_strangers(line)
            if any(line.data) and not all(line.data) and not self._strangers(line):
                self.add_error(line.name, gettext("Choose the second pupil too."))

    def _strangers(self, field: forms.BoundField) -> list[str]:
        return [text for text in field.data if text and text not in self.roll]

    def _refuse_strangers(self, field: forms.BoundField) -> None:
        for text in self._strangers(field):
            reason = _("“{text}” is not one of your pupils. Pick a name from the list.", text=shortened(text))
            self.add_error(field.name, say(reason))

    def field_of(self, name: str) -> str:
        return next((line.name for line in self._lines if _pair_name(line.data) == name), name)

    def place_of(self, name: str) -> str:
        if name in self._cells:
            row, ask = self._cells[name]
            return places_of(self._store, STUDENTS, row, [ask.column])[0]
        if name in self._friends:
            return places_of(self._store, STUDENTS, self._friends[name], ["friends"])[0]
        return super().place_of(name)

    def oddity(self, name: str, value: Any) -> Text | None:
        row, ask = self._cells.get(name, (None, None))
        if row and ask and ask.is_mark and value:
            return oddity_of(self._store.round, STUDENTS, row.pk, ask.column, value[0])
        return None

    def in_words(self, name: str) -> Sayable:
        values = self[name].initial if name in self.fields else ()
        return tuple(self.names[key] for key in values) if name in self._friends else tuple(values)

    @property
    def answers(self) -> Answers:
        changes = self.changes
        pairs = {_pair_of(name): is_apart for name, is_apart in changes.items() if name.startswith(_PAIR)}
        return Answers(
            cells={
                (row["id"], ask.column): changes[n] for n, (row, ask) in self._cells.items() if n in changes
            },
            friends={row["id"]: changes[name] for name, row in self._friends.items() if name in changes},
            separate=[pair for pair, is_apart in pairs.items() if is_apart],
            release=[pair for pair, is_apart in pairs.items() if not is_apart],
        )

    def faults_of(self, refusals: Refusals) -> Iterator[Fault]:
        """Each with the name of its answer as its column."""
        for name, (row, ask) in self._cells.items():
            if reason := refusals.cells.get((row["id"], ask.column)):
                yield Fault(reason, column=name)
        for name, row in self._friends.items():
            if reason := refusals.friends.get(row["id"]):
                yield Fault(reason, column=name)
        for pair, reason in refusals.pairs.items():
            yield Fault(joined([say(reason, self._own_names)], ""), column=_pair_name(pair))

    # For the page

    @property
    def cards(self) -> Iterator[Card]:
        for name, row in self._friends.items():
            friends = self[name].value()
            slots = [*map(self.roll.name_of, friends), *[""] * max(FRIENDS - len(friends), 0)]
            yield Card(
                row["id"],
                self.names[row["id"]],
                [self._entry(row, ask) for ask in self.asked.values()],
                Entry(name, friends, self._fault(name), options=slots),
                sum(friend not in self.names for friend in row["friends"]),
            )

    @property
    def pairs(self) -> list[Entry]:
        return [
            Entry(APART, list(map(self.roll.name_of, line.value())), self._fault(line.name))
            for line in self._lines
        ]

    @property
    def fixed_pairs(self) -> list[tuple[str, str]]:
        """Those that the school keeps apart, by name."""
        fixed = (row for pair, row in self._rules.items() if pair not in self._theirs)
        return [(self.names[row["student"]], self.names[row["other"]]) for row in fixed]

    def _entry(self, row: Stored, ask: Ask) -> Entry:
        name = _cell_name(row, ask)
        options = ask.options(row[EXTRAS].get(ask.column, "")) if ask.choices else ()
        return Entry(name, self[name].value(), self._fault(name), ask, options)

    def _fault(self, name: str) -> str:
        return " ".join(map(str, self.errors.get(name, ())))


def _cell_name(row: Stored, ask: Ask) -> str:
    return f"cell-{handle(row['id'], ask.column)}"


def _friends_name(row: Stored) -> str:
    return f"friends-{row['id']}"


def _pair_name(pair: Iterable[str]) -> str:
    return _PAIR + " ".join(sorted(set(pair)))


def _pair_of(name: str) -> Pair:
    return frozenset(name.removeprefix(_PAIR).split())
