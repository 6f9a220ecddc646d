"""Tells those whose row is removed that their bookings have ended, though they lose their access with it."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from apps.accounts.services import add_member
from apps.rounds.kinds import Participant, kind_of
from apps.rounds.mail.letters import keep_for_printing, post
from apps.rounds.mail.results import listed, sentences
from apps.rounds.mail.wording import addressed
from apps.rounds.models import Notice, Round, Told
from apps.text import Text, _, joined, refs


@contextmanager
def telling_those_who_leave(round: Round, removed: Collection[str]) -> Iterator[None]:
    """Around the removal of the rows with these keys. The mail has no link, and waits for staff."""
    audience = kind_of(round).audience
    if not (audience and removed):
        yield
        return
    before = {each.subject: each for each in audience.participants(round)}
    known = list(
        Told.objects.filter(round=round).values_list("subject", "role__membership__user__email", "facts")
    )
    yield
    left = before.keys() - {each.subject for each in audience.participants(round)}
    for subject, email, facts in (each for each in known if each[0] in left):
        told = sentences(facts or ())
        if subject in removed or any(ref.id in removed for ref in refs(tuple(told))):
            _say_farewell(round, before[subject], email, told)


def _say_farewell(round: Round, participant: Participant, email: str | None, told: Sequence[Text]) -> None:
    opening = _("You no longer take part in “{round}”, so this no longer applies to you:", round=round.name)
    subject = _("“{round}”: your result has changed", round=round.name)
    words = subject, addressed(participant, joined(listed(opening, told), "\n"))
    if told and email:
        notice = Notice(round=round, recipient=participant.subject, topic=Notice.FAREWELL)
        post(notice, add_member(organisation=round.organisation, email=email), "", words, hold=True)
    elif told:
        keep_for_printing(round, participant, Notice.FAREWELL, words)
