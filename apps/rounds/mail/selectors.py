from __future__ import annotations

from django.db.models import QuerySet

from apps.accounts.delivery import has_mail_server
from apps.rounds.models import Notice, ReadingLanguage, Round


def unsent_notices(round: Round) -> QuerySet[Notice]:
    return Notice.objects.filter(round=round, mail__sent_at=None)


def held_notices(round: Round) -> QuerySet[Notice]:
    """The mail that goes out only when staff say so: results, and what was given up."""
    return unsent_notices(round).filter(mail__job=None, mail__printed_at=None)


def printed_notices(round: Round) -> QuerySet[Notice]:
    """The mail that reached nobody, because there was no mail server."""
    return Notice.objects.filter(round=round, mail__printed_at__isnull=False)


def failed_notices(round: Round) -> QuerySet[Notice]:
    """The mail whose latest try failed, whether or not there will be another."""
    return unsent_notices(round).exclude(mail__error="")


def sendable_notices(round: Round) -> QuerySet[Notice]:
    """What the outbox's button sends, so that nobody need wait for the next try once the server is back."""
    waiting = held_notices(round) | failed_notices(round)
    return waiting | printed_notices(round) if has_mail_server() else waiting


def given_languages(round: Round) -> dict[str, str]:
    """By subject, the languages that staff have set."""
    return dict(ReadingLanguage.objects.filter(round=round).values_list("subject", "language"))
