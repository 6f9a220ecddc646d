from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

from django.urls import reverse

from apps.engine.planner import Inputs
from apps.engine.plans import PlanRow, Rows
from apps.engine.report.blocks import Figure
from apps.engine.settings import Settings
from apps.rounds.kinds import Kind, Link, Stage, Step
from apps.rounds.models import EnteredBy, Plan, Round
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.tables.changes import Changes
from apps.rounds.tables.drafts import Draft
from apps.sheets.dataset import Dataset, Fault, Row
from apps.teaching import areas, checklist, class_types, figures, loads, ranks, summaries
from apps.teaching.absences import note_absences, split_semesters_away
from apps.teaching.audience import Professors
from apps.teaching.models import (
    Assignment,
    Course,
    CreditRule,
    Directive,
    Duty,
    Enrolment,
    GroupBan,
    Leave,
    Preference,
    Professor,
    Rank,
    Responsibility,
    TaughtBefore,
    Workload,
)
from apps.teaching.next_year import KEPT, next_year
from apps.teaching.services import DETAILS
from apps.teaching.solver.inputs.building import section_faults
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.planner import PLANNER
from apps.text import _


class Teaching(Kind):
    planner = PLANNER
    models = {
        "courses": Course,
        "professors": Professor,
        "workload": Workload,
        "preferences": Preference,
        "duties": Duty,
        "history": Enrolment,
        "rules": Directive,
        "last_year": TaughtBefore,
        "ranks": Rank,
        "credit_rules": CreditRule,
        "leave": Leave,
        "responsible": Responsibility,
        "group_bans": GroupBan,
    }
    line_model = Assignment
    subjects = "professors"
    impersonal = ("courses", "workload", "history", "ranks", "credit_rules", "group_bans")
    checked_together = (
        "courses",
        "professors",
        "workload",
        "history",
        "rules",
        "ranks",
        "credit_rules",
        "leave",
        "group_bans",
    )
    lasting = ("courses", "professors", "history", *KEPT)
    worth_trying = _("Press “Adjust”, drag a section to another professor, and see the effect first.")
    stages = {
        **dict.fromkeys(("preferences", "duties", "leave"), Stage.COLLECT),
        **dict.fromkeys(("rules", "credit_rules", "responsible", "group_bans"), Stage.GOALS),
    }
    manual = {
        "teaching#staff": "professors department claims areas leave years loads",
        "teaching#the-grid": "grid grid_cell",
        "teaching#professors": "",
    }
    listed = {
        "courses": ("id", "name", "area", "campus", "semester"),
        "professors": ("id", "name", "rank", "main_area", "secondary_area", "part_time", "expected_credits"),
        "workload": ("course", "type", "hours_per_week", "weeks", "seat_limit"),
    }
    answered = {"professors": (*DETAILS, "expected_credits", "away")}
    sample_size = 24
    sample_name = _("Computer science 2026/27")
    audience = Professors()

    def faults(self, round: Round, dataset: Dataset, settings: Settings) -> Iterable[Fault]:
        assert isinstance(settings, TeachingSettings)
        return section_faults(dataset, settings)

    def oddities(self, draft: Draft) -> Iterable[Fault]:
        return areas.slips(draft)

    def follow_edits(self, draft: Draft) -> None:
        class_types.follow_in_tables(draft)
        ranks.follow_in_tables(draft)
        split_semesters_away(draft)

    def saved(self, round: Round, changes: Mapping[str, Changes], entered_by: EnteredBy | None) -> None:
        if "workload" in changes:
            class_types.follow_in_plans(round, changes["workload"])
        if "professors" in changes:
            note_absences(round, changes["professors"])

    def called_off(self, draft: Draft) -> Collection[PlanRow]:
        return class_types.dropped(draft)

    def before_a_run(self, round: Round) -> Sequence[Step]:
        return list(checklist.claims_to_confirm(round))

    def derived(self, table: str) -> Callable[[Inputs, Row], Sequence[Figure]] | None:
        return figures.BY_TABLE.get(table)

    def links(self, round: Round) -> Mapping[Stage, Sequence[Link]]:
        say = Link(_("Department’s say"), reverse("teaching:professors", args=[round.pk]))
        leave = Link(_("Enter a leave"), reverse("teaching:leave", args=[round.pk]))
        report = Link(_("Over the years"), reverse("teaching:years", args=[round.pk]))
        return {
            Stage.PREPARE: [Link(_("Areas"), reverse("teaching:areas", args=[round.pk]))],
            Stage.COLLECT: [checklist.claims_link(round)],
            Stage.GOALS: [say],
            Stage.PLAN: [leave, report],
        }

    def plan_links(self, plan: Plan) -> Sequence[Link]:
        return [
            Link(_("Open the grid"), reverse("teaching:grid", args=[plan.round_id, plan.pk])),
            Link(_("Loads and replies"), loads.staff_page(plan)),
        ]

    def plan_notices(self, plan: OpenPlan) -> Sequence[Link]:
        return list(checklist.plan_notices(plan))

    def notes(self, round: Round) -> Mapping[str, str]:
        return summaries.notes(round)

    def row_links(self, round: Round, table: str, pk: int) -> Sequence[Link]:
        if table != "professors":
            return ()
        key = Professor.objects.get(round=round, pk=pk).key
        labels = {"teaching:ratings": _("Their ratings"), "teaching:department": _("Department’s say")}
        return [Link(label, reverse(name, args=[round.pk, key])) for name, label in labels.items()]

    def steps(self, round: Round, common: Sequence[Step]) -> Sequence[Step]:
        run = [step.key for step in common].index("run")
        return (
            *common[:run],
            *checklist.before_a_run(round),
            common[run],
            *checklist.objections(round),
            *common[run + 1 :],
        )

    def carry_over(
        self, source: Round, dataset: Dataset, settings: Settings, published: Rows | None
    ) -> Dataset:
        return next_year(source, dataset, published)


KIND = Teaching()
