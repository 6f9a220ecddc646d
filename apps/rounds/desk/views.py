"""Adjusting a plan. Each step is a page, which the board shows in a dialog where JavaScript runs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from apps.engine.plans import Whole, in_words
from apps.rounds import pages
from apps.rounds.desk import advice, choices, pins, services
from apps.rounds.desk.board import FULL, Board
from apps.rounds.desk.forms import AddForm, AmountForm
from apps.rounds.desk.requests import (
    fields_of,
    move_from,
    query_of,
    row_from,
    rows_from,
    subject_of,
    way_back,
)
from apps.rounds.lines import encode, pins_of
from apps.rounds.models import Edit
from apps.rounds.names import PageNames, RoundNames
from apps.rounds.permissions import Access
from apps.rounds.plans import effects
from apps.rounds.plans.comments import comments_on
from apps.rounds.plans.selectors import OpenPlan, open_plan
from apps.rounds.plans.views import plan_view, reading_view, render_plan
from apps.sheets.checking import references
from apps.sheets.dataset import BadInput
from apps.text import Ref, say
from apps.ui.browsing import Browsing
from apps.ui.refusals import Refused

COLUMNS_SHOWN = 30
EDITS_SHOWN = 10
WAITING_SHOWN = 30
CHOICES_SHOWN = 15
SUGGESTED_UP_TO = 2_000
"""Each suggestion is tried on the whole plan. With more rows than this that waits until it is asked for."""


@plan_view
def board(request: HttpRequest, access: Access, plan: OpenPlan) -> HttpResponse:
    names, browsing = PageNames(access.round), Browsing(request.GET)
    board, about = Board(plan, names), request.GET.get("about")
    holders = board.concerning(subject_of(plan, about)) if about else board.matching(browsing.search)
    paged = browsing.paged(holders, COLUMNS_SHOWN)
    edits = Edit.objects.filter(plan=plan.plan).select_related("by").order_by("-pk")
    breaches, waiting = effects.breaches(plan), board.waiting(search=browsing.search, about=about)
    context = {
        "names": names,
        "about": about and subject_of(plan, about),
        "browsing": browsing,
        "paged": paged,
        "columns": [board.column(each, search=browsing.search, about=[about or ""]) for each in paged.items],
        "breaches": [breaches] if breaches else [],
        "waiting": waiting[:WAITING_SHOWN],
        "more_waiting": len(waiting[WAITING_SHOWN:]),
        "full": FULL,
        "pins": len(board.pins) + len(board.wholes),
        "other_pins": len(board.pins - plan.rows),
        "holder": board.desk.holder,
        "edits": [
            (e, effects.move_in_words(plan.planner, e.move)) for e in edits.filter(undone=False)[:EDITS_SHOWN]
        ],
        "can_redo": edits.filter(undone=True).exists(),
    }
    return render_plan(request, access, plan, "desk/board.html", context)


@plan_view
def card(request: HttpRequest, access: Access, plan: OpenPlan) -> HttpResponse:
    """What can be done with one row. Choosing a column first keeps the list of swaps short."""
    board = Board(plan, PageNames(access.round))
    try:
        row = row_from(plan, request.GET, "row")
    except Refused as refusal:
        return render_step(request, access, plan, "desk/refused.html", {"reason": refusal})
    others = {each.value: each for each in board.holders if each.value != board.desk.holder_of(row)}
    allowed = [] if plan.plan.is_frozen else choices.for_moving(plan, row)
    best = [(others.pop(board.desk.holder_of(each.row)), each) for each in allowed]
    context = {
        "names": board.names,
        "title": in_words(board.table, row),
        "card": board.card(row),
        "subjects": board.refs(row),
        "best": best,
        "holders": others.values(),
        "amount": AmountForm(board),
    }
    return render_step(request, access, plan, "desk/card.html", context)


@plan_view
def add(request: HttpRequest, access: Access, plan: OpenPlan) -> HttpResponse:
    """Once somebody or something is chosen, the best rows for them are listed above the form."""
    board = Board(plan, PageNames(access.round))
    names = [column.name for column in board.table.columns]
    known = {name: text for name in names if name != board.desk.amount and (text := request.GET.get(name))}
    best = [
        (in_words(board.table, each.row), each, urlencode(board.desk.wholes_of(each.row)))
        for each in (choices.for_adding(plan, known)[:CHOICES_SHOWN] if known else ())
    ]
    context = {"form": AddForm(board, initial=known), "names": board.names, "known": known, "best": best}
    return render_step(request, access, plan, "desk/add.html", context)


@plan_view
def preview(request: HttpRequest, access: Access, plan: OpenPlan) -> HttpResponse:
    return _preview(request, access, plan, request.GET)


def _preview(request: HttpRequest, access: Access, plan: OpenPlan, query: QueryDict) -> HttpResponse:
    table, desk, note = plan.planner.plan_table, plan.planner.desk, query.get("note", "")
    try:
        alone = move_from(plan, query)
        move = desk.whole(plan.problem, plan.arranged, alone) if "do" in query else alone
        effect = services.effect_of(plan, move)
    except Refused as refusal:
        return render_step(request, access, plan, "desk/refused.html", {"reason": refusal, "note": note})
    context = {
        "note": note,
        "again": f"{reverse('preview', args=[access.round.pk, plan.plan.pk])}?{query_of(table, move)}",
        "effect": effect,
        "sentences": effects.move_in_words(plan.planner, move),
        "blocks": effects.effect_blocks(plan, effect),
        "fields": fields_of(table, move),
        "alone": query_of(table, alone) if alone != move else None,
        "pinned": [encode(table, row) for row in move.removed & pins_of(plan.store)],
    }
    if query.get("do") == "move":
        board, row = Board(plan, PageNames(access.round)), row_from(plan, query, "row")
        there = next((each for each in board.holders if str(each.value) == query["to"]), None)
        context |= {"row": encode(table, row), "swaps": board.column(there).cards if there else ()}
    return render_step(request, access, plan, "desk/preview.html", context)


@plan_view
@require_POST
def change(request: HttpRequest, access: Access, opened: OpenPlan) -> HttpResponse:
    plan, by, data = opened.plan, access.user, request.POST
    version = pages.whole_number(data.get("version"))
    pinned = pins_of(opened.store)
    try:
        if "undo" in data:
            services.undo(plan=plan, version=version, by=by)
        elif "redo" in data:
            services.redo(plan=plan, version=version, by=by)
        elif move := move_from(opened, data):
            services.adjust(plan=plan, version=version, move=move, note=pages.typed(data, "note"), by=by)
            messages.success(request, gettext("The plan is changed."))
        if pinned - pins_of(opened.store):
            messages.info(request, gettext("What was taken back is no longer pinned."))
    except Refused as refusal:
        _say_refused(request, refusal)
        if data.get("note"):  # so that nobody has to type it again
            return _preview(request, access, open_plan(access.round, plan.pk), data)
    return redirect(way_back(request, opened))


@plan_view
@require_POST
def pin(request: HttpRequest, access: Access, plan: OpenPlan) -> HttpResponse:
    """Pins or unpins rows, a column, or all that concerns one person or course."""
    data, table, by = request.POST, plan.planner.plan_table, access.user
    rows, whole = rows_from(table, data, "row"), _whole(plan, data)
    try:
        if "unpin" not in data:
            pins.pin_as_shown(plan=plan.plan, rows=rows, whole=whole, seen=data.get("seen"), by=by)
        elif whole:
            rows = pins.rows_within(plan.store, pins_of(plan.store), whole)
            pins.unpin(round=access.round, rows=rows, wholes=[whole], by=by)
        else:
            pins.unpin(round=access.round, rows=rows, by=by)
    except Refused as refusal:
        _say_refused(request, refusal)
    return redirect(way_back(request, plan))


@plan_view
@require_POST
def copy(request: HttpRequest, access: Access, plan: OpenPlan) -> HttpResponse:
    return redirect("board", access.round.pk, services.copy_plan(plan=plan.plan, by=access.user).pk)


@plan_view
@require_POST
def trial(request: HttpRequest, access: Access, plan: OpenPlan) -> HttpResponse:
    rows = rows_from(plan.planner.plan_table, request.POST, "added")
    try:
        return redirect(services.try_to_grant(plan=plan, rows=rows, by=access.user))
    except BadInput as error:
        raise Refused(say(error.faults[0].message, RoundNames(access.round))) from error


@reading_view
def subject(request: HttpRequest, access: Access, plan: OpenPlan, key: str) -> HttpResponse:
    """Why one person or course came out as they did, and what could be done about it."""
    planner, about = plan.planner, subject_of(plan, key)
    table, board = planner.plan_table, Board(plan, PageNames(access.round))
    suggests = access.is_staff and (len(plan.rows) <= SUGGESTED_UP_TO or "suggest" in request.GET)
    suggested, wishes = advice.suggestions(plan, about) if suggests else [], advice.unmet(plan, about)
    column, rows = _column_of(plan, about), board.rows_about(about)
    told_by_wish = any(wish.reason for wish in wishes)
    context = {
        "names": board.names,
        "subject": about,
        "note": board.notes.get(key) if access.is_staff else None,
        "suggests": suggests,
        "comments": comments_on(plan.plan, about),
        "about_page": reverse(
            "about", args=[access.round.pk, about.table, plan.store.pks_of(about.table)[key]]
        ),
        "column": column,
        "is_pinned": board.is_pinned((column, key), rows),
        "seen": pins.mark_of(rows),
        "cards": [
            (board.card(row), in_words(table, row, without=table.columns[row.index(key)].name))
            for row in rows
        ],
        "reasons": [] if told_by_wish else advice.reasons(plan, about),
        "wishes": [(wish, [encode(table, row) for row in wish.rows]) for wish in wishes],
        "suggestions": [
            (
                effects.move_in_words(planner, each.move),
                *effects.gain(plan, each),
                each.breaks,
                query_of(table, each.move),
            )
            for each in suggested
        ],
    }
    return render_plan(request, access, plan, "desk/subject.html", context)


def _column_of(plan: OpenPlan, about: Ref) -> str:
    return next(column.name for column, table in references(plan.planner.plan_table) if table == about.table)


def _whole(plan: OpenPlan, data: QueryDict) -> Whole | None:
    if key := data.get("about"):
        return _column_of(plan, subject_of(plan, key)), key
    if (holder := data.get("holder")) and holder not in (str(each.value) for each in plan.holders):
        raise Refused(gettext("That has been deleted meanwhile."))
    return (plan.planner.desk.holder, holder) if holder else None


def render_step(
    request: HttpRequest, access: Access, plan: OpenPlan, template: str, context: Mapping[str, Any]
) -> HttpResponse:
    frame = "desk/in_dialog.html" if "HX-Request" in request.headers else "desk/on_page.html"
    return render_plan(
        request, access, plan, template, {"frame": frame, "back": way_back(request, plan), **context}
    )


def _say_refused(request: HttpRequest, refusal: Refused) -> None:
    outcome = gettext("Your change was not made.")
    messages.warning(request, f"{refusal} {outcome}")
