from __future__ import annotations

from collections.abc import Collection, Sequence
from datetime import date

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy

from apps.holiday.catalogue.forms import day_choices
from apps.holiday.models import Child
from apps.ui.edit_forms import EditForm

RANK_PREFIX = "rank-"
NO_SUCH_RANK = -1


def ranks_in(data: QueryDict) -> dict[str, int | None]:
    """A day's form, by the occurrence's key. `save_wishes` judges the values."""
    return {
        name.removeprefix(RANK_PREFIX): _rank(data.get(name, ""))
        for name in data
        if name.startswith(RANK_PREFIX)
    }


def _rank(text: str) -> int | None:
    if not text:
        return None
    return int(text) if text.isdecimal() and len(text) < 4 else NO_SUCH_RANK


def _days_field(days: Sequence[date]) -> forms.Field:
    return forms.TypedMultipleChoiceField(
        label=gettext_lazy("Days together"),
        help_text=gettext_lazy("Tick none to be together on every day."),
        choices=day_choices(days),
        coerce=date.fromisoformat,
        required=False,
        widget=forms.CheckboxSelectMultiple({"class": "options"}),
    )


class SiblingForm(EditForm):
    def __init__(
        self, data: QueryDict | None, *, sibling: Child, days: Sequence[date], linked: Collection[date | None]
    ) -> None:
        initial = {"together": bool(linked), "days": [day.isoformat() for day in linked if day]}
        super().__init__(data, prefix=str(sibling.key), initial=initial)
        self.sibling = sibling
        label = gettext_lazy("Together with {child}").format(child=sibling)
        self.fields["together"] = forms.BooleanField(label=label, required=False)
        self.fields["days"] = _days_field(days)


class FriendForm(forms.Form):
    code = forms.CharField(
        label=gettext_lazy("A friend’s code"),
        max_length=40,
        widget=forms.TextInput({"autocomplete": "off", "autocapitalize": "characters"}),
    )

    def __init__(self, data: QueryDict | None, *, days: Sequence[date]) -> None:
        super().__init__(data)
        self.fields["days"] = _days_field(days)
