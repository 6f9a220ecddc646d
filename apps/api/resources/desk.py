from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404

from apps.api.endpoints import Operation, RoundEndpoint
from apps.api.serializers import desk as shapes
from apps.api.serializers.base import Query
from apps.api.serializers.plans import PlanRowQuery, PlanRowSerializer, PlanSummarySerializer
from apps.engine.plans import Move
from apps.engine.review import Effect, fortunes
from apps.rounds.desk import advice, pins, services, waivers
from apps.rounds.lines import pins_of, waivers_of
from apps.rounds.models import Edit, Waiver
from apps.rounds.plans.selectors import OpenPlan, open_plan
from apps.rounds.store import Store
from apps.sheets.checking import references
from apps.text import Ref


def _told(plan: OpenPlan, effect: Effect) -> dict[str, Any]:
    before, after = effect.before.levels, effect.after.levels
    return {
        "removed": effect.move.removed,
        "added": effect.move.added,
        "levels": [
            {
                "key": e.key,
                "title": e.label,
                "maximise": e.maximise,
                "before": before[e.key],
                "after": after[e.key],
            }
            for e in plan.planner.levels(plan.problem)
        ],
        "terms": effect.terms,
        "breaks": [{"rule": rule, "broken": True, "finding": finding} for rule, finding in effect.breaks],
        "mends": [{"rule": rule, "broken": True, "finding": finding} for rule, finding in effect.mends],
        "fortunes": fortunes(plan.planner, plan.problem, plan.rows, effect.move.apply(plan.rows)),
    }


class _AtTheDesk(RoundEndpoint):
    topic = "review"


class Edits(_AtTheDesk):
    @Operation("list_edits", gives=shapes.EditSerializer, lists=shapes.EditQuery)
    def get(self, plan_id: int) -> list[Edit]:
        """List the changes made to a plan by hand."""
        return self.listed(Edit.objects.filter(plan=open_plan(self.round, plan_id).plan).select_related("by"))

    @Operation("edit_plan", takes=shapes.NewEditSerializer, gives=shapes.EditOutcomeSerializer)
    def post(self, plan_id: int) -> dict[str, Any]:
        """Remove rows from a plan and add others, or only see what that would do."""
        opened, body = open_plan(self.round, plan_id), self.body
        move = Move(body["removed"], opened.planner.desk.spelt(opened.inputs.dataset, body["added"]))
        effect = services.effect_of(opened, move)
        if body["take_along"]:
            effect = services.effect_of(
                opened, opened.planner.desk.whole(opened.problem, opened.arranged, move)
            )
        told = _told(opened, effect)
        if not body["dry_run"]:
            services.adjust(
                plan=opened.plan, version=body["version"], move=effect.move, note=body["note"], by=self.user
            )
        return {"applied": not body["dry_run"], "plan": opened, "effect": told}


class Undo(_AtTheDesk):
    @Operation("undo_edit", takes=shapes.VersionSerializer, gives=PlanSummarySerializer)
    def post(self, plan_id: int) -> OpenPlan:
        """Undo the latest edit, if there is one."""
        opened = open_plan(self.round, plan_id)
        services.undo(plan=opened.plan, by=self.user, **self.body)
        return opened


class Redo(_AtTheDesk):
    @Operation("redo_edit", takes=shapes.VersionSerializer, gives=PlanSummarySerializer)
    def post(self, plan_id: int) -> OpenPlan:
        """Redo the edit that was undone last, if there is one."""
        opened = open_plan(self.round, plan_id)
        services.redo(plan=opened.plan, by=self.user, **self.body)
        return opened


class Comparison(_AtTheDesk):
    @Operation("compare_plans", gives=shapes.EffectSerializer)
    def get(self, plan_id: int, other_id: int) -> dict[str, Any]:
        """Tell what changes from this plan to another, and for whom."""
        first, rows = open_plan(self.round, plan_id), open_plan(self.round, other_id).rows
        after = first.planner.evaluate(first.problem, rows)
        return _told(first, Effect(Move.between(first.rows, rows), first.evaluation, after))


class _AboutOne(_AtTheDesk):
    def choices(self) -> Mapping[str, Sequence[str]]:
        return {"table": [table for _column, table in references(self.kind.planner.plan_table)]}

    def about(self, table: str, row_id: str) -> Ref:
        if key := self.ids.keys(table).get(row_id):
            return Ref(table, key)
        raise Http404


class Explanation(_AboutOne):
    @Operation("explain", gives=shapes.ExplanationSerializer)
    def get(self, plan_id: int, table: str, row_id: str) -> dict[str, Any]:
        """Tell why one person or course came out as they did."""
        plan, about = open_plan(self.round, plan_id), self.about(table, row_id)
        return {
            "about": about,
            "rows": [row for row in plan.rows if about.id in row],
            "reasons": advice.reasons(plan, about),
            "unmet": advice.unmet(plan, about),
        }


class Suggestions(_AboutOne):
    @Operation("list_suggestions", gives=shapes.EffectSerializer, lists=Query)
    def get(self, plan_id: int, table: str, row_id: str) -> list[dict[str, Any]]:
        """List the best edits for one person or course, the best first."""
        plan = open_plan(self.round, plan_id)
        effects = advice.suggestions(plan, self.about(table, row_id))
        return [_told(plan, effect) for effect in self.paged(effects)]


class Pins(_AtTheDesk):
    @Operation("list_pins", gives=PlanRowSerializer, lists=PlanRowQuery)
    def get(self) -> list[Any]:
        """List the rows that every later run keeps."""
        return self.listed(self.ids.lines(pins_of(Store(self.round))))

    @Operation("change_pins", takes=shapes.PinChangeSerializer)
    def post(self) -> None:
        """Remove and add pins. A new pin takes the place of one that it contradicts."""
        if rows := self.body.get("removed"):
            pins.unpin(round=self.round, rows=rows, by=self.user)
        if rows := self.body.get("added"):
            pins.pin(round=self.round, rows=rows, by=self.user)

    @Operation("delete_pins")
    def delete(self) -> None:
        """Remove all pins."""
        pins.unpin_all(round=self.round, by=self.user)


class Exceptions(_AtTheDesk):
    @Operation("list_exceptions", gives=shapes.ExceptionSerializer, lists=Query)
    def get(self) -> list[dict[str, Any]]:
        """List the exceptions, which repairs and trials keep."""
        return [
            {"stored": stored, "move": each.move, "rules": sorted(each.rules)}
            for stored, each in self.paged(list(waivers_of(Store(self.round)).items()))
        ]


class OneException(_AtTheDesk):
    @Operation("withdraw_exception")
    def delete(self, exception_id: int) -> None:
        """Withdraw an exception. Plans and bookings stay as they are, and the next repair keeps the rule."""
        waivers.withdraw(waiver=get_object_or_404(Waiver, round=self.round, pk=exception_id), by=self.user)
