from __future__ import annotations

from datetime import datetime

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy

from apps.accounts.forms import InviteForm
from apps.edits.forms import EditForm
from apps.rounds.models import Role, Round
from apps.sheets.values.cells import End
from apps.text import Text, _
from apps.ui.forms import field_for


class TeamInviteForm(InviteForm):
    role = forms.ChoiceField(
        label=gettext_lazy("Role"),
        choices=[(each.value, each.label) for each in (Role.Name.PLANNER, Role.Name.REVIEWER)],
        required=False,
    )

    def clean_role(self) -> str:
        return str(self.cleaned_data["role"] or Role.Name.PLANNER)


class DeadlineForm(EditForm):
    def __init__(self, data: QueryDict | None, *, round: Round) -> None:
        super().__init__(data, about=round, initial={"closes_at": round.closes_at})
        self._round = round
        help = _("By the clock of {zone}. Leave it empty to close them by hand.", zone=round.time_zone)
        self.fields["closes_at"] = field_for(End(), _("Answers close on"), help, blank=None)

    def oddity(self, name: str, value: datetime | None) -> Text | None:
        is_past = value is not None and value <= self._round.clock()
        return _("That time has passed, so nobody could answer.") if is_past else None
