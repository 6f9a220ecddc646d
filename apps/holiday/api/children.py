"""A family's own children."""

from __future__ import annotations

from typing import Any

from django.http import QueryDict
from rest_framework import serializers

from apps.api.endpoints import Operation, Who
from apps.api.resources.participants import KindShape
from apps.api.serializers.base import Ignored, Query, Several, all_invalid, invalid
from apps.api.serializers.cells import CellField
from apps.holiday.api.family import FamilyEndpoint
from apps.holiday.families import replies, services
from apps.holiday.families.forms import ChildForm
from apps.holiday.families.replies import field_name
from apps.holiday.models import Child, Question, Reply
from apps.holiday.solver.inputs.columns import FAMILY
from apps.sheets.values.cells import Date, Words
from apps.text import _

_ANSWERS = "By the `label` of a question: `yes`, `no`, or for a question of the form `text` any text."


class QuestionSerializer(KindShape):
    label = serializers.CharField()  # type: ignore[assignment]
    wording = serializers.CharField()
    form = serializers.ChoiceField(Question.Form.values)
    needed = serializers.BooleanField(source="required")
    for_providers = serializers.SerializerMethodField(help_text="Whether providers see the answers.")

    def get_for_providers(self, question: Question) -> bool:
        return bool(question.for_providers)


class EarlierAnswerSerializer(KindShape):
    label = serializers.CharField(help_text="Of the question today.")  # type: ignore[assignment]
    wording = serializers.CharField(help_text="The words that it was given to.")
    answer = serializers.CharField()
    at = serializers.DateTimeField()
    refusal = serializers.BooleanField(help_text="It holds until the family answers anew.")


class ChildSerializer(KindShape):
    id = serializers.CharField()
    name = serializers.CharField()
    birthdate = CellField(Date(), allow_null=True)
    notes = serializers.CharField()
    answers = serializers.DictField(child=serializers.CharField(), help_text=_ANSWERS)
    earlier_answers = Several(
        EarlierAnswerSerializer(),
        help_text="To questions that have since been reworded or withdrawn. They are not among `answers`.",
    )
    questions = Several(QuestionSerializer(), help_text="What the organisers ask about each child.")


class ChildChangeSerializer(KindShape):
    """What is left out stays as it is. A new child needs a name, a date of birth and the needed answers."""

    name = CellField(Words(), required=False)
    birthdate = CellField(Date(), required=False)
    notes = CellField(Words(max_length=None), "", required=False, allow_null=True)
    answers = serializers.DictField(
        child=serializers.CharField(allow_blank=True), default=dict, help_text=_ANSWERS
    )
    questions = serializers.ListField(
        child=serializers.DictField(),
        default=list,
        help_text="As they were read. An answer is then refused if its question has changed since.",
    )
    id, earlier_answers = Ignored(), Ignored()


class _OfChildren(FamilyEndpoint):
    def told(self, children: list[Child]) -> list[dict[str, Any]]:
        latest = replies.latest_versions(self.round)
        standing = replies.standing(Reply.objects.filter(child__in=children))
        return [child.shown_to(FAMILY) | _answers(latest, standing[child.pk]) for child in children]

    def form(self, child: Child | None = None) -> ChildForm:
        """The request's values over the child's own, held to the checks of the family's form."""
        given, asked = dict(self.body), {each.label: each for each in replies.questions_of(self.round)}
        fields, read = {label: field_name(each) for label, each in asked.items()}, given.pop("questions")
        for label, value in given.pop("answers").items():
            if label not in asked:
                raise invalid(_("There is no such question."), "answers", label)
            if any(each.get("label") == label and _differs(each, asked[label]) for each in read):
                raise invalid(_("This question has changed. Read it again first."), "answers", label)
            given[fields[label]] = value
        data = QueryDict(mutable=True)
        data.update(dict(ChildForm(None, round=self.round, child=child).initial) | given)
        form = ChildForm(data, round=self.round, child=child)
        if not form.is_valid():
            places = {name: ("answers", label) for label, name in fields.items()}
            raise all_invalid((str(e[0]), places.get(name, (name,))) for name, e in form.errors.items())
        return form


class Children(_OfChildren):
    @Operation("list_own_children", Who.MEMBERS, gives=ChildSerializer, lists=Query)
    def get(self, subject: str) -> list[dict[str, Any]]:
        """List a family's children."""
        return self.told(self.paged(list(self.children.values())))

    @Operation("add_own_child", Who.MEMBERS, ChildChangeSerializer, ChildSerializer, status=201)
    def post(self, subject: str) -> dict[str, Any]:
        """Add a child to a family."""
        return self.told([services.add_child(access=self.access, family=self.family, **self.form().values)])[
            0
        ]


class OneChild(_OfChildren):
    @Operation("change_own_child", Who.MEMBERS, ChildChangeSerializer, ChildSerializer)
    def patch(self, subject: str, row_id: str) -> dict[str, Any]:
        """Change a child's details and answers."""
        child = self.child(row_id)
        services.change_child(access=self.access, child=child, **self.form(child).edits)
        return self.told([child])[0]

    @Operation("remove_own_child", Who.MEMBERS)
    def delete(self, subject: str, row_id: str) -> None:
        """Remove a child who has no places."""
        services.remove_child(access=self.access, child=self.child(row_id))


def _answers(latest: list[Question], standing: replies.Standing) -> dict[str, Any]:
    answers, earlier = {}, []
    for question in latest:
        if (reply := standing.get(question.series)) is None:
            continue
        if replies.answers(reply, question) and not question.retired:
            answers[question.label] = reply.value
        else:
            words = {"label": question.label, "wording": reply.question.wording}
            earlier.append(words | {"answer": reply.value, "at": reply.at, "refusal": reply.is_refusal})
    asked = [each for each in latest if not each.retired]
    return {"answers": answers, "earlier_answers": earlier, "questions": asked}


def _differs(read: dict[str, Any], question: Question) -> bool:
    return any(read[name] != getattr(question, name) for name in ("wording", "form") if name in read)
