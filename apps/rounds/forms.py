from __future__ import annotations

from collections.abc import Collection
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy

from apps.edits.forms import EditForm
from apps.engine.settings import Settings
from apps.rounds.models import Round
from apps.sheets.dataset import BadInput
from apps.text import Text
from apps.ui.forms import LongSelect, field_for


def _time_zones() -> list[tuple[str, str]]:
    return [
        (zone, zone.replace("_", " "))
        for zone in sorted(available_timezones())
        if "/" in zone or zone == "UTC"
    ]


class _Description(forms.Form):
    name = forms.CharField(
        label=gettext_lazy("Name"), max_length=200, help_text=gettext_lazy("For example “Autumn 2027”.")
    )
    time_zone = forms.ChoiceField(
        label=gettext_lazy("Time zone"),
        help_text=gettext_lazy("Where the round takes place."),
        choices=_time_zones,
        widget=LongSelect,
    )


class RoundForm(EditForm, _Description):
    def __init__(self, data: QueryDict | None, *, round: Round) -> None:
        super().__init__(data, about=round, initial={"name": round.name, "time_zone": round.time_zone})


class NewRoundForm(_Description):
    source = forms.ModelChoiceField(
        Round.objects.none(),
        label=gettext_lazy("Start from"),
        help_text=gettext_lazy("A copy keeps the settings and what lasts from year to year, people too."),
        empty_label=gettext_lazy("An empty round"),
        required=False,
    )

    def __init__(self, data: QueryDict | None, *, earlier: QuerySet[Round], time_zone: str) -> None:
        last = earlier.first()
        # UTC is what stands where nobody chose. The page then offers the browser's zone, or else asks.
        known = (zone for zone in (last and last.time_zone, time_zone) if zone and zone != "UTC")
        super().__init__(data, initial={"time_zone": next(known, "")})
        zones: Any = self.fields["time_zone"]
        zones.choices = [("", ""), *_time_zones()]
        source: Any = self.fields["source"]
        source.queryset = earlier
        if last is None:
            del self.fields["source"]


class SettingsForm(EditForm):
    """A kind's settings, or some of them. The others stay as they are."""

    def __init__(
        self, data: QueryDict | None, *, about: Round | None, settings: Settings, hidden: Collection[str]
    ) -> None:
        self.settings = settings
        self.described = [each for each in self.settings.describe() if each.name not in hidden]
        initial = {each.name: getattr(self.settings, each.name) for each in self.described}
        super().__init__(data, about=about, initial=initial)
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

    @property
    def changed_texts(self) -> dict[str, str]:
        """So a guess that is left alone is no answer."""
        return {name: text for name, text in self.texts.items() if name in self.changes}

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        try:
            self.settings.parse(self.settings.texts() | self.texts)
        except BadInput as error:
            self.add_faults(error)
