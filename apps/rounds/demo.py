"""The demo's organisation: a sample round of every kind with its plan, and somebody for each role."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from django.conf import settings
from django.db import transaction
from django.utils import translation
from django_scopes import scope

from apps.accounts.models import Membership, Organisation, User
from apps.accounts.services import add_member, found_organisation, note_arrival
from apps.rounds import services
from apps.rounds.kinds import Kind, Link, all_kinds, kind_of
from apps.rounds.models import Answer, Plan, Role, Round, Run
from apps.rounds.plans.comments import add_comment
from apps.rounds.plans.selectors import OpenPlan, foremost_plan
from apps.rounds.publishing.services import approve, publish, submit
from apps.rounds.runs.services import start_run
from apps.rounds.store import Store
from apps.text import Text, _, joined

OWNER = "owner@example.org"
PLANNER = "planner@example.org"
REVIEWER = "reviewer@example.org"
FIRST_PLAN = "First proposal"
SECONDS = 10

_TEAM = {Role.Name.PLANNER: (PLANNER, "Paul Keller"), Role.Name.REVIEWER: (REVIEWER, "Rita Amsler")}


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


def finish_demo() -> None:
    """Takes each of the demo's own runs on from its plan, unless a visitor has been quicker."""
    for organisation in Organisation.objects.filter(is_demo=True) if settings.DEMO else ():
        with scope(organisation=organisation):
            untouched = Plan.objects.filter(status=Plan.Status.DRAFT, version=0, sent_back=False, variant="")
            for plan in untouched.filter(run__name=FIRST_PLAN, run__started_by=None).select_related("round"):
                if not OpenPlan(plan, Store(plan.round)).is_stale:
                    with translation.override(settings.LANGUAGE_CODE), transaction.atomic():
                        _hand_in(plan)


def worth_trying(organisation: Organisation) -> list[Link]:
    """For each sample, what to try on its plan. It leads to the round while that is still being made."""
    with scope(organisation=organisation):
        samples = Run.objects.filter(name=FIRST_PLAN, started_by=None).values("round")
        rounds = Round.objects.filter(pk__in=samples).order_by("-pk")
        return [
            Link(
                joined([each.name, kind_of(each).worth_trying], ": "),
                (foremost_plan(each) or each).get_absolute_url(),
            )
            for each in rounds
        ]


def _found() -> Organisation:
    owner = User.objects.create_user(OWNER, name="Odile Marchand")
    organisation = found_organisation(name="Demo", owner=owner)
    organisation.is_demo = True
    organisation.save()
    return organisation


def _add_round(organisation: Organisation, kind: Kind) -> None:
    round = services.create_round(
        organisation=organisation, kind=kind.planner.name, name=str(kind.sample_name)
    )
    services.fill_with_sample(round=round)
    services.change_settings(round=round, texts=kind.planner.showcase, by=None)
    for role, (email, name) in _TEAM.items():
        _give(round, role, email, name)
    everyone = kind.audience.participants(round) if kind.audience else []
    Answer.objects.bulk_create(Answer(round=round, subject=each.subject) for each in everyone)
    start_run(round=round, by=None, name=FIRST_PLAN, time_limit=SECONDS)
    for participant in [each for each in everyone if each.email][:1]:
        _give(round, Role.Name.PARTICIPANT, participant.email, participant.name, participant.subject)


def _give(round: Round, role: str, email: str, name: str, subject: str = "") -> None:
    """The participant counts as late, so that a visitor can still try answering."""
    membership = add_member(organisation=round.organisation, email=email)
    User.objects.filter(pk=membership.user_id, name="").update(name=name)
    note_arrival(membership)
    Role.objects.create(round=round, membership=membership, name=role, subject=subject, is_late=bool(subject))


def _hand_in(plan: Plan) -> None:
    """A plan that is not published waits for the owner, with a reviewer's comment."""
    round = plan.round
    owner, reviewer = (User.objects.get(email=each) for each in (OWNER, REVIEWER))
    if kind_of(round).demo_publishes:
        approve(plan=plan, version=0, by=owner)
        publish(plan=plan, version=0, by=owner)
        Role.objects.filter(round=round, membership__joined_at__isnull=False).exclude(subject="").update(
            is_late=True
        )
    else:
        submit(plan=plan, version=0, by=owner)  # who would otherwise be mailed
        add_comment(
            plan=plan,
            about=None,
            text="This reads well. Could we see one alternative before we decide?",
            by=reviewer,
        )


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
    if reviewer := members.filter(user__email=REVIEWER).first():
        yield DemoRole(reviewer.user, _("Reviewer"), _("Reads the plans and comments on them."))
    for round in Round.objects.order_by("-pk"):
        role = Role.objects.filter(round=round, name=Role.Name.PARTICIPANT).order_by("pk").first()
        if role and (audience := kind_of(round).audience):
            description = _("Answers in “{round}”, and later reads the result.", round=round.name)
            yield DemoRole(role.membership.user, audience.singular, description)
