from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy

from apps.edits.authors import place
from apps.edits.forms import AutosaveForm, EditForm
from apps.holiday.catalogue.forms import day_choices
from apps.holiday.catalogue.programme import Option
from apps.holiday.models import Child, Preference
from apps.holiday.wishes.selectors import Slot, WishList
from apps.text import Text

RANK_PREFIX = "rank-"
NO_SUCH_RANK = -1


class _RankField(forms.Field):
    """`save_wishes` judges the value."""

    def to_python(self, value: Any) -> int | None:
        text = str(value or "")
        if not text:
            return None
        return int(text) if text.isdecimal() and len(text) < 4 else NO_SUCH_RANK


class DayForm(AutosaveForm):
    """A rank for each option of one slot, and for any other that a page which was opened earlier sends."""

    def __init__(self, data: QueryDict | None, *, wishes: WishList, slot: Slot) -> None:
        super().__init__(data, about=wishes.child)
        self._wishes, self._options = wishes, wishes.programme.option_of
        sent = [name.removeprefix(RANK_PREFIX) for name in data or () if name.startswith(RANK_PREFIX)]
        self._keys = {RANK_PREFIX + key: key for key in (*(each.key for each in wishes.within(slot)), *sent)}
        self.fields = dict.fromkeys(self._keys, _RankField(required=False))
        self.initial = {
            name: wishes.ranks.get(self._options[key])
            for name, key in self._keys.items()
            if key in self._options
        }

    def stored(self) -> dict[str, Any]:
        return dict.fromkeys(self.fields) | dict(self.initial)

    @property
    def ranks(self) -> dict[str, int | None]:
        """By the occurrence's key: those that the user has changed, and chains that a file gave in part."""
        wishes = self._wishes
        partial = {
            each.key: wishes.ranks[each] for each in wishes.partial if RANK_PREFIX + each.key in self.fields
        }
        return partial | {self._keys[name]: rank for name, rank in self.changes.items()}

    @property
    def faults(self) -> dict[str, tuple[Text, ...]]:
        """Each reason why a rank is not saved, with the options that it is about."""
        found: defaultdict[str, tuple[Text, ...]] = defaultdict(tuple)
        for name, key in self._keys.items():
            for reason in self.errors.get(name, ()):
                found[str(reason)] += (self._options[key].title,) if key in self._options else ()
        return dict(found)

    def rank_of(self, option: Option) -> int | None:
        field = self[RANK_PREFIX + option.key]
        rank: int | None = field.field.to_python(field.value())
        return rank

    def fault_of(self, option: Option) -> str:
        return " ".join(map(str, self.errors.get(RANK_PREFIX + option.key, ())))

    def name_of(self, column: str) -> str:
        return RANK_PREFIX + column

    def place_of(self, name: str) -> str:
        occurrence = self._wishes.programme.occurrences.get(self._keys.get(name, ""))
        return place(Preference, self._wishes.child.pk, occurrence and occurrence.pk, "rank")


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
        self,
        data: QueryDict | None,
        *,
        child: Child,
        sibling: Child,
        days: Sequence[date],
        linked: Collection[date | None],
    ) -> None:
        initial = {"together": bool(linked), "days": [day.isoformat() for day in linked if day]}
        super().__init__(data, about=child, prefix=str(sibling.key), initial=initial)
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
