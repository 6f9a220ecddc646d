from __future__ import annotations

from django import forms
from django.utils.translation import gettext_lazy

from apps.accounts.forms import InviteForm
from apps.rounds.models import Role


class TeamInviteForm(InviteForm):
    role = forms.ChoiceField(
        label=gettext_lazy("Role"),
        choices=[(each.value, each.label) for each in (Role.Name.PLANNER, Role.Name.REVIEWER)],
        required=False,
    )

    def clean_role(self) -> str:
        return str(self.cleaned_data["role"] or Role.Name.PLANNER)
