"""The register of families: paper forms and duplicates."""

from __future__ import annotations

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext

from apps.holiday.audience import Families
from apps.holiday.bookings.timetables import is_published
from apps.holiday.families import services
from apps.holiday.families.forms import MergeForm, PaperForm, UniteForm
from apps.holiday.families.merging import merge_children
from apps.holiday.families.selectors import duplicates, households
from apps.holiday.families.uniting import unite_families
from apps.holiday.models import Child
from apps.holiday.views import frame
from apps.rounds import pages
from apps.rounds.permissions import Access, for_staff
from apps.sheets.values.spelling import in_natural_order
from apps.ui.browsing import Browsing
from apps.ui.forms import posted


@for_staff
def families(request: HttpRequest, access: Access) -> HttpResponse:
    round, browsing = access.round, Browsing(request.GET)
    everyone = households(round)
    found = sorted(
        (each for each in everyone if each.matches(browsing.search)),
        key=lambda each: in_natural_order(each.name),
    )
    context = {
        "browsing": browsing,
        "paged": browsing.paged(found),
        "is_published": is_published(round),
        "is_empty": not everyone,
        "answered": Families().answered(round),
        "duplicates": duplicates(round),
    }
    return pages.render(request, access, "holiday/staff/families.html", context)


@for_staff
def paper_form(request: HttpRequest, access: Access) -> HttpResponse:
    form = PaperForm(posted(request))
    if form.is_valid():
        with frame.refusal_in(form):
            return redirect(frame.family_of(services.register_on_paper(access=access, **form.cleaned_data)))
    return pages.render(request, access, "holiday/staff/paper_form.html", {"form": form})


@for_staff
def merge(request: HttpRequest, access: Access) -> HttpResponse:
    round = access.round
    children = Child.objects.filter(round=round).in_bulk()
    listed = sorted(children.values(), key=lambda each: in_natural_order(str(each)))
    form = MergeForm(posted(request), children=listed, initial=request.GET.dict())
    if form.is_valid():
        with frame.refusal_in(form):
            pair = {role: children[pk] for role, pk in form.cleaned_data.items()}
            merge_children(round=round, by=access.user, **pair)
            messages.success(request, gettext("The two are now one child."))
            return redirect("holiday:families", round.pk)
    return pages.render(request, access, "holiday/staff/merge.html", {"form": form})


@for_staff
def unite(request: HttpRequest, access: Access) -> HttpResponse:
    round = access.round
    everyone = sorted(households(round), key=lambda each: in_natural_order(each.name))
    form = UniteForm(posted(request), households=everyone)
    if form.is_valid():
        with frame.refusal_in(form):
            by_pk = {each.family.pk: each.family for each in everyone}
            kept, other = by_pk[form.cleaned_data["kept"]], by_pk[form.cleaned_data["other"]]
            unite_families(round=round, kept=kept, other=other, by=access.user)
            messages.success(request, gettext("The two are now one family."))
            return redirect(kept)
    return pages.render(request, access, "holiday/staff/unite.html", {"form": form})
