"""What staff look at before any run: credits needed against credits available."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from apps.engine.report.blocks import Block, Figure, Figures, Listing, Marked, Tone
from apps.sheets.values.spelling import in_natural_order
from apps.teaching.solver.explain import shortages
from apps.teaching.solver.inputs.derived import Exact
from apps.teaching.solver.inputs.problem import Part, Problem, grouped
from apps.text import Sayable, _


def overview(problem: Problem) -> Sequence[Block]:
    parts, professors = problem.parts.values(), problem.professors.values()
    totals = Figures(
        figures=(
            Figure(_("Sections"), sum(part.sections for part in parts)),
            Figure(_("Credits to be taught"), _credits_needed(parts)),
            Figure(
                _("Credits expected of full-time professors"),
                sum(p.expected for p in professors if not p.part_time),
            ),
            Figure(_("Credits on offer part-time"), sum(p.expected for p in professors if p.part_time)),
        )
    )
    return totals, _areas(problem)


def _areas(problem: Problem) -> Listing:
    parts = grouped(problem.parts.values(), lambda part: part.course.area)
    members = grouped(problem.professors.values(), lambda professor: professor.main_area)

    def row(area: str) -> tuple[Sayable | Marked, ...]:
        needed = _credits_needed(parts[area])
        expected = sum(each.expected for each in members[area] if not each.part_time)
        part_time = sum(each.expected for each in members[area] if each.part_time)
        able = {professor for part in parts[area] for professor in problem.candidates[part]}
        most = sum(shortages.capacity(problem, professor) for professor in able)
        tone: Tone = "bad" if needed > most else "warning" if area and needed > expected + part_time else ""
        return (
            area or _("No area"),
            needed,
            expected,
            part_time,
            Marked(expected + part_time - needed, tone),
            most,
        )

    return Listing(
        title=_("Credits needed and available, by area"),
        note=_(
            "Professors count towards their main area. The last column adds up everybody who may "
            "teach in the area, each at their upper limit."
        ),
        columns=(
            _("Area"),
            _("Needed"),
            _("Expected full-time"),
            _("On offer part-time"),
            _("To spare"),
            _("At the very most"),
        ),
        rows=[row(area) for area in sorted({*parts, *members}, key=in_natural_order)],
        empty=_("There are no courses or professors yet."),
    )


def _credits_needed(parts: Iterable[Part]) -> Exact:
    return sum(part.credits * part.sections for part in parts)
