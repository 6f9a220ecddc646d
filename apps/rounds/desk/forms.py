from __future__ import annotations

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils.translation import gettext_lazy

from apps.rounds.desk.board import Board
from apps.rounds.imports.forms import FilesField
from apps.rounds.models import Plan
from apps.sheets.values.cells import Reference, Words
from apps.text import say
from apps.ui.forms import LongSelect, field_for


class AddForm(forms.Form):
    """Only shown: what it sends is read as a move."""

    def __init__(self, board: Board, *, initial: dict[str, Any]) -> None:
        super().__init__(initial={board.desk.amount or "": 1} | initial)
        for column in board.table.columns:
            if column.name == board.desk.holder:
                named = [
                    (each.value, f"{say(each.label, board.names)} · {say(each.note)}")
                    for each in board.holders
                ]
                self.fields[column.name] = forms.ChoiceField(
                    label=str(column.label), choices=[("", ""), *named], widget=LongSelect
                )
            elif isinstance(column.cell, Words):
                position = board.table.columns.index(column)
                words = {row[position] for row in board.desk.options(board.plan.problem, bool)}
                self.fields[column.name] = forms.ChoiceField(
                    label=str(column.label), choices=[(word, word) for word in ("", *sorted(words))]
                )
            else:
                choices = board.names.choices(column.cell.table) if isinstance(column.cell, Reference) else ()
                self.fields[column.name] = field_for(
                    column.cell, column.label, column.help, blank=None, required=True, choices=choices
                )


class AmountForm(forms.Form):
    """How much of a row is to move, where rows can be split. Like `AddForm`, it is only shown."""

    def __init__(self, board: Board) -> None:
        super().__init__(initial={"amount": 1}, auto_id="%s")
        if board.desk.amount:
            column = board.table.column(board.desk.amount)
            self.fields["amount"] = field_for(column.cell, column.label, column.help, blank=None)


class CompareForm(forms.Form):
    first = forms.ModelChoiceField(Plan.objects.none(), label=gettext_lazy("First plan"), empty_label=None)
    second = forms.ModelChoiceField(Plan.objects.none(), label=gettext_lazy("Second plan"), empty_label=None)

    def __init__(self, data: dict[str, Any] | QueryDict, *, plans: QuerySet[Plan]) -> None:
        super().__init__(data)
        for field in self.fields.values():
            assert isinstance(field, forms.ModelChoiceField)
            field.queryset = plans


class PlanUploadForm(forms.Form):
    name = forms.CharField(
        label=gettext_lazy("Name of the plan"), max_length=200, initial=gettext_lazy("Made by hand")
    )
    uploads = FilesField(label=gettext_lazy("File"), help_text=gettext_lazy("A CSV file or a workbook."))
