from __future__ import annotations

from typing import Any
from zoneinfo import available_timezones

from django.conf import settings
from rest_framework import serializers

from apps.api.serializers.base import (
    About,
    FaultSerializer,
    Query,
    SentenceField,
    Several,
    StrictSerializer,
    invalid,
    search_field,
)
from apps.api.serializers.cells import CellField
from apps.api.serializers.scores import ConflictSerializer, FigureSerializer
from apps.rounds.models import Phase, Round
from apps.sheets.values.cells import End
from apps.text import _

_DEADLINE = "The deadline for answers, on the clock in the round's time zone. A date alone includes its day."


class _TimeZone(serializers.CharField):
    def to_internal_value(self, data: Any) -> str:
        zone = super().to_internal_value(data)
        if not (zone == "UTC" or ("/" in zone and zone in available_timezones())):
            raise invalid(_("That is not a time zone, such as Europe/Zurich."))
        return zone


class _RoundAddress(serializers.URLField):
    def to_representation(self, value: Any) -> str:
        assert isinstance(value, Round)
        return str(self.context["view"].address_in(value, "round"))


class RoundSerializer(StrictSerializer):
    id = serializers.IntegerField()
    url = _RoundAddress(source="*", help_text="Everything about the round is below this address.")
    kind = serializers.CharField()
    name = serializers.CharField()
    phase = serializers.ChoiceField(Phase.values)
    time_zone = serializers.CharField()
    closes_at = CellField(End(), allow_null=True, help_text=_DEADLINE)
    revision = serializers.IntegerField(help_text="Grows with every change to its tables.")
    created_at = serializers.DateTimeField()


class NewRoundSerializer(StrictSerializer):
    name = serializers.CharField(max_length=200)
    time_zone = _TimeZone(required=False, help_text="Such as `Europe/Zurich`.")


class RoundChangeSerializer(NewRoundSerializer):
    name = serializers.CharField(max_length=200, required=False)
    phase = serializers.ChoiceField(
        Phase.values,
        required=False,
        help_text="Participants answer while it is `collecting`. Owners archive.",
    )
    closes_at = CellField(End(), required=False, allow_null=True, help_text=_DEADLINE)


class RoundQuery(Query):
    orderings = ("-created_at", "name", "id")

    search = search_field("name__mentions")
    name = serializers.CharField(required=False)
    phase = serializers.ChoiceField(Phase.values, required=False)


class AnyRoundQuery(RoundQuery):
    kind = serializers.ChoiceField(settings.KINDS, required=False)


class WarningSerializer(StrictSerializer):
    message = SentenceField()
    about = About(source="message")


class CheckSerializer(StrictSerializer):
    """What shows before any run."""

    ready = serializers.BooleanField(help_text="False if there is a missing table, a fault or a conflict.")
    missing_tables = serializers.ListField(child=serializers.CharField())
    faults = Several(FaultSerializer(), help_text="What must be settled before a run.")
    conflicts = Several(ConflictSerializer())
    warnings = Several(WarningSerializer())
    figures = Several(FigureSerializer())


class LogEntrySerializer(StrictSerializer):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    by = serializers.CharField(allow_null=True)
    message = SentenceField()


class LogQuery(Query):
    orderings = ("-id",)

    since = serializers.DateTimeField(source="at__gte", required=False)
