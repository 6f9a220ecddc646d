from __future__ import annotations

from typing import Any

from django.conf import settings

from apps.api.endpoints import Endpoint, Operation, RoundEndpoint, Who
from apps.api.errors import located
from apps.api.serializers import rounds as shapes
from apps.api.serializers.scores import RemedyChoiceSerializer
from apps.api.serializers.settings import SettingsChangeSerializer, SettingsSerializer
from apps.engine.grounding import grounded
from apps.engine.planner import Inputs
from apps.engine.report.blocks import Figures
from apps.rounds import selectors, services
from apps.rounds.desk.remedies import apply_remedy
from apps.rounds.lines import pins_of
from apps.rounds.models import LogEntry, Phase, Round
from apps.rounds.people.deadlines import set_deadline
from apps.rounds.phases import set_phase
from apps.rounds.store import Store
from apps.sheets.dataset import BadInput


class AllRounds(Endpoint):
    topic = "organisation"

    @Operation("list_rounds", Who.MEMBERS, gives=shapes.RoundSerializer, lists=shapes.AnyRoundQuery)
    def get(self) -> list[Round]:
        """List your rounds of every kind."""
        return self.listed(selectors.rounds_for(self.member))


class Rounds(Endpoint):
    topic = "rounds"

    @Operation("list_rounds", Who.MEMBERS, gives=shapes.RoundSerializer, lists=shapes.RoundQuery)
    def get(self) -> list[Round]:
        """List your rounds of this kind."""
        return self.listed(selectors.rounds_for(self.member).filter(kind=self.kind.planner.name))

    @Operation("create_round", Who.OWNERS, shapes.NewRoundSerializer, shapes.RoundSerializer, status=201)
    def post(self) -> Round:
        """Create an empty round."""
        values = {"time_zone": settings.TIME_ZONE} | self.body
        return services.create_round(
            organisation=self.member.organisation, kind=self.kind.planner.name, by=self.user, **values
        )


class _OfRound(RoundEndpoint):
    topic = "rounds"


class OneRound(_OfRound):
    @Operation("read_round", Who.MEMBERS, gives=shapes.RoundSerializer)
    def get(self) -> Round:
        """Read a round."""
        return self.round

    @Operation("change_round", takes=shapes.RoundChangeSerializer, gives=shapes.RoundSerializer)
    def patch(self) -> Round:
        """Change a round's name, time zone, deadline or phase."""
        round, phase = self.round, self.body.pop("phase", None)
        if phase and round.phase == Phase.ARCHIVED:  # it has to be open before it can be renamed
            self._set_phase(phase)
        if "closes_at" in self.body:
            set_deadline(round=round, closes_at=self.body.pop("closes_at"), by=self.user)
        if self.body:
            services.describe_round(round=round, **self.body)
        if phase:
            self._set_phase(phase)
        return round

    @Operation("delete_round", Who.OWNERS)
    def delete(self) -> None:
        """Delete a round with everything in it."""
        services.delete_round(round=self.round)

    def _set_phase(self, phase: str) -> None:
        set_phase(round=self.round, phase=phase, by=self.user, as_owner=self.access.is_owner)


class Copy(_OfRound):
    @Operation("copy_round", Who.OWNERS, shapes.NewRoundSerializer, shapes.RoundSerializer, status=201)
    def post(self) -> Round:
        """Create the next round, with the same settings and what lasts from year to year."""
        values = {"time_zone": self.round.time_zone} | self.body
        return services.copy_round(source=self.round, by=self.user, **values)


class Sample(_OfRound):
    @Operation("fill_with_sample", gives=shapes.RoundSerializer)
    def post(self) -> Round:
        """Fill an empty round with invented data."""
        services.fill_with_sample(round=self.round, by=self.user)
        return self.round


class Settings(_OfRound):
    @Operation("read_settings", gives=SettingsSerializer)
    def get(self) -> Any:
        """Read the round's settings."""
        return self.round.settings

    @Operation("change_settings", takes=SettingsChangeSerializer, gives=SettingsSerializer)
    def patch(self) -> Any:
        """Change some settings. They apply to the next run."""
        services.change_settings(round=self.round, texts=self.body, by=self.user)
        return self.round.settings


class Check(_OfRound):
    @Operation("check_data", gives=shapes.CheckSerializer)
    def get(self) -> dict[str, Any]:
        """Check the data without a run."""
        missing = selectors.missing_tables(self.round, selectors.row_counts(self.round))
        found: dict[str, Any] = dict.fromkeys(("faults", "conflicts", "warnings", "figures"), ())
        found |= {"missing_tables": [table.name for table in missing]} | (
            {} if missing else self._looked_at()
        )
        return found | {"ready": not (missing or found["faults"] or found["conflicts"])}

    def _looked_at(self) -> dict[str, Any]:
        planner, store = self.kind.planner, Store(self.round)
        inputs = Inputs(store.dataset, selectors.settings_of(self.round), pins_of(store))
        try:
            problem = planner.build(inputs)
        except BadInput as error:
            return {"faults": [located(fault, self.names) for fault in error.faults]}
        blocks = [block for block in planner.overview(problem) if isinstance(block, Figures)]
        return {
            "faults": [located(doubt.fault, self.names) for doubt in planner.doubts(inputs)],
            "conflicts": grounded(planner, inputs, planner.obstacles(problem)),
            "warnings": planner.warnings(problem),
            "figures": [figure for block in blocks for figure in block.figures],
        }


class Remedies(_OfRound):
    @Operation("apply_remedy", takes=RemedyChoiceSerializer)
    def post(self) -> None:
        """Apply a remedy that the data check or a run has offered."""
        apply_remedy(round=self.round, remedy=self.body["remedy"], by=self.user)


class Log(_OfRound):
    @Operation("list_log", gives=shapes.LogEntrySerializer, lists=shapes.LogQuery)
    def get(self) -> list[LogEntry]:
        """List who did what."""
        return self.listed(LogEntry.objects.filter(round=self.round).select_related("by"))
