from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

from django.urls import reverse

from apps.engine.planner import Inputs
from apps.engine.plans import PlanRow, Rows
from apps.engine.settings import Settings
from apps.holiday.audience import Families
from apps.holiday.birthdates import unborn
from apps.holiday.bookings.offers import repeat_offers, sweep_offers, tell_of_withdrawal
from apps.holiday.bookings.repair import eased
from apps.holiday.bookings.timetables import is_published
from apps.holiday.catalogue.programme import new_edition
from apps.holiday.catalogue.sample import sample_season
from apps.holiday.catalogue.season import season_of
from apps.holiday.checklist import season_steps
from apps.holiday.families.corrections import follow_corrections, follow_phones
from apps.holiday.families.households import gather
from apps.holiday.models import Activity, Child, Companions, DoneBefore, Occurrence, Period, Place, Preference
from apps.holiday.next_year import copy_season, next_tables
from apps.holiday.payments.posting import post_entries
from apps.holiday.solver.inputs.building import rank_faults
from apps.holiday.solver.inputs.settings import HolidaySettings
from apps.holiday.solver.planner import PLANNER
from apps.rounds.kinds import Kind, Link, Stage, Step
from apps.rounds.models import Booking, EnteredBy, Round
from apps.rounds.store import Stored
from apps.rounds.tables.changes import Changes
from apps.rounds.tables.drafts import Draft
from apps.sheets.dataset import Dataset, Fault
from apps.text import Text, _

_CONTACT = ("guardian_email", "guardian_name", "guardian_phone")


class Holiday(Kind):
    planner = PLANNER
    models = {
        "activities": Activity,
        "occurrences": Occurrence,
        "children": Child,
        "preferences": Preference,
        "companions": Companions,
        "lifetime": DoneBefore,
        "periods": Period,
    }
    line_model = Place
    subjects = "children"
    impersonal = ("activities", "occurrences", "periods")
    lasting = ("activities", "children", "lifetime")
    checked_together = ("activities", "occurrences", "companions", "periods")
    checked_by_row = ("children", "preferences")
    listed = {
        "activities": (
            "id",
            "name",
            "price_fixed",
            "price_child",
            "min_children",
            "max_children",
            "min_age",
            "max_age",
        ),
        "occurrences": ("id", "activity", "begin", "end", "cancelled", "next"),
        "children": (
            "id",
            "name",
            "birthdate",
            "age",
            "grade",
            "category",
            "guardian_name",
            "guardian_phone",
        ),
    }
    answered = {"children": ("name", "birthdate", "notes", "guardian_name", "guardian_phone")}
    sample_size = 240
    sample_name = _("Autumn holiday pass")
    worth_trying = _("Open a child who missed a first choice, read why, and ask what it would take.")
    demo_publishes = True
    stages = dict.fromkeys(("children", "preferences", "companions", "lifetime"), Stage.COLLECT)
    manual = {
        "families#running-a-season": "season add_question question pictures programme move catalogue",
        "families#choices": "choose choose_day summary together siblings companion answer_request",
        "families#after-publication": "timetable seats place waiting_list cancel",
        "families#providers": "attendance providers provider",
        "families#fees": "bill payments take_back_payment",
        "security#a-familys-data": "my_data",
        "families#families": "",
    }
    audience = Families()

    def faults(self, round: Round, dataset: Dataset, settings: Settings) -> Iterable[Fault]:
        assert isinstance(settings, HolidaySettings)
        return [*unborn(round, dataset), *rank_faults(dataset["preferences"], settings.ranks)]

    def currency(self, round: Round) -> str:
        return season_of(round).currency

    def links(self, round: Round) -> Mapping[Stage, Sequence[Link]]:
        def link(label: Text, name: str) -> Link:
            return Link(label, reverse(f"holiday:{name}", args=[round.pk]))

        programme = link(_("Programme"), "programme")
        running = [
            programme,
            link(_("Attendance"), "attendance"),
            link(_("Providers"), "providers"),
            link(_("Payments"), "payments"),
        ]
        is_running = is_published(round)
        return {
            Stage.PREPARE: [link(_("Season"), "season"), *([] if is_running else [programme])],
            Stage.COLLECT: [link(_("Families"), "families")],
            Stage.AFTERWARDS: running if is_running else [],
        }

    def row_links(self, round: Round, table: str, pk: int) -> Sequence[Link]:
        if table == "occurrences":
            key = Occurrence.objects.get(round=round, pk=pk).key
            return [
                Link(_("Cancel it and tell the families"), reverse("holiday:cancel", args=[round.pk, key]))
            ]
        if table == "children" and (family := Child.objects.get(round=round, pk=pk).family):
            return [Link(_("The family’s page"), family.get_absolute_url())]
        return ()

    def steps(self, round: Round, common: Sequence[Step]) -> Sequence[Step]:
        return list(season_steps(round, common))

    def finish_sample(self, round: Round) -> None:
        sample_season(round)

    def saved(self, round: Round, changes: Mapping[str, Changes], entered_by: EnteredBy | None) -> None:
        """A family's own edits move nobody to another family."""
        children = changes.get("children") if entered_by in (EnteredBy.STAFF, EnteredBy.FILE) else None
        if children and children.touch(*_CONTACT):
            follow_corrections(round, children.changed, from_file=entered_by == EnteredBy.FILE)
            if entered_by == EnteredBy.STAFF:
                follow_phones(round, children.changed)
            gather(round)
        programme_changed = "activities" in changes or "occurrences" in changes
        if programme_changed:
            new_edition(round)
            repeat_offers(round, changes)
        if programme_changed or ("children" in changes and changes["children"].touch("birthdate", *_CONTACT)):
            post_entries(round)

    def called_off(self, draft: Draft) -> Collection[PlanRow]:
        occurrences = draft.after["occurrences"]
        return [(str(row.key),) for row in occurrences if isinstance(row, Stored) and row["cancelled"]]

    def follow_bookings(self, round: Round) -> None:
        post_entries(round)

    def offers_withdrawn(self, round: Round, offers: Sequence[Booking]) -> None:
        tell_of_withdrawal(round, offers)

    def for_repair(self, round: Round, inputs: Inputs) -> Inputs:
        return eased(round, inputs)

    def sweep(self) -> None:
        sweep_offers()

    def carry_over(
        self, source: Round, dataset: Dataset, settings: Settings, published: Rows | None
    ) -> Dataset:
        return next_tables(dataset, published)

    def copied(self, source: Round, round: Round) -> None:
        copy_season(source, round)


KIND = Holiday()
