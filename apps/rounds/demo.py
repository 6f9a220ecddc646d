"""The demo's organisation: a sample round of every kind, and somebody for each role."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from django.db import transaction
from django_scopes import scope

from apps.accounts.models import Membership, Organisation, User
from apps.accounts.services import add_member, found_organisation
from apps.rounds import services
from apps.rounds.kinds import Kind, all_kinds, kind_of
from apps.rounds.models import Phase, Role, Round
from apps.text import Text, _

OWNER = "owner@example.org"
PLANNER = "planner@example.org"


@dataclass(frozen=True)
class DemoRole:
    user: User
    label: Text
    description: Text


@transaction.atomic
def prepare_demo() -> bool:
    """Adds what the demo lacks. Touches nothing, and says no, in an installation with a real owner."""
    if User.objects.filter(is_superuser=True).exists():
        return False
    organisation = Organisation.objects.filter(is_demo=True).first() or _found()
    with scope(organisation=organisation):
        present = set(Round.objects.values_list("kind", flat=True))
        for kind in reversed(all_kinds()):
            if kind.planner.name not in present:
                _add_round(organisation, kind)
    return True


def demo_roles() -> list[DemoRole]:
    organisation = Organisation.objects.get(is_demo=True)
    with scope(organisation=organisation):
        return list(_roles(organisation))


def _found() -> Organisation:
    owner = User.objects.create_user(OWNER, name="Odile Marchand")
    User.objects.create_user(PLANNER, name="Paul Keller")
    organisation = found_organisation(name="Demo", owner=owner)
    organisation.is_demo = True
    organisation.save()
    return organisation


def _add_round(organisation: Organisation, kind: Kind) -> None:
    round = services.create_round(
        organisation=organisation, kind=kind.planner.name, name=str(kind.sample_name)
    )
    services.fill_with_sample(round=round)
    if kind.planner.showcase:
        services.change_settings(round=round, texts=kind.planner.showcase, by=None)
    planner = add_member(organisation=organisation, email=PLANNER)
    Role.objects.create(round=round, membership=planner, name=Role.Name.PLANNER)
    reachable = [each for each in kind.audience.participants(round) if each.email] if kind.audience else []
    for participant in reachable[:1]:
        membership = add_member(organisation=organisation, email=participant.email)
        Role.objects.create(
            round=round, membership=membership, name=Role.Name.PARTICIPANT, subject=participant.subject
        )
        Round.objects.filter(pk=round.pk).update(phase=Phase.COLLECTING)


def _roles(organisation: Organisation) -> Iterator[DemoRole]:
    members = Membership.objects.filter(organisation=organisation)
    if owner := members.filter(is_owner=True).order_by("pk").first():
        yield DemoRole(
            owner.user, _("Owner"), _("Does everything: imports, plans, approves, publishes, invites.")
        )
    if planner := members.filter(user__email=PLANNER).first():
        yield DemoRole(
            planner.user, _("Planner"), _("Edits the data, makes plans and submits one for approval.")
        )
    for round in Round.objects.order_by("-pk"):
        role = Role.objects.filter(round=round, name=Role.Name.PARTICIPANT).order_by("pk").first()
        if role and (audience := kind_of(round).audience):
            description = _("Answers in “{round}”, and later reads the result.", round=round.name)
            yield DemoRole(role.membership.user, audience.singular, description)
