"""Tells those whose row is removed that their bookings have ended, though they lose their access with it."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from apps.accounts.services import add_member
from apps.rounds.kinds import kind_of
from apps.rounds.mail.letters import post
from apps.rounds.mail.results import listed, sentences
from apps.rounds.mail.wording import FAREWELL, addressed
from apps.rounds.models import Notice, Round, Told
from apps.text import _, joined, refs


@contextmanager
def telling_those_who_leave(round: Round, removed: Collection[str]) -> Iterator[None]:
    """Around the removal of the rows with these keys. The mail has no link, and waits for staff."""
    audience = kind_of(round).audience
    if not (audience and removed):
        yield
        return
    before = {each.subject: each for each in audience.participants(round)}
    told = Told.objects.filter(round=round, role__isnull=False)
    known = list(told.values_list("subject", "role__membership__user__email", "facts"))
    yield
    staying = audience.addresses(round)
    for subject, email, facts in known:
        ended = [
            f for f in sentences(facts or ()) if subject in removed or any(r.id in removed for r in refs(f))
        ]
        if ended and subject in before and subject not in staying:
            text = joined(listed(_("This no longer holds:"), ended), "\n")
            heading = _("“{round}”: your result has changed", round=round.name)
            membership = add_member(organisation=round.organisation, email=email)
            post(
                Notice(round=round, topic=FAREWELL),
                membership,
                "",
                (heading, addressed(before[subject], text)),
                hold=True,
            )
