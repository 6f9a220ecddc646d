from __future__ import annotations

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Literal, TypeAlias

from apps.classes.solver.inputs import problem
from apps.classes.solver.inputs.building import with_classes
from apps.classes.solver.inputs.choices import Choices
from apps.classes.solver.inputs.columns import value_key
from apps.classes.solver.inputs.profiles import Profile, profile
from apps.classes.solver.inputs.pupil_list import STREAM_COLUMNS
from apps.classes.solver.inputs.settings import NO_COLUMN, ClassesSettings
from apps.engine.planner import Inputs
from apps.rounds.models import Round
from apps.rounds.selectors import inputs_of
from apps.sheets.dataset import Dataset, Row
from apps.sheets.values.names import may_be_one, name_key
from apps.text import Text, _

Use: TypeAlias = Literal["category", "mark"]

USUAL_SIZE = 22


def handle(*names: str) -> str:
    """Stands for a heading or a value in a form, whatever it holds and wherever it moves in the list."""
    return hashlib.sha256(repr(names).encode()).hexdigest()[:12]


@dataclass(frozen=True)
class Stream:
    """Grades and a section, with the classes that they have so far. An empty one means any."""

    grades: tuple[str, ...]
    section: str
    pupils: int
    classes: Sequence[Row] = ()

    @property
    def label(self) -> Text:
        if self.grades and self.section:
            return _("Grade {grades}, section {sections}", grades=self.grades, sections=self.section)
        if self.section:
            return _("Section {sections}", sections=self.section)
        return _("Grade {grades}", grades=self.grades) if self.grades else _("All pupils")

    @property
    def usual_count(self) -> int:
        return len(self.classes) or max(1, math.floor(self.pupils / USUAL_SIZE + 0.5))

    @property
    def seats(self) -> int | None:
        """Of each class, if all have the same."""
        sizes = {row["max_size"] for row in self.classes}
        return sizes.pop() if len(sizes) == 1 else None

    def takes(self, pupil: Row) -> bool:
        grades, section = stream_key(self.grades, self.section)
        place = problem.SchoolClass("", 0, grades, section)
        return place.takes(value_key(pupil["grade"]), value_key(pupil["section"]))


def stream_key(grades: Sequence[str], section: str) -> tuple[tuple[str, ...], str]:
    return tuple(sorted(map(value_key, grades))), value_key(section)


@dataclass(frozen=True)
class Aim:
    use: Use
    weight: Decimal = Decimal(1)


@dataclass(frozen=True)
class ColumnState:
    profile: Profile
    ticked: bool
    use: Use
    weight: Decimal


class School:
    """A round's pupil list and what has been chosen about it. Settings that no longer fit are passed over."""

    def __init__(self, round: Round, *, mixed: bool | None = None, inputs: Inputs | None = None) -> None:
        """`mixed` says whether new classes take all grades and sections. By default, if those are marks.

        `inputs` take the place of what is stored, as in an import's preview.
        """
        inputs = inputs or inputs_of(round, ids="code")
        self.round = round
        self.dataset: Dataset = inputs.dataset
        self.settings: ClassesSettings = inputs.settings
        self.pupils = self.dataset["students"]
        self.choices = Choices(self.dataset, self.settings)
        self._parting = [profile(name, self.choices.pupils.entries(name)) for name in STREAM_COLUMNS]
        self.can_mix = not self.dataset["classes"] and any(len(each.counts) > 1 for each in self._parting)
        if mixed is None:
            mixed = any(self.choices.pupils.holds_marks(name) for name in STREAM_COLUMNS)
        self.mixed = self.can_mix and mixed

    @property
    def has_chosen(self) -> bool:
        """Whether staff have said which columns matter. Until then a run goes by the guess."""
        return bool(self.settings.balance)

    @property
    def is_outdated(self) -> bool:
        """Whether the choice of columns was made for another list, as in a copy of last year's round."""
        return any(fault.column in ("balance", "mean") and fault.value for fault in self.choices.faults)

    @property
    def marks(self) -> tuple[str, ...]:
        """The columns that staff have called marks, as against those that are only guessed to be."""
        return self.choices.goals.mean if self.settings.mean else ()

    @cached_property
    def streams(self) -> list[Stream]:
        """Those that have classes, then those whose pupils no class takes."""
        classes = defaultdict(list)
        for row in self.dataset["classes"]:
            classes[stream_key(row["grade"], row["section"])].append(row)
        found = [Stream(rows[0]["grade"], rows[0]["section"], 0, rows) for rows in classes.values()]
        waiting = [pupil for pupil in self.pupils if not any(each.takes(pupil) for each in found)]
        found += [each for each in self._possible_streams() if any(map(each.takes, waiting))]
        return [replace(each, pupils=sum(map(each.takes, self.pupils))) for each in found]

    def _possible_streams(self) -> Iterator[Stream]:
        if self.mixed:
            yield Stream((), "", 0)
            return
        one_each = ClassesSettings(classes=1, balance=(NO_COLUMN,))
        alone = with_classes(Inputs(Dataset({"students": self.pupils}), one_each))
        rows = {stream_key(row["grade"], row["section"]): row for row in alone.dataset["classes"]}
        yield from (Stream(row["grade"], row["section"], 0) for row in rows.values())

    @cached_property
    def strays(self) -> list[Row]:
        """Pupils who lack the grade or section that others have."""
        return [pupil for pupil in self.pupils if not any(each.takes(pupil) for each in self.streams)]

    @cached_property
    def namesakes(self) -> list[str]:
        names = defaultdict(list)
        for pupil in self.pupils:
            names[name_key(pupil["name"])].append(pupil["name"])
        return [
            found[0]
            for key, found in names.items()
            if key and any(may_be_one(found[0], each) for each in found[1:])
        ]

    @cached_property
    def profiles(self) -> dict[str, Profile]:
        pupils = self.choices.pupils
        return {column: profile(column, pupils.entries(column)) for column in pupils.own}

    @cached_property
    def columns(self) -> list[ColumnState]:
        """The school's own, after grade and section where classes mix them."""
        goals = self.choices.goals
        shared = [each for each in self._parting if self._is_shared(each.column)]
        ticked = {*goals.balance, *goals.mean}
        if self.is_outdated:
            ticked |= {each.column for each in self.profiles.values() if each.guess != "other"}

        def state(each: Profile) -> ColumnState:
            unused_marks = each.guess == "mark" and each.column not in goals.balance and each not in shared
            is_mark = each.column in goals.mean or unused_marks
            weight = goals.weight(each.column)
            return ColumnState(
                each,
                each.column in ticked or each in shared,
                "mark" if is_mark else "category",
                Decimal(weight.numerator) / weight.denominator,
            )

        return [state(each) for each in (*shared, *self.profiles.values())]

    @property
    def aims(self) -> dict[str, Aim]:
        """For the columns that are ticked, by staff or as a guess."""
        return {each.profile.column: Aim(each.use, each.weight) for each in self.columns if each.ticked}

    def _is_shared(self, column: str) -> bool:
        held = ({value_key(p[column]) for p in self.pupils if each.takes(p)} for each in self.streams)
        return any(len(values - {""}) > 1 for values in held)

    @cached_property
    def in_use(self) -> list[Profile]:
        """The school's columns that staff have given a part in the plan."""
        choices, goals = self.choices, self.choices.goals
        traits = (
            *(each.trait for each in (*choices.caps, *choices.groups)),
            *goals.never_alone,
            *goals.gather,
        )
        used = {*(goals.balance if self.has_chosen else ()), *self.marks, *(each.column for each in traits)}
        return [each for each in self.profiles.values() if each.column in used]
