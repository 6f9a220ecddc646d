"""What teachers are asked about each pupil."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

from apps.classes.models import Question
from apps.classes.setup.selectors import School
from apps.classes.solver.inputs.columns import Entry, is_mark, number, read_column, texts_of, value_key
from apps.classes.solver.inputs.profiles import MOST_VALUES
from apps.classes.solver.inputs.tables import STUDENTS
from apps.classes.teachers.selectors import Teacher, teachers_of
from apps.rounds.models import Round
from apps.rounds.store import Store
from apps.sheets.dataset import Row
from apps.sheets.matching.topics import is_remarks
from apps.sheets.values.cells import Unreadable, Words, is_yes_or_no
from apps.sheets.values.spelling import shortened, words
from apps.text import _

LONGEST_CODE = 2
"""In characters. Levels and genders such as `B2` and `F` are no longer, and `ADD` or `HIV` is."""
MOST_WORDS = 3
"""A longer value is a note on a pupil rather than a category."""


@dataclass(frozen=True)
class Ask:
    column: str
    asked: bool
    choices: tuple[str, ...]
    several: bool
    is_mark: bool = False
    has_levels: bool = False
    """Whether a pupil may still be between two of the choices."""
    withheld: tuple[str, ...] = ()
    """Values in the pupil list that are no choices unless staff add them. Only staff are shown these."""

    def held(self, cell: str) -> list[str]:
        """What a cell says, in the spelling of the choices."""
        if not self.choices:
            return ["; ".join(cell.splitlines())] if cell else []
        spelt = {value_key(choice): choice for choice in self.choices}
        entry: Entry = read_column([cell, *self.choices])[0]
        pieces = (*((value,) for value in entry.values), *entry.undecided)
        values = [" or ".join(spelt.get(value_key(value), value) for value in piece) for piece in pieces]
        return values if self.several or not values else ["|".join(values)]

    def options(self, cell: str) -> list[str]:
        """What may be picked for a pupil, whose present value is always among it."""
        between = map(" or ".join, pairwise(self.choices)) if self.has_levels and not self.several else ()
        return list(dict.fromkeys((*self.choices, *between, *self.held(cell))))

    def read(self, values: Sequence[str], cell: str) -> str:
        """The new text of a cell. Raises `Unreadable`."""
        if len(values) > 1 and not self.several:
            raise Unreadable(_("Pick one only."))
        if self.choices:
            if not set(values) <= set(self.options(cell)):
                raise Unreadable(_("That is no longer one of the choices. Reload the page."))
            text = "|".join(dict.fromkeys(values))
        else:
            text = Words().parse("|".join(values))
        [entry] = read_column([text])
        if self.is_mark and not is_mark(entry):
            raise Unreadable(
                _("“{text}” is not a mark. Give one number, or leave the cell empty.", text=shortened(text))
            )
        return text


def asked_columns(round: Round, school: School) -> list[str]:
    """The further columns that teachers read and fill in, for their own pupils.

    Until staff say otherwise, those are the ones that they have given a part in the plan, apart from remarks.
    """
    decided = dict(Question.objects.filter(round=round).values_list("column", "asked"))
    used = {
        each.column for each in school.in_use if each.column in school.marks or not is_remarks(each.column)
    }
    return [column for column in school.profiles if decided.get(column, column in used)]


def questions_of(round: Round, school: School) -> list[Ask]:
    """One for each of the school's columns."""
    set_up = {each.column: each for each in Question.objects.filter(round=round)}
    asked, teachers = asked_columns(round, school), teachers_of(round).values()
    pupils = Store(round).rows(STUDENTS)
    taught = {each.trait.column for each in school.choices.groups}
    found = []
    for column, profile in school.profiles.items():
        of_marks, withheld = column in school.marks, []
        if question := set_up.get(column):
            choices, several = tuple(question.choices), question.several
        else:
            few = list(profile.counts) if len(profile.counts) <= MOST_VALUES and not of_marks else []
            choices = tuple(_common(column, few, pupils, teachers))
            withheld = [value for value in few if choices and value not in choices]
            several = any(len(each.values) > 1 for each in read_column(texts_of(school.pupils, column)))
        has_levels = column in taught or profile.undecided > 0 or None not in map(number, choices)
        several = several and bool(choices)
        found.append(Ask(column, column in asked, choices, several, of_marks, has_levels, tuple(withheld)))
    return found


def keep_choices(round: Round, ask: Ask, pupils: Sequence[Row]) -> None:
    """Choices that follow the list are fixed once an answer would take one of them away."""
    if len(_common(ask.column, ask.choices, pupils, teachers_of(round).values())) < len(ask.choices):
        fixed = {"choices": list(ask.choices), "several": ask.several}
        Question.objects.get_or_create(round=round, column=ask.column, defaults=fixed)


def _common(
    column: str, values: Sequence[str], pupils: Sequence[Row], teachers: Collection[Teacher]
) -> list[str]:
    """Those of a column's values that every teacher may be offered, since they say nothing about one pupil.

    They are codes such as `F` or `2`, and short words that the pupils of several teachers have.
    The `pupils` have their permanent keys as ids.
    """
    if not values or is_remarks(column):
        return []
    holders = defaultdict(set)
    for pupil, entry in zip(pupils, read_column(texts_of(pupils, column)), strict=True):
        for value in entry.possible:
            holders[value].add(pupil["id"])

    def is_shared(value: str) -> bool:
        knowing = sum(not holders[value].isdisjoint(each.pupils) for each in teachers)
        return len(words(value)) <= MOST_WORDS and knowing >= min(2, len(teachers))

    def is_code(value: str) -> bool:
        return len(value) <= LONGEST_CODE or is_yes_or_no(value)

    return [each for each in values if each in holders and (is_code(each) or is_shared(each))]
