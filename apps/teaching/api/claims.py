"""The credits and duties that professors have stated, and the department's word on them."""

from __future__ import annotations

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from apps.api.endpoints import Operation, RoundEndpoint
from apps.api.resources.participants import KindShape
from apps.api.serializers.base import Query, Several, Whole
from apps.api.serializers.cells import KeyField, giving, taking
from apps.teaching import qualifications, services
from apps.teaching.models import Claim, ClaimedDuty
from apps.teaching.solver.inputs.problem import grouped
from apps.teaching.solver.inputs.tables import DUTIES, PROFESSORS


class DutySerializer(KindShape):
    description = taking(DUTIES.column("description"), default="")
    credits = taking(DUTIES.column("credits"), required=True)


class ClaimSerializer(KindShape):
    """What a professor states. No plan reads it until staff confirm it."""

    id = serializers.IntegerField()
    professor = serializers.CharField(help_text="By the id in `professors`.")
    status = serializers.ChoiceField(Claim.Status.values)
    version = serializers.IntegerField(
        help_text="Send it with a decision, so that nothing unseen is decided."
    )
    expected_credits = giving(PROFESSORS.column("expected_credits"))
    away = giving(PROFESSORS.column("away"))
    main_area = giving(PROFESSORS.column("main_area"))
    secondary_area = giving(PROFESSORS.column("secondary_area"))
    other_courses = giving(PROFESSORS.column("other_courses"), KeyField)
    duties = Several(DutySerializer())
    note = serializers.CharField()
    reply = serializers.CharField(help_text="What staff said on declining it.")


class ClaimQuery(Query):
    orderings = ("id",)

    status = serializers.ChoiceField(Claim.Status.values, required=False)
    professor = serializers.CharField(source="professor__code", required=False)


class ConfirmSerializer(KindShape):
    version = Whole(help_text="The claim's, as you last read it.")


class DeclineSerializer(ConfirmSerializer):
    reply = serializers.CharField(default="", allow_blank=True, max_length=2_000)


class _OfClaims(RoundEndpoint):
    topic = "claims"

    @property
    def claims(self) -> QuerySet[Claim]:
        claims = Claim.objects.filter(round=self.round).select_related("professor")
        return claims.prefetch_related("professor__other_courses")

    def claim(self, claim_id: int) -> Claim:
        return get_object_or_404(self.claims, pk=claim_id)

    def told(self, claims: list[Claim]) -> list[dict[str, Any]]:
        duties = grouped(ClaimedDuty.objects.filter(claim__in=claims).order_by("pk"), lambda d: d.claim_id)
        keys = qualifications.course_keys(self.round.pk)
        return [
            vars(c)
            | qualifications.claimed(c, keys)
            | {"professor": c.professor.code, "duties": duties[c.pk]}
            for c in claims
        ]


class Claims(_OfClaims):
    @Operation("list_claims", gives=ClaimSerializer, lists=ClaimQuery)
    def get(self) -> list[dict[str, Any]]:
        """List the credits and duties that professors have stated."""
        return self.told(self.listed(self.claims))


class Confirm(_OfClaims):
    @Operation("confirm_claim", takes=ConfirmSerializer, gives=ClaimSerializer)
    def post(self, claim_id: int) -> dict[str, Any]:
        """Make what a professor stated count."""
        versions = {self.claim(claim_id).pk: self.body["version"]}
        services.confirm(round=self.round, versions=versions, by=self.user)
        return self.told([self.claim(claim_id)])[0]


class Decline(_OfClaims):
    @Operation("decline_claim", takes=DeclineSerializer, gives=ClaimSerializer)
    def post(self, claim_id: int) -> dict[str, Any]:
        """Leave a professor's credits as they are, and tell them."""
        services.decline(round=self.round, pk=self.claim(claim_id).pk, by=self.user, **self.body)
        return self.told([self.claim(claim_id)])[0]
