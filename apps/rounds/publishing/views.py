from __future__ import annotations

from django.contrib import messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from apps.rounds import pages
from apps.rounds.mail.selectors import held_notices
from apps.rounds.models import Publication
from apps.rounds.permissions import Access, for_plan_readers
from apps.rounds.plans.downloads import plan_csv
from apps.rounds.plans.outcome import Outcome
from apps.rounds.plans.selectors import FrozenPlan, OpenPlan
from apps.rounds.plans.views import plan_view, render_plan, section_of
from apps.rounds.publishing import services
from apps.rounds.publishing.merging import CHOICES
from apps.rounds.publishing.review import Review
from apps.rounds.store import Store
from apps.ui.refusals import Refused

_CHOICE = "collision-"


@plan_view
@require_POST
def decide(request: HttpRequest, access: Access, opened: OpenPlan) -> HttpResponse:
    plan, by, step = opened.plan, access.user, request.POST.get("step")
    version = pages.whole_number(request.POST.get("version"))
    if step not in ("keep", "submit") and not access.is_owner:
        raise PermissionDenied
    try:
        match step:
            case "keep":
                services.accept_changed_data(plan=plan, version=version, by=by)
            case "submit":
                services.submit(plan=plan, version=version, by=by)
            case "send_back":
                comment = pages.typed(request.POST, "comment")
                services.send_back(plan=plan, version=version, comment=comment, by=by)
            case "approve":
                return _approve(request, access, opened, version)
            case "publish":
                number = services.publish(plan=plan, version=version, by=by).number
                messages.success(
                    request, gettext("The plan is published as version {number}.").format(number=number)
                )
                if held_notices(access.round).exists():
                    return redirect("outbox", access.round.pk)
            case _:
                raise BadRequest
    except services.Collides as refusal:
        messages.warning(request, str(refusal))
        return redirect("review_plan", access.round.pk, plan.pk)
    except Refused as refusal:
        messages.warning(request, str(refusal))
    return redirect(plan)


@plan_view
def review(request: HttpRequest, access: Access, plan: OpenPlan) -> HttpResponse:
    if plan.plan.is_frozen:
        return redirect(plan.plan)
    return _review_page(request, access, Review(plan))


@for_plan_readers
def version(request: HttpRequest, access: Access, number: int, section: str = "") -> HttpResponse:
    publication = get_object_or_404(Publication, round=access.round, number=number)
    frozen = FrozenPlan(publication, Store(access.round))
    if "download" in request.GET:
        return pages.attachment(f"version-{number}.csv", plan_csv(frozen))
    context = {
        "publication": publication,
        "open": frozen,
        "outcome": Outcome.alone(frozen.statements),
        "section": section_of(frozen, section),
        "names": frozen.names,
    }
    return pages.render(request, access, "rounds/version.html", context)


def _approve(request: HttpRequest, access: Access, opened: OpenPlan, version: int) -> HttpResponse:
    """Asks first if anything is wrong, and again if the answers bring in something new."""
    plan, choices = opened.plan, _choices(request.POST)
    if version == plan.version and not (plan.is_frozen or opened.is_stale):
        review = Review(opened, plan.choices | choices)
        if not review.is_settled_by(request.POST.get("seen")):
            if "seen" not in request.POST:
                return redirect("review_plan", access.round.pk, plan.pk)
            messages.warning(request, gettext("There is more to look at. The plan is not approved yet."))
            return _review_page(request, access, review)
    services.approve(plan=plan, version=version, by=access.user, choices=choices)
    return redirect(plan)


def _review_page(request: HttpRequest, access: Access, review: Review) -> HttpResponse:
    blocks = {"breaches": review.breaches, "changes": review.changes}
    context = {name: [block] for name, block in blocks.items() if block}
    return render_plan(request, access, review.plan, "rounds/review.html", {"review": review, **context})


def _choices(data: QueryDict) -> dict[str, str]:
    """The choice for all `others` answers the collisions that were shown and left open."""
    chosen = {
        key: data.get(_CHOICE + key) or data.get("others") for key in data.get("collisions", "").split()
    }
    return {key: side for key, side in chosen.items() if side and side in CHOICES}
