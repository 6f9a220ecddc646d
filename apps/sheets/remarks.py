"""Collects what is wrong or in doubt about an import, so that all of it can be told at once."""

from __future__ import annotations

import zlib
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import islice

from apps.sheets.dataset import BadInput, Fault, Unmapped
from apps.sheets.questions import Candidate, Question, Questions
from apps.sheets.values.spelling import shortened
from apps.text import Names, Ref, Sayable, Text, _, ngettext, say

LONGEST_KEY = 200
_MOST_IN_A_COLUMN = 500
_MOST_QUESTIONS = 200
"""Of those without an answer. The next reading asks the rest."""
_MOST_ROWS_NAMED = 8


@dataclass
class Remarks:
    answers: Mapping[str, str] = field(default_factory=dict)
    """By the key of their question."""
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    skipped: list[Fault] = field(default_factory=list)
    notes: defaultdict[str, list[Text]] = field(default_factory=lambda: defaultdict(list))
    """By file or sheet, how its shape was understood."""
    unmapped: list[Unmapped] = field(default_factory=list)
    needs_day_order: bool = False
    questions: Questions = field(default_factory=Questions)
    _counts: Counter[tuple[str, str]] = field(default_factory=Counter)
    _rows: dict[Hashable, dict[int | None, None]] = field(default_factory=dict)
    """The rows that have each cause."""
    _causes: dict[Fault, Hashable] = field(default_factory=dict)
    _asked: set[str] = field(default_factory=set)
    _listed: Counter[bool] = field(default_factory=Counter)

    def fault(self, fault: Fault, cause: Text | None = None) -> None:
        """Faults of one `cause` in a column are told as one. Unless it is given, the message is the cause."""
        key = fault.source, fault.column, fault.value, say(cause or fault.message)
        if key not in self._rows:
            place = fault.source, fault.column
            self._counts[place] += 1
            if self._counts[place] > _MOST_IN_A_COLUMN:
                return
            self.faults.append(fault)
            self._rows[key], self._causes[fault] = {}, key
        self._rows[key][fault.row] = None

    def extend(self, faults: Iterable[Fault]) -> None:
        for fault in faults:
            self.fault(fault)

    def warn(self, warning: Fault) -> None:
        """Once, though two tables may be read from one sheet."""
        if warning not in self.warnings[-_MOST_QUESTIONS:]:
            self.warnings.append(warning)

    def note(self, source: str, sentence: Text) -> None:
        if sentence not in self.notes[source]:
            self.notes[source].append(sentence)

    def ask(
        self,
        key: str,
        doubt: Fault,
        options: Mapping[str, Sayable],
        *,
        guess: str | None = None,
        lasting: bool = False,
    ) -> str | None:
        """The option that the user has chosen, or else the guess. Without either, the doubt is a fault."""
        chosen = self.offer(key, doubt, options, guess=guess, lasting=lasting)
        if chosen is None:
            self.fault(doubt)
        return chosen

    def offer(
        self,
        key: str,
        doubt: Fault,
        options: Mapping[str, Sayable],
        *,
        guess: str | None = None,
        lasting: bool = False,
    ) -> str | None:
        """The same, where the faults that an answer would settle are told by themselves."""
        key = question_key(key)
        answer = self.answers.get(key)
        if answer is not None and answer not in options:
            answer = guess = None
        is_guess = guess is not None
        if key not in self._asked and (answer is not None or self._listed[is_guess] < _MOST_QUESTIONS):
            self._asked.add(key)
            self._listed[is_guess] += answer is None
            choices = [Candidate(id, say(label)) for id, label in options.items()]
            self.questions.readings.append(
                Question(key, doubt.place, say(doubt.message), choices, guess, answer, lasting)
            )
        return guess if answer is None else answer

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Notes the faults of a step that gives up, and carries on with the next."""
        try:
            yield
        except BadInput as bad:
            self.extend(bad.faults)

    def refusal(self, names: Names) -> BadInput:
        """All faults, file by file and row by row."""
        order = {source: n for n, source in enumerate(dict.fromkeys(f.source for f in self.faults))}
        in_order = sorted(self.faults, key=lambda fault: (order[fault.source], fault.row or 0))
        faults = list(map(self._with_its_rows, in_order))
        for (source, column), count in self._counts.items():
            if (more := count - _MOST_IN_A_COLUMN) > 0:
                message = ngettext("There is {count} more fault.", "There are {count} more faults.", more)
                faults.append(Fault(message, source, column=column))
        return BadInput(
            (named(fault, names) for fault in faults),
            unmapped=self.unmapped,
            needs_day_order=self.needs_day_order,
            questions=self.questions,
        )

    def _with_its_rows(self, fault: Fault) -> Fault:
        others = [row for row in self._rows[self._causes[fault]] if row and row != fault.row]
        if not others:
            return fault
        message = ngettext(
            "{fault} The same holds in row {rows}.",
            "{fault} The same holds in {count} more rows: {rows}.",
            len(others),
            fault=fault.message,
            rows=some_of(others),
        )
        return replace(fault, message=message)


def said_once(faults: Iterable[Fault], names: Names) -> list[Fault]:
    """Each cause once, with its rows, and with names in place of ids."""
    remarks = Remarks()
    remarks.extend(faults)
    return remarks.refusal(names).faults


def some_of(items: Sequence[object]) -> str:
    """The first few, as a message lists them."""
    return ", ".join(map(str, items[:_MOST_ROWS_NAMED])) + (", …" if len(items) > _MOST_ROWS_NAMED else "")


def quoted(texts: Iterable[str]) -> tuple[Text, ...]:
    """The first few, each in quotation marks."""
    return tuple(_("“{value}”", value=shortened(text, 40)) for text in islice(texts, _MOST_ROWS_NAMED))


def question_key(key: str) -> str:
    """On one line, and short enough to be stored."""
    key = " ".join(key.replace("\0", " ").split())
    if len(key) <= LONGEST_KEY:
        return key
    return f"{key[: LONGEST_KEY - 9]}…{zlib.crc32(key.encode(errors='replace')):08x}"


def named(fault: Fault, names: Names) -> Fault:
    """The fault with names in place of the rows that its message refers to."""

    def text(message: Text) -> Text:
        return replace(message, values={name: part(value) for name, value in message.values.items()})

    def part(value: Sayable) -> Sayable:
        if isinstance(value, tuple):
            return tuple(map(part, value))
        return (
            text(value) if isinstance(value, Text) else say(value, names) if isinstance(value, Ref) else value
        )

    return replace(fault, message=text(fault.message))
