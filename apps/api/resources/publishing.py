from __future__ import annotations

from collections.abc import Callable
from typing import Any

from django.db.models import Case, Value, When

from apps.api.endpoints import Operation, RoundEndpoint, Who
from apps.api.serializers import publishing as shapes
from apps.api.serializers.desk import VersionSerializer
from apps.api.serializers.plans import PlanSummarySerializer
from apps.rounds.models import Booking, Notice, Publication
from apps.rounds.plans.selectors import OpenPlan, open_plan
from apps.rounds.publishing import services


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
    @Operation("approve_plan", Who.OWNERS, VersionSerializer, PlanSummarySerializer)
    def post(self, plan_id: int) -> OpenPlan:
        """Approve a draft or a submitted plan."""
        return self.decide(plan_id, services.approve)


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


class Bookings(_Publishing):
    @Operation("list_bookings", gives=shapes.BookingSerializer, lists=shapes.BookingQuery)
    def get(self) -> list[Booking]:
        """List the published plan's rows, with what has been booked and cancelled since."""
        return self.listed(Booking.objects.filter(round=self.round))


class Outbox(_Publishing):
    @Operation("list_outbox", gives=shapes.MailSerializer, lists=shapes.MailQuery)
    def get(self) -> list[Notice]:
        """List the round's mail to participants."""
        state = Case(
            When(mail__sent_at__isnull=False, then=Value("sent")),
            When(mail__printed_at__isnull=False, then=Value("printed")),
            When(mail__job__isnull=False, then=Value("queued")),
            default=Value("held"),
        )
        notices = Notice.objects.filter(round=self.round).select_related("mail__membership__user")
        return self.listed(notices.annotate(state=state))


class Send(_Publishing):
    @Operation("send_outbox", gives=shapes.SentSerializer)
    def post(self) -> dict[str, Any]:
        """Send the mail that is held, and with a mail server also what was only printed."""
        return {"count": services.send_outbox(round=self.round, by=self.user)}
