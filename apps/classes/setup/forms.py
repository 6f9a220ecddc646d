from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext

from apps.classes.setup.selectors import Aim, ColumnState, School, Stream, handle
from apps.classes.setup.services import Opening, PlacesAtStake, Treatment
from apps.classes.solver.inputs.profiles import MOST_VALUES, Profile
from apps.classes.solver.inputs.settings import WEIGHT
from apps.classes.solver.inputs.traits import Trait
from apps.classes.solver.report.sections import values_of
from apps.edits.forms import EditForm
from apps.sheets.dataset import BadInput
from apps.sheets.values.cells import Category, Integer
from apps.text import Sayable, Text, _, say
from apps.ui.forms import CellField

MOST_CLASSES = 200
MOST_VALUES_LISTED = 40


class GridForm(EditForm):
    """A form laid out as a table, whose fields are told apart by labels that only a screen reader needs."""

    def cell(self, name: str, field: forms.Field, label: Text, initial: Any) -> forms.BoundField:
        field.initial = initial
        field.widget.attrs["aria-label"] = say(label)
        self.fields[name] = field
        return self[name]


@dataclass(frozen=True)
class StreamLine:
    stream: Stream
    count: forms.BoundField
    seats: forms.BoundField


@dataclass(frozen=True)
class ColumnLine:
    profile: Profile
    ticked: forms.BoundField
    use: forms.BoundField
    weight: forms.BoundField

    @property
    def counts(self) -> list[tuple[str, int]]:
        """As pairs, since a template would take a value called “items” for the method."""
        return list(self.profile.counts.items())

    @property
    def span(self) -> Sayable:
        """In place of the values, where they are many."""
        return values_of(self.profile) if len(self.profile.counts) > MOST_VALUES else None


class SetupForm(GridForm):
    drop_places = forms.BooleanField(required=False)

    def __init__(self, data: QueryDict | None, *, school: School) -> None:
        super().__init__(data, about=school.round)
        self.streams = list(map(self._stream, school.streams))
        self.columns = list(map(self._column, school.columns))
        self.places_at_stake = False

    def _stream(self, stream: Stream) -> StreamLine:
        name, who = handle(*stream.grades, stream.section), stream.label
        count = CellField(Integer(minimum=1 if stream.pupils else 0, maximum=MOST_CLASSES), None)
        seats = CellField(Integer(minimum=1), None, required=False)
        seats.widget.attrs["placeholder"] = gettext("as they are") if stream.classes else gettext("enough")
        return StreamLine(
            stream,
            self.cell(f"count-{name}", count, _("{who}: classes", who=who), stream.usual_count),
            self.cell(f"seats-{name}", seats, _("{who}: seats in each class", who=who), stream.seats),
        )

    def _column(self, state: ColumnState) -> ColumnLine:
        column = state.profile.column
        name, uses = handle(column), [("category", gettext("Category")), ("mark", gettext("Mark"))]
        ticked = forms.BooleanField(required=False)
        use = forms.ChoiceField(choices=uses, required=False)
        weight = CellField(WEIGHT, Decimal(1), required=False)
        return ColumnLine(
            state.profile,
            self.cell(f"tick-{name}", ticked, _("Even out {column}", column=column), state.ticked),
            self.cell(f"use-{name}", use, _("{column}: what it holds", column=column), state.use),
            self.cell(f"weight-{name}", weight, _("{column}: weight", column=column), state.weight),
        )

    @property
    def openings(self) -> list[Opening]:
        given = self.cleaned_data
        return [
            Opening(each.stream.grades, each.stream.section, given[each.count.name], given[each.seats.name])
            for each in self.streams
        ]

    @property
    def aims(self) -> dict[str, Aim]:
        given = self.cleaned_data
        return {
            each.profile.column: Aim(given[each.use.name] or "category", given[each.weight.name])
            for each in self.columns
            if given[each.ticked.name]
        }

    def add_faults(self, error: BadInput) -> None:
        """A column shows the first of its faults."""
        self.places_at_stake = isinstance(error, PlacesAtStake)
        fields = {each.profile.column: each.use.name for each in self.columns}
        for fault in error.faults:
            field = fields.get(fault.column)
            if field is None or field not in self.errors:
                self.add_error(field, say(fault.message))


@dataclass(frozen=True)
class CategoryLine:
    trait: Trait
    pupils: int
    fields: dict[str, forms.BoundField]
    """By the name that each has in a `Treatment`."""


class CategoriesForm(GridForm):
    def __init__(self, data: QueryDict | None, *, school: School) -> None:
        super().__init__(data, about=school.round)
        self._choices = school.choices
        self.columns = [
            (each.column, list(self._lines(each)))
            for each in school.in_use
            if each.column not in school.choices.goals.mean and 0 < len(each.counts) <= MOST_VALUES_LISTED
        ]

    def _lines(self, column: Profile) -> Iterator[CategoryLine]:
        choices, longest = self._choices, Category().max_length or 0
        caps, groups = ({each.trait: each.most for each in rows} for rows in (choices.caps, choices.groups))
        for value, pupils in column.counts.items():
            if max(len(value), len(column.column)) > longest:
                continue
            trait = Trait(column.column, value)
            described = {
                "max_per_class": (
                    CellField(Integer(), None, required=False),
                    _("{trait}, most per class", trait=trait.label),
                    caps.get(trait),
                ),
                "group_size": (
                    CellField(Integer(minimum=1), None, required=False),
                    _("{trait}, largest teaching group", trait=trait.label),
                    groups.get(trait),
                ),
                "never_alone": (
                    forms.BooleanField(required=False),
                    _("{trait}, never the only one", trait=trait.label),
                    trait in choices.goals.never_alone,
                ),
                "gather": (
                    forms.BooleanField(required=False),
                    _("{trait}, in few classes", trait=trait.label),
                    trait in choices.goals.gather,
                ),
            }
            name = handle(trait.column, value)
            fields = {key: self.cell(f"{key}-{name}", *parts) for key, parts in described.items()}
            yield CategoryLine(trait, pupils, fields)

    @property
    def treatments(self) -> dict[Trait, Treatment]:
        """Of the categories that the page had when it was opened."""
        return {
            line.trait: Treatment(**{key: self.cleaned_data[each.name] for key, each in line.fields.items()})
            for _column, lines in self.columns
            for line in lines
            if line.fields["group_size"].name in self.data
        }
