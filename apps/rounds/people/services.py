from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager

from django.db import transaction
from django.http import Http404
from django.utils.translation import gettext

from apps.accounts.delivery import by_mail
from apps.accounts.mail import write_to
from apps.accounts.models import Membership, Organisation, User
from apps.accounts.services import add_member, end_membership
from apps.rounds.admission import end_idle_memberships, revoke_staff_mail
from apps.rounds.kinds import Audience, Participant, kind_of
from apps.rounds.locking import changing, changing_own_rows, locked, log
from apps.rounds.mail.letters import write_to_participant
from apps.rounds.models import Answer, EnteredBy, Exclusion, Notice, Phase, ReadingLanguage, Role, Round
from apps.rounds.people.selectors import reminder_is_due, respondents
from apps.rounds.permissions import Access
from apps.sheets.values.dates import as_end
from apps.text import Text, _, joined, ngettext
from apps.ui.refusals import Refused


def invite_planner(*, round: Round, email: str, by: User, role: str = Role.Name.PLANNER) -> None:
    """Or a reviewer. The new role takes the place of the other, since nobody has both."""
    values = {"person": str(by), "round": round.name, "organisation": round.organisation.name}
    if role == Role.Name.PLANNER:
        subject, entry = _("Help to plan “{round}”", **values), _("Invited a planner.")
        body = _("{person} invites you to plan “{round}” for {organisation}.", **values)
    else:
        subject, entry = _("Review the plans for “{round}”", **values), _("Invited a reviewer.")
        body = _(
            "{person} invites you to read and comment on the plans for “{round}” of {organisation}.", **values
        )
    with locked(round):
        membership = add_member(organisation=round.organisation, email=email)
        Role.objects.update_or_create({"name": role}, round=round, membership=membership, subject="")
        write_to(membership=membership, subject=subject, body=body, path=round.get_absolute_url())
        log(round, by, by_mail(entry))


def remove_planner(*, role: Role, by: User) -> None:
    """Their links to the round end with it, and with their last role so do their membership and tokens."""
    round = role.round
    with locked(round, even_archived=True):
        role.delete()
        log(
            round, by, _("Removed a planner.") if role.name == Role.Name.PLANNER else _("Removed a reviewer.")
        )
        revoke_staff_mail(round)
        end_idle_memberships(round.organisation, [role.membership.user_id])


def remove_member(*, membership: Membership) -> None:
    """Takes away all their roles. If they are a participant, no letter or public page lets them in again."""
    rounds = list(Round.objects.filter(organisation=membership.organisation_id).order_by("pk"))
    email = membership.user.email
    with transaction.atomic(), ExitStack() as locks:
        for round in rounds:
            locks.enter_context(locked(round, even_archived=True))
            if audience := kind_of(round).audience:
                if any(email in each for each in audience.addresses(round).values()):
                    Exclusion.objects.get_or_create(round=round, email=email)
                roles = Role.objects.filter(round=round, membership=membership, name=Role.Name.PARTICIPANT)
                audience.access_ended(round, set(roles.values_list("subject", flat=True)))
        end_membership(membership=membership)


def allow_again(*, organisation: Organisation, email: str) -> None:
    """Lets a removed participant be invited, be written to and sign up again."""
    Exclusion.objects.filter(round__organisation=organisation, email=email).delete()


def invite_participants(*, round: Round, audience: Audience, note: str, by: User) -> int:
    """Invites those who have an address and no invitation yet.

    The first invitations open the round. Later ones, once it is closed, open it only for those who get them.
    """
    with locked(round):
        new = [each.participant for each in respondents(round, audience) if each.to_invite]
        roles = Role.objects.filter(round=round, name=Role.Name.PARTICIPANT)
        if round.phase == Phase.SETUP or (round.phase == Phase.PLANNING and not roles.exists()):
            round.phase = Phase.COLLECTING
            round.save(update_fields=["phase"])
        if new and reminder_is_due(round) and not roles.exists():  # the invitations name the deadline
            round.reminded_of = round.closes_at
            round.save(update_fields=["reminded_of"])
        _ask(round, audience, new, _("Your answer for “{round}”", round=round.name), note, Notice.INVITATION)
        if not round.takes_answers:
            roles.filter(subject__in=[each.subject for each in new]).update(is_late=True)
        invited = ngettext("Invited {count} participant.", "Invited {count} participants.", len(new))
        log(round, by, by_mail(invited, len(new)))
    return len(new)


def remind_participants(*, round: Round, audience: Audience, note: str, by: User | None) -> int:
    with locked(round):
        if not round.takes_answers:
            raise Refused(gettext("The round is closed for answers. Open it before you send reminders."))
        late = [each.participant for each in respondents(round, audience) if each.to_remind]
        _ask(
            round,
            audience,
            late,
            _("Reminder: your answer for “{round}”", round=round.name),
            note,
            Notice.REMINDER,
        )
        reminded = ngettext("Reminded {count} participant.", "Reminded {count} participants.", len(late))
        log(round, by, by_mail(reminded, len(late)))
    return len(late)


def set_language(*, round: Round, audience: Audience, subject: str, language: str) -> None:
    """For a participant's mail and letters, unless they choose one themselves. Empty takes it back."""
    with locked(round):
        if all(each.subject != subject for each in audience.participants(round)):
            raise Http404
        if language:
            ReadingLanguage.objects.update_or_create({"language": language}, round=round, subject=subject)
        else:
            ReadingLanguage.objects.filter(round=round, subject=subject).delete()


@contextmanager
def answering(
    access: Access, subject: str, *, own_rows: bool = False, counts: bool = True
) -> Iterator[EnteredBy]:
    """Around every write of a participant's answers. Gives what the written rows' `entered_by` must be.

    Answers that staff type in for somebody are that person's too, and an import protects them alike.
    A write that depends on nobody else's answers sets `own_rows`, and then need not wait for them.
    One that is not yet what they were asked for clears `counts`, so that they are still reminded.
    """
    with changing_own_rows(access.round, subject) if own_rows else changing(access.round):
        if not access.may_answer(subject):
            raise Refused(gettext("This round is closed for answers."))
        yield EnteredBy.PARTICIPANT
        if not counts:
            return
        Answer.objects.bulk_create(
            [Answer(round=access.round, subject=subject, by=access.user)],
            update_conflicts=True,
            unique_fields=["round", "subject"],
            update_fields=["by", "at"],
        )


def _ask(
    round: Round,
    audience: Audience,
    participants: Iterable[Participant],
    subject: Text,
    note: str,
    topic: str,
) -> None:
    asks = _("{organisation} is planning “{round}”.", organisation=round.organisation.name, round=round.name)
    request = [asks, audience.request]
    if round.closes_at and round.takes_answers:
        request.append(_("You can answer until {time}.", time=as_end(round.closes_at)))
    for participant in participants:
        write_to_participant(
            round=round,
            participant=participant,
            subject=subject,
            text=joined((joined(request, " "), note), "\n\n"),
            path=audience.page(round, participant.subject),
            topic=topic,
        )
