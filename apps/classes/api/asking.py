"""What staff settle before they invite the teachers: their addresses, and the questions."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from rest_framework import serializers

from apps.api.endpoints import Operation, RoundEndpoint
from apps.api.resources.participants import KindShape, ParticipantEndpoint
from apps.api.serializers.base import Query, Several
from apps.api.serializers.cells import CellField
from apps.classes.setup.selectors import School
from apps.classes.teachers import services
from apps.classes.teachers.answers import teacher_or_404
from apps.classes.teachers.questions import Ask, questions_of
from apps.rounds.locking import locked
from apps.sheets.values.cells import Category, Email, ListOf, Words


class EmailSerializer(KindShape):
    email = CellField(Email(), "", allow_null=True)


class QuestionSerializer(KindShape):
    """One of the pupil list's further columns."""

    column = serializers.CharField()
    asked = serializers.BooleanField(help_text="Whether teachers fill it in.")
    choices = serializers.ListField(child=serializers.CharField(), help_text="Without any, teachers type.")
    several = serializers.BooleanField(help_text="Whether a pupil can have several of the choices.")


class QuestionChangeSerializer(KindShape):
    """What is left out stays as it is."""

    column = CellField(Words(), help_text="One that the pupil list lacks is added to it.")
    asked = serializers.BooleanField(required=False)
    choices = CellField(ListOf(Category()), (), required=False, allow_null=True)
    several = serializers.BooleanField(required=False)


class QuestionsWriteSerializer(KindShape):
    rows = Several(QuestionChangeSerializer(), max_length=100)


class QuestionQuery(Query):
    asked = serializers.BooleanField(required=False)


class Address(ParticipantEndpoint):
    @Operation("set_email", takes=EmailSerializer, gives=EmailSerializer)
    def put(self, subject: str) -> dict[str, Any]:
        """Set a teacher's address. Whoever was invited at another one loses their access."""
        key = teacher_or_404(self.round, subject).key
        services.set_addresses(round=self.round, addresses={key: self.body["email"]}, by=self.user)
        return {"email": teacher_or_404(self.round, subject).email}


class Questions(RoundEndpoint):
    topic = "people"

    @Operation("list_questions", gives=QuestionSerializer, lists=QuestionQuery)
    def get(self) -> list[Any]:
        """List what teachers can be asked about each pupil."""
        return self.listed(list(map(vars, self._questions().values())))

    @Operation("write_questions", takes=QuestionsWriteSerializer)
    def post(self) -> None:
        """Add and change questions, all or nothing."""
        with locked(self.round):
            for values in self.body["rows"]:
                if known := self._questions().get(values["column"]):
                    services.set_questions(
                        round=self.round, questions=[replace(known, **values)], by=self.user
                    )
                else:
                    new = Ask(**{"asked": True, "choices": (), "several": False} | values)
                    services.add_question(round=self.round, question=new, by=self.user)

    def _questions(self) -> dict[str, Ask]:
        return {each.column: each for each in questions_of(self.round, School(self.round))}
