"""The bases of a participant's own addresses. Each kind builds on them in its `api`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext
from rest_framework import serializers
from rest_framework.exceptions import NotFound

from apps.api.endpoints import Operation, RoundEndpoint, Who
from apps.api.serializers.base import StrictSerializer
from apps.api.serializers.people import ResultSerializer
from apps.rounds.mail.results import standings
from apps.rounds.publishing.selectors import Published, published
from apps.text import Ref, Sayable

WISHES = "participants/<str:subject>/wishes/"
RESULT = "participants/<str:subject>/result/"


class KindShape(StrictSerializer):
    by_kind = True


class WishesShape(KindShape):
    editable = serializers.BooleanField(help_text="Whether this token's member may change them now.")


class ParticipantEndpoint(RoundEndpoint):
    """Has `subject` in its address, which a participant reaches only for those whom they answer for."""

    topic = "participants"

    @property
    def subject(self) -> str:
        return str(self.kwargs["subject"])

    @property
    def summary(self) -> Sequence[Sayable]:
        """The lines of their mail, as it would be sent now."""
        standing = standings(self.round).get(self.subject)
        return standing.result.lines if standing else ()

    def published(self) -> Published:
        """The published plan, as this participant may know it."""
        if version := published(self.round):
            return version
        raise NotFound(gettext("No plan has been published yet."))


class ResultEndpoint(ParticipantEndpoint):
    def concerned(self) -> Sequence[Ref]:
        """The people or courses whose outcomes this participant may read."""
        raise NotImplementedError

    @Operation("read_result", Who.MEMBERS, gives=ResultSerializer)
    def get(self, subject: str) -> dict[str, Any]:
        """Read what the published plan means for a participant, and why."""
        concerned, version = self.concerned(), self.published()
        planned = {row["id"] for row in version.inputs.dataset[self.kind.subjects]}
        return {
            "publication": version.publication.number,
            "published_at": version.publication.at,
            "summary": self.summary,
            "outcomes": [
                {
                    "about": about,
                    "rows": [row for row in version.rows if row[0] == about.id],
                    "reasons": version.planner.explain(version.problem, version.arranged, about),
                }
                for about in concerned
                if about.id in planned
            ],
        }
