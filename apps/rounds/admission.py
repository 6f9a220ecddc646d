"""Keeps access and mail with the addresses that a round's participants have now.

Every write to a round's tables ends in `follow_addresses`, so no page, import or kind has to remember it.
All of these functions are called within the round's lock.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

from django.db.models import Exists, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Replace

from apps.accounts.forgetting import forget_users
from apps.accounts.mail import release, revoke
from apps.accounts.models import Mail, Membership, Organisation
from apps.accounts.services import add_member, revoke_tokens
from apps.rounds.kinds import Participant, kind_of
from apps.rounds.models import Answer, Exclusion, Notice, PaperLetter, ReadingLanguage, Role, Round, Told


def admit(*, round: Round, participant: Participant) -> list[Membership]:
    """Lets a participant in at their present addresses, except those that an owner has removed."""
    return [role.membership for role in _give_roles(round, participant.subject, participant.addresses)]


def follow_addresses(round: Round, *, hold: bool = False) -> None:
    """Takes its role and its links from each address that is no longer a participant's.

    Mail that waits for it goes to the new address, if there is one. With `hold`, it waits for staff even
    if they had released it.
    """
    audience = kind_of(round).audience
    if audience is None:
        return
    roles = Role.objects.filter(round=round, name=Role.Name.PARTICIPANT)
    open_notices = Notice.objects.filter(Q(mail__sent_at=None) | Q(mail__used_at=None), round=round)
    open_notices = open_notices.exclude(topic=Notice.FAREWELL)
    reached = {
        *roles.values_list("subject", "membership__user", "membership__user__email"),
        *open_notices.values_list(
            "recipient", "mail__membership__user", "mail__membership__user__email"
        ).distinct(),
    }
    excluded = Exclusion.objects.filter(round__organisation=round.organisation_id)
    if not (reached or excluded.exists()):
        return
    addresses = audience.addresses(round)
    _update_exclusions(round, excluded, addresses)
    users, shut_out = set(), set()
    for subject, user, email in sorted(reached):
        if email not in addresses.get(subject, ()):
            notices = open_notices.filter(recipient=subject, mail__membership__user=user)
            _forward_to_newcomers(round, notices, subject, addresses.get(subject, ()), hold)
            revoke(Mail.objects.filter(pk__in=notices.values("mail")))
            if roles.filter(subject=subject, membership__user=user).delete()[0]:
                shut_out.add(subject)
            users.add(user)
    if users:
        audience.access_ended(round, shut_out)
        end_idle_memberships(round.organisation, users)


def forward_mail(*, round: Round, former: str, heir: Participant) -> None:
    """Gives a participant the mail that waits for the subject whose place they take."""
    waiting = _waiting(Notice.objects.filter(round=round, recipient=former))
    # Each of the former's addresses has its own copy of a letter, and the heir needs only one of them.
    for notice in (each for each in waiting if each.mail.membership_id == waiting[0].mail.membership_id):
        for role in _give_roles(round, heir.subject, heir.addresses):
            _copy(notice, role, hold=False)


def rename_subject(round: Round, old: str, new: str) -> None:
    """For a participant who has got a new subject, or has joined another. Their roles and mail follow."""
    for single in (Answer.objects.all(), ReadingLanguage.objects.all(), Told.objects.filter(role=None)):
        if single.filter(round=round, subject=new).exists():
            single.filter(round=round, subject=old).delete()
    PaperLetter.objects.filter(round=round, recipient=old).update(recipient=new)
    for model in (Role, Answer, Notice, Told, ReadingLanguage):
        model.objects.filter(round=round, subject=old).update(subject=new)
    notices = Notice.objects.filter(round=round, recipient=old)
    Mail.objects.filter(pk__in=notices.values("mail")).update(path=Replace("path", Value(old), Value(new)))
    notices.update(recipient=new)


def revoke_staff_mail(round: Round) -> None:
    """Revokes what was written about a round to those who are no longer its staff or reviewers."""
    team = Role.objects.filter(round=round, subject="").values("membership")
    revoke(
        Mail.objects.filter(path__startswith=round.get_absolute_url(), membership__is_owner=False)
        .exclude(membership__in=team)
        .exclude(pk__in=Notice.objects.filter(round=round).values("mail"))
    )


def end_idle_memberships(organisation: Organisation, users: Collection[int] | None = None) -> None:
    """Ends the memberships, of these users or of all, that have no role any more.

    One that an outbox still lists stays for the sake of that list, without its tokens. An account that has
    been used stays for a while too, so that a slip in a table costs nobody their password.
    """
    idle = Membership.objects.filter(organisation=organisation, is_owner=False)
    idle = idle.exclude(pk__in=Role.objects.values("membership"))
    idle = idle if users is None else idle.filter(user__in=users)
    revoke_tokens(idle)
    idle = idle.exclude(pk__in=Notice.objects.values("mail__membership"))
    never_came = set(idle.filter(user__last_login=None).values_list("user", flat=True))
    idle.delete()
    forget_users(never_came)


def _give_roles(round: Round, subject: str, addresses: Sequence[str]) -> list[Role]:
    removed = removed_addresses(round.organisation_id, among=addresses)
    roles = []
    for email in (each for each in addresses if each not in removed):
        membership = add_member(organisation=round.organisation, email=email)
        role, _new = Role.objects.get_or_create(
            round=round, name=Role.Name.PARTICIPANT, subject=subject, membership=membership
        )
        role.membership = membership  # it has its user and organisation loaded already
        roles.append(role)
    return roles


def _forward_to_newcomers(
    round: Round, notices: QuerySet[Notice], subject: str, addresses: Sequence[str], hold: bool
) -> None:
    """Whoever had their role when a mail was written has a copy of their own."""
    waiting = _waiting(notices)
    for role in _give_roles(round, subject, addresses) if waiting else ():
        for notice in waiting:
            if role.invited_at > notice.mail.created_at:
                _copy(notice, role, hold=hold)


def _waiting(notices: QuerySet[Notice]) -> list[Notice]:
    return list(notices.filter(mail__sent_at=None).select_related("mail").order_by("pk"))


def _copy(notice: Notice, role: Role, *, hold: bool) -> None:
    """The copy has a link of its own, since the original may have been printed or be on its way."""
    old = notice.mail
    mail = Mail.objects.create(
        membership=role.membership,
        subject=old.subject,
        body=old.body,
        wording=old.wording,
        language=old.language,
        path=old.path.replace(notice.recipient, role.subject),
    )
    told = role.subject if notice.subject else ""
    Notice.objects.create(
        round_id=notice.round_id, mail=mail, recipient=role.subject, subject=told, topic=notice.topic
    )
    was_released = old.job_id or old.error or old.printed_at or old.sent_at
    if was_released and not hold:
        release(mail)


def _update_exclusions(
    round: Round, excluded: QuerySet[Exclusion], addresses: Mapping[str, Iterable[str]]
) -> None:
    """Each round notes the removed addresses that it has, so that the note lasts just as long as they do."""
    noted = set(excluded.values_list("round", "email"))
    own = {email for noted_in, email in noted if noted_in == round.pk}
    due = {email for _round, email in noted} & {email for each in addresses.values() for email in each}
    if own != due:
        Exclusion.objects.filter(round=round, email__in=own - due).delete()
        Exclusion.objects.bulk_create(Exclusion(round=round, email=email) for email in due - own)


def removed_addresses(organisation_id: int, among: Collection[str] | None = None) -> set[str]:
    """The participants' addresses that an owner has removed, and has not made members again."""
    members = Membership.objects.filter(organisation=organisation_id, user__email=OuterRef("email"))
    removed = Exclusion.objects.filter(~Exists(members), round__organisation=organisation_id)
    removed = removed if among is None else removed.filter(email__in=among)
    return set(removed.values_list("email", flat=True))
