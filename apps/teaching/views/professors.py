"""A professor's own pages, which staff may also open for them."""

from __future__ import annotations

from dataclasses import replace

from django.http import Http404, HttpRequest, HttpResponse

from apps.rounds.models import Publication
from apps.rounds.permissions import Access, edit_page, for_members
from apps.rounds.plans.selectors import FrozenPlan, subjects_planned
from apps.rounds.publishing.selectors import Published, published
from apps.teaching import results, selectors, services, summaries
from apps.teaching.audience import Professors
from apps.teaching.forms.details import DetailsForm
from apps.teaching.forms.ratings import RatingsForm
from apps.teaching.loads import shown_plan
from apps.teaching.models import Professor, Source
from apps.teaching.ratings import RatingSheet
from apps.teaching.second_person import WORDINGS
from apps.teaching.views import frame
from apps.teaching.views.loads import draft
from apps.text import Ref, Text
from apps.ui.forms import posted
from apps.ui.second_person import as_read_by


@for_members
def answer(request: HttpRequest, access: Access, subject: str) -> HttpResponse:
    """Where mail leads: to their ratings while they may answer, and then to a draft or their classes."""
    round, view = access.round, ratings
    if not (round.takes_answers or access.answers_late or request.method == "POST"):
        if shown_plan(round):
            view = draft
        elif Publication.objects.filter(round=round).exists():
            view = classes
    return view(request, round.pk, subject=subject)


@for_members
@edit_page
def ratings(request: HttpRequest, access: Access, subject: str) -> HttpResponse:
    professor = selectors.professor_in(access.round, subject)
    sheet = RatingSheet(professor, Source.PROFESSOR)
    form = RatingsForm(posted(request), sheet=sheet)
    saved = form.save(lambda: services.rate(access=access, professor=professor, rates=form.rates))
    if saved and (onward := frame.saved(request)):
        return onward
    answered = subject in Professors().answered(access.round)
    context = {"form": form, "carried": bool(sheet.rates) and not answered}
    context |= form.layout({}, sheet.results(Source.PROFESSOR))
    return frame.render(request, access, professor, "ratings", context)


@for_members
@edit_page
def details(request: HttpRequest, access: Access, subject: str) -> HttpResponse:
    professor = selectors.professor_in(access.round, subject)
    form = DetailsForm(posted(request), professor=professor)

    def write() -> None:
        services.describe(access=access, professor=professor, details=form.details)
        services.state(access=access, professor=professor, commitment=form.commitment)

    if form.save(write) and (onward := frame.saved(request)):
        return onward
    claim = selectors.claim_of(professor)
    context = {
        "form": form,
        "claim": claim,
        "is_overtaken": claim and summaries.is_overtaken(claim),
        "asked_areas": claim and claim.status == claim.Status.WAITING and summaries.asked_areas(claim),
        "counted": selectors.to_teach(professor, selectors.counted(professor)),
        "stated": claim and selectors.to_teach(professor, selectors.once_confirmed(claim)),
    }
    return frame.render(request, access, professor, "details", context)


@for_members
def classes(request: HttpRequest, access: Access, subject: str) -> HttpResponse:
    professor = selectors.professor_in(access.round, subject)
    version = _published_for(professor)
    problem, plan = version.problem, version.arranged
    context: dict[str, object] = {"publication": version.publication}
    planned = problem.professors.get(str(professor.key))
    if planned and planned.id in subjects_planned(version.plan):
        schedule = plan.schedules[planned]
        reasons = _reasons(version, planned.ref)
        if subject in access.subjects:
            reasons = [as_read_by(planned.ref, each, WORDINGS) for each in reasons]
        context |= {
            "verdict": results.verdict(schedule),
            "short": not planned.part_time and schedule.credits < planned.expected,
            "figures": [*results.totals(schedule), *results.year_end(schedule, plan)],
            "classes": results.classes(schedule, plan),
            "reasons": reasons,
        }
    return frame.render(request, access, professor, "classes", context)


@for_members
def distribution(request: HttpRequest, access: Access, subject: str) -> HttpResponse:
    professor = selectors.professor_in(access.round, subject)
    version = _published_for(professor)
    context = {"blocks": [results.distribution(version.problem, version.arranged)]}
    return frame.render(request, access, professor, "distribution", context)


def _reasons(version: Published, professor: Ref) -> list[Text]:
    """As on the day of publication, unless their classes or credits have changed since."""
    frozen = FrozenPlan(version.publication, version.plan.store)
    if all(row[0] != professor.id for row in frozen.rows ^ version.rows):
        then = replace(version, inputs=results.known_to(professor.id, frozen.inputs), rows=frozen.rows)
        if _credits(then, professor) == _credits(version, professor):
            version = then
    return list(version.planner.explain(version.problem, version.arranged, professor))


def _credits(version: Published, professor: Ref) -> Text | None:
    found = version.problem.professors.get(professor.id)
    return results.verdict(version.arranged.schedules[found]) if found else None


def _published_for(professor: Professor) -> Published:
    version = published(professor.round)
    if version is None:
        raise Http404
    return replace(version, inputs=results.known_to(str(professor.key), version.inputs))
