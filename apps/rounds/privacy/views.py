from __future__ import annotations

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext, ngettext

from apps.accounts.models import Organisation
from apps.accounts.permissions import owner_view
from apps.edits.forms import EditForm
from apps.rounds import pages
from apps.rounds.models import Round
from apps.rounds.permissions import Access, for_owners
from apps.rounds.privacy.anonymising import anonymise
from apps.rounds.privacy.retention import due_at, last_activity, set_retention, warning_is_undelivered
from apps.ui.forms import posted

PERIODS = (6, 12, 18, 24, 36, 60, 120)
"""In months."""


class RetentionForm(EditForm):
    def __init__(self, request: HttpRequest, organisation: Organisation) -> None:
        super().__init__(
            posted(request), about=organisation, initial={"months": organisation.retention_months}
        )
        periods = [(n, ngettext("{count} month", "{count} months", n).format(count=n)) for n in PERIODS]
        self.fields["months"] = forms.TypedChoiceField(
            label=gettext("Keep personal data for"),
            help_text=gettext(
                "Counted from the last thing that happened in a round. Owners get a mail two weeks ahead. "
                "To start each year from a copy of the last, choose 18 months or more."
            ),
            choices=[("", gettext("As long as the round exists")), *periods],
            coerce=int,
            empty_value=None,
            required=False,
        )


@owner_view
def retention(request: HttpRequest, organisation: Organisation) -> HttpResponse:
    form = RetentionForm(request, organisation)
    if form.save(lambda: set_retention(organisation=organisation, **form.cleaned_data)):
        messages.success(request, gettext("The retention period is saved."))
        return redirect("retention", organisation.pk)
    rounds = Round.objects.filter(organisation=organisation).select_related("organisation")
    listed = [
        (round, last_activity(round), due_at(round), warning_is_undelivered(round))
        for round in rounds.order_by("created_at")
    ]
    return render(request, "rounds/retention.html", {"form": form, "rounds": listed})


@for_owners
def anonymise_round(request: HttpRequest, access: Access) -> HttpResponse:
    if request.method == "POST":
        anonymise(round=access.round, by=access.user)
    if access.round.anonymised_at:
        return redirect(access.round)
    kept = tuple(access.kind.planner.schema[name].label for name in access.kind.impersonal)
    return pages.render(request, access, "rounds/anonymise.html", {"kept": kept})
