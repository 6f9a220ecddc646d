from __future__ import annotations

from collections.abc import Callable
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext

from apps.api.endpoints import Operation, RoundEndpoint
from apps.api.serializers import runs as shapes
from apps.api.serializers.base import invalid
from apps.api.serializers.plans import TrialSerializer
from apps.api.serializers.scores import RunAgainSerializer
from apps.api.starting import start_once
from apps.rounds.desk.remedies import resume_with
from apps.rounds.desk.services import try_to_grant
from apps.rounds.models import Plan, Run
from apps.rounds.plans.selectors import open_plan
from apps.rounds.runs import services
from apps.rounds.runs.repairs import close_to_plan, has_bookings
from apps.text import _
from apps.ui.refusals import Refused


class _OfRuns(RoundEndpoint):
    topic = "runs"

    @property
    def runs(self) -> QuerySet[Run]:
        best = Plan.objects.filter(run=OuterRef("pk"), variant="").values("pk")[:1]
        runs = Run.objects.filter(round=self.round).defer("snapshot", "best").select_related("started_by")
        return runs.annotate(found=Subquery(best))

    def started(self, start: Callable[[], Run]) -> Run:
        key = self.idempotency_key
        run = start_once(round=self.round, key=key, request=[self.kwargs, self.request.data], start=start)
        return self.runs.get(pk=run.pk)


class Runs(_OfRuns):
    @Operation("list_runs", gives=shapes.RunSummarySerializer, lists=shapes.RunQuery)
    def get(self) -> list[Run]:
        """List the round's runs."""
        return self.listed(self.runs)

    @Operation(
        "start_run", takes=shapes.NewRunSerializer, gives=shapes.RunSerializer, status=202, starts_run=True
    )
    def post(self) -> Run:
        """Start a run. Ask at its address until `ended_at` is set."""
        plan_id, bookings = self.body.pop("close_to", None), self.body.pop("close_to_bookings", None)
        return self.started(
            lambda: services.start_run(
                round=self.round, by=self.user, **self.body, **self._starting_point(plan_id, bookings)
            )
        )

    def _starting_point(self, plan_id: int | None, bookings: bool | None) -> dict[str, Any]:
        if bookings and not has_bookings(self.round):
            raise Refused(gettext("There are no bookings until a plan is published."))
        if plan_id is None and bookings is None:
            asked = self.body.get("settings", {})
            return {"afresh": any(asked.get(name) == "yes" for name in self.kind.surveying)}
        if plan_id is None:
            return {"afresh": not bookings}
        if plan := Plan.objects.filter(round=self.round, pk=plan_id).first():
            return close_to_plan(self.round, plan)
        raise invalid(_("This round has no such plan."), "close_to")


class OneRun(_OfRuns):
    @Operation("read_run", gives=shapes.RunSerializer)
    def get(self, run_id: int) -> Run:
        """Read a run's progress or outcome."""
        return get_object_or_404(self.runs, pk=run_id)


class Stop(_OfRuns):
    @Operation("stop_run", gives=shapes.RunSerializer)
    def post(self, run_id: int) -> Run:
        """Stop a run. It ends within a moment, and keeps its best plan."""
        services.stop_run(run=get_object_or_404(self.runs, pk=run_id))
        return self.runs.get(pk=run_id)


class Again(_OfRuns):
    @Operation("run_again", takes=RunAgainSerializer, gives=shapes.RunSerializer, status=202, starts_run=True)
    def post(self, run_id: int) -> Run:
        """Start a run with the same intent as this one, on the data as it is now."""
        run = get_object_or_404(self.runs, pk=run_id)
        if remedy := self.body.get("remedy"):
            return self.started(lambda: resume_with(run=run, remedy=remedy, by=self.user))
        return self.started(lambda: services.run_again(run=run, by=self.user))


class Trials(_OfRuns):
    @Operation("start_trial", takes=TrialSerializer, gives=shapes.RunSerializer, status=202, starts_run=True)
    def post(self, plan_id: int) -> Run:
        """Start a run that must have some rows, and otherwise changes this plan as little as it can."""
        plan = open_plan(self.round, plan_id)
        return self.started(lambda: try_to_grant(plan=plan, rows=self.body["rows"], by=self.user))
