from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from itertools import count, takewhile
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext

from apps.edits.forms import AutosaveForm
from apps.rounds.names import RoundNames
from apps.sheets.schema import Column
from apps.sheets.values.cells import Words
from apps.sheets.values.spelling import in_natural_order
from apps.teaching import qualifications, selectors
from apps.teaching.models import Professor, Rank
from apps.teaching.selectors import Commitment
from apps.teaching.services import DETAILS
from apps.teaching.solver.inputs.tables import DUTIES, PROFESSORS
from apps.text import Text, _
from apps.ui.forms import Choices, SeveralField, field_for

SPARE_DUTIES = 2
MOST_DUTIES = 100
NOTE = Words(max_length=None)
_DUTY = "duty:"
"""Goes before a duty's description, in the name under which it is merged."""


class DetailsForm(AutosaveForm):
    """A professor's details, and their commitment with a row for each duty and some rows to spare."""

    def __init__(self, data: QueryDict | None, *, professor: Professor) -> None:
        self._stated = selectors.stated(professor)
        super().__init__(data, about=professor)
        self._add_details(professor)
        self._add_commitment(professor)
        sent = takewhile(lambda number: data is not None and f"duty-{number}" in data, count())
        rows = min(len(list(sent)), MOST_DUTIES) if data else len(self._stated.duties) + SPARE_DUTIES
        stored = [*self._stated.duties.items(), *[(None, None)] * rows]
        self.duties = [self._duty_row(number, *stored[number]) for number in range(rows)]
        self._row_of: dict[str, str] = {}
        """By its merged name, the field that holds the credits of each duty whose row is sound."""

    @property
    def details(self) -> dict[str, Any]:
        return {name: self.changes[name] for name in DETAILS if name in self.changes}

    @property
    def detail_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in DETAILS]

    @property
    def commitment(self) -> Commitment:
        """What is stated now, with the user's changes."""
        values = self.stored() | self.changes
        duties = {
            name.removeprefix(_DUTY): credits
            for name, credits in values.items()
            if name.startswith(_DUTY) and credits is not None
        }
        return Commitment(values["expected_credits"], duties, frozenset(values["away"]), values["note"])

    def stored(self) -> dict[str, Any]:
        duties = {_DUTY + description: credits for description, credits in self._stated.duties.items()}
        return self._without_rows(super().stored()) | duties

    def typed(self) -> dict[str, Any]:
        """A half-filled row may be one that is being changed, so no duty goes while there is one."""
        is_whole = not any(field.errors for row in self.duties for field in row)
        emptied = dict.fromkeys(self.items_shown(_DUTY) if is_whole else ())
        duties = {name: self.cleaned_data[field] for name, field in self._row_of.items()}
        return self._without_rows(super().typed()) | emptied | duties

    def field_of(self, name: str) -> str:
        return self._row_of.get(name, name)

    def clean(self) -> None:
        for named, credited in self.duties:
            if named.errors or credited.errors:
                continue
            description, credits = self.cleaned_data[named.name], self.cleaned_data[credited.name]
            if credits is None:
                if description:
                    self.add_error(credited.name, gettext("Give the credits of this duty."))
            elif not (description or "" in self._stated.duties):
                self.add_error(named.name, gettext("Say what this duty is."))
            elif _DUTY + description in self._row_of:
                self.add_error(named.name, gettext("This duty is listed twice."))
            else:
                self._row_of[_DUTY + description] = credited.name
        super().clean()

    def _without_rows(self, values: dict[str, Any]) -> dict[str, Any]:
        rows = {field.name for row in self.duties for field in row}
        return {name: value for name, value in values.items() if name not in rows}

    def _add_details(self, professor: Professor) -> None:
        self.initial = {name: getattr(professor, name) for name in DETAILS} | qualifications.stated(professor)
        self.fields["name"] = _field(PROFESSORS.column("name"), required=bool(professor.name))
        self.fields["rank"] = rank = _field(PROFESSORS.column("rank"))
        if ranks := [*Rank.objects.filter(round=professor.round).values_list("rank", flat=True)]:
            offered = _sorted([*ranks, professor.rank, self.initial["rank"]])
            choices = [("", gettext("None")), *((each, each) for each in offered)]
            self.fields["rank"] = forms.ChoiceField(label=rank.label, choices=choices, required=False)
        own = [
            each for name in qualifications.AREAS for each in (self.initial[name], getattr(professor, name))
        ]
        areas = _sorted([*selectors.words_in(professor.round, "area"), *own])
        for name in qualifications.AREAS:
            self.fields[name] = forms.ChoiceField(
                label=str(PROFESSORS.column(name).label),
                choices=[("", gettext("None")), *((area, area) for area in areas)],
                required=False,
            )
        self.fields["other_courses"] = _field(
            PROFESSORS.column("other_courses"),
            _("Courses that you can teach outside both areas."),
            choices=RoundNames(professor.round).choices("courses"),
        )

    def _add_commitment(self, professor: Professor) -> None:
        stated = self._stated
        self.initial.update(
            expected_credits=stated.expected_credits, away=list(stated.away), note=stated.note
        )
        self.fields["expected_credits"] = _field(
            PROFESSORS.column("expected_credits"),
            _("For the whole year, before duties are taken off."),
            required=True,
        )
        semesters = _sorted([*selectors.words_in(professor.round, "semester"), *stated.away])
        self.fields["away"] = SeveralField(
            label=gettext("Away for a whole semester"),
            choices=[(each, str(_("Semester {name}", name=each))) for each in semesters],
            required=False,
        )
        self.fields["note"] = field_for(NOTE, _("A note for the department"), None, blank="")

    def _duty_row(
        self, number: int, description: str | None, credits: Decimal | None
    ) -> tuple[forms.BoundField, forms.BoundField]:
        named, credited = f"duty-{number}", f"credits-{number}"
        self.initial.update({named: description, credited: credits})
        self.fields[named] = _field(DUTIES.column("description"))
        self.fields[credited] = _field(DUTIES.column("credits"))
        self.fields[credited].widget.attrs |= {
            "placeholder": gettext("Credits"),
            "aria-label": gettext("Credits of duty %(number)s") % {"number": number + 1},
            "aria-describedby": f"id_{named}_faults",
        }
        return self[named], self[credited]


def _field(
    column: Column, help: Text | None = None, *, required: bool = False, choices: Choices = ()
) -> forms.Field:
    return field_for(
        column.cell, column.label, help or column.help, blank=column.blank, required=required, choices=choices
    )


def _sorted(words: Iterable[str]) -> list[str]:
    return sorted(set(words) - {""}, key=in_natural_order)
