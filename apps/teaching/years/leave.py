"""Leave as one action: who and when, and then the repair."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext, gettext_lazy

from apps.accounts.models import User
from apps.rounds import pages
from apps.rounds.locking import locked, log
from apps.rounds.models import EnteredBy, Round, Run
from apps.rounds.names import RoundNames
from apps.rounds.permissions import Access, for_staff
from apps.rounds.plans.selectors import foremost_plan
from apps.rounds.runs.repairs import close_to_plan, has_bookings
from apps.rounds.runs.services import start_run
from apps.rounds.tables.saving import editing
from apps.sheets.dataset import BadInput
from apps.teaching.selectors import words_in
from apps.teaching.solver.inputs.policy_tables import LEAVE
from apps.text import Ref, _, say
from apps.ui.forms import SeveralField, posted


class LeaveForm(forms.Form):
    professor = forms.ChoiceField(label=gettext_lazy("Professor"))
    semesters = SeveralField(label=gettext_lazy("On leave in semester"))
    percent = forms.IntegerField(
        label=gettext_lazy("Share of the semester (%)"),
        help_text=gettext_lazy("With 100, they teach nothing then."),
        min_value=1,
        max_value=100,
        initial=100,
    )

    def __init__(self, data: Any, *, round: Round) -> None:
        super().__init__(data)
        fields: dict[str, Any] = self.fields
        fields["professor"].choices = [("", ""), *RoundNames(round).choices("professors")]
        fields["semesters"].choices = [(word, word) for word in words_in(round, "semester")]


def enter_leave(
    *, round: Round, professor: str, semesters: Sequence[str], percent: int, by: User
) -> Run | None:
    """Starts a repair of the bookings, or else of the foremost plan. With `BadInput`, nothing is saved."""
    with locked(round):
        with editing(round, EnteredBy.STAFF) as draft:
            draft.assign(LEAVE, "share", {(professor, each): Decimal(percent) / 100 for each in semesters})
        log(round, by, _("Entered a leave for {professor}.", professor=Ref("professors", professor)))
        if has_bookings(round):
            return start_run(round=round, by=by)
        plan = foremost_plan(round)
        return (
            start_run(round=round, by=by, settings=plan.settings, **close_to_plan(round, plan))
            if plan
            else None
        )


@for_staff
def leave(request: HttpRequest, access: Access) -> HttpResponse:
    round = access.round
    form = LeaveForm(posted(request), round=round)
    if form.is_valid():
        try:
            run = enter_leave(round=round, by=access.user, **form.cleaned_data)
        except BadInput as error:
            form.add_error(None, say(error.faults[0].message, RoundNames(round)))
        else:
            messages.success(request, gettext("The leave is entered, and the credits to teach are lowered."))
            return redirect(run) if run else redirect("table", round.pk, LEAVE.name)
    return pages.render(
        request, access, "teaching/leave.html", {"form": form, "has_plan": foremost_plan(round)}
    )
