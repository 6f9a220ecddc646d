"""The job that sends one mail. What it says is worked out only now."""

from __future__ import annotations

from functools import partial

from apps.accounts.mail import deliver, put_into_words
from apps.accounts.models import Mail
from apps.jobs.leases import Lease
from apps.rounds.locking import log
from apps.rounds.mail.outbox import role_of
from apps.rounds.mail.results import Standing
from apps.rounds.mail.wording import Wording, told_to
from apps.rounds.models import LogEntry, Notice, Round, Told
from apps.text import _

FAILED = _("Some mail could not be sent. The outbox says which, and why.")


def send(lease: Lease) -> None:
    mails = Mail.objects.filter(job=lease.job, sent_at=None)
    mail = mails.select_related("membership__user", "membership__organisation").first()
    if mail is None:
        return
    if notice := Notice.objects.filter(mail=mail).select_related("round").first():
        notice.mail = mail
        _send_notice(lease, notice)
    else:
        put_into_words(mail)
        deliver(lease, mail, sent=lambda: None, failed=lambda: None)


def _send_notice(lease: Lease, notice: Notice) -> None:
    wording, [told], mail = Wording(notice.round), told_to(notice.round, [notice]), notice.mail
    standing = wording.standings.get(notice.subject) if notice.subject else None
    says_nothing = notice.subject and not (mail.wording or (standing and standing.is_news(told)))
    if says_nothing or wording.settled([notice]):
        with lease.ending():
            mail.delete()
        return
    wording.reword(notice, *told_to(notice.round, [notice], or_on_paper=True))
    if standing:
        with lease.writing():
            Notice.objects.filter(pk=notice.pk).update(digest=notice.digest)
    deliver(
        lease, mail, sent=partial(_note_told, notice, standing), failed=partial(_log_failure, notice.round)
    )


def _note_told(notice: Notice, standing: Standing | None) -> None:
    if standing and (role := role_of(notice)):
        told = {"facts": standing.facts, "discarded": ""}
        Told.objects.update_or_create(told, round=notice.round, subject=role.subject, role=role)


def _log_failure(round: Round) -> None:
    """Once for all the mail that fails before anything else happens."""
    last = LogEntry.objects.filter(round=round).order_by("pk").last()
    if last is None or last.message.template != FAILED.template:
        log(round, None, FAILED)
