"""When a round's time is up. Its owners always hear of it first."""

from __future__ import annotations

import logging
from datetime import datetime, timedelta

from django.core.cache import cache
from django.db import transaction
from django.db.models import Max, Q, QuerySet
from django.urls import reverse
from django.utils import timezone, translation
from django_scopes import scope

from apps.accounts.delivery import UNDELIVERED, has_mail_server
from apps.accounts.forgetting import sweep_accounts
from apps.accounts.mail import write_to
from apps.accounts.models import Mail, Organisation
from apps.rounds.locking import locked
from apps.rounds.models import Answer, Booking, LogEntry, Round
from apps.rounds.privacy.anonymising import anonymise
from apps.rounds.privacy.erasing import ERASED
from apps.text import Sayable, _

MONTH = timedelta(days=365.25 / 12)
NOTICE = timedelta(days=14)
SWEEP_SECONDS = 3600

logger = logging.getLogger(__name__)


@transaction.atomic
def set_retention(*, organisation: Organisation, months: int | None) -> None:
    """A new period takes a new notice."""
    if months != organisation.retention_months:
        organisation.retention_months = months
        organisation.save(update_fields=["retention_months"])
        Round.objects.filter(organisation=organisation).update(warned_at=None)


def last_activity(round: Round) -> datetime:
    """That one family has its data erased must not keep the others' for longer."""
    moments: list[datetime | None] = [
        LogEntry.objects.filter(round=round)
        .exclude(what__text=ERASED.template)
        .aggregate(last=Max("at"))["last"],
        Answer.objects.filter(round=round).aggregate(last=Max("at"))["last"],
        Booking.objects.filter(round=round).aggregate(last=Max("created_at"))["last"],
    ]
    return max([round.created_at, *filter(None, moments)])


def due_at(round: Round) -> datetime | None:
    """When it will be anonymised, unless something happens in it before."""
    months = round.organisation.retention_months
    if months is None or round.anonymised_at:
        return None
    return max(last_activity(round) + months * MONTH, (_warned_at(round) or timezone.now()) + NOTICE)


def sweep_retention() -> None:
    """Does its work once an hour, however often and by however many servers it is called."""
    if cache.add("retention-swept", True, SWEEP_SECONDS):
        sweep_accounts()
        for organisation in Organisation.objects.filter(retention_months__isnull=False):
            with scope(organisation=organisation), translation.override(organisation.language):
                for round in Round.objects.filter(organisation=organisation, anonymised_at=None):
                    try:
                        _see_to(round)
                    except Exception:  # one round must not keep the others' data alive
                        logger.exception(
                            "The retention of round %s failed, and will be tried again", round.pk
                        )


def warning_is_undelivered(round: Round) -> bool:
    """Whether the round is kept only because its owners could not be warned."""
    return not _warned_at(round) and _warnings(round).filter(UNDELIVERED).exists()


def _see_to(round: Round) -> None:
    with locked(round, even_archived=True):
        due, now = due_at(round), timezone.now()
        if due and due <= now:
            anonymise(round=round, by=None)
        elif due and due <= now + NOTICE and _needs_warning(round):
            _warn(round, due)


def _warning_path(round: Round) -> str:
    return f"{reverse('retention', args=[round.organisation_id])}#round-{round.pk}"


def _warnings(round: Round) -> QuerySet[Mail]:
    """The mails of the warning in force. A warning lapses when the round is used again."""
    if round.warned_at and round.warned_at >= last_activity(round):
        return Mail.objects.filter(path=_warning_path(round), created_at__gte=round.warned_at)
    return Mail.objects.none()


def _warned_at(round: Round) -> datetime | None:
    """When the warning first went out to an owner. One that was only printed, or failed, warns nobody."""
    return (
        _warnings(round).exclude(sent_at=None).order_by("sent_at").values_list("sent_at", flat=True).first()
    )


def _needs_warning(round: Round) -> bool:
    """A printed warning is repeated as soon as there is a mail server, and any that failed after a while."""
    recent = Q(created_at__gt=timezone.now() - NOTICE)
    pending = recent & Q(printed_at=None) if has_mail_server() else recent
    return not _warnings(round).filter(Q(sent_at__isnull=False) | pending).exists()


def _warn(round: Round, due: datetime) -> None:
    Mail.objects.filter(path=_warning_path(round), sent_at=None).delete()
    round.warned_at = timezone.now()
    round.save(update_fields=["warned_at"])
    values: dict[str, Sayable] = {"round": round.name, "day": due.date()}
    for owner in round.organisation.memberships.filter(is_owner=True):
        write_to(
            membership=owner,
            subject=_("“{round}” will be anonymised on {day}", **values),
            body=_(
                "On {day}, the people in “{round}” will be deleted for good, with their answers and places. "
                "Download what you still need, or choose a longer retention period.",
                **values,
            ),
            path=_warning_path(round),
        )
