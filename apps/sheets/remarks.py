"""Collects what is wrong with an import, so that all of it can be told at once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from apps.sheets.dataset import BadInput, Fault, Unmapped
from apps.sheets.questions import Questions
from apps.text import Names, Ref, Sayable, Text, ngettext, say

_MOST_IN_A_COLUMN = 500


@dataclass
class Remarks:
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    skipped: list[Fault] = field(default_factory=list)
    unmapped: list[Unmapped] = field(default_factory=list)
    needs_day_order: bool = False
    questions: Questions = field(default_factory=Questions)
    _counts: Counter[tuple[str, str]] = field(default_factory=Counter)
    _noted: set[Fault] = field(default_factory=set)

    def fault(self, fault: Fault) -> None:
        if fault in self._noted:  # the rows made from one row of a grid share its cells
            return
        place = fault.source, fault.column
        self._counts[place] += 1
        if self._counts[place] <= _MOST_IN_A_COLUMN:
            self.faults.append(fault)
            self._noted.add(fault)

    def extend(self, faults: Iterable[Fault]) -> None:
        for fault in faults:
            self.fault(fault)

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
        faults = sorted(self.faults, key=lambda fault: (order[fault.source], fault.row or 0))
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
