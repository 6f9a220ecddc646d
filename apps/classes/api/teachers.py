"""A teacher's own answers and result. Nothing here names a pupil who is not theirs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from rest_framework import serializers

from apps.api.endpoints import Operation, Who
from apps.api.resources.participants import KindShape, ParticipantEndpoint, ResultEndpoint, WishesShape
from apps.api.serializers.base import Ignored, Place, Several, all_invalid
from apps.api.serializers.cells import KeyField
from apps.classes.api.asking import QuestionSerializer
from apps.classes.solver.inputs.tables import RULES_TABLE, STUDENTS
from apps.classes.solver.inputs.traits import pupil_ref
from apps.classes.teachers.answers import (
    Answers,
    Pair,
    Refusals,
    asked_of,
    record_answers,
    separations,
    teacher_or_404,
)
from apps.classes.teachers.results import OwnNames
from apps.classes.teachers.selectors import names_of
from apps.rounds.models import EnteredBy
from apps.rounds.store import Store, Stored
from apps.sheets.schema import EXTRAS
from apps.sheets.values.cells import ListOf, Reference
from apps.text import Ref, Text

_PUPIL = Reference("students")


def _answers(**options: Any) -> serializers.DictField:
    values = serializers.ListField(child=serializers.CharField(max_length=200), max_length=100)
    return serializers.DictField(child=values, help_text="By the `column` of a question.", **options)


class PairSerializer(KindShape):
    student = KeyField(_PUPIL)
    other = KeyField(_PUPIL)


class PupilSerializer(KindShape):
    id = KeyField(_PUPIL)
    name = serializers.CharField()
    answers = _answers()
    friends = KeyField(ListOf(_PUPIL), help_text="Among this teacher's pupils.")


class PupilChangeSerializer(KindShape):
    id = KeyField(_PUPIL)
    name = Ignored()
    answers = _answers(default=dict)
    friends = KeyField(ListOf(_PUPIL), (), required=False, allow_null=True)


class WishesSerializer(WishesShape):
    questions = Several(QuestionSerializer())
    students = Several(PupilSerializer())
    apart = Several(PairSerializer(), help_text="The pairs that teachers keep apart.")
    apart_by_school = Several(PairSerializer())


class WishesChangeSerializer(KindShape):
    """What is left out stays as it is."""

    students = Several(PupilChangeSerializer(), default=list, help_text="Those to change.")
    apart = Several(PairSerializer(), required=False, help_text="All pairs to keep apart.")
    editable, questions, apart_by_school = Ignored(), Ignored(), Ignored()


def _pair(row: Mapping[str, str]) -> Pair:
    return frozenset((row["student"], row["other"]))


class _OfTeacher(ParticipantEndpoint):
    @cached_property
    def pupils(self) -> dict[str, str]:
        """Their names, by key. From here on, no sentence of the reply can name another pupil."""
        pupils = names_of(self.round, teacher_or_404(self.round, self.subject))
        self.names = OwnNames(self.round, pupils)
        return pupils


class Wishes(_OfTeacher):
    def known_keys(self, table: str) -> Mapping[str, str]:
        return self._keys

    @Operation("read_wishes", Who.MEMBERS, gives=WishesSerializer)
    def get(self, subject: str) -> dict[str, Any]:
        """Read what a teacher has said about their pupils."""
        return self._told()

    @Operation("change_wishes", Who.MEMBERS, WishesChangeSerializer, WishesSerializer)
    def patch(self, subject: str) -> dict[str, Any]:
        """Change what a teacher says about their pupils, all or nothing."""
        pupils, before = self.body["students"], list(map(_pair, self._apart(by_teachers=True)))
        now = list(map(_pair, self.body["apart"])) if "apart" in self.body else before
        held = {each["id"]: each["answers"] for each in self._told()["students"]}
        answers = Answers(
            cells={
                (each["id"], column): values
                for each in pupils
                for column, values in each["answers"].items()
                if values != held[each["id"]].get(column)
            },
            friends={each["id"]: each["friends"] for each in pupils if "friends" in each},
            separate=[pair for pair in now if pair not in before],
            release=[pair for pair in before if pair not in now],
        )
        if refusals := record_answers(access=self.access, subject=subject, answers=answers):
            raise all_invalid(self._placed(refusals, now), self.names)
        return self._told()

    @cached_property
    def _keys(self) -> dict[str, str]:
        return {id: key for id, key in self.ids.keys("students").items() if key in self.pupils}

    def _placed(self, refusals: Refusals, pairs: Sequence[Pair]) -> Iterator[tuple[Text, Place]]:
        at = {each["id"]: position for position, each in enumerate(self.body["students"])}
        for (pupil, column), message in refusals.cells.items():
            yield message, ("students", at[pupil], "answers", column)
        for pupil, message in refusals.friends.items():
            yield message, ("students", at[pupil], "friends")
        for pair, message in refusals.pairs.items():
            yield message, ("apart", pairs.index(pair))

    def _apart(self, *, by_teachers: bool) -> list[Stored]:
        rules = separations(Store(self.round).rows(RULES_TABLE), self.pupils).values()
        return [row for row in rules if (row.entered_by == EnteredBy.PARTICIPANT) == by_teachers]

    def _told(self) -> dict[str, Any]:
        asked = asked_of(self.round)
        return {
            "editable": self.access.may_answer(self.subject),
            "questions": asked.values(),
            "students": [
                {
                    "id": row["id"],
                    "name": self.pupils[row["id"]],
                    "answers": {name: ask.held(row[EXTRAS].get(name, "")) for name, ask in asked.items()},
                    "friends": [friend for friend in row["friends"] if friend in self.pupils],
                }
                for row in Store(self.round).rows(STUDENTS)
                if row["id"] in self.pupils
            ],
            "apart": self._apart(by_teachers=True),
            "apart_by_school": self._apart(by_teachers=False),
        }


class Result(_OfTeacher, ResultEndpoint):
    def concerned(self) -> Sequence[Ref]:
        return list(map(pupil_ref, self.pupils))
