"""The time at which a round closes for answers by itself, and the reminder before it."""

from __future__ import annotations

import logging
from datetime import datetime

from django.utils import timezone
from django_scopes import scope

from apps.accounts.models import User
from apps.accounts.scopes import across_organisations
from apps.edits.authors import update
from apps.rounds.kinds import kind_of
from apps.rounds.locking import locked, log
from apps.rounds.models import Phase, Round
from apps.rounds.people.selectors import reminder_is_due, respondents
from apps.rounds.people.services import remind_participants
from apps.rounds.phases import PHASE_CHANGES, enter_phase
from apps.sheets.dataset import BadInput, Fault
from apps.sheets.values.dates import as_end
from apps.text import _

logger = logging.getLogger(__name__)


def set_deadline(*, round: Round, closes_at: datetime | None, by: User | None) -> None:
    """A round that its deadline has closed opens again if that is put off or removed. Raises `BadInput`."""
    with locked(round):
        audience = kind_of(round).audience
        opens_at = audience.opens_at(round) if audience else None
        if opens_at and closes_at and closes_at <= opens_at:
            raise BadInput([Fault(_("Choices must close after they open."), column="closes_at")])
        if not update(round, {"closes_at": closes_at}):
            return
        if closes_at:
            log(round, by, _("Set the deadline for answers to {time}.", time=as_end(closes_at)))
        else:
            log(round, by, _("Removed the deadline for answers."))
        if round.phase == Phase.PLANNING and round.closed_by_deadline and not round.is_past_deadline:
            enter_phase(round, Phase.COLLECTING)
            log(round, by, PHASE_CHANGES[Phase.COLLECTING])


def sweep_deadlines() -> None:
    """Reminds and closes. Each happens once, however often and by however many servers this is called."""
    with across_organisations():
        collecting = Round.objects.filter(phase=Phase.COLLECTING, closes_at__isnull=False)
        rounds = list(collecting.select_related("organisation"))
    for round in rounds:
        if round.is_past_deadline or reminder_is_due(round):
            with scope(organisation=round.organisation), timezone.override(round.time_zone):
                try:
                    _see_to(round)
                except Exception:  # one round must not keep the others open
                    logger.exception("The deadline of round %s failed, and will be tried again", round.pk)


def _see_to(round: Round) -> None:
    """Looks again under the lock, since staff or another server may have been quicker."""
    with locked(round, even_archived=True):
        if round.phase == Phase.COLLECTING and round.is_past_deadline:
            _close(round)
        elif reminder_is_due(round):
            _remind(round)


def _close(round: Round) -> None:
    """Whoever was invited after the deadline may still answer."""
    round.phase, round.closed_by_deadline = Phase.PLANNING, True
    round.save(update_fields=["phase", "closed_by_deadline"])
    log(round, None, _("The deadline closed the round for answers."))


def _remind(round: Round) -> None:
    audience = kind_of(round).audience
    if audience is None or (audience.opens_at(round) or datetime.min) > round.clock():
        return
    if any(each.to_remind for each in respondents(round, audience)):
        remind_participants(round=round, audience=audience, note="", by=None)
    round.reminded_of = round.closes_at
    round.save(update_fields=["reminded_of"])
