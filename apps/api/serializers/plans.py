"""Plans, and their rows as each kind's plan table describes them."""

from __future__ import annotations

from typing import Any

from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from apps.api.serializers.base import (
    Address,
    Fields,
    Query,
    SentenceField,
    Several,
    StrictSerializer,
    Whole,
    invalid,
    search_field,
)
from apps.api.serializers.cells import CellFilter, giving, taking
from apps.api.serializers.imports import Files
from apps.api.serializers.scores import FigureSerializer, LevelSerializer
from apps.api.serializers.settings import SettingsSerializer
from apps.rounds.models import Plan
from apps.sheets.checking import duplicates, references
from apps.sheets.dataset import Row
from apps.text import _, say


class PlanRowSerializer(StrictSerializer):
    by_kind = True

    def get_fields(self) -> Fields:
        return {column.name: giving(column) for column in self.view.kind.planner.plan_table.columns}


class PlanRowWriteSerializer(StrictSerializer):
    by_kind = True

    def get_fields(self) -> Fields:
        return {c.name: taking(c, required=c.required) for c in self.view.kind.planner.plan_table.columns}

    def validate(self, attrs: dict[str, Any]) -> Row:
        planner = self.view.kind.planner
        table, row = planner.plan_table, planner.plan_table.row(**attrs)
        for column, target in references(table):
            if (id := row[column.name]) not in self.view.ids.keys(target):
                message = _("There is no {thing} “{value}”.", thing=planner.schema[target].singular, value=id)
                raise invalid(message, column.name)
        for fault in table.check(row) if table.check else ():
            raise invalid(fault.message, fault.column)
        return row


class PlanRows(Several):
    """`Rows` by permanent key within, and a list by the client's ids without."""

    def to_internal_value(self, data: Any) -> Any:
        view, lines = self.context["view"], super().to_internal_value(data)
        for number, line in enumerate(lines, 1):
            line.number = number
        if repeated := list(duplicates(view.kind.planner.plan_table, lines)):
            errors: dict[Any, Any] = {(row.number or 0) - 1: [say(fault.message)] for row, fault in repeated}
            raise ValidationError(errors)
        return frozenset(map(view.ids.row, lines))

    def to_representation(self, data: Any) -> list[Any]:
        return super().to_representation(self.context["view"].ids.lines(data))


class PlanRowQuery(Query):
    def get_fields(self) -> Fields:
        columns = self.view.kind.planner.plan_table.columns
        self.orderings = [column.name for column in columns]
        return super().get_fields() | {c.name: CellFilter(c.cell, required=False) for c in columns}


class PlanSummarySerializer(StrictSerializer):
    id = serializers.IntegerField(source="plan.pk")
    url = Address("plan", source="plan.pk")
    name = serializers.CharField(source="plan.name")
    status = serializers.ChoiceField(Plan.Status.values, source="plan.status")
    version = serializers.IntegerField(
        source="plan.version",
        help_text="Send it with every change, so that nothing unseen is changed or approved.",
    )
    stale = serializers.BooleanField(source="is_stale", help_text="The data has changed since it was made.")
    comment = serializers.CharField(source="plan.comment", help_text="What an owner said on sending it back.")
    run = serializers.IntegerField(source="plan.run_id", allow_null=True)
    variant = serializers.CharField(
        source="plan.variant", help_text="Which of its run's alternatives it is. Empty for the best plan."
    )
    created_at = serializers.DateTimeField(source="plan.created_at")


class PlanSerializer(PlanSummarySerializer):
    """A plan, scored against the round's tables as they are now."""

    valid = serializers.BooleanField(source="evaluation.valid", help_text="Whether it keeps every hard rule.")
    verdict = SentenceField(
        allow_null=True, help_text="How good it is known to be, while it is as its run found it."
    )
    levels = Several(LevelSerializer(), source="standings")
    terms = serializers.DictField(
        child=serializers.FloatField(),
        source="evaluation.terms",
        help_text="Each part of the score, and how often each hard rule is broken.",
    )
    figures = Several(FigureSerializer())
    settings = SettingsSerializer(source="plan.settings")


class PlanQuery(Query):
    orderings = ("-id", "name")

    search = search_field("name__mentions")
    status = serializers.ChoiceField(Plan.Status.values, required=False)
    run = Whole(required=False, help_text="Also lists that run's alternatives.")


class NameSerializer(StrictSerializer):
    name = serializers.CharField(max_length=200)


class NewPlanSerializer(StrictSerializer):
    name = serializers.CharField(max_length=200, default="", allow_blank=True)
    rows = PlanRows(PlanRowWriteSerializer())


class PlanUploadSerializer(StrictSerializer):
    name = serializers.CharField(max_length=200, default="", allow_blank=True)
    files = Files(min_length=1, help_text="A CSV file or a workbook.")


class TrialSerializer(StrictSerializer):
    rows = PlanRows(PlanRowWriteSerializer(), help_text="What the new plan must have.")


class FindingQuery(Query):
    broken = serializers.BooleanField(required=False, help_text="True for broken rules alone.")

    def get_fields(self) -> Fields:
        planner = self.view.kind.planner
        keys = [*(rule.key for rule in planner.rules), *(term.key for term in planner.terms)]
        return super().get_fields() | {"rule": serializers.ChoiceField(keys, required=False)}
