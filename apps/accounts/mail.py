"""Sends members their mail in the background, and lets them in through its link."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, timedelta
from typing import Any

from django.conf import settings
from django.core import signing
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext

from apps.accounts.delivery import has_mail_server
from apps.accounts.failures import Failure
from apps.accounts.languages import language_of
from apps.accounts.models import Mail, Membership
from apps.accounts.scopes import across_organisations
from apps.addresses import for_transport
from apps.jobs.leases import Lease
from apps.jobs.services import enqueue
from apps.text import Names, Sayable, from_json, say, to_json
from apps.ui.refusals import Refused

LINK_LIFETIME = timedelta(days=30)

logger = logging.getLogger(__name__)


def write_to(*, membership: Membership, subject: Sayable, body: Sayable, path: str) -> Mail:
    """Sends a mail that no round's outbox lists."""
    mail = Mail(membership=membership, path=path, wording=to_json((subject, body)))
    put_into_words(mail)
    mail.save()
    release(mail)
    return mail


def put_into_words(mail: Mail) -> None:
    """In the language that its reader has now. It does not save the mail."""
    if mail.wording:
        mail.language = language_of(mail.membership)
        mail.subject, mail.body = worded(*from_json(mail.wording), language=mail.language)


def worded(subject: Sayable, body: Sayable, *, language: str, names: Names | None = None) -> tuple[str, str]:
    with translation.override(language):
        return " ".join(say(subject, names).split())[:300], say(body, names).strip()


@transaction.atomic
def release(mail: Mail) -> None:
    """A printed mail counts as written anew. So it gets a fresh link, and the printed one stops working."""
    job = enqueue("mail", organisation_id=mail.membership.organisation_id)
    changes: dict[str, Any] = {"job": job, "error": ""}
    if mail.printed_at:
        changes |= {"created_at": timezone.now(), "printed_at": None, "used_at": None}
    unsent = Mail.objects.filter(pk=mail.pk, created_at=mail.created_at, sent_at=None)
    unsent.filter(job__token=None).update(**changes)  # one that a worker is sending is left to that worker


def revoke(mails: QuerySet[Mail]) -> None:
    """Deletes those that no mail server has taken, and ends the links of the others."""
    mails.filter(sent_at=None).delete()
    mails.filter(used_at=None).update(used_at=timezone.now())


def deliver(lease: Lease, mail: Mail, *, sent: Callable[[], None], failed: Callable[[], None]) -> None:
    """Sends a mail in the words that it has, and notes on it what came of that.

    `sent` is called once a mail server has taken it, and `failed` if none has, within the job's transaction.
    """
    link = settings.SITE_URL + reverse("invitation", args=[_signer(mail).sign(str(mail.pk))])
    with translation.override(mail.language):
        body = render_to_string("accounts/mail.txt", {"mail": mail, "link": link, "days": LINK_LIFETIME.days})
    facts, this = {"mail": mail.pk, "attempt": lease.job.attempts}, Mail.objects.filter(pk=mail.pk)
    words = {"subject": mail.subject, "body": mail.body, "language": mail.language}
    try:
        send_mail(mail.subject, body, None, [for_transport(mail.membership.user.email)])
    except (OSError, ValueError) as error:
        logger.warning("A mail was not sent: %s", error, extra=facts)
        failure = Failure.of(error)
        with lease.writing():
            this.update(error=failure.stored)
            failed()
            if failure.is_final:
                lease.end()
            else:
                lease.fail()
        return
    with lease.ending():
        if has_mail_server():
            logger.info("Sent a mail", extra=facts)
            this.update(error="", sent_at=timezone.now(), wording=None, **words)
            sent()
        else:
            logger.info("Printed a mail, which was not delivered", extra=facts)
            this.update(error="", printed_at=timezone.now(), **words)


def send_without_a_trace(*, email: str, subject: Sayable, body: Sayable, language: str) -> None:
    """For somebody of whom nothing may be kept. It is tried once, when the transaction has ended."""
    one_line, text = worded(subject, body, language=language)

    def send() -> None:
        try:
            send_mail(one_line, text, None, [for_transport(email)])
        except (OSError, ValueError) as error:
            logger.warning("A mail was not sent: %s", type(error).__name__)

    transaction.on_commit(send)


@contextmanager
def sending_at_once() -> Iterator[None]:
    """Around mail that is of no use later, such as a code: its reader is told if it cannot go out."""
    try:
        yield
    except OSError as error:
        logger.warning("A mail was not sent: %s", error)
        raise Refused(gettext("No mail can be sent just now. Please try again in a few minutes.")) from error


@across_organisations()
def is_held_up() -> bool:
    """Whether any mail waits to be tried again."""
    return Mail.objects.filter(job__isnull=False).exclude(error="").exists()


@across_organisations()
def mail_of(token: str) -> Mail | None:
    mail_id = token.partition(":")[0]
    if not (mail_id.isascii() and mail_id.isdigit() and len(mail_id) < 18):
        return None
    mails = Mail.objects.select_related("membership__user", "membership__organisation")
    if mail := mails.filter(pk=mail_id).first():
        with suppress(signing.BadSignature):
            _signer(mail).unsign(token)
            return mail
    return None


def link_works(mail: Mail) -> bool:
    made_at = mail.sent_at or mail.printed_at or mail.created_at
    return mail.used_at is None and timezone.now() < made_at + LINK_LIFETIME


@across_organisations()
def use_link(mail: Mail) -> bool:
    """True for the one request that may sign in with this mail's link."""
    return link_works(mail) and bool(
        Mail.objects.filter(pk=mail.pk, used_at=None).update(used_at=timezone.now())
    )


def _signer(mail: Mail) -> signing.Signer:
    """After a restore an id is given out again, and the old mail's link must not open the new one."""
    return signing.Signer(salt=f"placet.mail:{mail.created_at.astimezone(UTC).isoformat()}")
