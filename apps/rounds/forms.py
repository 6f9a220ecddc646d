from __future__ import annotations

from collections.abc import Collection
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy

from apps.engine.settings import Settings
from apps.rounds.models import Round
from apps.sheets.dataset import BadInput
from apps.text import Text
from apps.ui.edit_forms import EditForm
from apps.ui.forms import LongSelect, field_for


def _time_zones() -> list[tuple[str, str]]:
    return [
        (zone, zone.replace("_", " "))
        for zone in sorted(available_timezones())
        if "/" in zone or zone == "UTC"
    ]


class RoundForm(forms.ModelForm):  # type: ignore[type-arg]
    name = forms.CharField(
        label=gettext_lazy("Name"), max_length=200, help_text=gettext_lazy("For example “Autumn 2027”.")
    )
    time_zone = forms.ChoiceField(
        label=gettext_lazy("Time zone"),
        help_text=gettext_lazy("Where the round takes place."),
        choices=_time_zones,
        widget=LongSelect,
    )

    class Meta:
        model = Round
        fields = ["name", "time_zone"]


class NewRoundForm(RoundForm):
    source = forms.ModelChoiceField(
        Round.objects.none(),
        label=gettext_lazy("Start from"),
        help_text=gettext_lazy("A copy keeps the settings and what lasts from year to year."),
        empty_label=gettext_lazy("An empty round"),
        required=False,
    )

    def __init__(self, data: QueryDict | None, *, earlier: QuerySet[Round], time_zone: str) -> None:
        last = earlier.first()
        # UTC is what stands where nobody chose. The page then offers the browser's zone, or else asks.
        known = (zone for zone in (last and last.time_zone, time_zone) if zone and zone != "UTC")
        super().__init__(data, initial={"source": last, "time_zone": next(known, "")})
        zones: Any = self.fields["time_zone"]
        zones.choices = [("", ""), *_time_zones()]
        source: Any = self.fields["source"]
        source.queryset = earlier
        if last is None:
            del self.fields["source"]


class SettingsForm(EditForm):
    """A kind's settings, or some of them. The others stay as they are."""

    def __init__(self, data: QueryDict | None, *, settings: Settings, hidden: Collection[str] = ()) -> None:
        self.settings = settings
        self.described = [each for each in settings.describe() if each.name not in hidden]
        super().__init__(data, initial={each.name: getattr(settings, each.name) for each in self.described})
        for each in self.described:
            self.fields[each.name] = field_for(each.cell, each.label, each.help, blank=each.parse(""))

    @cached_property
    def usual(self) -> list[tuple[Text | None, forms.BoundField]]:
        """Each field with the heading that it is under."""
        heading, fields = None, []
        for each in self.settings.describe():
            heading = each.heading or heading
            if each.name in self.fields and not each.advanced:
                fields.append((heading, self[each.name]))
        return fields

    @cached_property
    def advanced(self) -> list[forms.BoundField]:
        return [self[each.name] for each in self.described if each.advanced]

    @property
    def texts(self) -> dict[str, str]:
        return {each.name: each.cell.format(self.cleaned_data[each.name]) for each in self.described}

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        try:
            self.settings.parse(self.settings.texts() | self.texts)
        except BadInput as error:
            self.add_faults(error)
