"""Reads rows and moves from addresses and forms."""

from __future__ import annotations

from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, QueryDict
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext

from apps.engine.plans import Move, PlanRow, Rows
from apps.rounds.lines import decode, encode, existing
from apps.rounds.plans.selectors import OpenPlan
from apps.sheets.checking import references
from apps.sheets.schema import Table
from apps.sheets.values.cells import Quantity, Unreadable
from apps.text import Ref, say
from apps.ui.numbers import Typed, read_number
from apps.ui.refusals import Refused


def rows_from(table: Table, query: QueryDict, name: str) -> Rows:
    try:
        return frozenset(decode(table, line) for line in query.getlist(name))
    except ValueError as error:
        raise Refused(gettext("That is not a row of a plan.")) from error


def fields_of(table: Table, move: Move) -> list[tuple[str, str]]:
    """The fields from which `move_from` reads this move again."""
    parts = (("removed", move.removed), ("added", move.added))
    return [(name, encode(table, row)) for name, rows in parts for row in sorted(rows)]


def query_of(table: Table, move: Move) -> str:
    return urlencode(fields_of(table, move))


def move_from(plan: OpenPlan, query: QueryDict) -> Move:
    """Either rows outright, or `do` with what it needs: add, remove, move or swap."""
    table, desk = plan.planner.plan_table, plan.planner.desk
    action = query.get("do")
    if action is None:
        return Move(rows_from(table, query, "removed"), rows_from(table, query, "added"))
    if action == "add":
        typed = tuple(_cell(table, column.name, query, column.name) for column in table.columns)
        [row] = desk.spelt(plan.inputs.dataset, frozenset([typed]))
        move = desk.adding(plan.rows, row)
    elif action == "swap":
        move = desk.swapping(plan.rows, row_from(plan, query, "row"), row_from(plan, query, "other"))
    else:
        row = row_from(plan, query, "row")
        amount = _cell(table, desk.amount, query, "amount") if desk.amount and query.get("amount") else None
        if action == "remove":
            move = desk.removing(plan.rows, row, amount)
        else:
            move = desk.moving(plan.rows, row, _cell(table, desk.holder, query, "to"), amount)
    if existing(plan.store, move.added) != move.added:
        raise Refused(gettext("That has been deleted meanwhile."))
    return move


def row_from(plan: OpenPlan, query: QueryDict, name: str) -> PlanRow:
    for row in rows_from(plan.planner.plan_table, query, name) & plan.rows:
        return row
    raise Refused(gettext("That is no longer in the plan. Somebody may have changed it meanwhile."))


def _cell(table: Table, name: str, query: QueryDict, field: str) -> Any:
    column, text = table.column(name), query.get(field, "").strip()
    if not text:
        raise Refused(gettext("“{field}” is needed.").format(field=column.label))
    try:
        if isinstance(column.cell, Quantity):
            if amount := read_number(column.cell, Typed.of(text, query)):
                return amount
            raise Refused(gettext("The amount must be more than 0."))
        return column.cell.parse(text)
    except Unreadable as error:
        raise Refused(f"{column.label}: {say(error.message)}") from error


def subject_of(plan: OpenPlan, key: str) -> Ref:
    for _column, table in references(plan.planner.plan_table):
        if key in plan.store.pks_of(table):
            return Ref(table, key)
    raise Http404


def way_back(request: HttpRequest, plan: OpenPlan) -> str:
    """The page from which a change was begun, or else the board."""
    back = request.POST.get("back") or request.GET.get("back", "")
    if back.startswith("/") and url_has_allowed_host_and_scheme(back, None):
        return back
    return reverse("board", args=[plan.plan.round_id, plan.plan.pk])
