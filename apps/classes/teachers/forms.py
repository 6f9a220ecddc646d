from __future__ import annotations

import dataclasses
import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext, gettext_lazy

from apps.classes.setup.forms import GridForm
from apps.classes.setup.selectors import handle
from apps.classes.teachers.questions import Ask
from apps.classes.teachers.selectors import Teacher, earlier_addresses
from apps.edits.forms import EditForm
from apps.rounds.models import Round
from apps.sheets.values.cells import Category, Email, ListOf, Words
from apps.text import _
from apps.ui.forms import CellField


class Options(ListOf):
    """Typed with commas between them, or with semicolons if they hold commas themselves."""

    def parts(self, text: str) -> list[str]:
        return list(dict.fromkeys(super().parts(text if re.search("[|;]", text) else text.replace(",", "|"))))

    def format(self, value: Any) -> str:
        values = value or ()
        return "; ".join(values) + ";" if any("," in each for each in values) else ", ".join(values)


class AddressesForm(GridForm):
    def __init__(self, data: QueryDict | None, *, round: Round, teachers: Sequence[Teacher]) -> None:
        super().__init__(data, about=round)
        earlier = earlier_addresses(round)
        self.lines = [
            (
                each,
                self.cell(
                    each.key,
                    CellField(Email(), "", required=False),
                    _("Email of {teacher}", teacher=each.name),
                    each.email or earlier.get(each.key, ""),
                ),
            )
            for each in teachers
        ]
        self.has_suggestions = any(not each.email and earlier.get(each.key) for each in teachers)

    @property
    def addresses(self) -> dict[str, str]:
        return {key: email for key, email in self.cleaned_data.items() if key in self.data}


class AssignForm(EditForm):
    def __init__(self, data: QueryDict | None, *, columns: Sequence[str]) -> None:
        super().__init__(data, about=None)
        self.fields["column"] = forms.ChoiceField(
            label=gettext("Or take them from a column that you have"),
            help_text=gettext("Such as the present class. Each of its values is then one person to ask."),
            choices=[("", ""), *((column, column) for column in columns)],
        )


class QuestionsForm(GridForm):
    def __init__(self, data: QueryDict | None, *, round: Round, questions: Sequence[Ask]) -> None:
        super().__init__(data, about=round)
        self.lines = [(each, self._fields(each)) for each in questions]

    def _fields(self, ask: Ask) -> dict[str, forms.BoundField]:
        choices = CellField(Options(Category()), (), required=False)
        choices.widget.attrs["placeholder"] = gettext("a number") if ask.is_mark else gettext("any text")
        described = {
            "asked": (forms.BooleanField(required=False), _("Ask for {column}", column=ask.column)),
            "choices": (choices, _("{column}: choices", column=ask.column)),
            "several": (
                forms.BooleanField(required=False),
                _("{column}: several at once", column=ask.column),
            ),
        }
        return {
            key: self.cell(f"{key}-{handle(ask.column)}", field, label, getattr(ask, key))
            for key, (field, label) in described.items()
        }

    @property
    def changed(self) -> list[Ask]:
        """Questions that were left alone go on following the pupil list and the plan's columns."""
        edited = (
            (ask, dataclasses.replace(ask, **{key: self.cleaned_data[f.name] for key, f in fields.items()}))
            for ask, fields in self.lines
            if fields["choices"].name in self.data
        )
        return [new for old, new in edited if new != old]


class NewQuestionForm(EditForm):
    column = CellField(Words(), "", label=gettext_lazy("Name of the column"))
    choices = CellField(
        Options(Category()),
        (),
        label=gettext_lazy("Choices"),
        help_text=gettext_lazy("Such as “1, 2” or “arts, music, sport”. Without any, teachers type."),
        required=False,
    )
    several = forms.BooleanField(label=gettext_lazy("A pupil can have several of them"), required=False)

    @property
    def question(self) -> Ask:
        return Ask(asked=True, **self.cleaned_data)
