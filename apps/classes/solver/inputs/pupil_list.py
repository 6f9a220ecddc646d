"""Finds a pupil list's columns and values, however a setting or a limit spells them."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from apps.classes.solver.inputs.columns import Entry, headings_of, in_order, read_column, texts_of, value_key
from apps.classes.solver.inputs.profiles import MOST_VALUES, are_letter_grades, stands_for_marks
from apps.classes.solver.inputs.traits import Trait
from apps.sheets.dataset import Row
from apps.sheets.values.cells import Unreadable, YesNo
from apps.sheets.values.spelling import fold, nearest, shortened
from apps.text import Text, _

STREAM_COLUMNS = ("grade", "section")


class PupilList:
    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = rows
        self.own = headings_of(rows)
        """The school's own columns."""
        self.headings = self._spellings()
        self._entries: dict[str, list[Entry]] = {}

    def _spellings(self) -> dict[str, str]:
        """Columns by the names that lead to them. An exact name wins over a folded one."""
        built_in = {column: column for column in (*STREAM_COLUMNS, "teacher")}
        in_file = self.rows[0].origin.headings if self.rows else {}
        names = {in_file.get(column, column): column for column in built_in} | built_in
        names |= {heading: heading for heading in self.own}
        return {fold(name): column for name, column in names.items()} | names

    def column(self, name: str) -> str | None:
        return self.headings.get(name) or self.headings.get(fold(name))

    def entries(self, column: str) -> list[Entry]:
        """In the order of the pupils."""
        if column not in self._entries:
            self._entries[column] = read_column(texts_of(self.rows, column))
        return self._entries[column]

    def holds_marks(self, column: str) -> bool:
        """Whether `grade` or `section` holds marks, as against school years or tracks."""
        entries = self.entries(column)
        return stands_for_marks(entries) or (column == "grade" and are_letter_grades(entries))

    def values(self, column: str) -> list[str]:
        return in_order({value for entry in self.entries(column) for value in entry.possible})

    def trait(self, column: str, text: str) -> Trait | None:
        """The category that a word plainly means, or None if it could be a slip for another.

        The category may be empty: in a column that is still to be filled in, or `yes` where all say `no`.
        """
        values = self.values(column)
        found = [value for value in values if value_key(value) == value_key(text)]
        found = found or [value for value in values if _is_word(value + text) and fold(value) == fold(text)]
        answers = _answers(values)
        if answers and _answer(text) is not None:
            found += [value for value in values if answers[value] == _answer(text)]
        if found:
            return Trait(column, found[0], frozenset(found[1:]))
        nobody_yet = column in self.own and not values
        return Trait(column, text) if nobody_yet or (answers and _answer(text)) else None

    def no_column(self, name: str) -> Text:
        if close := nearest(name, self.own):
            return _("The pupil list has no column “{name}”. Did you mean “{close}”?", name=name, close=close)
        if not self.own:
            return _("The pupil list has no column “{name}”.", name=name)
        return _("The pupil list has no column “{name}”. It has {own}.", name=name, own=tuple(self.own[:40]))

    def no_value(self, column: str, text: str) -> Text:
        trait, values = Trait(column, shortened(text)).label, self.values(column)
        if close := nearest(text, values):
            return _("No pupil has “{trait}”. Did you mean “{close}”?", trait=trait, close=close)
        if not values:
            return _("No pupil has “{trait}”.", trait=trait)
        quoted = tuple(_("“{value}”", value=shortened(value)) for value in values[:MOST_VALUES])
        return _("No pupil has “{trait}”. The column has {values}.", trait=trait, values=quoted)


def _is_word(text: str) -> bool:
    """Without signs that folding would lose, as in `A+`."""
    return text.replace(" ", "").isalpha()


def _answer(text: str) -> bool | None:
    with suppress(Unreadable):
        return YesNo().parse(text)
    return None


def _answers(values: Sequence[str]) -> dict[str, bool | None]:
    """What each value says, if all say yes or no. Two letters for one answer, as `x` and `y`, are names."""
    answers = {value: _answer(value) for value in values}
    of_letters = [answer for value, answer in answers.items() if len(value) == 1 and value.isalpha()]
    return {} if None in answers.values() or len(set(of_letters)) < len(of_letters) else answers
