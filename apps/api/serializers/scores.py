"""How good a plan is, what is wrong with it, and why there is none."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.core import signing
from rest_framework import serializers

from apps.api.serializers.base import About, SentenceField, Several, StrictSerializer, invalid
from apps.engine.stored import remedy_from_json, remedy_to_json
from apps.text import _


class _NumberIfAny(serializers.FloatField):
    def to_representation(self, value: Any) -> Any:
        return float(value) if isinstance(value, int | float | Decimal | Fraction) else None


class FigureSerializer(StrictSerializer):
    title = SentenceField(source="label")
    text = SentenceField(source="value", allow_null=True)
    value = _NumberIfAny(allow_null=True, help_text="The same as a number, if it is one.")
    note = SentenceField(allow_null=True)


class LevelSerializer(StrictSerializer):
    """One step of the objective. An earlier one always wins."""

    key = serializers.CharField(source="level.key")
    title = SentenceField(source="level.label")
    maximise = serializers.BooleanField(source="level.maximise")
    primary = serializers.BooleanField(source="level.primary", help_text="Whether it is the main score.")
    value = serializers.FloatField(allow_null=True)
    bound = serializers.FloatField(allow_null=True, help_text="No plan can do better than this.")


class FindingSerializer(StrictSerializer):
    """One broken rule or one cost."""

    rule = serializers.CharField()
    broken = serializers.BooleanField(help_text="True for a hard rule, and false for a part of the score.")
    message = SentenceField(source="finding.message")
    amount = serializers.FloatField(source="finding.amount")
    about = About(source="finding.message")


class _RemedyToken(serializers.CharField):
    """A remedy's edits, signed for one round."""

    @property
    def salt(self) -> str:
        return f"placet.api.remedy.{self.context['view'].round.pk}"

    def to_representation(self, value: Any) -> Any:
        return signing.dumps(remedy_to_json(value), salt=self.salt, compress=True) if value.edits else None

    def to_internal_value(self, data: Any) -> Any:
        try:
            return remedy_from_json(signing.loads(str(data), salt=self.salt))
        except (signing.BadSignature, UnicodeError) as error:
            raise invalid(_("That is not a remedy of this round.")) from error


class RemedySerializer(StrictSerializer):
    message = SentenceField(source="in_full")
    remedy = _RemedyToken(
        source="*",
        allow_null=True,
        help_text="Send it to `remedies/` to apply it. Null if only a person can.",
    )


class RemedyChoiceSerializer(StrictSerializer):
    remedy = _RemedyToken(help_text="As a conflict gave it.")


class RunAgainSerializer(StrictSerializer):
    remedy = _RemedyToken(required=False, help_text="One that this run has offered, to be applied first.")


class RequirementSerializer(StrictSerializer):
    rule = serializers.CharField()
    message = SentenceField()
    about = About(source="message")


class ConflictSerializer(StrictSerializer):
    """A few requirements that cannot all hold, and the ways out."""

    message = SentenceField()
    requirements = Several(RequirementSerializer())
    remedies = Several(RemedySerializer())
