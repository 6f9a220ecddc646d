"""A plan's way from draft to published. Each step names the `version` that its author has seen."""

from __future__ import annotations

from collections.abc import Mapping

from django.utils.translation import gettext

from apps.accounts.mail import write_to
from apps.accounts.models import User
from apps.engine.stored import figures_to_json
from apps.rounds.bookings.selectors import live_bookings, rows_of_bookings
from apps.rounds.bookings.services import book_publication
from apps.rounds.lines import set_rows
from apps.rounds.locking import locked, log
from apps.rounds.mail.outbox import update_outbox
from apps.rounds.models import Booking, Phase, Plan, Publication
from apps.rounds.names import plan_ref
from apps.rounds.phases import enter_phase
from apps.rounds.plans.selectors import MOMENT, FrozenPlan, OpenPlan, published_plan
from apps.rounds.plans.services import UNPUBLISHED, as_seen
from apps.rounds.publishing.merging import Merge
from apps.rounds.selectors import staff_of
from apps.rounds.store import Store
from apps.text import _, joined, ngettext, say
from apps.ui.refusals import Refused

Status = Plan.Status


class Collides(Refused):
    """The plan and the bookings collide, and nobody has chosen between them."""

    def __init__(self, merge: Merge) -> None:
        message = ngettext(
            "This plan collides in {count} place with bookings that were made without it. "
            "Choose which holds, and approve it.",
            "This plan collides in {count} places with bookings that were made without it. "
            "Choose which holds in each, and approve it.",
            len(merge.undecided),
        )
        super().__init__(say(message))


def accept_changed_data(*, plan: Plan, version: int, by: User) -> None:
    """Keeps a stale plan for the tables as they are now. What was proved or approved no longer holds."""
    with as_seen(plan, version, *UNPUBLISHED) as opened:
        plan.revision, plan.fingerprint = opened.store.round.revision, opened.fingerprint
        plan.status, plan.standings, plan.figures = Status.DRAFT, [], figures_to_json(opened.figures)
        plan.version += 1
        log(plan.round, by, _("Kept “{plan}” for the changed data.", plan=plan_ref(plan)))


def submit(*, plan: Plan, version: int, by: User) -> None:
    with as_seen(plan, version, Status.DRAFT) as opened:
        _refuse_if_stale(opened)
        plan.status, plan.comment, plan.sent_back, plan.submitted_by = Status.SUBMITTED, "", False, by
        values = {"person": str(by), "plan": plan.name, "round": plan.round.name}
        for owner in plan.round.organisation.memberships.filter(is_owner=True).exclude(user=by):
            write_to(
                membership=owner,
                subject=_("“{round}”: a plan waits for your approval", **values),
                body=_("{person} asks you to approve “{plan}”.", **values),
                path=plan.get_absolute_url(),
            )
        log(plan.round, by, _("Submitted “{plan}” for approval.", plan=plan_ref(plan)))


def send_back(*, plan: Plan, version: int, comment: str, by: User) -> None:
    """Tells whoever submitted it, or else made it, if they still plan the round."""
    with as_seen(plan, version, Status.SUBMITTED, Status.APPROVED):
        plan.status, plan.comment, plan.sent_back = Status.DRAFT, comment, True
        values = {"person": str(by), "plan": plan.name, "round": plan.round.name}
        for planner in (
            staff_of(plan.round).filter(user=plan.submitted_by or plan.created_by).exclude(user=by)
        ):
            write_to(
                membership=planner,
                subject=_("“{round}”: a plan was sent back", **values),
                body=joined((_("{person} has sent “{plan}” back.", **values), comment), "\n\n"),
                path=plan.get_absolute_url(),
            )
        log(plan.round, by, _("Sent “{plan}” back.", plan=plan_ref(plan)))


def approve(*, plan: Plan, version: int, by: User, choices: Mapping[str, str] | None = None) -> None:
    """`choices` name a side for each collision. An approved plan that has new ones is approved again."""
    with as_seen(plan, version, *UNPUBLISHED) as opened:
        _refuse_if_stale(opened)
        if plan.status == Status.APPROVED and not (choices or Merge(opened).undecided):
            raise Refused(gettext("This plan is approved already."))
        merge = _decided(Merge(opened, plan.choices | dict(choices or {})))
        plan.choices = {each.key: each.choice for each in merge.collisions}
        plan.status, plan.comment, plan.sent_back = Status.APPROVED, "", False
        log(plan.round, by, _("Approved “{plan}”.", plan=plan_ref(plan)))


def publish(*, plan: Plan, version: int, by: User) -> Publication:
    """Applies the plan's changes to the bookings, freezes a numbered version and fills the outbox."""
    with locked(round := plan.round):
        with as_seen(plan, version, Status.APPROVED) as opened:
            _refuse_if_stale(opened)
            rows = _decided(Merge(opened)).rows
            offers = rows_of_bookings(round, live_bookings(round).filter(state=Booking.State.HELD))
            merged = opened.with_rows(rows - offers)
            number = Publication.objects.filter(round=round).count() + 1
            _supersede(opened.store)
            publication = Publication.objects.create(
                round=round, number=number, plan=plan, snapshot=merged.frozen(), by=by
            )
            if merged.rows != opened.rows:
                set_rows(plan, opened.store, merged.rows)
                plan.standings, plan.figures = [], figures_to_json(merged.figures)
            if moment := merged.planner.moment(merged.problem, merged.arranged):
                plan.notes = plan.notes | {MOMENT: moment}
            plan.status = Status.PUBLISHED
            enter_phase(round, Phase.PUBLISHED)
        book_publication(round, publication, rows)
        log(round, by, _("Published “{plan}” as version {number}.", plan=plan_ref(plan), number=number))
        update_outbox(round)
    return publication


def _supersede(store: Store) -> None:
    """The plan that was published stops following the bookings, and has its own rows again."""
    if earlier := published_plan(store):
        Plan.objects.filter(pk=earlier.plan.pk).update(status=Status.SUPERSEDED)
        set_rows(earlier.plan, store, FrozenPlan(earlier.plan.publication, store).rows)


def _refuse_if_stale(plan: OpenPlan) -> None:
    if plan.is_stale:
        raise Refused(
            gettext("The data has changed since this plan was made. Repair it, or keep it as it is.")
        )


def _decided(merge: Merge) -> Merge:
    if merge.undecided:
        raise Collides(merge)
    return merge
