from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext

from apps.edits.reading import one_moment
from apps.engine.planner import Inputs
from apps.engine.report.blocks import Figure
from apps.rounds import pages
from apps.rounds.names import PageNames, described
from apps.rounds.permissions import Access, edit_page, for_staff
from apps.rounds.selectors import inputs_of, settings_of
from apps.rounds.store import Store, Stored
from apps.rounds.tables import selectors, services
from apps.rounds.tables.checking import faults_of
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.forms import RowForm
from apps.rounds.tables.promises import warnings_about_bookings
from apps.rounds.tables.spellings import Spellings
from apps.sheets.dataset import Row
from apps.sheets.export import writing
from apps.sheets.naming import shown
from apps.sheets.schema import EXTRAS, Table
from apps.sheets.values.cells import Integer, Number
from apps.ui.browsing import Browsing, Heading
from apps.ui.forms import posted

MOST_EXTRAS_LISTED = 8
MOST_NAMED = 10


def table_of(access: Access, name: str) -> Table:
    if name not in access.kind.models:
        raise Http404
    return access.kind.planner.schema[name]


@for_staff
def table(request: HttpRequest, access: Access, name: str) -> HttpResponse:
    table, store, browsing = table_of(access, name), Store(access.round, "code"), Browsing(request.GET)
    listed = access.kind.listed.get(name)
    columns = [column for column in table.columns if listed is None or column.name in listed]
    query = selectors.searched(store, table, browsing.search)
    for column in filter(selectors.sortable, columns):
        if column.name == browsing.sort:
            query = selectors.ordered(store, query, column, descending=browsing.descending)
    paged = browsing.paged(query)
    rows = store.rows(table, query.filter(pk__in=[record.pk for record in paged.items]))

    headings = [
        browsing.heading(column.name, column.label, numeric=isinstance(column.cell, Integer | Number))
        if selectors.sortable(column)
        else Heading(column.label)
        for column in columns
    ]
    extras = _extra_headings(store, table)[:MOST_EXTRAS_LISTED]
    derived = _derived(access, table, rows)
    headings += [Heading(heading) for heading in extras]
    headings += [Heading(figure.label, numeric=True) for figure in max(derived, key=len, default=())]
    lines = []
    for row, figures in zip(rows, derived, strict=True):
        cells = [shown(column.cell, row[column.name]) for column in columns]
        cells += [row[EXTRAS].get(heading, "") for heading in extras] + [figure.value for figure in figures]
        cells += [None] * (len(headings) - len(cells))
        lines.append((row, described(table, row), zip(headings, cells, strict=True)))
    context = {"table": table, "headings": headings, "lines": lines, "browsing": browsing, "paged": paged}
    return pages.render(request, access, "rounds/table.html", context, ids="code")


@for_staff
@edit_page
def edit_row(request: HttpRequest, access: Access, name: str, pk: int | None = None) -> HttpResponse:
    table, round = table_of(access, name), access.round
    store = Store(round, "code")
    row = Stored(table.row()) if pk is None else store.row(table, pk)
    names = PageNames(round, "code")
    headings, spellings = _extra_headings(store, table), Spellings(store, edited=(table, pk))
    form = RowForm(
        posted(request),
        store=store,
        table=table,
        row=row,
        names=names,
        headings=headings,
        spellings=spellings,
    )
    derives = access.kind.derived(name) is not None
    context: dict[str, Any] = {"table": table, "form": form, "pk": pk, "derives": derives}
    if request.headers.get("HX-Request"):  # while the form is being filled in
        typed = table.row(**form.values) if form.is_valid() else None
        sound = typed is not None and not (table.check and any(table.check(typed)))
        context["figures"] = _derived_while_typing(access, table, typed, pk) if typed and sound else ()
        return pages.render(request, access, "rounds/derived.html", context, ids="code")

    def write() -> None:
        if pk is None:
            services.add_row(round=round, table=table, values=form.values, by=access.user)
        else:
            services.edit_row(round=round, table=table, pk=pk, values=form.edits, by=access.user)

    if form.save(write):
        messages.success(request, gettext("Saved."))
        return redirect("add_row" if "again" in request.POST else "table", round.pk, name)
    if pk is not None:
        context["row_links"] = access.kind.row_links(round, name, pk)
        context |= {"title": described(table, row), "figures": _derived(access, table, [row])[0]}
    return pages.render(request, access, "rounds/row.html", context, ids="code")


@for_staff
def delete_row(request: HttpRequest, access: Access, name: str, pk: int) -> HttpResponse:
    table = table_of(access, name)
    draft = Draft(access.round)
    row = draft.row(table, pk)
    draft.remove(table, [row])
    faults = faults_of(draft)
    if request.method == "POST" and not faults:
        services.delete_row(round=access.round, table=table, pk=pk, by=access.user)
        messages.success(request, gettext("Deleted."))
        return redirect("table", access.round.pk, name)
    changes = draft.changes()
    context = {
        "table": table,
        "title": described(table, row),
        "others": [each for each in changes if each.table is not table],
        "plan_rows": selectors.plan_rows_lost(draft.store, changes),
        "warnings": () if faults else warnings_about_bookings(draft),
        "faults": faults,
        "in_the_way": tuple(described(c.table, old) for c in changes for old, _new in c.changed)[:MOST_NAMED],
    }
    return pages.render(request, access, "rounds/delete_row.html", context, ids="code")


@for_staff
def export_table(request: HttpRequest, access: Access, name: str, extension: str) -> HttpResponse:
    table = table_of(access, name)
    with one_moment():
        rows = Store(access.round, "code").rows(table)
    as_csv = extension == "csv"
    content = writing.table_csv(table, rows, bom=True) if as_csv else writing.workbook([(table, rows)])
    return pages.attachment(f"{name}.{extension}", content)


@for_staff
def export_all(request: HttpRequest, access: Access) -> HttpResponse:
    store = Store(access.round, "code")
    content = writing.workbook([(table, store.dataset[table.name]) for table in store.schema.tables])
    return pages.attachment(f"{access.round.name}.xlsx", content)


@for_staff
def template(request: HttpRequest, access: Access) -> HttpResponse:
    return pages.attachment(
        f"{access.round.kind}-template.xlsx", writing.template(access.kind.planner.schema)
    )


def _extra_headings(store: Store, table: Table) -> list[str]:
    extras = store.query(table.name).values_list(EXTRAS, flat=True) if table.extras else ()
    return list(dict.fromkeys(heading for row in extras for heading, _text in row))


def _derived(access: Access, table: Table, rows: Sequence[Row]) -> list[Sequence[Figure]]:
    derive = access.kind.derived(table.name)
    if derive is None:
        return [() for _row in rows]
    inputs = inputs_of(access.round, ids="code")
    return [derive(inputs, row) for row in rows]


def _derived_while_typing(access: Access, table: Table, typed: Row, pk: int | None) -> Sequence[Figure]:
    """The typed row stands in for the saved one, even where its key has changed."""
    draft, derive = Draft(access.round), access.kind.derived(table.name)
    if pk is not None:
        draft.edit(table, draft.row(table, pk), typed)
    return derive(Inputs(draft.dataset, settings_of(access.round)), typed) if derive else ()
