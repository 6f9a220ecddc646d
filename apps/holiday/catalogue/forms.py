from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.formats import date_format
from django.utils.translation import gettext, gettext_lazy

from apps.edits.authors import place
from apps.edits.forms import EditForm
from apps.holiday.catalogue.programme import Option, Programme
from apps.holiday.models import Question, Season
from apps.sheets.values.cells import Cell, Date, DateTime, End, Integer, Number, Words, YesNo
from apps.sheets.values.spelling import folded, in_natural_order
from apps.text import Text, _
from apps.ui.forms import field_for

_FEE = Number(0, 1_000_000, places=2)

SECTIONS: dict[Text, dict[str, tuple[Cell, Text, Text | None]]] = {
    _("Catalogue and choices"): {
        "public": (
            YesNo(),
            _("The catalogue is public"),
            _("Anybody with its link can read it and sign up."),
        ),
        "welcome": (Words(None), _("Words of welcome"), None),
        "contact": (Words(), _("How to reach you"), _("Shown to families, and printed on the passes.")),
        "opens_at": (DateTime(), _("Choices open on"), _("Leave it empty to open them at once.")),
        "closes_at": (End(), _("Choices close on"), _("Leave it empty to close them by hand.")),
        "half_days": (YesNo(), _("Rank mornings and afternoons separately"), None),
    },
    _("After publication"): {
        "cancel_hours": (Integer(0, 10_000), _("Hours of notice to cancel a place"), None),
        "cancel_until": (End(), _("Last moment for any cancellation"), _("Optional.")),
        "offer_hours": (
            Integer(1, 1000),
            _("Hours to accept an offered seat"),
            _("After that, it goes to the next on the waiting list."),
        ),
    },
    _("Fees"): {
        "currency": (Words(10), _("Currency"), None),
        "fee": (_FEE, _("Fee for each child"), _("It is owed for a child who has at least one place.")),
        "sibling_fee": (_FEE, _("Fee for each further child of a family"), _("Optional.")),
        "reduced_fee": (_FEE, _("Reduced fee"), _("Optional. You grant it on a family’s payment page.")),
        "pay_by": (Date(), _("To be paid by"), None),
        "how_to_pay": (Words(None), _("How to pay"), _("Such as a bank account.")),
    },
}
_BLANKS = {"welcome": "", "contact": "", "currency": "", "how_to_pay": "", "fee": Decimal(0)}


class SeasonForm(EditForm):
    def __init__(self, data: QueryDict | None, *, season: Season) -> None:
        super().__init__(data, about=season)
        self._round = season.round
        for fields in SECTIONS.values():
            for name, (cell, label, help) in fields.items():
                required = name.endswith("_hours")
                self.fields[name] = field_for(cell, label, help, blank=_BLANKS.get(name), required=required)
                self.initial[name] = getattr(season, name)

    @property
    def sections(self) -> list[tuple[Text, list[forms.BoundField]]]:
        return [(title, [self[name] for name in fields]) for title, fields in SECTIONS.items()]

    def place_of(self, name: str) -> str:
        return place(self._round, name) if name == "closes_at" else super().place_of(name)

    def clean(self) -> None:
        super().clean()
        opens, closes = self.cleaned_data.get("opens_at"), self.cleaned_data.get("closes_at")
        if opens and closes and closes <= opens:
            self.add_error("closes_at", gettext("Choices must close after they open."))


class QuestionForm(EditForm):
    label = Question._meta.get_field("label").formfield(label=gettext_lazy("Heading on the attendance lists"))
    wording = Question._meta.get_field("wording").formfield(
        label=gettext_lazy("What families read"),
        help_text=gettext_lazy(
            "If you change the words or the kind of answer, families are asked again. "
            "Their answers stay with the words that they were given to, and a refusal stays in force."
        ),
        widget=forms.Textarea({"rows": 3}),
    )
    form = Question._meta.get_field("form").formfield(label=gettext_lazy("Kind of answer"))
    required = forms.BooleanField(label=gettext_lazy("Families must answer it"), required=False)
    for_providers = forms.BooleanField(
        label=gettext_lazy("Providers see the answers"),
        help_text=gettext_lazy("On their lists, which open by a link without signing in."),
        required=False,
    )

    def __init__(self, data: QueryDict | None, *, latest: Question | None) -> None:
        """All versions of a question count as one."""
        series = Question(pk=latest.series) if latest else None
        super().__init__(data, about=series, initial=forms.model_to_dict(latest or Question()))


def ticks_in(data: QueryDict, questions: Sequence[Question]) -> dict[int, bool]:
    """Whether providers are to see each question, by its series, as ticked on the season's page.

    A box that was left as the page showed it does not undo what somebody else has decided meanwhile.
    Nor does it settle an undecided question, unless staff confirm the ticks.
    """
    ticks = {}
    for question in questions:
        shown, ticked = data.get(f"shown-{question.series}"), f"providers-{question.series}" in data
        is_settled_now = question.for_providers is None and "decide" in data
        if shown and (is_settled_now or ticked != (shown == "yes")):
            ticks[question.series] = ticked
    return ticks


class MoveForm(forms.Form):
    def __init__(self, data: QueryDict | None) -> None:
        super().__init__(data)
        self.fields["first_day"] = field_for(Date(), _("New first day"), None, blank=None, required=True)


class FilterForm(forms.Form):
    """What a visitor looks for in the catalogue. A field that is faulty or empty leaves everything in."""

    q = forms.CharField(
        label=gettext_lazy("Search"), required=False, max_length=200, widget=forms.SearchInput
    )
    age = forms.IntegerField(label=gettext_lazy("Age"), required=False, min_value=0, max_value=150)
    day = forms.TypedChoiceField(
        label=gettext_lazy("Day"), required=False, coerce=date.fromisoformat, empty_value=None
    )
    place = forms.ChoiceField(label=gettext_lazy("Meeting place"), required=False)

    def __init__(self, data: QueryDict, *, programme: Programme) -> None:
        super().__init__(data)
        places = sorted({each.activity.place for each in programme.options} - {""}, key=in_natural_order)
        fields: Any = self.fields
        fields["day"].choices = [("", gettext("Every day")), *day_choices(programme.busy_days)]
        fields["place"].choices = [("", gettext("Every place")), *((each, each) for each in places)]
        self.full_clean()

    def lets_in(self, option: Option) -> bool:
        words, age, day, place = map(self.cleaned_data.get, ("q", "age", "day", "place"))
        activity, (youngest, oldest) = option.activity, option.age_limits
        if day and all(day not in each.days for each in option.occurrences):
            return False
        if age is not None and (age < (youngest or 0) or (oldest is not None and age > oldest)):
            return False
        if place and place != activity.place:
            return False
        shown = folded(f"{activity} {activity.description} {activity.place}") if words else ""
        return all(word in shown for word in folded(words or "").split())


def day_choices(days: Sequence[date]) -> list[tuple[str, str]]:
    return [(day.isoformat(), date_format(day, "DAY_FORMAT")) for day in days]
