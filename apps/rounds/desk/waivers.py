"""Exceptions begin with a note on a change that breaks a rule, and end when somebody withdraws them."""

from __future__ import annotations

from apps.accounts.models import User
from apps.engine import waivers
from apps.engine.rules import Finding
from apps.engine.snapshots import waiver_to_json
from apps.rounds.locking import locked, log
from apps.rounds.models import Edit, Waiver
from apps.text import _, from_json


def follow_edit(edit: Edit) -> None:
    """An edit that is undone takes its exception along, unless another plan has the same edit."""
    if not edit.breaks:
        return
    breaks = ((rule, Finding(message)) for rule, message in map(from_json, edit.breaks))
    content = waiver_to_json(waivers.Waiver.of(edit.move, breaks))
    others = Edit.objects.filter(round=edit.round, undone=False).exclude(note="")
    if not edit.undone or all(each.move != edit.move for each in others):
        same = [each.pk for each in Waiver.objects.filter(round=edit.round) if each.value.move == edit.move]
        Waiver.objects.filter(pk__in=same).delete()
    if not edit.undone:
        Waiver.objects.create(round=edit.round, content=content, note=edit.note, by=edit.by, at=edit.at)


def withdraw(*, waiver: Waiver, by: User) -> None:
    """Plans and bookings stay as they are. The next repair mends the breach."""
    with locked(waiver.round):
        if Waiver.objects.filter(pk=waiver.pk).delete()[0]:
            log(waiver.round, by, _("Withdrew an exception."))
