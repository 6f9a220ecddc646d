"""Puts the outbox's mail into words: for its reader, and with what holds at this moment."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from functools import cached_property

from apps.accounts.languages import language_of
from apps.accounts.mail import worded
from apps.rounds.kinds import Audience, Matter, Participant, kind_of
from apps.rounds.mail.results import Facts, Standing, standings
from apps.rounds.mail.selectors import given_languages
from apps.rounds.models import Notice, Phase, Role, Round, Told
from apps.rounds.names import LastingNames
from apps.text import Sayable, _, from_json, joined


def addressed(participant: Participant, *paragraphs: Sayable) -> Sayable:
    greeting = _("Dear {name},", name=participant.title or participant.name)
    return joined(filter(None, (greeting, *paragraphs)), "\n\n")


class Wording:
    """Keep it for one request or one mail at most."""

    def __init__(self, round: Round) -> None:
        self.round, self._names = round, LastingNames(round)

    @cached_property
    def standings(self) -> Mapping[str, Standing]:
        return standings(self.round)

    def reword(self, notice: Notice, told: Facts | None = None) -> None:
        """Changes the notice's digest and its mail's words, and saves neither."""
        mail = notice.mail
        subject, body = from_json(mail.wording) if mail.wording else (None, None)
        if standing := self.standings.get(notice.subject) if notice.subject else None:
            subject, body = self.result(standing, told, subject, body, standing.result.about_the_page)
            notice.digest = standing.digest
        if subject:
            mail.language = language_of(mail.membership, self._languages.get(notice.recipient, ""))
            mail.subject, mail.body = worded(subject, body, language=mail.language, names=self._names)

    def on_paper(self, recipient: str, subject: Sayable, body: Sayable) -> tuple[str, str]:
        language = self._languages.get(recipient) or self.round.organisation.language
        return worded(subject, body, language=language, names=self._names)

    def result(
        self,
        standing: Standing,
        told: Facts | None,
        subject: Sayable = None,
        before: Sayable = None,
        after: Sayable = None,
    ) -> tuple[Sayable, Sayable]:
        """A result's subject and body. A letter may have its own `subject`, and words before and after it."""
        first = _("“{round}”: your result", round=self.round.name)
        again = _("“{round}”: your result has changed", round=self.round.name)
        result, difference = standing.result, standing.difference(told)
        lines = joined([*difference, *filter(None, [result.opening]), *result.lines], "\n")
        body = addressed(standing.participant, before, lines, after)
        return subject or (again if difference else first), body

    def settled(self, notices: Collection[Notice]) -> list[Notice]:
        """Those whose topic has been settled since they were written."""
        matters = self.settled_matters({(each.recipient, each.topic) for each in notices if each.topic})
        return [
            each for each in notices if (each.recipient, each.topic) in matters or self._has_returned(each)
        ]

    def settled_matters(self, matters: Collection[Matter]) -> set[Matter]:
        audience = kind_of(self.round).audience
        if not (audience and matters):
            return set()
        return {*audience.settled(self.round, matters), *self._needless_requests(audience, matters)}

    @cached_property
    def _languages(self) -> dict[str, str]:
        return given_languages(self.round)

    def _needless_requests(self, audience: Audience, matters: Collection[Matter]) -> Iterator[Matter]:
        """Invitations and reminders to those who can no longer answer, and reminders to those who have."""
        requests = [matter for matter in matters if matter[1] in (Notice.INVITATION, Notice.REMINDER)]
        if not requests:
            return
        own = {"round": self.round, "subject__in": [recipient for recipient, _topic in requests]}
        answered = audience.answered(self.round) if any(m[1] == Notice.REMINDER for m in requests) else ()
        late = set(Role.objects.filter(**own, is_late=True).values_list("subject", flat=True))
        for recipient, topic in requests:
            is_open = self.round.phase in (Phase.SETUP, Phase.COLLECTING) or recipient in late
            if not is_open or (topic == Notice.REMINDER and recipient in answered):
                yield recipient, topic

    def _has_returned(self, notice: Notice) -> bool:
        """Whoever takes part again is sent their result in place of a farewell."""
        return notice.topic == Notice.FAREWELL and notice.mail.membership.user.email in self._addresses

    @cached_property
    def _addresses(self) -> set[str]:
        return {email for each in self.standings.values() for email in each.participant.addresses}


def told_to(round: Round, notices: Collection[Notice], *, or_on_paper: bool = False) -> list[Facts | None]:
    """For each that tells a result, the facts that its address was last sent."""
    told = Told.objects.filter(round=round, subject__in={each.subject for each in notices if each.subject})
    facts: dict[tuple[str, int | None], Facts | None] = {
        (s, member): facts for s, member, facts in told.values_list("subject", "role__membership", "facts")
    }
    paper = facts if or_on_paper else {}
    return [facts.get((e.subject, e.mail.membership_id), paper.get((e.subject, None))) for e in notices]
