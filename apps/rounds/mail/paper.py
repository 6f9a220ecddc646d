"""Letters for the participants who have no address."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from apps.accounts.models import User
from apps.edits.authors import hashed
from apps.rounds.admission import admit
from apps.rounds.kinds import Participant, kind_of
from apps.rounds.locking import locked, log
from apps.rounds.mail.letters import post
from apps.rounds.mail.results import Standing
from apps.rounds.mail.wording import Wording
from apps.rounds.models import Notice, PaperLetter, Round, Told
from apps.text import Sayable, ngettext


@dataclass(frozen=True)
class Sheet:
    key: str
    """Changes with what it says, so that nothing counts as handed over that was not printed."""
    name: str
    source: PaperLetter | Standing
    words: tuple[Sayable, Sayable]
    recipient: str


def sheets(round: Round) -> list[Sheet]:
    """The letters that were written to them, then the results that they have not been given."""
    wording = Wording(round)
    return [*_letters(round, wording), *_results(round, wording)]


def hand_over(*, round: Round, keys: Collection[str], by: User) -> int:
    with locked(round):
        given = [each.source for each in sheets(round) if each.key in keys]
        for each in given:
            if isinstance(each, PaperLetter):
                each.delete()
            else:
                subject = each.participant.subject
                Told.objects.update_or_create({"facts": each.facts}, round=round, subject=subject, role=None)
        if count := len(given):
            log(round, by, ngettext("Handed over {count} letter.", "Handed over {count} letters.", count))
    return count


def readdressed(round: Round) -> list[tuple[PaperLetter, Participant]]:
    """The letters that wait for somebody who now has an address."""
    audience, letters = kind_of(round).audience, list(PaperLetter.objects.filter(round=round).order_by("pk"))
    if not (audience and letters):
        return []
    reachable = {each.subject: each for each in audience.participants(round) if each.addresses}
    return [(each, reachable[each.recipient]) for each in letters if each.recipient in reachable]


def mail_instead(round: Round, letter: PaperLetter, participant: Participant) -> None:
    """The mail waits in the outbox, as the letter did."""
    audience = kind_of(round).audience
    assert audience
    for membership in admit(round=round, participant=participant):
        notice = Notice(round=round, recipient=letter.recipient, topic=letter.topic)
        post(
            notice,
            membership,
            audience.page(round, letter.recipient),
            (letter.subject, letter.body),
            hold=True,
        )
    letter.delete()


def _letters(round: Round, wording: Wording) -> Iterator[Sheet]:
    letters = list(PaperLetter.objects.filter(round=round).order_by("pk"))
    settled = wording.settled_matters({(each.recipient, each.topic) for each in letters if each.topic})
    for each in letters:
        if (each.recipient, each.topic) not in settled:
            yield Sheet(str(each.pk), each.name, each, (each.subject, each.body), each.recipient)


def _results(round: Round, wording: Wording) -> Iterator[Sheet]:
    told = dict(Told.objects.filter(round=round, role=None).values_list("subject", "facts"))
    for subject, each in wording.standings.items():
        if not each.participant.addresses and each.is_news(told.get(subject)):
            words = wording.result(each, told.get(subject))
            yield Sheet(hashed(subject, each.digest), each.participant.name, each, words, subject)


def waiting_letters(round: Round) -> int:
    """Results count only beside mailed ones: staff who use no mail may pass them on in their own way."""
    if Notice.objects.filter(round=round).exclude(subject="").exists():
        return len(sheets(round))
    return len(list(_letters(round, Wording(round))))
