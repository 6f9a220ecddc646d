from __future__ import annotations

from dataclasses import dataclass
from datetime import timedelta
from typing import Literal

from apps.accounts.models import Membership
from apps.accounts.selectors import with_mail_state
from apps.rounds.admission import removed_addresses
from apps.rounds.kinds import Audience, Participant
from apps.rounds.mail.selectors import given_languages
from apps.rounds.models import Answer, Notice, Role, Round

REMINDER_LEAD = timedelta(days=3)


@dataclass(frozen=True)
class Respondent:
    participant: Participant
    page: str
    membership: Membership | None
    """Theirs, if they have been invited at their present address."""
    has_answered: bool
    answer: Answer | None
    """When they last saved something, unless a file brought their answers."""
    mail: Literal["sent", "leaving", ""]
    """How far the round's mail to them has got."""
    to_invite: bool
    """Whether any of their addresses has had no invitation and may have one."""
    removed: bool
    """Whether an owner has removed all of their addresses."""
    is_late: bool
    language: str
    """What staff have set."""

    @property
    def mail_printed(self) -> bool:
        return bool(getattr(self.membership, "mail_printed", False))

    @property
    def is_invited(self) -> bool:
        """A role is not enough: publishing gives one at once, while its mail waits in the outbox."""
        return self.membership is not None and bool(self.mail or self.membership.joined_at)

    @property
    def to_remind(self) -> bool:
        return self.membership is not None and not self.has_answered


def respondents(round: Round, audience: Audience) -> list[Respondent]:
    roles = Role.objects.filter(round=round, name=Role.Name.PARTICIPANT)
    members = with_mail_state(Membership.objects.filter(pk__in=roles.values("membership"))).in_bulk()
    invited = {
        (role.subject, members[role.membership_id].user.email): members[role.membership_id] for role in roles
    }
    answers = {answer.subject: answer for answer in Answer.objects.filter(round=round).select_related("by")}
    late, languages = {role.subject for role in roles if role.is_late}, given_languages(round)
    removed, found = removed_addresses(round.organisation_id), []
    answered, notices = audience.answered(round), Notice.objects.filter(round=round)
    sent, leaving = (
        set(notices.exclude(**{field: None}).values_list("mail__membership", flat=True))
        for field in ("mail__sent_at", "mail__job")
    )
    for each in audience.participants(round):
        allowed = [invited.get((each.subject, email)) for email in each.addresses if email not in removed]
        theirs = {member.pk for member in allowed if member}
        found.append(
            Respondent(
                each,
                audience.page(round, each.subject),
                next(filter(None, allowed), None),
                each.subject in answered,
                answers.get(each.subject),
                "sent" if theirs & sent else "leaving" if theirs & leaving else "",
                to_invite=not all(allowed),
                removed=bool(each.addresses) and not allowed,
                is_late=each.subject in late,
                language=languages.get(each.subject, ""),
            )
        )
    return found


def reminder_is_due(round: Round) -> bool:
    """Whether the deadline is near, and nobody has been reminded of it."""
    if not round.takes_answers or round.closes_at is None or round.closes_at == round.reminded_of:
        return False
    return round.closes_at <= round.clock() + REMINDER_LEAD
