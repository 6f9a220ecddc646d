"""Who answers for a family. An address gets in only once its holder has signed in with it."""

from __future__ import annotations

from collections.abc import Mapping

from django.utils.translation import gettext

from apps.accounts.delivery import UNDELIVERED
from apps.accounts.languages import current_language
from apps.accounts.models import Mail, User
from apps.accounts.services import add_member
from apps.holiday import ledger
from apps.holiday.catalogue.season import season_of, takes_newcomers
from apps.holiday.families.history import bring_back, contact_of
from apps.holiday.families.households import dissolve
from apps.holiday.families.selectors import household_of, own_family
from apps.holiday.models import Family, Guardian
from apps.holiday.solver.inputs.tables import CHILDREN
from apps.rounds.admission import admit, removed_addresses
from apps.rounds.locking import changing, locked
from apps.rounds.mail.letters import post
from apps.rounds.models import Notice, Round
from apps.rounds.permissions import Access
from apps.rounds.tables.saving import editing
from apps.text import _
from apps.ui.refusals import Refused

MOST_GUARDIANS = 4


def family_of(round: Round, user: User) -> Family | None:
    guardian = Guardian.objects.filter(round=round, email=user.email.lower(), accepted=True).first()
    return guardian.family if guardian else None


def join(*, round: Round, user: User) -> Family:
    """Lets a user who has proved their address into its family, which is founded if there is none."""
    with locked(round, even_archived=True):
        _refuse_if_removed(round, user.email)
        family = family_of(round, user) or _found(round, user)
        admit(round=round, participant=household_of(family).participant)
    return family


def change_contact(*, access: Access, guardian: Guardian, **contact: str) -> None:
    """Changes the `name`, the `phone` or both, in their children's rows too."""
    with changing(access.round):
        own_family(access, guardian.family)
        Guardian.objects.filter(pk=guardian.pk).update(**contact)
        columns = {f"guardian_{name}": value for name, value in contact.items()}
        _readdress(access.round, guardian.family, guardian.email, columns)


def invite_guardian(*, access: Access, family: Family, email: str) -> None:
    round, email = access.round, email.strip().lower()
    with locked(round):
        guardians = Guardian.objects.filter(family=own_family(access, family))
        if guardians.filter(email=email).exists():
            raise Refused(gettext("{email} has been added already.").format(email=email))
        _refuse_if_removed(round, email)
        if guardians.count() >= MOST_GUARDIANS:
            raise Refused(gettext("A family can have {count} guardians.").format(count=MOST_GUARDIANS))
        guardian = Guardian.objects.create(round=round, family=family, email=email, accepted=False)
        membership = add_member(organisation=round.organisation, email=email)
        if family.subject in access.subjects:
            User.objects.filter(pk=membership.user_id, language="").update(language=current_language())
            membership.user.refresh_from_db()
        subject = _("Join your family in “{round}”", round=round.name)
        body = _(
            "{person} has named you as a guardian in “{round}”. If you accept, you both see and change "
            "the children’s choices and places, and you both get the mail.",
            person=str(access.user),
            round=round.name,
        )
        notice = Notice(round=round, recipient=guardian.token)
        post(notice, membership, guardian.get_absolute_url(), (subject, body), hold=False)


def invitations_to(round: Round, user: User) -> list[Guardian]:
    """Those that wait for their answer."""
    return list(Guardian.objects.filter(round=round, email=user.email.lower(), accepted=False).order_by("pk"))


def invitation_is_undelivered(guardian: Guardian) -> bool:
    invitations = Mail.objects.filter(
        membership__user__email=guardian.email, path=guardian.get_absolute_url()
    )
    return not guardian.accepted and invitations.filter(UNDELIVERED).exists()


def accept_invitation(*, round: Round, guardian: Guardian, user: User) -> None:
    with changing(round):
        invited = Guardian.objects.filter(pk=guardian.pk, email=user.email.lower())
        if not invited.exists():
            raise Refused(gettext("This invitation has been taken back, or is for another address."))
        _refuse_if_removed(round, user.email)
        if (other := family_of(round, user)) and other != guardian.family:
            _leave_empty(other)
        invited.update(accepted=True)
        _readdress(round, guardian.family, "", {"guardian_email": guardian.email})
        admit(round=round, participant=household_of(guardian.family).participant)


def remove_guardian(*, access: Access, guardian: Guardian) -> None:
    """Children whose rows have this guardian's address get the first guardian's."""
    with changing(access.round):
        household = household_of(own_family(access, guardian.family))
        if household.guardians[:1] == [guardian]:
            raise Refused(gettext("The first guardian stays. The organisers can change their address."))
        Guardian.objects.filter(pk=guardian.pk).delete()
        if guardian in household.guardians:
            _readdress(access.round, household.family, guardian.email, contact_of(household.guardians[0]))


def _readdress(round: Round, family: Family, email: str, contact: Mapping[str, str]) -> None:
    """Changes the rows of the family's children that have this address."""
    with editing(round, None) as draft:
        for row in draft.find(CHILDREN, family=family, guardian_email__iexact=email):
            draft.edit(CHILDREN, row, contact)


def _refuse_if_removed(round: Round, email: str) -> None:
    if removed_addresses(round.organisation_id, among=[email.lower()]):
        raise Refused(gettext("{email} cannot be let in. Please ask the organisers.").format(email=email))


def _found(round: Round, user: User) -> Family:
    if not takes_newcomers(season_of(round)):
        raise Refused(gettext("“{round}” takes no new families just now.").format(round=round))
    with changing(round):
        family = Family.objects.create(round=round, signed_up=True)
        guardian = Guardian.objects.create(
            round=round, family=family, email=user.email.lower(), name=user.name
        )
        bring_back(family, guardian)
    return family


def _leave_empty(family: Family) -> None:
    household = household_of(family)
    if household.children or len(household.guardians) > 1 or ledger.payments_of(family).exists():
        raise Refused(
            gettext("You have a family of your own in this round. Ask the organisers to join the two.")
        )
    dissolve(family)
