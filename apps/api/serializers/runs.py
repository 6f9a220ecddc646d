from __future__ import annotations

from typing import Any

from django.conf import settings
from rest_framework import serializers

from apps.api.serializers.base import Address, Fields, Query, Several, StrictSerializer, Whole, invalid
from apps.api.serializers.scores import ConflictSerializer, FigureSerializer, LevelSerializer
from apps.api.serializers.settings import SettingsChangeSerializer, SettingsSerializer
from apps.engine.report.verdict import verdict
from apps.engine.solving import Status
from apps.rounds.models import Run
from apps.text import _, say


class RunSummarySerializer(StrictSerializer):
    id = serializers.IntegerField()
    url = Address("run")
    state = serializers.ChoiceField(Run.State.values)
    status = serializers.ChoiceField(
        [each.value for each in Status], source="reading.status", help_text="What it has found so far."
    )
    plan = serializers.IntegerField(
        source="found", allow_null=True, help_text="The id of its best plan, once it has ended with one."
    )
    plan_url = Address("plan", source="found", allow_null=True)
    seconds = serializers.FloatField(source="reading.seconds")
    time_limit = serializers.IntegerField()
    method = serializers.CharField()
    seed = serializers.IntegerField()
    close_to = serializers.IntegerField(source="base_id", allow_null=True)
    stop_requested = serializers.BooleanField()
    started_by = serializers.CharField(allow_null=True)
    created_at = serializers.DateTimeField()
    ended_at = serializers.DateTimeField(allow_null=True)


class ProgressSerializer(StrictSerializer):
    """The main score at one moment."""

    seconds = serializers.FloatField()
    value = serializers.FloatField(allow_null=True)
    bound = serializers.FloatField(allow_null=True)


class RunSerializer(RunSummarySerializer):
    verdict = serializers.SerializerMethodField(help_text="How good its plan is known to be, in words.")
    failure = serializers.SerializerMethodField(help_text="Why it failed, in words.")
    levels = Several(LevelSerializer(), source="reading.standings")
    figures = Several(FigureSerializer(), source="reading.figures")
    history = Several(ProgressSerializer(), source="reading.history")
    conflicts = Several(ConflictSerializer(), source="reading.conflicts", help_text="Why no plan exists.")
    settings = SettingsSerializer()

    def get_verdict(self, run: Run) -> str | None:
        has_plan = run.reading.status in (Status.OPTIMAL, Status.FEASIBLE)
        return say(verdict(run.reading.standings)) if has_plan else None

    def get_failure(self, run: Run) -> str | None:
        return run.get_failure_display() or None


class NewRunSerializer(StrictSerializer):
    by_kind = True

    name = serializers.CharField(max_length=200, required=False, allow_blank=True, help_text="Of its plan.")
    time_limit = Whole(min_value=1, max_value=settings.LONGEST_RUN, default=30, help_text="In seconds.")
    seed = Whole(max_value=2**31, required=False, help_text="Decides ties. By default from the data.")
    settings = SettingsChangeSerializer(required=False, help_text="In place of the round's, for this run.")
    close_to = Whole(required=False, help_text="The id of a plan, to be changed as little as possible.")
    close_to_bookings = serializers.BooleanField(
        required=False,
        help_text="Change the live bookings as little as possible. Left out, a run does so once there "
        "are any. With false it starts afresh.",
    )

    def get_fields(self) -> Fields:
        methods = list(self.view.kind.planner.methods)
        return super().get_fields() | {"method": serializers.ChoiceField(methods, default="auto")}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs.get("close_to_bookings") and "close_to" in attrs:
            raise invalid(_("A run stays close to a plan or to the bookings, but not to both."), "close_to")
        return attrs


class RunQuery(Query):
    orderings = ("-id",)

    state = serializers.ChoiceField(Run.State.values, required=False)
