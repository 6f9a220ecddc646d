from __future__ import annotations

from datetime import date

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy


class LinkForm(forms.Form):
    provider = forms.CharField(max_length=200, strip=False)
    last_day = forms.DateField()

    def clean_last_day(self) -> date:
        day: date = self.cleaned_data["last_day"]
        if day < timezone.localdate():
            raise forms.ValidationError(gettext_lazy("That day is over. Choose a later one."))
        return day
