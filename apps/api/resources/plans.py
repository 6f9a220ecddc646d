from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from django.http import HttpResponse

from apps.api.endpoints import Operation, RoundEndpoint
from apps.api.serializers import plans as shapes
from apps.api.serializers.scores import FindingSerializer
from apps.engine.plan_files import read_plan
from apps.engine.plans import Rows
from apps.rounds.desk.services import copy_plan
from apps.rounds.models import Plan
from apps.rounds.pages import attachment
from apps.rounds.plans import services
from apps.rounds.plans.downloads import files_of
from apps.rounds.plans.selectors import FrozenPlan, OpenPlan, listed_plans, open_plan
from apps.rounds.store import Store


class _OfPlans(RoundEndpoint):
    topic = "plans"

    def scored(self, rows: Rows) -> OpenPlan:
        plan = services.score_plan(round=self.round, rows=rows, name=self.body["name"], by=self.user)
        return OpenPlan(plan, Store(self.round))


class Plans(_OfPlans):
    @Operation("list_plans", gives=shapes.PlanSummarySerializer, lists=shapes.PlanQuery)
    def get(self) -> list[OpenPlan]:
        """List the round's plans."""
        store = Store(self.round)
        plans = Plan.objects.filter(round=self.round) if "run" in self.query else listed_plans(self.round)
        return [OpenPlan(plan, store) for plan in self.listed(plans)]

    @Operation("create_plan", takes=shapes.NewPlanSerializer, gives=shapes.PlanSerializer, status=201)
    def post(self) -> OpenPlan:
        """Store and score a plan that was made elsewhere. It may break rules."""
        return self.scored(frozenset(filter(None, map(self.ids.own_row, self.body["rows"]))))


class Upload(_OfPlans):
    @Operation(
        "upload_plan",
        takes=shapes.PlanUploadSerializer,
        gives=shapes.PlanSerializer,
        status=201,
        uploads=True,
    )
    def post(self) -> OpenPlan:
        """Store and score a plan from a file."""
        return self.scored(
            read_plan(self.kind.planner, self.body["files"], Store(self.round, "code").dataset)
        )


class OnePlan(_OfPlans):
    @Operation("read_plan", gives=shapes.PlanSerializer)
    def get(self, plan_id: int) -> OpenPlan:
        """Read a plan's standing and scores."""
        return open_plan(self.round, plan_id)

    @Operation("rename_plan", takes=shapes.NameSerializer, gives=shapes.PlanSummarySerializer)
    def patch(self, plan_id: int) -> OpenPlan:
        """Rename a plan."""
        opened = open_plan(self.round, plan_id)
        services.rename_plan(plan=opened.plan, name=self.body["name"])
        return opened

    @Operation("delete_plan")
    def delete(self, plan_id: int) -> None:
        """Delete a plan that has never been published."""
        services.delete_plan(plan=open_plan(self.round, plan_id).plan, by=self.user)


class Copy(_OfPlans):
    @Operation("copy_plan", gives=shapes.PlanSummarySerializer, status=201)
    def post(self, plan_id: int) -> OpenPlan:
        """Copy a plan as a draft."""
        opened = open_plan(self.round, plan_id)
        return OpenPlan(copy_plan(plan=opened.plan, by=self.user), opened.store)


class PlanRows(_OfPlans):
    @Operation("list_plan_rows", gives=shapes.PlanRowSerializer, lists=shapes.PlanRowQuery)
    def get(self, plan_id: int) -> list[Any]:
        """List a plan's rows. Once it is published they are those of its frozen version, and never change."""
        plan = open_plan(self.round, plan_id)
        rows = FrozenPlan(plan.plan.publication, plan.store).rows if plan.plan.is_frozen else plan.rows
        return self.listed(self.ids.lasting_lines(rows))


class Findings(_OfPlans):
    @Operation("list_findings", gives=FindingSerializer, lists=shapes.FindingQuery)
    def get(self, plan_id: int) -> list[Any]:
        """List the rules that a plan breaks, and then what its score is made of."""
        plan = open_plan(self.round, plan_id)
        found = [
            {"rule": each.key, "broken": broken, "finding": finding}
            for broken, measures in ((True, plan.planner.rules), (False, plan.planner.terms))
            if self.query.get("broken", broken) == broken
            for each in measures
            for finding in each.findings(plan.problem, plan.arranged)
        ]
        return self.listed(found)


class Download(_OfPlans):
    def choices(self) -> Mapping[str, Sequence[str]]:
        return {"filename": [file.filename for file in files_of(self.kind.planner)]}

    @Operation("download_plan", gives=bytes)
    def get(self, plan_id: int, filename: str) -> HttpResponse:
        """Download a plan, its lists or its report. The published plan's show today's bookings."""
        [file] = (file for file in files_of(self.kind.planner) if file.filename == filename)
        return attachment(filename, file.write(open_plan(self.round, plan_id)))
