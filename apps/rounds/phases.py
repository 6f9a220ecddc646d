"""Moving a round through its phases."""

from __future__ import annotations

from collections.abc import Mapping

from django.utils.translation import gettext

from apps.accounts.models import User
from apps.edits.authors import update
from apps.rounds.kinds import kind_of
from apps.rounds.locking import locked, log
from apps.rounds.models import Phase, Publication, Role, Round
from apps.rounds.runs.services import end_runs
from apps.text import Text, _
from apps.ui.refusals import Refused

PHASE_CHANGES: Mapping[str, Text] = {
    Phase.SETUP: _("Went back to setting up."),
    Phase.COLLECTING: _("Opened the round for answers."),
    Phase.PLANNING: _("Closed the round for answers."),
    Phase.PUBLISHED: _("Returned to the published plan."),
    Phase.ARCHIVED: _("Archived the round."),
}


def open_phases(round: Round, *, as_owner: bool) -> list[Phase]:
    """The phases that a round can be put into. Only publishing a plan first leads to `PUBLISHED`."""
    if round.anonymised_at or (round.phase == Phase.ARCHIVED and not as_owner):
        return []
    barred = {
        Phase.COLLECTING: kind_of(round).audience is None,
        Phase.PUBLISHED: not Publication.objects.filter(round=round).exists(),
        Phase.ARCHIVED: not as_owner,
    }
    return [phase for phase in Phase if not barred.get(phase)]


def set_phase(*, round: Round, phase: str, by: User, as_owner: bool) -> None:
    with locked(round, even_archived=True):
        if phase not in open_phases(round, as_owner=as_owner):
            raise Refused(gettext("You cannot put the round into that phase."))
        if phase == Phase.ARCHIVED:
            end_runs(round)
        if phase == Phase.COLLECTING and round.is_past_deadline:
            update(round, {"closes_at": None})
        if phase != round.phase:
            log(round, by, PHASE_CHANGES[phase])
        enter_phase(round, phase)


def enter_phase(round: Round, phase: str) -> None:
    """It holds for those who were invited late too. Call it within the round's lock."""
    round.phase, round.closed_by_deadline = phase, False
    round.save(update_fields=["phase", "closed_by_deadline"])
    Role.objects.filter(round=round, is_late=True).update(is_late=False)
