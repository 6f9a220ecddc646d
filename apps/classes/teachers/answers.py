"""A teacher's answers. Nothing here reads out, changes or names a pupil who is not theirs."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from django.http import Http404

from apps.classes.setup.selectors import School
from apps.classes.solver.inputs.tables import RULES_TABLE, STUDENTS
from apps.classes.solver.rules.chains import contradictions
from apps.classes.teachers.questions import Ask, keep_choices, questions_of
from apps.classes.teachers.selectors import Teacher, teachers_of
from apps.rounds.models import EnteredBy, Round
from apps.rounds.people.services import answering
from apps.rounds.permissions import Access
from apps.rounds.store import Stored
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.saving import editing
from apps.sheets.schema import EXTRAS
from apps.sheets.values.cells import Unreadable
from apps.text import Text, _, refs

Pair: TypeAlias = frozenset[str]

_NOT_THEIRS = _("That is not one of your pupils. Reload the page.")


@dataclass(frozen=True)
class Answers:
    """What a teacher changes, with pupils by their permanent keys."""

    cells: Mapping[tuple[str, str], Sequence[str]] = field(default_factory=dict)
    """By pupil and column."""
    friends: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Among the teacher's own pupils. Friends elsewhere stay."""
    separate: Collection[Pair] = ()
    release: Collection[Pair] = ()
    """Pairs that need no longer be apart. Rules of the school's own stay."""


@dataclass
class Refusals:
    """The answers that were not taken, each with its reason."""

    cells: dict[tuple[str, str], Text] = field(default_factory=dict)
    friends: dict[str, Text] = field(default_factory=dict)
    pairs: dict[Pair, Text] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.cells or self.friends or self.pairs)


def teacher_or_404(round: Round, subject: str) -> Teacher:
    if teacher := teachers_of(round).get(subject):
        return teacher
    raise Http404


def asked_of(round: Round) -> dict[str, Ask]:
    return {each.column: each for each in questions_of(round, School(round)) if each.asked}


def record_answers(*, access: Access, subject: str, answers: Answers) -> Refusals:
    """Saves every answer that is sound."""
    with answering(access, subject) as entered_by:
        own = set(teacher_or_404(access.round, subject).pupils)
        with editing(access.round, entered_by) as draft:
            sitting = _Sitting(draft, own, asked_of(access.round))
            for (pupil, column), values in answers.cells.items():
                sitting.fill_in(pupil, column, values)
            for pupil, friends in answers.friends.items():
                sitting.befriend(pupil, friends)
            for pair in answers.release:
                sitting.release(pair)
            for pair in answers.separate:
                sitting.separate(pair)
        for column in {column for _pupil, column in answers.cells} & sitting.asked.keys():
            keep_choices(access.round, sitting.asked[column], draft.rows(STUDENTS))
    return sitting.refusals


def separations(rules: Sequence[Stored], own: Collection[str]) -> dict[Pair, Stored]:
    """The rules that keep two of these pupils apart."""
    apart = (row for row in rules if row["rule"] == "apart" and row["student"] in own and row["other"] in own)
    return {frozenset((row["student"], row["other"])): row for row in apart}


class _Sitting:
    def __init__(self, draft: Draft, own: set[str], asked: Mapping[str, Ask]) -> None:
        self.draft, self.own, self.asked = draft, own, asked
        self.refusals = Refusals()

    def fill_in(self, pupil: str, column: str, values: Sequence[str]) -> None:
        if pupil not in self.own or column not in self.asked:
            self.refusals.cells[pupil, column] = _("You are not asked for this. Reload the page.")
            return
        row = self._row(pupil)
        try:
            text = self.asked[column].read(values, row[EXTRAS].get(column, ""))
        except Unreadable as error:
            self.refusals.cells[pupil, column] = error.message
        else:
            self.draft.edit(STUDENTS, row, {EXTRAS: {column: text}})

    def befriend(self, pupil: str, friends: Sequence[str]) -> None:
        if not {pupil, *friends} <= self.own:
            self.refusals.friends[pupil] = _NOT_THEIRS
        elif pupil in friends:
            self.refusals.friends[pupil] = _("Pupils cannot name themselves.")
        else:
            row = self._row(pupil)
            elsewhere = [friend for friend in row["friends"] if friend not in self.own]
            self.draft.edit(STUDENTS, row, {"friends": (*dict.fromkeys(friends), *elsewhere)})

    def release(self, pair: Pair) -> None:
        row = separations(self.draft.rows(RULES_TABLE), self.own).get(pair)
        if row and row.entered_by == EnteredBy.PARTICIPANT:
            self.draft.remove(RULES_TABLE, [row])

    def separate(self, pair: Pair) -> None:
        if not pair <= self.own:
            self.refusals.pairs[pair] = _NOT_THEIRS
        elif len(pair) != 2:
            self.refusals.pairs[pair] = _("The rule needs two different pupils.")
        elif pair not in separations(self.draft.rows(RULES_TABLE), self.own):
            first, second = (row["id"] for row in self.draft.rows(STUDENTS) if row["id"] in pair)
            known = list(contradictions(self.draft.dataset))
            rule = self.draft.add(RULES_TABLE, RULES_TABLE.row(rule="apart", student=first, other=second))
            if fault := next(
                (each for each in contradictions(self.draft.dataset) if each not in known), None
            ):
                self.draft.remove(RULES_TABLE, [rule])
                self.refusals.pairs[pair] = self._discreet(fault.message)

    def _discreet(self, chain: Text) -> Text:
        if all(ref.id in self.own for ref in refs(chain) if ref.table == "students"):
            return chain
        return _("The school’s rules put these two into one class. If they must be apart, tell the director.")

    def _row(self, pupil: str) -> Stored:
        return next(row for row in self.draft.rows(STUDENTS) if row["id"] == pupil)
