from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Iterator, Mapping, Sequence

from django.urls import reverse

from apps.classes.audience import Teachers
from apps.classes.lists.layout import as_uploaded, remember_layout
from apps.classes.models import Cap, Pupil, Rule, SchoolClass, Seat, TeachingGroup
from apps.classes.setup.numbering import number_classes, renumber_classes
from apps.classes.setup.selectors import School
from apps.classes.setup.services import choose_columns
from apps.classes.solver.inputs.choices import Choices
from apps.classes.solver.inputs.settings import ClassesSettings
from apps.classes.solver.inputs.strays import stray_marks
from apps.classes.solver.inputs.tables import THE_TEACHER
from apps.classes.solver.planner import PLANNER
from apps.classes.teachers.corrections import follow_pupil_list
from apps.classes.teachers.questions import asked_columns
from apps.classes.teachers.selectors import teachers_of
from apps.classes.teachers.services import set_addresses
from apps.engine.invented import Person
from apps.engine.planner import Inputs
from apps.engine.plans import Rows
from apps.engine.settings import Settings
from apps.rounds.kinds import Kind, Link, Stage, Step
from apps.rounds.models import EnteredBy, Plan, Round
from apps.rounds.selectors import row_counts, settings_of
from apps.rounds.tables.changes import Changes
from apps.rounds.tables.drafts import Draft
from apps.sheets.dataset import Dataset, Fault
from apps.sheets.readers import Reader
from apps.text import Text, _, ngettext


class Classes(Kind):
    planner = PLANNER
    models = {"students": Pupil, "classes": SchoolClass, "rules": Rule, "caps": Cap, "groups": TeachingGroup}
    line_model = Seat
    subjects = "students"
    checked_together = tuple(models)
    lasting = ("classes", "caps", "groups")
    hidden_settings = (
        "classes",
        "balance",
        "mean",
        "weights",
        "never_alone",
        "gather",
        "list_columns",
        "scenarios",
        "most_values",
    )
    note_on_readers = _(
        "Once you give a column a part in the plan, teachers see it for their own pupils, unless it holds "
        "remarks. You can change that under “Teachers”."
    )
    audience = Teachers()
    answered = {"students": ("friends",)}
    worth_trying = _("Press “Adjust”, swap two pupils, and watch the counts of their classes.")
    stages = dict.fromkeys(("rules", "caps", "groups"), Stage.GOALS)
    manual = {
        "classes#teachers": "teachers answer",
        "classes#scenarios-on-the-workers": "scenarios study",
        "classes#on-the-pages": "",
    }
    sample_size = 126
    sample_name = _("Next year’s ninth grade")

    def faults(self, round: Round, dataset: Dataset, settings: Settings) -> Iterable[Fault]:
        assert isinstance(settings, ClassesSettings)
        return Choices(dataset, settings).faults

    def oddities(self, draft: Draft) -> Iterator[Fault]:
        settings = draft.settings_after()
        assert isinstance(settings, ClassesSettings)
        choices = Choices(draft.after, settings)
        for column in choices.goals.mean:
            for at, oddity in stray_marks(choices.pupils.entries(column)):
                yield choices.pupils.rows[at].fault(column, oddity)

    def saved(self, round: Round, changes: Mapping[str, Changes], entered_by: EnteredBy | None) -> None:
        if "students" in changes:
            follow_pupil_list(round, changes["students"])
            number_classes(round=round, settings=settings_of(round))

    def settings_changed(self, round: Round, before: ClassesSettings) -> None:
        now = settings_of(round)
        number_classes(round=round, settings=now)
        if now.classes not in (None, before.classes):
            renumber_classes(round=round, count=now.classes)

    def carry_over(
        self, source: Round, dataset: Dataset, settings: Settings, published: Rows | None
    ) -> Dataset:
        """Next year's list is guessed afresh."""
        kept = super().carry_over(source, dataset, settings, published)
        return dataclasses.replace(kept, settings={"most_values": ""})

    def readers_of_further_columns(self, round: Round, inputs: Inputs) -> Mapping[str, Sequence[Reader]]:
        return dict.fromkeys(asked_columns(round, School(round, inputs=inputs)), (THE_TEACHER,))

    def links(self, round: Round) -> Mapping[Stage, Sequence[Link]]:
        return {
            Stage.PREPARE: [_link(round, _("Classes and columns"), "setup")],
            Stage.COLLECT: [_link(round, _("Teachers"), "teachers")],
            Stage.GOALS: [_link(round, _("Limits and groups"), "categories")],
            Stage.PLAN: [_link(round, _("Scenarios"), "scenarios")],
        }

    def plan_links(self, plan: Plan) -> Sequence[Link]:
        return [Link(_("Print the class lists"), reverse("classes:lists", args=[plan.round_id, plan.pk]))]

    def steps(self, round: Round, common: Sequence[Step]) -> Sequence[Step]:
        """Classes and columns take the settings' place. A list that names no teacher has nobody to ask."""
        steps = {step.key: step for step in common} | {"settings": _setup_step(round)}
        if not steps["data"].done:
            text = _("Drop in the pupil list as your school’s system exported it.")
            steps["data"] = dataclasses.replace(steps["data"], text=text)
        if not teachers_of(round):
            del steps["answers"]
        return list(steps.values())

    def finish_sample(self, round: Round) -> None:
        choose_columns(round=round, aims=School(round).aims, by=None)
        names = {key: each.name.partition(" ") for key, each in teachers_of(round).items()}
        addresses = {key: Person(first, last, "").email for key, (first, _space, last) in names.items()}
        set_addresses(round=round, addresses=addresses, by=None)

    def imported(self, round: Round, dataset: Dataset) -> None:
        remember_layout(round=round, pupils=dataset["students"])

    def after_import(self, round: Round) -> str:
        step = _setup_step(round)
        return super().after_import(round) if step.done else step.link.href

    def for_download(self, round: Round, inputs: Inputs) -> Inputs:
        return as_uploaded(round, inputs)


def _link(round: Round, label: Text, name: str) -> Link:
    return Link(label, reverse(f"classes:{name}", args=[round.pk]))


def _setup_step(round: Round) -> Step:
    counts = row_counts(round)
    chosen = round.settings_reviewed and settings_of(round).balance  # and not merely copied from last year
    done = bool(counts["students"] and counts["classes"] and chosen)
    text = _("Say how many classes there are, and tick the columns that should be even.")
    if done:
        text = ngettext("There is {count} class.", "There are {count} classes.", counts["classes"])
    link = _link(round, _("Classes and columns"), "setup")
    return Step("settings", _("Choose classes and columns"), text, done, link)


KIND = Classes()
