"""The season's dates, rules, fees and questions, and cancelling a part of its programme."""

from __future__ import annotations

from typing import Any

from rest_framework import serializers

from apps.api.endpoints import Operation, RoundEndpoint
from apps.api.resources.participants import KindShape
from apps.api.serializers.base import Fields, Ignored, Query, Several, invalid
from apps.api.serializers.cells import CellField, KeyField
from apps.holiday.api.family import OCCURRENCE
from apps.holiday.bookings.organising import cancel_occurrence
from apps.holiday.catalogue.forms import SECTIONS
from apps.holiday.catalogue.season import season_of
from apps.holiday.catalogue.services import change_season
from apps.holiday.families.questions import show_to_providers
from apps.holiday.families.replies import latest_versions
from apps.holiday.models import Season
from apps.rounds.locking import locked
from apps.rounds.models import Round
from apps.text import _


def _season_fields(**options: Any) -> Fields:
    fields: Fields = {}
    for section in SECTIONS.values():
        for name, (cell, label, help) in section.items():
            blank, text = getattr(Season(round=Round()), name), f"{label}. {help or ''}".strip()
            fields[name] = CellField(cell, blank, allow_null=blank in (None, ""), help_text=text, **options)
    return fields


class SeasonSerializer(KindShape):
    """Times are those on the clock in the round's time zone."""

    def get_fields(self) -> Fields:
        return _season_fields() | {"catalogue_url": serializers.URLField()}


class SeasonChangeSerializer(KindShape):
    def get_fields(self) -> Fields:
        return _season_fields(required=False) | {"catalogue_url": Ignored()}


class SeasonQuestionSerializer(KindShape):
    label = serializers.CharField()  # type: ignore[assignment]
    wording = serializers.CharField()
    asked = serializers.BooleanField(help_text="False once staff have stopped asking it.")
    for_providers = serializers.BooleanField(
        allow_null=True, help_text="Whether providers see the answers. Null is no, until staff decide."
    )


class SeasonQuestionChangeSerializer(KindShape):
    label = serializers.CharField()  # type: ignore[assignment]
    for_providers = serializers.BooleanField(allow_null=True, help_text="Null leaves it as it is.")
    wording, asked = Ignored(), Ignored()


class SeasonQuestionsWriteSerializer(KindShape):
    rows = Several(SeasonQuestionChangeSerializer(), max_length=100)


class CancellationSerializer(KindShape):
    occurrence = KeyField(OCCURRENCE)
    whole_chain = serializers.BooleanField(default=False, help_text="Otherwise its chain goes on without it.")
    note = serializers.CharField(
        default="", allow_blank=True, max_length=2_000, help_text="Added to the mail."
    )


class CancelledSerializer(KindShape):
    count = serializers.IntegerField(help_text="Of the families whose mail now waits in the outbox.")


class OneSeason(RoundEndpoint):
    topic = "season"

    @Operation("read_season", gives=SeasonSerializer)
    def get(self) -> dict[str, Any]:
        """Read the season's dates, rules and fees."""
        return self._told()

    @Operation("change_season", takes=SeasonChangeSerializer, gives=SeasonSerializer)
    def patch(self) -> dict[str, Any]:
        """Change some of the season's dates, rules and fees."""
        change_season(round=self.round, values=self.body, by=self.user)
        return self._told()

    def _told(self) -> dict[str, Any]:
        season = season_of(self.round)
        address = self.request.build_absolute_uri(season.get_absolute_url())
        return vars(season) | {"closes_at": season.closes_at, "catalogue_url": address}


class Questions(RoundEndpoint):
    topic = "season"

    @Operation("list_questions", gives=SeasonQuestionSerializer, lists=Query)
    def get(self) -> list[dict[str, Any]]:
        """List the season's questions, and whether providers see their answers."""
        return [vars(each) | {"asked": not each.retired} for each in self.paged(latest_versions(self.round))]

    @Operation("write_questions", takes=SeasonQuestionsWriteSerializer)
    def post(self) -> None:
        """Say which questions' answers providers see, all or nothing."""
        with locked(self.round, even_archived=True):
            series, shown = {each.label: each.series for each in latest_versions(self.round)}, {}
            for position, row in enumerate(self.body["rows"]):
                if row["label"] not in series:
                    raise invalid(_("There is no such question."), "rows", position, "label")
                if row["for_providers"] is not None:
                    shown[series[row["label"]]] = row["for_providers"]
            show_to_providers(round=self.round, shown=shown, by=self.user)


class Cancellations(RoundEndpoint):
    topic = "season"

    @Operation("cancel_occurrence", takes=CancellationSerializer, gives=CancelledSerializer)
    def post(self) -> dict[str, int]:
        """Cancel an occurrence with its places, and write to its families."""
        return {"count": cancel_occurrence(round=self.round, by=self.user, **self.body)}
