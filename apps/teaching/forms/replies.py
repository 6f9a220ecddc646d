from __future__ import annotations

from django import forms
from django.utils.translation import gettext_lazy

from apps.teaching.loads import LONGEST_NOTE


class LoadReplyForm(forms.Form):
    note = forms.CharField(
        label=gettext_lazy("A note for the department"),
        help_text=gettext_lazy("If you object, say what should change."),
        max_length=LONGEST_NOTE,
        required=False,
        widget=forms.Textarea({"rows": 3}),
    )
