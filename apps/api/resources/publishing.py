from __future__ import annotations

from collections.abc import Callable
from typing import Any

from django.db.models import Case, Value, When
from django.shortcuts import get_object_or_404

from apps.api.endpoints import Operation, RoundEndpoint, Who
from apps.api.serializers import publishing as shapes
from apps.api.serializers.base import Query
from apps.api.serializers.desk import VersionSerializer
from apps.api.serializers.plans import PlanRowQuery, PlanRowSerializer, PlanSummarySerializer
from apps.rounds.mail.outbox import discard_mail, previews, send_outbox, update_outbox
from apps.rounds.models import Booking, Notice, Publication
from apps.rounds.plans.selectors import FrozenPlan, OpenPlan, open_plan
from apps.rounds.publishing import services
from apps.rounds.publishing.merging import Collision, Merge
from apps.rounds.store import Store


class _Publishing(RoundEndpoint):
    topic = "publishing"

    def decide(self, plan_id: int, step: Callable[..., object]) -> OpenPlan:
        opened = open_plan(self.round, plan_id)
        step(plan=opened.plan, by=self.user, **self.body)
        return opened


class Keep(_Publishing):
    @Operation("keep_plan", Who.STAFF, VersionSerializer, PlanSummarySerializer)
    def post(self, plan_id: int) -> OpenPlan:
        """Keep a stale plan, as a draft, for the data as it is now."""
        return self.decide(plan_id, services.accept_changed_data)


class Submit(_Publishing):
    @Operation("submit_plan", Who.STAFF, VersionSerializer, PlanSummarySerializer)
    def post(self, plan_id: int) -> OpenPlan:
        """Ask the owners to approve a draft."""
        return self.decide(plan_id, services.submit)


class SendBack(_Publishing):
    @Operation("send_plan_back", Who.OWNERS, shapes.SendBackSerializer, PlanSummarySerializer)
    def post(self, plan_id: int) -> OpenPlan:
        """Make a submitted or approved plan a draft again."""
        return self.decide(plan_id, services.send_back)


class Approve(_Publishing):
    @Operation("approve_plan", Who.OWNERS, shapes.ApprovalSerializer, PlanSummarySerializer)
    def post(self, plan_id: int) -> OpenPlan:
        """Approve a draft or a submitted plan."""
        return self.decide(plan_id, services.approve)


class Collisions(_Publishing):
    @Operation("list_collisions", gives=shapes.CollisionSerializer, lists=Query)
    def get(self, plan_id: int) -> list[Collision]:
        """List where a plan collides with what was booked, cancelled or published without it."""
        plan = open_plan(self.round, plan_id)
        return self.paged([] if plan.plan.is_frozen else Merge(plan).collisions)


class Publish(_Publishing):
    @Operation("publish_plan", Who.OWNERS, VersionSerializer, PlanSummarySerializer)
    def post(self, plan_id: int) -> OpenPlan:
        """Publish an approved plan. The participants' mail then waits in the outbox."""
        return self.decide(plan_id, services.publish)


class Publications(_Publishing):
    @Operation("list_publications", gives=shapes.PublicationSerializer, lists=shapes.PublicationQuery)
    def get(self) -> list[Publication]:
        """List what has been published."""
        return self.listed(
            Publication.objects.filter(round=self.round).defer("snapshot").select_related("by")
        )


class PublicationRows(_Publishing):
    @Operation("list_publication_rows", gives=PlanRowSerializer, lists=PlanRowQuery)
    def get(self, number: int) -> list[Any]:
        """List the rows of a version as it was published. They never change."""
        publication = get_object_or_404(Publication, round=self.round, number=number)
        return self.listed(self.ids.lasting_lines(FrozenPlan(publication, Store(self.round)).rows))


class Bookings(_Publishing):
    @Operation("list_bookings", gives=shapes.BookingSerializer, lists=shapes.BookingQuery)
    def get(self) -> list[Booking]:
        """List the published plan's rows, with what has been booked and cancelled since."""
        return self.listed(Booking.objects.filter(round=self.round))


class Outbox(_Publishing):
    @Operation("list_outbox", gives=shapes.MailSerializer, lists=shapes.MailQuery)
    def get(self) -> list[Notice]:
        """List the round's mail to participants."""
        update_outbox(self.round)
        state = Case(
            When(mail__sent_at__isnull=False, then=Value("sent")),
            When(mail__printed_at__isnull=False, then=Value("printed")),
            When(mail__job__isnull=False, then=Value("queued")),
            default=Value("held"),
        )
        notices = Notice.objects.filter(round=self.round).select_related(
            "mail__membership__user", "mail__membership__organisation"
        )
        page = self.listed(notices.annotate(state=state))
        previews(self.round, page)
        return page


class OneMail(_Publishing):
    @Operation("discard_mail")
    def delete(self, mail_id: int) -> None:
        """Discard a mail that has not been sent."""
        notice = get_object_or_404(Notice, round=self.round, pk=mail_id)
        discard_mail(round=self.round, notice_id=notice.pk, by=self.user)


class Send(_Publishing):
    @Operation("send_outbox", gives=shapes.SentSerializer)
    def post(self) -> dict[str, Any]:
        """Send the mail that is held, and with a mail server also what was only printed."""
        return {"count": send_outbox(round=self.round, by=self.user)}
