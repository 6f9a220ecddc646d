from __future__ import annotations

from typing import Any

from rest_framework import serializers

from apps.accounts.delivery import has_mail_server
from apps.api.serializers.base import Query, SentenceField, StrictSerializer, search_field
from apps.api.serializers.desk import VersionSerializer
from apps.api.serializers.plans import PlanRows, PlanRowSerializer
from apps.rounds.lines import decode
from apps.rounds.models import Booking
from apps.rounds.publishing.merging import CHOICES

_MAIL_STATES = ["held", "queued", "printed", "sent"]


class SendBackSerializer(VersionSerializer):
    comment = serializers.CharField(default="", allow_blank=True, max_length=2_000)


class CollisionSerializer(StrictSerializer):
    by_kind = True

    key = serializers.CharField()
    reason = SentenceField()
    booked = PlanRows(PlanRowSerializer(), source="move.removed", help_text="What the bookings have there.")
    planned = PlanRows(PlanRowSerializer(), source="move.added", help_text="What the plan has in its place.")
    choice = serializers.ChoiceField(CHOICES, allow_null=True, help_text="Of its approver.")


class ApprovalSerializer(VersionSerializer):
    choices = serializers.DictField(
        child=serializers.ChoiceField(CHOICES),
        required=False,
        help_text="By the `key` of each of its `collisions/`. `both` adds the plan's changes to the others.",
    )


class PublicationSerializer(StrictSerializer):
    number = serializers.IntegerField()
    plan = serializers.IntegerField(source="plan_id")
    by = serializers.CharField(allow_null=True)
    at = serializers.DateTimeField()


class PublicationQuery(Query):
    orderings = ("-number",)


class BookingSerializer(StrictSerializer):
    """A live row of the published plan."""

    id = serializers.IntegerField()
    row = PlanRowSerializer(help_text="What has been deleted since has the id that it had last.")
    state = serializers.ChoiceField(Booking.State.values)
    created_at = serializers.DateTimeField()
    held_until = serializers.DateTimeField(allow_null=True)
    cancelled_at = serializers.DateTimeField(allow_null=True)

    def to_representation(self, instance: Booking) -> dict[str, Any]:
        [line] = self.view.ids.lasting_lines([decode(self.view.kind.planner.plan_table, instance.line)])
        return super().to_representation(vars(instance) | {"row": line})


class BookingQuery(Query):
    orderings = ("id",)

    state = serializers.ChoiceField(Booking.State.values, required=False)


class MailSerializer(StrictSerializer):
    id = serializers.IntegerField()
    to = serializers.CharField(source="mail.membership.user.email")
    subject = serializers.CharField(source="mail.subject")
    body = serializers.CharField(source="mail.body")
    state = serializers.ChoiceField(
        _MAIL_STATES,
        help_text="A `held` mail waits for `outbox/send/`. A `printed` one was not delivered, for want of a "
        "mail server, and `outbox/send/` sends it once there is one.",
    )
    error = serializers.CharField(source="mail.error", help_text="Why the last attempt failed, if it did.")
    sent_at = serializers.DateTimeField(source="mail.sent_at", allow_null=True)
    printed_at = serializers.DateTimeField(source="mail.printed_at", allow_null=True)


class MailQuery(Query):
    orderings = ("-id",)

    search = search_field("mail__body__mentions")
    to = serializers.CharField(source="mail__membership__user__email__iexact", required=False)
    state = serializers.ChoiceField(_MAIL_STATES, required=False)


class MailingSerializer(StrictSerializer):
    """The reply to a request that causes mail."""

    only_printed = serializers.SerializerMethodField(
        help_text="No mail server is set, so no mail is delivered."
    )

    def get_only_printed(self, instance: object) -> bool:
        return not has_mail_server()


class SentSerializer(MailingSerializer):
    count = serializers.IntegerField(help_text="How many are on their way, unless they are `only_printed`.")
