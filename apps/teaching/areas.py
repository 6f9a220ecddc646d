"""The areas that courses and professors name, as one list that staff keep tidy."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext, gettext_lazy

from apps.accounts.models import User
from apps.rounds import pages
from apps.rounds.locking import log
from apps.rounds.models import EnteredBy, Round
from apps.rounds.permissions import Access, for_staff
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.saving import editing
from apps.sheets.dataset import Fault
from apps.sheets.values.spelling import category_key, in_natural_order
from apps.teaching.models import Claim, Course, Professor
from apps.teaching.qualifications import AREAS
from apps.teaching.solver.inputs.columns import AREA
from apps.teaching.solver.inputs.tables import COURSES, PROFESSORS
from apps.teaching.solver.inputs.vocabulary import misspelt, most_like
from apps.text import _
from apps.ui.forms import CellField, posted

_NAMED_IN = ((COURSES, ("area",)), (PROFESSORS, AREAS))


@dataclass(frozen=True)
class Area:
    name: str
    courses: int
    professors: int
    meant: str | None
    """The area of which this looks like a misspelling."""


def areas_of(round: Round) -> list[Area]:
    courses = Counter(Course.objects.filter(round=round).values_list("area", flat=True))
    named = Professor.objects.filter(round=round).values_list(*AREAS)
    professors = Counter(area for own in named for area in set(own))
    meant = misspelt(courses, professors)
    return [
        Area(name, courses[name], professors[name], meant.get(name))
        for name in sorted({*courses, *professors} - {""}, key=in_natural_order)
    ]


def slips(draft: Draft) -> Iterator[Fault]:
    """Where a draft names an area that is new, and much like one that is in use."""
    known = {each.name for each in areas_of(draft.store.round)}
    spelt = set(map(category_key, known))
    for table, columns in _NAMED_IN:
        for row, column in product(draft.changes_to(table).edited, columns):
            if category_key(area := row[column]) not in spelt and (meant := most_like(area, known)):
                yield row.fault(
                    column, _("“{name}” looks like a misspelling of “{meant}”.", name=area, meant=meant)
                )


def rename_area(*, round: Round, area: str, name: str, by: User) -> None:
    """In courses, professors and their claims. Under the name of another area, the two become one."""
    with editing(round, EnteredBy.STAFF) as draft:
        others = {category_key(each.name): each.name for each in areas_of(round) if each.name != area}
        name = others.get(category_key(name), name)
        for table, columns in _NAMED_IN:
            for row in list(draft.rows(table)):
                if renamed := {column: name for column in columns if row[column] == area}:
                    draft.edit(table, row, renamed)
        for claim in Claim.objects.filter(round=round):
            if renamed := {column: name for column in AREAS if claim.qualifications.get(column) == area}:
                claim.qualifications |= renamed
                claim.save(update_fields=["qualifications"])
        log(round, by, _("Renamed the area “{old}” to “{new}”.", old=area, new=name))


class RenameAreaForm(forms.Form):
    area = forms.ChoiceField(
        label=gettext_lazy("Area"),
        error_messages={"invalid_choice": gettext_lazy("That area has been renamed meanwhile.")},
    )

    def __init__(self, data: Any, *, areas: list[Area]) -> None:
        super().__init__(data)
        fields: dict[str, Any] = self.fields
        fields["area"].choices = [("", ""), *((each.name, each.name) for each in areas)]
        fields["name"] = CellField(
            AREA,
            "",
            required=True,
            label=gettext("New name"),
            help_text=gettext("With the name of another area, the two become one."),
        )


@for_staff
def areas(request: HttpRequest, access: Access) -> HttpResponse:
    listed = areas_of(access.round)
    form = RenameAreaForm(posted(request), areas=listed)
    if form.is_valid():
        rename_area(round=access.round, by=access.user, **form.cleaned_data)
        messages.success(request, gettext("The area is renamed in all courses and professors."))
        return redirect(request.path)
    return pages.render(request, access, "teaching/areas.html", {"form": form, "areas": listed})
