from __future__ import annotations

from collections.abc import Sequence

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext

from apps.classes.setup import services
from apps.classes.setup.forms import CategoriesForm, SetupForm
from apps.classes.setup.selectors import School
from apps.classes.solver.inputs.tables import STUDENTS
from apps.engine.conflicts import Conflict
from apps.rounds import pages
from apps.rounds.permissions import Access, edit_page, for_staff
from apps.rounds.problems import cached_problem
from apps.rounds.runs.readiness import Readiness
from apps.rounds.runs.services import start_run
from apps.rounds.store import Store
from apps.ui.forms import posted

MOST_NAMED = 10


@for_staff
@edit_page
def setup(request: HttpRequest, access: Access) -> HttpResponse:
    round, by = access.round, access.user
    school = School(round, mixed={"yes": True, "no": False}.get(request.GET.get("mixed", "")))
    form = SetupForm(posted(request), school=school)

    def write() -> None:
        drop_places = form.cleaned_data["drop_places"]
        services.open_classes(round=round, openings=form.openings, by=by, drop_places=drop_places)
        services.choose_columns(round=round, aims=form.aims, by=by)

    if school.pupils and form.save(write):
        return _go_on(request, access)
    context = {
        "school": school,
        "form": form,
        "faults": list(dict.fromkeys(fault.message for fault in school.choices.faults))[:MOST_NAMED],
        "doubts": Readiness(round).doubts if school.dataset["classes"] else (),
        "conflicts": () if form.is_bound else _conflicts(access, school),
        "namesakes": tuple(school.namesakes[:MOST_NAMED]),
        "strays": tuple(map(STUDENTS.title_of, school.strays[:MOST_NAMED])),
    }
    return pages.render(request, access, "classes/setup.html", context)


def _go_on(request: HttpRequest, access: Access) -> HttpResponse:
    school = School(access.round)
    if school.choices.faults or Readiness(access.round).doubts or _conflicts(access, school):
        messages.warning(request, gettext("Your choices are saved, but no plan is possible yet."))
        return redirect("classes:setup", access.round.pk)
    if "plan" in request.POST:
        return redirect(start_run(round=access.round, by=access.user))
    messages.success(request, gettext("The classes and columns are saved."))
    return redirect(access.round)


def _conflicts(access: Access, school: School) -> Sequence[Conflict]:
    if school.choices.faults or not (school.pupils and school.dataset["classes"]):
        return ()
    return cached_problem(Store(access.round)).obstacles


@for_staff
@edit_page
def categories(request: HttpRequest, access: Access) -> HttpResponse:
    school = School(access.round)
    form = CategoriesForm(posted(request), school=school)
    if form.save(
        lambda: services.treat_categories(round=access.round, treatments=form.treatments, by=access.user)
    ):
        messages.success(request, gettext("Saved. This applies to the next plan that you make."))
        return redirect("classes:categories", access.round.pk)
    context = {"form": form, "conflicts": _conflicts(access, school)}
    return pages.render(request, access, "classes/categories.html", context)
