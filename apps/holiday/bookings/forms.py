from __future__ import annotations

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy

from apps.holiday.catalogue.forms import day_choices
from apps.holiday.catalogue.programme import Option, Programme, title_of
from apps.holiday.models import Occurrence
from apps.text import say

EVERYONE = "all"


class CancelForm(forms.Form):
    whole_chain = forms.TypedChoiceField(
        label=gettext_lazy("This is one of several days that belong together. What happens to the others?"),
        choices=[
            ("shorten", gettext_lazy("Shorten it: the other days take place, and the children keep them")),
            ("drop", gettext_lazy("Drop it: all its days are cancelled")),
        ],
        coerce="drop".__eq__,
        widget=forms.RadioSelect({"class": "options"}),
    )
    note = forms.CharField(
        label=gettext_lazy("Your own words to the families (optional)"),
        required=False,
        max_length=5000,
        widget=forms.Textarea({"rows": 3}),
    )

    def __init__(self, data: QueryDict | None, *, option: Option) -> None:
        super().__init__(data)
        if len(option.occurrences) == 1:
            del self.fields["whole_chain"]


class LetterForm(forms.Form):
    to = forms.ChoiceField(
        label=gettext_lazy("To"),
        help_text=gettext_lazy("Families with a place there, or before publication with a wish for it."),
    )
    subject = forms.CharField(label=gettext_lazy("Subject"), max_length=150)
    text = forms.CharField(
        label=gettext_lazy("Message"), max_length=10_000, widget=forms.Textarea({"rows": 8})
    )

    def __init__(self, data: QueryDict | None, *, programme: Programme, to: str) -> None:
        super().__init__(data, initial={"to": to})
        self._programme, field = programme, self.fields["to"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [
            (EVERYONE, gettext_lazy("All families")),
            (gettext_lazy("One day"), day_choices(programme.busy_days)),
            (
                gettext_lazy("One occurrence"),
                [(key, say(title_of(each))) for key, each in programme.occurrences.items()],
            ),
        ]

    @property
    def occurrences(self) -> list[Occurrence] | None:
        """None for all families."""
        to, known = self.cleaned_data["to"], self._programme.occurrences
        if to == EVERYONE:
            return None
        return [each for key, each in known.items() if to in (key, *map(str, each.days))]
