from __future__ import annotations

from decimal import Decimal

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy

from apps.sheets.values.cells import Number
from apps.ui.forms import CellField

AMOUNT = Number(-1_000_000, 1_000_000, places=2)


class PaymentForm(forms.Form):
    amount = CellField(
        AMOUNT, None, label=gettext_lazy("Amount"), help_text=gettext_lazy("Below zero for a refund.")
    )
    day = forms.DateField(
        label=gettext_lazy("Paid on"),
        initial=timezone.localdate,
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
    )
    note = forms.CharField(
        label=gettext_lazy("Note, which the family sees (optional)"), max_length=200, required=False
    )

    def clean_amount(self) -> Decimal:
        amount: Decimal = self.cleaned_data["amount"]
        if not amount:
            raise forms.ValidationError(gettext_lazy("The amount cannot be zero."))
        return amount
