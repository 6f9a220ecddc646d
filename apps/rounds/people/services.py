from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager

from django.db import transaction
from django.utils.translation import gettext

from apps.accounts.delivery import by_mail
from apps.accounts.mail import write_to
from apps.accounts.models import Mail, Membership, Organisation, User
from apps.accounts.scopes import across_organisations
from apps.accounts.services import add_member, end_membership
from apps.rounds.admission import admit, end_idle_memberships, follow_addresses, revoke_staff_mail
from apps.rounds.kinds import Audience, Participant, kind_of
from apps.rounds.locking import changing, changing_own_rows, locked, log
from apps.rounds.models import Answer, EnteredBy, Exclusion, Notice, Phase, Role, Round
from apps.rounds.people.selectors import respondents
from apps.rounds.permissions import Access
from apps.text import Names, Sayable, Text, _, joined, ngettext
from apps.ui.refusals import Refused


def invite_planner(*, round: Round, email: str, by: User) -> None:
    with locked(round):
        membership = add_member(organisation=round.organisation, email=email)
        Role.objects.get_or_create(round=round, membership=membership, name=Role.Name.PLANNER)
        values = {"person": str(by), "round": round.name, "organisation": round.organisation.name}
        write_to(
            membership=membership,
            subject=_("Help to plan “{round}”", **values),
            body=_("{person} invites you to plan “{round}” for {organisation}.", **values),
            path=round.get_absolute_url(),
        )
        log(round, by, by_mail(_("Invited a planner.")))


def remove_planner(*, role: Role, by: User) -> None:
    """Their links to the round end with it, and with their last role so do their membership and tokens."""
    round = role.round
    with locked(round, even_archived=True):
        role.delete()
        log(round, by, _("Removed a planner."))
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


@across_organisations()
def end_outdated_access() -> None:
    """Ends the roles, links and tokens that an earlier release left to those who should have lost them."""
    for round in Round.objects.select_related("organisation").filter(anonymised_at=None):
        with locked(round, even_archived=True):
            follow_addresses(round, hold=True)
            revoke_staff_mail(round)
    for organisation in Organisation.objects.all():
        with transaction.atomic():
            end_idle_memberships(organisation)


def write_to_participant(
    *,
    round: Round,
    participant: Participant,
    subject: Sayable,
    text: Sayable,
    path: str,
    hold: bool = False,
    is_result: bool = False,
    topic: str = "",
    names: Names | None = None,
) -> None:
    """Puts a mail for each of their addresses into the outbox. With `hold`, it waits there for staff."""
    body = joined((_("Dear {name},", name=participant.name), text), "\n\n")
    for membership in admit(round=round, participant=participant):
        mail = write_to(membership=membership, subject=subject, body=body, path=path, hold=hold, names=names)
        told = participant.subject if is_result else ""
        Notice.objects.create(
            round=round, mail=mail, recipient=participant.subject, subject=told, topic=topic
        )


def withdraw_unsent(*, round: Round, recipient: str, topic: str) -> None:
    """Drops the mail on a topic that has not reached a participant yet, since it is no longer true."""
    notices = Notice.objects.filter(round=round, recipient=recipient, topic=topic)
    Mail.objects.filter(pk__in=notices.values("mail"), sent_at=None).delete()


def invite_participants(*, round: Round, audience: Audience, note: str, by: User) -> int:
    """Invites those who have an address and no invitation yet, and opens the round for their answers."""
    with locked(round):
        new = [each.participant for each in respondents(round, audience) if each.to_invite]
        if round.phase != Phase.PUBLISHED:
            round.phase = Phase.COLLECTING
            round.save(update_fields=["phase"])
        _ask(round, audience, new, _("Your answer for “{round}”", round=round.name), note)
        invited = ngettext("Invited {count} participant.", "Invited {count} participants.", len(new))
        log(round, by, by_mail(invited, len(new)))
    return len(new)


def remind_participants(*, round: Round, audience: Audience, note: str, by: User) -> int:
    with locked(round):
        if round.phase != Phase.COLLECTING:
            raise Refused(gettext("The round is closed for answers. Open it before you send reminders."))
        late = [each.participant for each in respondents(round, audience) if each.to_remind]
        _ask(round, audience, late, _("Reminder: your answer for “{round}”", round=round.name), note)
        reminded = ngettext("Reminded {count} participant.", "Reminded {count} participants.", len(late))
        log(round, by, by_mail(reminded, len(late)))
    return len(late)


@contextmanager
def answering(access: Access, subject: str, *, own_rows: bool = False) -> Iterator[EnteredBy]:
    """Around every write of a participant's answers. Gives what the written rows' `entered_by` must be.

    Answers that staff type in for somebody are that person's too, and an import protects them alike.
    A write that depends on nobody else's answers sets `own_rows`, and then need not wait for them.
    """
    with changing_own_rows(access.round, subject) if own_rows else changing(access.round):
        if not access.may_answer(subject):
            raise Refused(gettext("This round is closed for answers."))
        yield EnteredBy.PARTICIPANT
        Answer.objects.bulk_create(
            [Answer(round=access.round, subject=subject, by=access.user)],
            update_conflicts=True,
            unique_fields=["round", "subject"],
            update_fields=["by", "at"],
        )


def _ask(
    round: Round, audience: Audience, participants: Iterable[Participant], subject: Text, note: str
) -> None:
    asks = _("{organisation} is planning “{round}”.", organisation=round.organisation.name, round=round.name)
    for participant in participants:
        write_to_participant(
            round=round,
            participant=participant,
            subject=subject,
            text=joined((joined((asks, audience.request), " "), note), "\n\n"),
            path=audience.page(round, participant.subject),
        )
