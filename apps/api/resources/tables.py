from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from django.http import Http404, HttpResponse

from apps.api import bulk
from apps.api.endpoints import Operation, RoundEndpoint
from apps.api.serializers import tables as shapes
from apps.api.serializers.base import Query
from apps.edits.reading import one_moment
from apps.rounds.pages import attachment
from apps.rounds.selectors import row_counts
from apps.rounds.store import Store, Stored, field_name
from apps.rounds.tables import selectors, services
from apps.rounds.tables.spellings import Spellings
from apps.sheets.dataset import Origin, Row
from apps.sheets.export import writing
from apps.sheets.schema import Table
from apps.sheets.values.cells import Reference


def _numbered(origin: str, values: Sequence[Mapping[str, Any]]) -> list[Row]:
    """Rows that know their place in the request, so that a fault can name it."""
    rows, source = [Row(each) for each in values], Origin(origin)
    for number, row in enumerate(rows, 1):
        row.origin, row.number = source, number
    return rows


class Tables(RoundEndpoint):
    topic = "tables"

    @Operation("list_tables", gives=shapes.TableSerializer, lists=Query)
    def get(self) -> list[Any]:
        """List the round's tables."""
        counts = row_counts(self.round)
        return self.paged(
            [
                {
                    "name": table.name,
                    "title": table.label,
                    "url": self.address(f"table.{table.name}"),
                    "key_columns": table.key,
                    "needed": table.required,
                    "count": counts[table.name],
                }
                for table in self.kind.planner.schema.tables
            ]
        )

    @Operation("write_tables", takes=shapes.TablesWriteSerializer, gives=shapes.ChangesSerializer)
    def post(self) -> bulk.Outcome:
        """Add, change and remove rows of several tables, all or nothing."""
        rows, delete = (
            {name: _numbered(f"{part}.{name}", each) for name, each in self.body.pop(part, {}).items()}
            for part in ("rows", "delete")
        )
        terms = bulk.Terms(**self.body)
        return bulk.write_rows(round=self.round, rows=rows, delete=delete, terms=terms, by=self.user)


class _OfTable(RoundEndpoint):
    topic = "tables"
    table_name = ""

    @property
    def table(self) -> Table:
        return self.kind.planner.schema[self.table_name]


class TableRows(_OfTable):
    @Operation("list_{view.table_name}", gives=shapes.RowSerializer, lists=shapes.RowQuery)
    def get(self) -> list[Stored]:
        """List the rows of {view.table_name}.

        Each column is a filter, and an empty value finds empty cells.
        """
        table, store, ordering = self.table, Store(self.round, "code"), self.query["ordering"]
        query = selectors.searched(store, table, self.query.get("search", ""))
        for column in (column for column in table.columns if column.name in self.query):
            lookup = field_name(column) + ("__code" if isinstance(column.cell, Reference) else "")
            query = query.filter(**{lookup: self.query[column.name]})
        if "entered_by" in self.query:
            query = query.filter(entered_by=self.query["entered_by"])
        column = table.column(ordering.removeprefix("-"))
        query = selectors.ordered(store, query, column, descending=ordering.startswith("-"))
        return store.rows(table, query.filter(pk__in=self.paged(query.values_list("pk", flat=True))))

    @Operation("write_{view.table_name}", takes=shapes.WriteSerializer, gives=shapes.ChangesSerializer)
    def post(self) -> bulk.Outcome:
        """Add, change and remove rows of {view.table_name}, all or nothing."""
        rows, delete = (
            {self.table_name: _numbered(part, self.body.pop(part))} if part in self.body else {}
            for part in ("rows", "delete")
        )
        terms = bulk.Terms(**self.body)
        return bulk.write_rows(round=self.round, rows=rows, delete=delete, terms=terms, by=self.user)


class TableRow(_OfTable):
    @Operation("read_{view.table_name}_row", gives=shapes.RowSerializer)
    def get(self, row_id: str) -> Stored:
        """Read one row of {view.table_name}."""
        return self._row(self._pk(row_id))

    @Operation("change_{view.table_name}_row", takes=shapes.RowChangeSerializer, gives=shapes.RowSerializer)
    def patch(self, row_id: str) -> Stored:
        """Change one row of {view.table_name}.

        A new `id` renames it: its key stays, and whatever refers to it follows.
        """
        pk = self._pk(row_id)
        spellings = Spellings(Store(self.round, "code"), edited=(self.table, pk))
        values = spellings.adopt(self.table, self.body)
        services.edit_row(round=self.round, table=self.table, pk=pk, values=values, by=self.user)
        return self._row(pk)

    @Operation("delete_{view.table_name}_row")
    def delete(self, row_id: str) -> None:
        """Delete one row of {view.table_name}, with what cannot exist without it."""
        services.delete_row(round=self.round, table=self.table, pk=self._pk(row_id), by=self.user)

    def _pk(self, row_id: str) -> int:
        if pk := Store(self.round, "code").pks_of(self.table_name, [row_id]).get(row_id):
            return pk
        raise Http404

    def _row(self, pk: int) -> Stored:
        return Store(self.round, "code").row(self.table, pk)


class Export(RoundEndpoint):
    topic = "files"

    def choices(self) -> Mapping[str, Sequence[str]]:
        single = (f"{name}.{extension}" for name in self.kind.models for extension in ("csv", "xlsx"))
        return {"filename": ["tables.xlsx", "template.xlsx", *single]}

    @Operation("export_file", gives=bytes)
    def get(self, filename: str) -> HttpResponse:
        """Export one table, all tables, or an empty workbook to fill in."""
        store, (name, _dot, extension) = Store(self.round, "code"), filename.partition(".")
        if name == "template":
            return attachment(filename, writing.template(store.schema))
        with one_moment():
            tables = [
                (each, store.rows(each)) for each in store.schema.tables if name in (each.name, "tables")
            ]
        as_csv = extension == "csv"
        return attachment(
            filename, writing.table_csv(*tables[0], bom=True) if as_csv else writing.workbook(tables)
        )
