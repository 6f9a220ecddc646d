"""Changes to a plan, what they do, and why somebody came out as they did."""

from __future__ import annotations

from typing import Any

from rest_framework import serializers

from apps.api.serializers.base import (
    Query,
    ReferenceSerializer,
    SentenceField,
    Sentences,
    Several,
    StrictSerializer,
    Whole,
    invalid,
)
from apps.api.serializers.plans import (
    PlanRows,
    PlanRowSerializer,
    PlanRowWriteSerializer,
    PlanSummarySerializer,
)
from apps.api.serializers.scores import FindingSerializer
from apps.text import _


class VersionSerializer(StrictSerializer):
    version = Whole(help_text="The plan's, as you last read it.")


class NewEditSerializer(VersionSerializer):
    removed = PlanRows(PlanRowWriteSerializer(), required=False)
    added = PlanRows(PlanRowWriteSerializer(), required=False)
    take_along = serializers.BooleanField(
        default=False, help_text="Also move what belongs with these rows, such as a child's companions."
    )
    note = serializers.CharField(
        default="", allow_blank=True, max_length=2_000, help_text="Needed if the edit breaks a rule."
    )
    dry_run = serializers.BooleanField(default=False, help_text="Tell its effect, and change nothing.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        removed, added = attrs.get("removed", frozenset()), attrs.get("added", frozenset())
        if removed == added:
            raise invalid(_("This changes nothing. Give rows to remove or to add."))
        return attrs | {"removed": removed - added, "added": added - removed}


class EditSerializer(StrictSerializer):
    id = serializers.IntegerField()
    removed = PlanRows(PlanRowSerializer(), source="move.removed")
    added = PlanRows(PlanRowSerializer(), source="move.added")
    note = serializers.CharField()
    undone = serializers.BooleanField()
    by = serializers.CharField(allow_null=True)
    at = serializers.DateTimeField()


class ExceptionSerializer(StrictSerializer):
    """An edit that broke rules, with its note, or that took away a place which a repair would give back."""

    id = serializers.IntegerField(source="stored.pk")
    removed = PlanRows(PlanRowSerializer(), source="move.removed")
    added = PlanRows(PlanRowSerializer(), source="move.added")
    rules = serializers.ListField(child=serializers.CharField())
    note = serializers.CharField(source="stored.note")
    by = serializers.CharField(source="stored.by", allow_null=True)
    at = serializers.DateTimeField(source="stored.at")


class EditQuery(Query):
    orderings = ("-id",)

    undone = serializers.BooleanField(required=False)


class LevelChangeSerializer(StrictSerializer):
    key = serializers.CharField()
    title = SentenceField()
    maximise = serializers.BooleanField()
    before = serializers.FloatField()
    after = serializers.FloatField()


class AffectedSerializer(StrictSerializer):
    """How one person or course fares by a change."""

    about = ReferenceSerializer(source="subject")
    lost = PlanRows(PlanRowSerializer())
    gained = PlanRows(PlanRowSerializer())
    before = serializers.FloatField()
    after = serializers.FloatField()
    direction = serializers.IntegerField(
        source="sign", help_text="1 if they are better off, -1 if worse off, and otherwise 0."
    )


class EffectSerializer(StrictSerializer):
    """The difference between two plans, both scored by the first one's settings."""

    removed = PlanRows(PlanRowSerializer())
    added = PlanRows(PlanRowSerializer())
    levels = Several(LevelChangeSerializer())
    terms = serializers.DictField(
        child=serializers.FloatField(), help_text="By how much each changes, if it does."
    )
    breaks = Several(FindingSerializer())
    mends = Several(FindingSerializer())
    affected = Several(AffectedSerializer(), source="fortunes", help_text="Who gains and who loses.")


class EditOutcomeSerializer(StrictSerializer):
    applied = serializers.BooleanField()
    plan = PlanSummarySerializer()
    effect = EffectSerializer()


class OutcomeSerializer(StrictSerializer):
    """What one person or course gets, and why."""

    about = ReferenceSerializer()
    rows = PlanRows(PlanRowSerializer())
    reasons = Sentences()


class UnmetWishSerializer(StrictSerializer):
    title = SentenceField(source="label")
    rows = PlanRows(PlanRowSerializer(), help_text="What a plan must have to grant it. A trial takes these.")


class ExplanationSerializer(OutcomeSerializer):
    unmet = Several(UnmetWishSerializer())


class PinChangeSerializer(StrictSerializer):
    removed = PlanRows(PlanRowWriteSerializer(), required=False)
    added = PlanRows(PlanRowWriteSerializer(), required=False)
