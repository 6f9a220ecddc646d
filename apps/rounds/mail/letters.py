"""Writing to participants. Call these within the round's lock."""

from __future__ import annotations

from django.db.models import QuerySet

from apps.accounts.mail import put_into_words, release
from apps.accounts.models import Mail, Membership
from apps.rounds.admission import admit
from apps.rounds.kinds import Participant
from apps.rounds.mail.selectors import held_notices, unsent_notices
from apps.rounds.mail.wording import Wording, addressed
from apps.rounds.models import Notice, PaperLetter, ReadingLanguage, Round, Told
from apps.text import Sayable, to_json


def write_to_participant(
    *,
    round: Round,
    participant: Participant,
    subject: Sayable,
    text: Sayable,
    path: str,
    topic: str = "",
    hold: bool = False,
    with_result: bool = False,
    else_on_paper: bool = False,
) -> None:
    """Puts a mail for each of their addresses into the outbox, in place of any that waits on its `topic`.

    With `hold`, it waits there for staff. `with_result`, it goes on with what has changed for them by the
    time that it is sent. `else_on_paper` keeps it for printing if they have no address.
    """
    recipient = participant.subject
    if topic:
        _drop(unsent_notices(round).filter(recipient=recipient, topic=topic))
        PaperLetter.objects.filter(round=round, recipient=recipient, topic=topic).delete()
    whole = addressed(participant, text)
    for membership in admit(round=round, participant=participant):
        told = recipient if with_result else ""
        notice = Notice(round=round, recipient=recipient, subject=told, topic=topic)
        post(notice, membership, path, (subject, text if with_result else whole), hold=hold)
    if else_on_paper and not participant.addresses:
        keep_for_printing(round, participant, topic, (subject, whole))


def keep_for_printing(
    round: Round, participant: Participant, topic: str, words: tuple[Sayable, Sayable]
) -> None:
    subject, body = Wording(round).on_paper(participant.subject, *words)
    to = {"recipient": participant.subject, "name": participant.name}
    PaperLetter.objects.create(round=round, topic=topic, subject=subject, body=body, **to)


def confirm_result(*, round: Round, participant: Participant, path: str) -> None:
    """Tells them at once what they have changed themselves, at each address whose result is not held back."""
    for membership in admit(round=round, participant=participant):
        own = {"subject": participant.subject, "mail__membership": membership}
        if not held_notices(round).filter(mail__error="", **own).exists():
            _drop(unsent_notices(round).filter(mail__wording__isnull=True, **own))
            notice = Notice(round=round, recipient=participant.subject, subject=participant.subject)
            post(notice, membership, path, None, hold=False)


def post(
    notice: Notice, membership: Membership, path: str, wording: tuple[Sayable, Sayable] | None, *, hold: bool
) -> None:
    """Saves a new notice with its mail. A result is added to its words when it is read or sent."""
    notice.mail = mail = Mail(membership=membership, path=path, wording=to_json(wording))
    if notice.subject:
        put_into_words(mail)
    else:
        Wording(notice.round).reword(notice)
    mail.save()
    notice.save()
    if not hold:
        release(mail)


def forget_participant(round: Round | int, subject: str) -> None:
    """For somebody who is no longer in the round."""
    Told.objects.filter(round=round, subject=subject).delete()
    ReadingLanguage.objects.filter(round=round, subject=subject).delete()
    PaperLetter.objects.filter(round=round, recipient=subject).delete()


def _drop(notices: QuerySet[Notice]) -> None:
    """One that a worker is sending is left to that worker."""
    Mail.objects.filter(pk__in=notices.values("mail"), job__token=None).delete()
