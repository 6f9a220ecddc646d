from __future__ import annotations

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.views.decorators.http import require_POST
from django_scopes import scope

from apps.accounts.first_owner import is_unowned
from apps.accounts.models import Organisation
from apps.accounts.permissions import owner_view
from apps.accounts.selectors import user_of
from apps.accounts.services import note_arrival
from apps.engine.report.blocks import Block
from apps.engine.sections import warnings_listing
from apps.rounds import pages, phases, selectors, services
from apps.rounds.bookings.selectors import booked_breaches
from apps.rounds.demo import demo_roles, worth_trying
from apps.rounds.forms import NewRoundForm, RoundForm, SettingsForm
from apps.rounds.kinds import all_kinds, kind_named, kind_of
from apps.rounds.lines import pins_of
from apps.rounds.models import LogEntry, Round
from apps.rounds.permissions import Access, edit_page, for_owners, for_staff
from apps.rounds.problems import cached_problem
from apps.rounds.runs.readiness import Readiness
from apps.rounds.store import Store
from apps.sheets.dataset import BadInput
from apps.sheets.values.spelling import in_natural_order
from apps.ui.browsing import Browsing
from apps.ui.forms import posted


def home(request: HttpRequest) -> HttpResponse:
    if not request.user.is_authenticated:
        if settings.DEMO:
            return render(request, "rounds/demo.html", {"roles": demo_roles()})
        return render(request, "accounts/unowned.html") if is_unowned() else redirect("account_login")
    organisations = []
    memberships = user_of(request).memberships.select_related("organisation")
    for membership in sorted(memberships, key=lambda each: in_natural_order(each.organisation.name)):
        note_arrival(membership)
        with scope(organisation=membership.organisation):
            rounds = [(round, kind_of(round).planner) for round in selectors.rounds_for(membership)]
        organisations.append((membership, rounds))
    match organisations:
        case [(membership, [(round, _planner)])] if not membership.is_owner:
            return redirect(round)
    demos = (
        each.organisation for each, _rounds in organisations if each.is_owner and each.organisation.is_demo
    )
    context = {
        "organisations": organisations,
        "worth_trying": [each for demo in demos for each in worth_trying(demo)],
    }
    return render(request, "rounds/home.html", context)


@owner_view
def choose_kind(request: HttpRequest, organisation: Organisation) -> HttpResponse:
    context = {"organisation": organisation, "planners": [kind.planner for kind in all_kinds()]}
    return render(request, "rounds/choose_kind.html", context)


@owner_view
def new_round(request: HttpRequest, organisation: Organisation, kind: str) -> HttpResponse:
    if kind not in settings.KINDS:
        raise Http404
    earlier = Round.objects.filter(kind=kind).order_by("-created_at")
    form = NewRoundForm(posted(request), earlier=earlier, time_zone=settings.TIME_ZONE)
    if form.is_valid():
        name, zone, by = form.cleaned_data["name"], form.cleaned_data["time_zone"], user_of(request)
        if source := form.cleaned_data.get("source"):
            return redirect(services.copy_round(source=source, name=name, time_zone=zone, by=by))
        return redirect(
            services.create_round(organisation=organisation, kind=kind, name=name, time_zone=zone, by=by)
        )
    context = {"organisation": organisation, "form": form, "planner": kind_named(kind).planner}
    return render(request, "rounds/new_round.html", context)


@for_staff
@require_POST
def fill_with_sample(request: HttpRequest, access: Access) -> HttpResponse:
    services.fill_with_sample(round=access.round, by=access.user)
    messages.success(request, gettext("The round is filled with invented data."))
    return redirect(access.round)


@for_staff
@edit_page
def change_settings(request: HttpRequest, access: Access) -> HttpResponse:
    round = access.round
    form = SettingsForm(
        posted(request),
        about=round,
        settings=selectors.settings_of(round),
        hidden=access.kind.hidden_settings,
    )
    if form.save(lambda: services.change_settings(round=round, texts=form.changed_texts, by=access.user)):
        messages.success(
            request, gettext("The settings are saved. They apply to the next plan that you make.")
        )
        return redirect(round)
    return pages.render(request, access, "rounds/settings.html", {"form": form})


@for_staff
@edit_page
def details(request: HttpRequest, access: Access) -> HttpResponse:
    round = access.round
    form = RoundForm(posted(request), round=round)
    if form.save(lambda: services.describe_round(round=round, **form.changes)):
        return redirect(round)
    offered = phases.open_phases(round, as_owner=access.is_owner)
    return pages.render(request, access, "rounds/details.html", {"form": form, "phases": offered})


@for_staff
@require_POST
def set_phase(request: HttpRequest, access: Access) -> HttpResponse:
    phase = request.POST.get("phase", "")
    phases.set_phase(round=access.round, phase=phase, by=access.user, as_owner=access.is_owner)
    return redirect(access.round)


@for_owners
def delete_round(request: HttpRequest, access: Access) -> HttpResponse:
    if request.method != "POST":
        return pages.render(request, access, "rounds/delete_round.html", {})
    services.delete_round(round=access.round)
    messages.success(request, gettext("“{round}” is deleted.").format(round=access.round))
    return redirect("home")


@for_staff
def check(request: HttpRequest, access: Access) -> HttpResponse:
    round, planner = access.round, access.kind.planner
    if missing := selectors.missing_tables(round, selectors.row_counts(round)):
        return pages.render(
            request, access, "rounds/check.html", {"missing": tuple(t.label for t in missing)}
        )
    try:
        found = cached_problem(store := Store(round), pins=pins_of(store))
    except BadInput as error:
        return pages.render(request, access, "rounds/check.html", {"faults": error.faults})

    def blocks() -> list[Block]:
        return [*planner.overview(found.problem), warnings_listing(planner.warnings(found.problem))]

    context = {
        "doubts": Readiness(round).doubts,
        "conflicts": found.obstacles,
        "breaches": list(filter(None, [booked_breaches(round)])),
        "blocks": found.keeping("check", blocks),
    }
    return pages.render(request, access, "rounds/check.html", context)


@for_staff
def log(request: HttpRequest, access: Access) -> HttpResponse:
    entries = LogEntry.objects.filter(round=access.round).select_related("by").order_by("-pk")
    return pages.render(request, access, "rounds/log.html", {"paged": Browsing(request.GET).paged(entries)})
