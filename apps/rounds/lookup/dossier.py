"""All that a round knows about one person, activity or course."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from functools import cached_property
from typing import TypeAlias

from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.edits.authors import last_edits
from apps.engine.plans import in_words
from apps.engine.report.blocks import Listing
from apps.rounds.desk import advice
from apps.rounds.kinds import Link
from apps.rounds.lines import decode
from apps.rounds.models import Answer, Booking, Edit, LogEntry, Notice
from apps.rounds.plans.effects import move_in_words
from apps.rounds.plans.selectors import OpenPlan, foremost_plan, published_plan
from apps.rounds.store import Store, field_name
from apps.rounds.tables.places import places_of
from apps.sheets.checking import references
from apps.sheets.dataset import BadInput
from apps.sheets.naming import shown
from apps.sheets.schema import EXTRAS, Table
from apps.text import Ref, Sayable, Text, _, joined

Event: TypeAlias = tuple[datetime, User | None, Sayable]

MOST_EVENTS = 50


class Dossier:
    def __init__(self, store: Store, table: Table, pk: int) -> None:
        self.store, self.round, self.table = store, store.round, table
        self.row = store.row(table, pk)
        self.ref = Ref(table.name, self.row["id"])

    @property
    def details(self) -> list[tuple[Sayable, Sayable]]:
        row = self.row.but({"id": self.store.query(self.table.name).get(pk=self.row.pk).code})
        cells = [(column.label, shown(column.cell, row[column.name])) for column in self.table.columns]
        cells += row.get(EXTRAS, {}).items()
        return [
            (label, value) for label, value in cells if value is not False and value not in (None, "", ())
        ]

    @cached_property
    def plan(self) -> OpenPlan | None:
        """What was promised, which is what a caller asks about. Before that, the foremost plan."""
        found = published_plan(self.store)
        if not found and (plan := foremost_plan(self.round)):
            found = OpenPlan(plan, self.store)
        with suppress(BadInput):
            return found if found and found.problem else None
        return None

    @property
    def column_in_plans(self) -> str | None:
        table = self.store.kind.planner.plan_table
        return next((column.name for column, target in references(table) if target == self.table.name), None)

    @property
    def places(self) -> list[Sayable]:
        if not (self.plan and self.column_in_plans):
            return []
        table = self.plan.planner.plan_table
        return [
            in_words(table, row, without=self.column_in_plans) for row in self.plan.rows if self.ref.id in row
        ]

    @cached_property
    def reasons(self) -> list[Text]:
        return advice.reasons(self.plan, self.ref) if self.plan else []

    @property
    def related(self) -> Iterator[Listing]:
        """The rows of other tables that name it: its wishes, companions or occurrences."""
        for table in self.store.schema.tables:
            naming = [column for column, target in references(table) if target == self.table.name]
            query = Q(*((field_name(column), self.row.pk) for column in naming), _connector=Q.OR)
            if naming and (
                rows := self.store.rows(table, self.store.query(table.name).filter(query).distinct())
            ):
                listed = self.store.kind.listed.get(table.name)
                columns = [
                    column
                    for column in table.columns
                    if column in naming
                    or (
                        not (table.has_ids and column.name in ("id", "name"))
                        and (listed is None or column.name in listed)
                    )
                    if any(row[column.name] not in (None, "", (), False, self.ref.id) for row in rows)
                ]
                yield Listing(
                    title=table.label,
                    columns=[*([_("Name")] if table.has_ids else []), *(column.label for column in columns)],
                    rows=[
                        [
                            *([Ref(table.name, row["id"])] if table.has_ids else []),
                            *(shown(c.cell, row[c.name]) for c in columns),
                        ]
                        for row in rows
                    ],
                )

    @cached_property
    def _subjects(self) -> Sequence[str]:
        audience = self.store.kind.audience
        return list(audience.concerned(self.round, self.ref)) if audience else []

    @cached_property
    def participants(self) -> list[Link]:
        """The pages of those who answer for it."""
        if not (audience := self.store.kind.audience) or not self._subjects:
            return []
        theirs = (each for each in audience.participants(self.round) if each.subject in self._subjects)
        return [Link(each.name, audience.page(self.round, each.subject)) for each in theirs]

    @property
    def mail(self) -> QuerySet[Notice]:
        notices = Notice.objects.filter(round=self.round, recipient__in=self._subjects)
        return notices.select_related("mail__membership__user").order_by("-pk")[:MOST_EVENTS]

    @property
    def history(self) -> list[Event]:
        events = [*self._logged(), *self._edited(), *self._booked()]
        return sorted(events, key=lambda event: event[0], reverse=True)[:MOST_EVENTS]

    def _logged(self) -> Iterator[Event]:
        entries = LogEntry.objects.filter(round=self.round, what__icontains=self.ref.id)
        for entry in entries.select_related("by").order_by("-pk")[:MOST_EVENTS]:
            yield entry.at, entry.by, entry.message
        for answer in Answer.objects.filter(round=self.round, subject__in=self._subjects).select_related(
            "by"
        ):
            yield answer.at, answer.by, _("Last saved the answers.")

    def _edited(self) -> Iterator[Event]:
        columns = self.table.columns
        places = places_of(self.store, self.table, self.row, [column.name for column in columns])
        edits = last_edits(places)
        for column, place in zip(columns, places, strict=True):
            if edit := edits.get(place):
                yield edit.at, edit.by, _("Changed “{column}”.", column=column.label)
        naming = Q(added__icontains=self.ref.id) | Q(removed__icontains=self.ref.id)
        for each in Edit.objects.filter(naming, round=self.round, undone=False).select_related("by", "plan"):
            what = joined([*move_in_words(self.store.kind.planner, each.move), each.note], " ")
            yield each.at, each.by, _("In “{plan}”: {what}", plan=each.plan.name, what=what)

    def _booked(self) -> Iterator[Event]:
        table, key = self.store.kind.planner.plan_table, self.ref.id
        for each in Booking.objects.filter(Q(subject=key) | Q(target=key), round=self.round):
            what = in_words(table, decode(table, each.line), without=self.column_in_plans or "")
            if each.confirmed_at:
                yield each.confirmed_at, None, _("Booked: {what}", what=what)
            if each.cancelled_at:
                yield each.cancelled_at, None, _("Ended: {what}", what=what)
