"""Keeps the outbox true: it has a result for whoever has not been told what holds, and nothing outdated."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from django.utils.translation import gettext

from apps.accounts.delivery import by_mail, has_mail_server
from apps.accounts.mail import release
from apps.accounts.models import Mail, User
from apps.rounds.admission import admit, removed_addresses
from apps.rounds.kinds import kind_of
from apps.rounds.locking import locked, log
from apps.rounds.mail.paper import mail_instead, readdressed
from apps.rounds.mail.results import Standing
from apps.rounds.mail.selectors import sendable_notices, unsent_notices
from apps.rounds.mail.wording import Wording, told_to
from apps.rounds.models import Notice, Role, Round, Told
from apps.rounds.store import batches
from apps.text import _, ngettext
from apps.ui.refusals import Refused

Reader = tuple[str, str]
"""A participant's subject, and one of their addresses."""


def update_outbox(round: Round) -> None:
    """Call it before the outbox is read or sent. It takes the lock only if there is something to do."""
    if not round.why_closed and (readdressed(round) or _Upkeep(round).is_due):
        with locked(round, even_archived=True):
            for letter, participant in readdressed(round):
                mail_instead(round, letter, participant)
            _Upkeep(round).carry_out()


def previews(round: Round, notices: Iterable[Notice]) -> None:
    """Gives those that have not left the words in which they would be sent now, without saving these."""
    wording, waiting = Wording(round), [e for e in notices if not (e.mail.sent_at or e.mail.printed_at)]
    for notice, told in zip(waiting, told_to(round, waiting, or_on_paper=True), strict=True):
        wording.reword(notice, told)


def send_outbox(*, round: Round, by: User) -> int:
    with locked(round):
        update_outbox(round)
        notices = list(sendable_notices(round).select_related("mail__membership"))
        for notice in notices:
            release(notice.mail)
        count = len(notices)
        log(round, by, by_mail(ngettext("Released {count} mail.", "Released {count} mails.", count), count))
    return count


def discard_mail(*, round: Round, notice_id: int, by: User) -> None:
    """A result is not written again until it changes further."""
    with locked(round):
        notice = unsent_notices(round).filter(pk=notice_id, mail__job__token=None).first()
        if notice is None:
            raise Refused(gettext("This mail has been sent, replaced or discarded meanwhile."))
        if (standing := Wording(round).standings.get(notice.subject)) and (role := role_of(notice)):
            Told.objects.update_or_create(
                {"discarded": standing.digest}, round=round, subject=role.subject, role=role
            )
        notice.mail.delete()
        log(round, by, _("Discarded a mail."))


def role_of(notice: Notice) -> Role | None:
    return Role.objects.filter(
        round=notice.round_id, subject=notice.subject, membership=notice.mail.membership_id
    ).first()


class _Upkeep:
    """What has to be dropped, worded anew and written."""

    def __init__(self, round: Round) -> None:
        self._round, self._wording = round, Wording(round)
        unsent = unsent_notices(round).exclude(subject="", topic="").order_by("pk")
        notices = list(unsent.select_related("mail__membership__user", "mail__membership__organisation"))
        # Without a mail server a printed mail goes nowhere, and its link may be all that its reader has.
        sendable = [each for each in notices if has_mail_server() or not each.mail.printed_at]
        self._outdated = set(self._wording.settled(sendable))
        self._changed: list[Notice] = []
        self._missing: dict[Reader, None] = {}
        told = Told.objects.filter(round=round, role__isnull=False).select_related("role__membership__user")
        self._told = {(each.subject, each.role.membership.user.email): each for each in told if each.role}
        waiting = defaultdict(list)
        for notice in (each for each in notices if each.subject and each not in self._outdated):
            waiting[notice.subject, notice.mail.membership.user.email].append(notice)
        for subject, standing in self._wording.standings.items():
            for email in standing.participant.addresses:
                self._see_to((subject, email), standing, waiting[subject, email])
        removed = removed_addresses(round.organisation_id) if self._missing else ()
        self._missing = {reader: None for reader in self._missing if reader[1] not in removed}

    @property
    def is_due(self) -> bool:
        return bool(self._outdated or self._changed or self._missing)

    def carry_out(self) -> None:
        for batch in batches([each.mail_id for each in self._outdated]):
            Mail.objects.filter(pk__in=batch, sent_at=None, job__token=None).delete()
        for notice in self._changed:
            self._reword(notice)
            words = {name: getattr(notice.mail, name) for name in ("subject", "body", "language")}
            Mail.objects.filter(pk=notice.mail_id, sent_at=None).update(**words)
            Notice.objects.filter(pk=notice.pk).update(digest=notice.digest)
        for subject in dict.fromkeys(subject for subject, _email in self._missing):
            self._write(subject)

    def _see_to(self, reader: Reader, standing: Standing, waiting: list[Notice]) -> None:
        """One mail is enough to tell the result. One that was printed tells it only as it was then."""
        told = self._told.get(reader, Told())
        current = [each for each in waiting if not each.mail.printed_at or each.digest == standing.digest]
        is_due = standing.is_news(told.facts) and (current or told.discarded != standing.digest)
        kept = [each for each in current if each.mail.wording] or (current[-1:] if is_due else [])
        self._outdated.update(each for each in waiting if each not in kept and not each.mail.wording)
        self._changed += [each for each in kept if each.digest != standing.digest]
        if is_due and not kept:
            self._missing[reader] = None

    def _write(self, subject: str) -> None:
        round, audience = self._round, kind_of(self._round).audience
        assert audience
        for membership in admit(round=round, participant=self._wording.standings[subject].participant):
            if (subject, membership.user.email) in self._missing:
                mail = Mail(membership=membership, path=audience.page(round, subject))
                notice = Notice(round=round, mail=mail, recipient=subject, subject=subject)
                self._reword(notice)
                mail.save()
                notice.save()

    def _reword(self, notice: Notice) -> None:
        self._wording.reword(notice, *told_to(self._round, [notice], or_on_paper=True))
