"""A draft's loads, shown to professors, and their replies."""

from __future__ import annotations

from typing import Any, get_args

from rest_framework import serializers

from apps.api.endpoints import Operation, RoundEndpoint, Who
from apps.api.resources.participants import KindShape, ParticipantEndpoint
from apps.api.serializers.base import Query, Several
from apps.api.serializers.cells import KeyField, giving
from apps.rounds.plans.selectors import open_plan
from apps.teaching import loads, selectors
from apps.teaching.solver.inputs.tables import PLAN_TABLE


class TaughtSerializer(KindShape):
    course = giving(PLAN_TABLE.column("course"), KeyField)
    type = serializers.CharField()
    sections = serializers.FloatField()


class LoadSerializer(KindShape):
    professor = giving(PLAN_TABLE.column("professor"), KeyField)
    classes = Several(TaughtSerializer())
    credits = serializers.FloatField()
    credits_to_teach = serializers.FloatField()
    digest = serializers.CharField(help_text="Send it as `seen`, so that nothing unseen is replied to.")
    status = serializers.ChoiceField(
        get_args(loads.Status), help_text="`outdated` is a reply to another load."
    )
    note = serializers.CharField(help_text="Of their latest reply.")


class DraftSerializer(KindShape):
    load = LoadSerializer(allow_null=True, help_text="Null unless staff show a draft.")


class LoadReplySerializer(KindShape):
    seen = serializers.CharField(help_text="The load's `digest`, as you last read it.")
    accepts = serializers.BooleanField()
    note = serializers.CharField(
        default="", allow_blank=True, max_length=loads.LONGEST_NOTE, help_text="An objection needs one."
    )


class AskedSerializer(KindShape):
    count = serializers.IntegerField(help_text="Of the professors who get a mail.")


class Loads(RoundEndpoint):
    topic = "plans"

    @Operation("list_loads", gives=LoadSerializer, lists=Query)
    def get(self, plan_id: int) -> list[dict[str, Any]]:
        """List each professor's load in a plan, with their reply."""
        return [_told(each) for each in self.paged(loads.loads_in(open_plan(self.round, plan_id)))]

    @Operation("show_loads", gives=AskedSerializer)
    def post(self, plan_id: int) -> dict[str, int]:
        """Show each professor their own load in this plan, and write to those whose reply it lacks."""
        return {"count": loads.show(plan=open_plan(self.round, plan_id).plan, by=self.user)}

    @Operation("hide_loads")
    def delete(self, plan_id: int) -> None:
        """Stop showing this plan to professors. Their replies stay."""
        loads.hide(plan=open_plan(self.round, plan_id).plan, by=self.user)


class Draft(ParticipantEndpoint):
    @Operation("read_draft", Who.MEMBERS, gives=DraftSerializer)
    def get(self, subject: str) -> dict[str, Any]:
        """Read a professor's load in the draft that staff show."""
        return self._draft()

    @Operation("reply_to_draft", Who.MEMBERS, LoadReplySerializer, DraftSerializer)
    def post(self, subject: str) -> dict[str, Any]:
        """Accept that load, or object to it."""
        loads.reply(access=self.access, professor=selectors.professor_in(self.round, subject), **self.body)
        return self._draft()

    def _draft(self) -> dict[str, Any]:
        professor = selectors.professor_in(self.round, self.subject)
        load = loads.shown_loads(self.round).get(str(professor.key))
        return {"load": load and _told(load)}


def _told(load: loads.Load) -> dict[str, Any]:
    schedule = load.schedule
    return {
        "professor": schedule.professor.id,
        "classes": [
            {"course": part.course.id, "type": part.type, "sections": sections}
            for part, sections in schedule.sections.items()
        ],
        "credits": schedule.credits,
        "credits_to_teach": schedule.professor.expected,
        "digest": load.digest,
        "status": load.status,
        "note": load.reply.note if load.reply else "",
    }
