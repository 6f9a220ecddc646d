from __future__ import annotations

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext

from apps.edits.reading import one_moment
from apps.engine.planner import Inputs
from apps.engine.report.blocks import Figure
from apps.rounds import pages
from apps.rounds.locking import locked
from apps.rounds.names import PageNames, described
from apps.rounds.permissions import Access, edit_page, for_staff
from apps.rounds.selectors import settings_of
from apps.rounds.store import Store, Stored
from apps.rounds.tables import selectors, services
from apps.rounds.tables.checking import faults_of
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.forms import RowForm
from apps.rounds.tables.grid import Grid, derived
from apps.rounds.tables.grid_forms import CellsForm
from apps.rounds.tables.promises import warnings_about_bookings
from apps.rounds.tables.spellings import Spellings
from apps.sheets.dataset import Row
from apps.sheets.export import writing
from apps.sheets.schema import Table
from apps.ui.browsing import PAGE_SIZE, Browsing
from apps.ui.forms import posted
from apps.ui.numbers import Typed

MOST_NAMED = 10


def table_of(access: Access, name: str) -> Table:
    if name not in access.kind.models:
        raise Http404
    return access.kind.planner.schema[name]


@for_staff
def table(request: HttpRequest, access: Access, name: str) -> HttpResponse:
    opened, browsing = timezone.now(), Browsing(request.GET)
    grid = Grid(access.round, table_of(access, name))
    paged = browsing.paged(grid.found(browsing))
    headings, lines = grid.show(paged.items, browsing)
    context = {
        "table": grid.table,
        "grid": grid,
        "headings": headings,
        "lines": lines,
        "browsing": browsing,
        "paged": paged,
        "opened": opened.isoformat(),
        "place": _place_in_list(request),
    }
    return pages.render(request, access, "rounds/table.html", context, ids="code")


@for_staff
def cells(request: HttpRequest, access: Access, name: str) -> HttpResponse:
    """Answers the list's script: what may be typed into a column, and what became of some typed cells."""
    table, round, browsing = table_of(access, name), access.round, Browsing(request.GET)
    if request.method != "POST":
        column = Grid(round, table).columns.get(request.GET.get("column", ""))
        return JsonResponse({"options": column.options() if column else []})
    on_page = list(map(pages.whole_number, request.POST.getlist("row")[:PAGE_SIZE]))
    with translation.override(Typed.of("", request.POST).language):
        with locked(round):
            form = CellsForm(request.POST, grid=Grid(round, table), search=browsing.search)
            form.save(lambda: services.edit_rows(round=round, table=table, values=form.edits, by=access.user))
            outcome = form.outcome
        _headings, lines = Grid(round, table).show(on_page, browsing)
        context = {"round": round, "table": table, "lines": lines, "place": _place_in_list(request)}
        return JsonResponse(outcome | {"rows": render_to_string("rounds/table_rows.html", context)})


@for_staff
@edit_page
def edit_row(request: HttpRequest, access: Access, name: str, pk: int | None = None) -> HttpResponse:
    table, round = table_of(access, name), access.round
    store = Store(round, "code")
    row = Stored(table.row()) if pk is None else store.row(table, pk)
    names = PageNames(round, "code")
    headings, spellings = selectors.extra_headings(store, table), Spellings(store, edited=(table, pk))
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
    place = _place_in_list(request)
    context: dict[str, Any] = {"table": table, "form": form, "pk": pk, "derives": derives, "place": place}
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
        return redirect(
            reverse("add_row" if "again" in request.POST else "table", args=[round.pk, name]) + place
        )
    if pk is not None:
        context["row_links"] = access.kind.row_links(round, name, pk)
        context |= {"title": described(table, row), "figures": derived(round, table, [row])[0]}
    return pages.render(request, access, "rounds/row.html", context, ids="code")


@for_staff
def delete_row(request: HttpRequest, access: Access, name: str, pk: int) -> HttpResponse:
    table, place = table_of(access, name), _place_in_list(request)
    draft = Draft(access.round)
    row = draft.row(table, pk)
    draft.remove(table, [row])
    faults = faults_of(draft)
    if request.method == "POST" and not faults:
        services.delete_row(round=access.round, table=table, pk=pk, by=access.user)
        messages.success(request, gettext("Deleted."))
        return redirect(reverse("table", args=[access.round.pk, name]) + place)
    changes = draft.changes()
    context = {
        "table": table,
        "title": described(table, row),
        "others": [each for each in changes if each.table is not table],
        "plan_rows": selectors.plan_rows_lost(draft.store, changes),
        "warnings": () if faults else warnings_about_bookings(draft),
        "faults": faults,
        "place": place,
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


def _place_in_list(request: HttpRequest) -> str:
    """The list's search, order and page as a query string. A row's pages carry it, to lead back there."""
    kept = {name: value for name in ("q", "sort", "page") if (value := request.GET.get(name))}
    return f"?{urlencode(kept)}" if kept else ""


def _derived_while_typing(access: Access, table: Table, typed: Row, pk: int | None) -> Sequence[Figure]:
    """The typed row stands in for the saved one, even where its key has changed."""
    draft, derive = Draft(access.round), access.kind.derived(table.name)
    if pk is not None:
        draft.edit(table, draft.row(table, pk), typed)
    return derive(Inputs(draft.dataset, settings_of(access.round)), typed) if derive else ()
