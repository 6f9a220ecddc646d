"""The dean's report: loads, balances, part-time use and uncovered teaching, by area and year."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from django.http import HttpRequest, HttpResponse

from apps.engine.report.blocks import Listing
from apps.rounds import pages
from apps.rounds.models import Round
from apps.rounds.permissions import Access, access_to, for_staff
from apps.rounds.plans.selectors import OpenPlan, published_plan
from apps.rounds.store import Store
from apps.sheets.values.spelling import in_natural_order
from apps.teaching.next_year import academic_year
from apps.teaching.solver.inputs.derived import Exact
from apps.text import _

COLUMNS = {
    "professors": _("Full-time professors"),
    "expected": _("To teach"),
    "earned": _("Earned"),
    "balance": _("Change of the balances"),
    "part_time": _("Taught part-time"),
    "uncovered": _("Uncovered"),
}


def by_area(plan: OpenPlan) -> dict[str, dict[str, Exact]]:
    """Professors count in their main area, and teaching in that of its course."""
    totals: dict[str, dict[str, Exact]] = defaultdict(lambda: dict.fromkeys(COLUMNS, 0))
    arranged = plan.arranged
    for professor, schedule in arranged.schedules.items():
        if professor.part_time:
            for part, sections in schedule.sections.items():
                totals[part.course.area]["part_time"] += part.credits * sections
            continue
        own = totals[professor.main_area]
        own["professors"] += 1
        own["expected"] += professor.expected
        own["earned"] += arranged.earned(schedule)
        own["balance"] += arranged.balance(schedule)
    for part in plan.problem.parts.values():
        totals[part.course.area]["uncovered"] += part.credits * max(0, part.sections - arranged.staffed(part))
    return {area: totals[area] for area in sorted(totals, key=in_natural_order)}


def _listings(access: Access) -> Iterator[Listing]:
    """For each published year that the reader plans or owns, the latest first."""
    rounds = Round.objects.filter(kind=access.round.kind, anonymised_at=None)
    years = (
        (academic_year(r), r) for r in rounds if (theirs := access_to(r.pk, access.user)) and theirs.is_staff
    )
    for year, round in sorted(years, key=lambda pair: in_natural_order(pair[0]), reverse=True):
        if plan := published_plan(Store(round)):
            areas = by_area(plan)
            yield Listing(
                title=round.name if year in round.name else f"{year} · {round.name}",
                columns=(_("Area"), *COLUMNS.values()),
                rows=[(area or _("No area"), *own.values()) for area, own in areas.items()],
                totals=(_("Total"), *(sum(own[name] for own in areas.values()) for name in COLUMNS)),
            )


@for_staff
def years(request: HttpRequest, access: Access) -> HttpResponse:
    return pages.render(request, access, "teaching/years.html", {"blocks": list(_listings(access))})
