from __future__ import annotations

from django.db import models, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext

from apps.accounts.languages import current_language
from apps.accounts.mail import write_to
from apps.accounts.models import Mail, Membership, Organisation, User
from apps.text import _
from apps.ui.refusals import Refused


@transaction.atomic
def found_organisation(*, name: str, owner: User, language: str = "") -> Organisation:
    organisation = Organisation.objects.create(name=name, language=language or current_language())
    Membership.objects.create(organisation=organisation, user=owner, is_owner=True, joined_at=timezone.now())
    return organisation


def add_member(*, organisation: Organisation, email: str) -> Membership:
    """The membership for an address, made along with its account if need be."""
    user = User.objects.for_address(email)
    membership = Membership.objects.get_or_create(organisation=organisation, user=user)[0]
    membership.organisation, membership.user = organisation, user
    return membership


@transaction.atomic
def invite_owner(*, organisation: Organisation, email: str, by: User) -> Membership:
    membership = add_member(organisation=organisation, email=email)
    membership.is_owner = True
    membership.save(update_fields=["is_owner"])
    values = {"person": str(by), "organisation": organisation.name}
    write_to(
        membership=membership,
        subject=_("Join {organisation} on Placet", **values),
        body=_("{person} has made you an owner of {organisation} on Placet.", **values),
        path=reverse("home"),
    )
    return membership


def note_arrival(membership: Membership) -> None:
    if membership.joined_at is None:
        membership.joined_at = timezone.now()
        membership.save(update_fields=["joined_at"])


@transaction.atomic
def end_membership(*, membership: Membership) -> None:
    """Takes away every role with it. An owner who has already come must remain."""
    organisation = Organisation.objects.select_for_update().get(pk=membership.organisation_id)
    owners = organisation.memberships.filter(is_owner=True, joined_at__isnull=False)
    if not owners.exclude(pk=membership.pk).exists():
        raise Refused(
            gettext("An organisation needs an owner. Invite another, and wait until they have signed in.")
        )
    membership.delete()


def revoke_tokens(memberships: models.QuerySet[Membership]) -> None:
    """Deletes all that would go with these memberships but their mail, whichever app has declared it."""
    for relation in Membership._meta.get_fields(include_hidden=True):
        if isinstance(relation, models.ManyToOneRel) and relation.field.model is not Mail:
            relation.field.model._base_manager.filter(**{f"{relation.field.name}__in": memberships}).delete()
