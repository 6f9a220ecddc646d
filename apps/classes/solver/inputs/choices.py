"""What the settings ask of the pupil list's columns, and the guess where they ask nothing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from apps.classes.solver.inputs.columns import Entry, is_mark, texts_of
from apps.classes.solver.inputs.limits import Limits
from apps.classes.solver.inputs.problem import Goals
from apps.classes.solver.inputs.profiles import Guess, guess
from apps.classes.solver.inputs.pupil_list import STREAM_COLUMNS, PupilList
from apps.classes.solver.inputs.settings import NO_COLUMN, WEIGHT, ClassesSettings
from apps.classes.solver.inputs.traits import Trait
from apps.sheets.dataset import Dataset, Fault
from apps.sheets.values.cells import Unreadable
from apps.sheets.values.spelling import fold, shortened
from apps.text import _


class Choices:
    """Everything that cannot be found goes into `faults`.

    A wish for a value that no pupil has is a fault only in files. A stored round can come to have one when a
    pupil leaves, and its plans must still open.
    """

    def __init__(self, dataset: Dataset, settings: ClassesSettings) -> None:
        self.faults: list[Fault] = []
        self.pupils = PupilList(dataset["students"])
        self._dataset, self._settings = dataset, settings
        mean = self._columns("mean", settings.mean)
        self._check_marks(mean)
        balance = self._columns("balance", settings.balance)
        weights = dict(self._weights(settings.weights))
        if not settings.balance:
            guesses = {column: self._guess(column, column in weights) for column in self._candidates(mean)}
            balance = tuple(column for column, use in guesses.items() if use == "category")
            if not settings.mean:
                mean = tuple(column for column, use in guesses.items() if use == "mark")
        self.goals = Goals(
            balance,
            mean,
            weights,
            tuple(dict.fromkeys(self._traits("never_alone", settings.never_alone))),
            tuple(dict.fromkeys(self._traits("gather", settings.gather))),
            self._columns("list_columns", settings.list_columns),
        )
        limits = Limits(dataset, self.pupils)
        self.caps, self.groups = limits.caps, limits.groups

    @property
    def entries(self) -> dict[str, list[Entry]]:
        """The cells of the columns in use, in the order of the pupils."""
        goals, limits = self.goals, (*self._dataset["caps"], *self._dataset["groups"])
        columns = [*STREAM_COLUMNS, *goals.mean, *goals.balance, *goals.weights, *goals.listed]
        columns += [trait.column for trait in (*goals.never_alone, *goals.gather)]
        columns += filter(None, (self.pupils.column(row["column"]) for row in limits))
        return {column: self.pupils.entries(column) for column in columns}

    @property
    def left_out(self) -> tuple[str, ...]:
        """The school's columns that are not evened out."""
        return tuple(each for each in self.pupils.own if each not in (*self.goals.balance, *self.goals.mean))

    def _candidates(self, named: Sequence[str]) -> list[str]:
        """The school's own columns, and a `grade` of marks that no class goes by."""
        classes = self._dataset["classes"]
        free = [column for column in STREAM_COLUMNS if not any(row[column] for row in classes)]
        marks = [column for column in free if self.pupils.holds_marks(column)]
        columns = self.pupils.own if self._settings.most_values else [*marks, *self.pupils.own]
        return [column for column in columns if column not in named]

    def _guess(self, column: str, weighted: bool) -> Guess:
        if most := self._settings.most_values:
            return "category" if 0 < len(self.pupils.values(column)) <= most else "other"
        found = guess(column, self.pupils.entries(column))
        return "category" if weighted and found == "other" else found

    def _items(self, texts: Sequence[str]) -> Iterator[str]:
        """A flag lists its items with commas, unless a comma belongs to a heading or a value."""
        for text in texts:
            items: list[str] = []
            for part in [text] if text in self.pupils.headings else text.split(","):
                if items and "=" in items[-1] and "=" not in part and not self.pupils.column(part):
                    items[-1] += f",{part}"
                else:
                    items.append(part)
            yield from filter(None, map(str.strip, items))

    def _column(self, setting: str, name: str) -> str | None:
        column = self.pupils.column(name.strip())
        if column is None and self.pupils.rows:
            self.faults.append(Fault(self.pupils.no_column(name.strip()), column=setting, value=name))
        return column

    def _columns(self, setting: str, texts: Sequence[str]) -> tuple[str, ...]:
        if list(map(fold, texts)) == [NO_COLUMN] and not self.pupils.column(NO_COLUMN):
            return ()
        return tuple(
            dict.fromkeys(filter(None, (self._column(setting, name) for name in self._items(texts))))
        )

    def _check_marks(self, columns: Sequence[str]) -> None:
        rows = self.pupils.rows
        for column in columns:
            for row, text, entry in zip(
                rows, texts_of(rows, column), self.pupils.entries(column), strict=True
            ):
                if not is_mark(entry):
                    message = _(
                        "“{text}” is not a mark. Give one number, or leave the cell empty.",
                        text=shortened(text),
                    )
                    self.faults.append(row.fault(column, message))

    def _weights(self, texts: Sequence[str]) -> Iterator[tuple[str, Fraction]]:
        for item in self._items(texts):
            name, _equals, weight = item.rpartition("=")
            try:
                if not name or not weight.strip():
                    raise Unreadable(_("Give a column and its weight, such as level=2."))
                if column := self._column("weights", name):
                    yield column, Fraction(WEIGHT.parse(weight.strip()))
            except Unreadable as error:
                self.faults.append(Fault(error.message, column="weights", value=item))

    def _traits(self, setting: str, texts: Sequence[str]) -> Iterator[Trait]:
        for item in self._items(texts):
            name, _equals, value = (item, "", "") if item in self.pupils.headings else item.partition("=")
            if not (column := self._column(setting, name)):
                continue
            if not (value := value.strip()):
                yield from (Trait(column, each) for each in self.pupils.values(column))
            elif trait := self.pupils.trait(column, value):
                yield Trait(column, trait.value)
            elif any(row.number for row in self.pupils.rows):
                self.faults.append(Fault(self.pupils.no_value(column, value), column=setting, value=item))
            else:
                yield Trait(column, value)
