"""Exceptions begin with a change by hand that a repair would undo, and end when somebody withdraws them."""

from __future__ import annotations

from typing import Any

from apps.accounts.models import User
from apps.engine import waivers
from apps.engine.plans import Move
from apps.engine.review import Effect
from apps.engine.rules import Finding
from apps.engine.snapshots import waiver_to_json
from apps.rounds.locking import locked, log
from apps.rounds.models import Edit, Waiver
from apps.rounds.plans.selectors import OpenPlan
from apps.text import _, from_json


def follow_edit(edit: Edit, plan: OpenPlan) -> None:
    """`plan` is as the edit has left it."""
    if edit.breaks:
        _follow_breach(edit)
    elif plan.planner.desk.fills_up:
        _follow_removal(edit, plan)


def _follow_removal(edit: Edit, plan: OpenPlan) -> None:
    """What was taken away, and would fit straight back in, is kept out until somebody gives it back."""
    touched = edit.move.removed | edit.move.added
    stored = Waiver.objects.filter(round=edit.round)
    ended = [each.pk for each in stored if not each.value.breaks and each.value.move.removed & touched]
    stored.filter(pk__in=ended).delete()
    edits = Edit.objects.filter(plan=plan.plan, undone=False)
    gone = (touched - plan.rows) & {row for each in edits for row in each.move.removed}
    if (
        gone
        and not Effect(Move(added=gone), plan.evaluation, plan.with_rows(plan.rows | gone).evaluation).breaks
    ):
        _record(edit, waiver_to_json(waivers.Waiver.of(Move(removed=gone), ())))


def _record(edit: Edit, content: dict[str, Any]) -> None:
    Waiver.objects.create(round=edit.round, content=content, note=edit.note, by=edit.by, at=edit.at)


def _follow_breach(edit: Edit) -> None:
    """An edit that is undone takes its exception along, unless another plan has the same edit."""
    breaks = ((rule, Finding(message)) for rule, message in map(from_json, edit.breaks))
    content = waiver_to_json(waivers.Waiver.of(edit.move, breaks))
    others = Edit.objects.filter(round=edit.round, undone=False).exclude(note="")
    if not edit.undone or all(each.move != edit.move for each in others):
        same = [each.pk for each in Waiver.objects.filter(round=edit.round) if each.value.move == edit.move]
        Waiver.objects.filter(pk__in=same).delete()
    if not edit.undone:
        _record(edit, content)


def withdraw(*, waiver: Waiver, by: User) -> None:
    """Plans and bookings stay as they are. The next repair mends the breach."""
    with locked(waiver.round):
        if Waiver.objects.filter(pk=waiver.pk).delete()[0]:
            log(waiver.round, by, _("Withdrew an exception."))
