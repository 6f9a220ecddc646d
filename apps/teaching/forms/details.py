from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from itertools import count, takewhile
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext

from apps.rounds.names import RoundNames
from apps.sheets.schema import Column
from apps.sheets.values.cells import Words
from apps.sheets.values.spelling import in_natural_order
from apps.teaching import selectors
from apps.teaching.models import Professor
from apps.teaching.selectors import Commitment
from apps.teaching.solver.inputs.tables import DUTIES, PROFESSORS
from apps.text import Text, _
from apps.ui.forms import Choices, SeveralField, field_for

SPARE_DUTIES = 2
MOST_DUTIES = 100
NOTE = Words(max_length=None)


class DetailsForm(forms.Form):
    def __init__(self, data: QueryDict | None, *, professor: Professor) -> None:
        initial = {name: getattr(professor, name) for name in ("name", "rank", "main_area", "secondary_area")}
        initial["other_courses"] = [str(key) for key in professor.other_courses.values_list("key", flat=True)]
        super().__init__(data, initial=initial)
        self.fields["name"] = _field(PROFESSORS.column("name"), required=bool(professor.name))
        self.fields["rank"] = _field(PROFESSORS.column("rank"))
        areas = _sorted(
            [*selectors.words_in(professor.round, "area"), initial["main_area"], initial["secondary_area"]]
        )
        for name in ("main_area", "secondary_area"):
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

    @property
    def details(self) -> dict[str, Any]:
        return self.cleaned_data | {"other_courses": tuple(self.cleaned_data["other_courses"])}


class CommitmentForm(forms.Form):
    """Expected credits, absences and a row for each duty, with some rows to spare."""

    def __init__(self, data: QueryDict | None, *, professor: Professor) -> None:
        stated = selectors.stated(professor)
        initial = {
            "expected_credits": stated.expected_credits,
            "away": list(stated.away),
            "note": stated.note,
        }
        for number, (description, credits) in enumerate(stated.duties.items()):
            initial |= {f"duty-{number}": description, f"credits-{number}": credits}
        super().__init__(data, initial=initial)
        self._unnamed = "" in stated.duties
        self.fields["expected_credits"] = _field(PROFESSORS.column("expected_credits"), required=True)
        semesters = _sorted([*selectors.words_in(professor.round, "semester"), *stated.away])
        self.fields["away"] = SeveralField(
            label=gettext("Away for a whole semester"),
            choices=[(each, str(_("Semester {name}", name=each))) for each in semesters],
            required=False,
        )
        self.fields["note"] = field_for(NOTE, _("A note for the department"), None, blank="")
        sent = takewhile(lambda number: data is not None and f"duty-{number}" in data, count())
        self._rows = range(min(len(list(sent)), MOST_DUTIES) if data else len(stated.duties) + SPARE_DUTIES)
        for number in self._rows:
            self.fields[f"duty-{number}"] = _field(DUTIES.column("description"))
            worth = self.fields[f"credits-{number}"] = _field(DUTIES.column("credits"))
            worth.widget.attrs |= {
                "placeholder": gettext("Credits"),
                "aria-label": gettext("Credits of duty %(number)s") % {"number": number + 1},
                "aria-describedby": f"id_duty-{number}_faults",
            }

    @property
    def duties(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"duty-{number}"], self[f"credits-{number}"]) for number in self._rows]

    @property
    def commitment(self) -> Commitment:
        values = self.cleaned_data
        return Commitment(values["expected_credits"], self._duties, frozenset(values["away"]), values["note"])

    def clean(self) -> None:
        self._duties: dict[str, Decimal] = {}
        for named, credited in self.duties:
            if named.errors or credited.errors:
                continue
            description, credits = self.cleaned_data[named.name], self.cleaned_data[credited.name]
            if credits is None:
                if description:
                    self.add_error(credited.name, gettext("Give the credits of this duty."))
            elif not (description or self._unnamed):
                self.add_error(named.name, gettext("Say what this duty is."))
            elif description in self._duties:
                self.add_error(named.name, gettext("This duty is listed twice."))
            else:
                self._duties[description] = credits


def _field(
    column: Column, help: Text | None = None, *, required: bool = False, choices: Choices = ()
) -> forms.Field:
    return field_for(
        column.cell, column.label, help or column.help, blank=column.blank, required=required, choices=choices
    )


def _sorted(words: Iterable[str]) -> list[str]:
    return sorted(set(words) - {""}, key=in_natural_order)
