"""Rows of every table of every kind, made from the tables' own descriptions."""

from __future__ import annotations

from typing import Any

from rest_framework import serializers

from apps.api.serializers.base import (
    Fields,
    Ignored,
    Query,
    SentenceField,
    Several,
    StrictSerializer,
    Whole,
    invalid,
    search_field,
)
from apps.api.serializers.cells import CellField, CellFilter, giving, taking
from apps.rounds.models import EnteredBy
from apps.rounds.store import Stored
from apps.rounds.tables.selectors import sortable
from apps.sheets.formats import limits
from apps.sheets.schema import EXTRAS, Table
from apps.sheets.values.cells import Words
from apps.sheets.values.spelling import fold, whole
from apps.text import _

_EXTRAS_HELP = "Your own further columns, by heading."


class OfTable(StrictSerializer):
    by_kind = True

    def __init__(self, table: str = "", **options: Any) -> None:
        super().__init__(**options)
        self._table = table

    @property
    def table(self) -> Table:
        return self.view.kind.planner.schema[self._table or self.context["view"].table_name]

    @property
    def component(self) -> str:
        return self.table.name.title().replace("_", "") + super().component


class RowSerializer(OfTable):
    def get_fields(self) -> Fields:
        fields: Fields = {column.name: giving(column) for column in self.table.columns}
        if self.table.extras:
            fields[EXTRAS] = serializers.DictField(child=serializers.CharField(), help_text=_EXTRAS_HELP)
        if self.table.has_ids:
            fields["key"] = serializers.UUIDField(
                help_text="Permanent: the same in later rounds, and under a new id."
            )
        return fields | {"entered_by": serializers.ChoiceField(EnteredBy.values)}

    def to_representation(self, instance: Stored) -> dict[str, Any]:
        return super().to_representation(instance | {"key": instance.key, "entered_by": instance.entered_by})


class _Extras(serializers.DictField):
    child = serializers.CharField(allow_blank=True, allow_null=True)

    def to_internal_value(self, data: Any) -> dict[str, str]:
        headings, texts = CellField(Words()), CellField(Words(max_length=None), "", allow_null=True)
        given = super().to_internal_value(data)
        if len(given) > limits.COLUMNS:
            raise invalid(_("The table has more than the limit of {limit} columns.", limit=limits.COLUMNS))
        return {
            headings.run_validation(name): whole(texts.run_validation(text)) for name, text in given.items()
        }


class RowChangeSerializer(OfTable):
    """The columns to change."""

    def get_fields(self) -> Fields:
        fields: Fields = {column.name: taking(column) for column in self.table.columns}
        if self.table.extras:
            fields[EXTRAS] = _Extras(required=False, help_text=_EXTRAS_HELP)
        # So that a row which was read can be sent back as it is.
        return fields | {name: Ignored() for name in ("key", "entered_by")}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for heading in attrs.get(EXTRAS, ()):
            if fold(heading) in (fold(column.name) for column in self.table.columns):
                raise invalid(_("The name “{column}” is taken. Choose another.", column=heading), EXTRAS)
        return attrs


class RowWriteSerializer(RowChangeSerializer):
    """A row, known by its key columns. A column that is left out keeps its value, or gets its default."""

    def get_fields(self) -> Fields:
        return super().get_fields() | _key_fields(self.table)


class RowKeySerializer(OfTable):
    """The columns by which a row is known."""

    def get_fields(self) -> Fields:
        return _key_fields(self.table)


def _key_fields(table: Table) -> Fields:
    return {c.name: taking(c, required=c.required or c.name == "id") for c in map(table.column, table.key)}


class RowQuery(Query):
    search = search_field()

    def get_fields(self) -> Fields:
        table = self.view.kind.planner.schema[self.context["view"].table_name]
        columns = list(filter(sortable, table.columns))
        self.orderings = [column.name for column in columns]
        fields = super().get_fields()
        fields |= {c.name: CellFilter(c.cell, c.cell.empty, required=False, allow_null=True) for c in columns}
        return fields | {"entered_by": serializers.ChoiceField(EnteredBy.values, required=False)}


class TableSerializer(StrictSerializer):
    name = serializers.CharField()
    title = SentenceField()
    url = serializers.URLField()
    key_columns = serializers.ListField(
        child=serializers.CharField(), help_text="The columns by which a row is known."
    )
    needed = serializers.BooleanField(help_text="Whether a run needs rows in it.")
    count = serializers.IntegerField()


class TermsSerializer(StrictSerializer):
    replace = serializers.BooleanField(
        default=False,
        help_text="Also remove the rows that a given table lacks, except those that participants entered.",
    )
    dry_run = serializers.BooleanField(default=False, help_text="Tell what would change, and change nothing.")
    overwrite_answers = serializers.BooleanField(
        default=False, help_text="Allow changes to rows that participants entered."
    )
    revision = Whole(required=False, help_text="Refuse if the round's tables are no longer at this revision.")


class WriteSerializer(OfTable, TermsSerializer):
    def get_fields(self) -> Fields:
        return {
            "rows": Several(RowWriteSerializer(), required=False, help_text="Rows to add or change."),
            "delete": Several(RowKeySerializer(), required=False, help_text="Rows to remove, if they exist."),
        } | super().get_fields()


class RowsByTableSerializer(StrictSerializer):
    by_kind = True
    each: type[OfTable] = RowWriteSerializer

    def get_fields(self) -> Fields:
        return {name: Several(self.each(name), required=False) for name in self.view.kind.models}


class KeysByTableSerializer(RowsByTableSerializer):
    each = RowKeySerializer


class TablesWriteSerializer(TermsSerializer):
    rows = RowsByTableSerializer(required=False, help_text="Rows to add or change.")
    delete = KeysByTableSerializer(required=False, help_text="Rows to remove, if they exist.")


class _Count(serializers.IntegerField):
    def to_representation(self, value: Any) -> int:
        return value if isinstance(value, int) else len(value)


class TableChangesSerializer(StrictSerializer):
    name = serializers.CharField()
    added = _Count()
    changed = _Count()
    removed = _Count()
    unchanged = serializers.IntegerField()


class WrittenTableSerializer(TableChangesSerializer):
    name = serializers.CharField(source="table.name")


class ChangesSerializer(StrictSerializer):
    """What a write did, or would do."""

    applied = serializers.BooleanField()
    revision = serializers.IntegerField(help_text="Of the round's tables, as they are now.")
    tables = Several(WrittenTableSerializer(), source="changes")
    answers_lost = serializers.IntegerField(
        help_text="Rows that participants entered, and that change or go."
    )
    plan_rows_lost = serializers.IntegerField(
        help_text="Rows of existing plans that go with the removed rows."
    )
