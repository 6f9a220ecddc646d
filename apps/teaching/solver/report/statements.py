"""How good a distribution is, as its author would say it to the department."""

from __future__ import annotations

from collections.abc import Iterator

from apps.engine.report.blocks import Listing, Marked, Statement, Tone
from apps.teaching.solver.explain.wording import in_credits
from apps.teaching.solver.inputs.problem import Problem
from apps.teaching.solver.report.listings import load_tone, teams
from apps.teaching.solver.rules.plan import Plan
from apps.text import _, ngettext, some_of

WISHED = _("Professors with a wish met")
DISLIKED = _("Professors with something unwanted")
GAP = _("Largest gap from an expected load")


def statements(problem: Problem, plan: Plan) -> Iterator[Statement]:
    yield from (_wished(plan), _disliked(plan), _largest_gap(plan), _staffed(problem, plan))


def _wished(plan: Plan) -> Statement:
    asking = [own for who, own in plan.schedules.items() if any(r.own and r.points > 0 for r in who.ratings)]
    missed = [own for own in asking if all(own.professor.own_rating(part) <= 0 for part in own.sections)]
    granted = len(asking) - len(missed)
    text = ngettext(
        "{count} professor of the {all} with wishes teaches something wished for.",
        "{count} professors of the {all} with wishes teach something wished for.",
        granted,
        all=len(asking),
    )
    behind = Listing(
        title=_("Professors with none of their wishes"),
        columns=(_("Professor"), _("Teaches")),
        rows=[(own.professor.ref, tuple(part.title for part in own.sections)) for own in missed],
        empty=_("There are none."),
    )
    if not asking:
        return Statement(WISHED, _("No professor has made a wish."), some_of(0, 0))
    return Statement(WISHED, text, some_of(granted, len(asking)), "" if missed else "good", behind)


def _disliked(plan: Plan) -> Statement:
    taught = ((who, part) for who, own in plan.schedules.items() for part in own.sections)
    rows = [(who.ref, part.title, rating) for who, part in taught if (rating := who.own_rating(part)) < 0]
    count = len({who for who, _part, _rating in rows})
    if not count:
        return Statement(DISLIKED, _("Nobody teaches what they would rather not."), 0, "good")
    text = ngettext(
        "{count} professor teaches something they would rather not.",
        "{count} professors teach something they would rather not.",
        count,
    )
    behind = Listing(columns=(_("Professor"), _("Teaches"), _("Rating")), rows=rows)
    return Statement(DISLIKED, text, count, "warning", behind)


def _largest_gap(plan: Plan) -> Statement:
    off = [own for who, own in plan.schedules.items() if own.deviation and not who.part_time]
    if not off:
        return Statement(GAP, _("Every full-time load is exactly as expected."), in_credits(0), "good")
    off.sort(key=lambda own: -own.deviation)
    rows = [
        (
            own.professor.ref,
            own.credits,
            own.professor.expected,
            Marked(own.credits - own.professor.expected, load_tone(own)),
        )
        for own in off
    ]
    behind = Listing(columns=(_("Professor"), _("Credits"), _("Expected"), _("Difference")), rows=rows)
    gap = in_credits(off[0].deviation)
    return Statement(
        GAP, _("No full-time load is more than {gap} from what is expected.", gap=gap), gap, "", behind
    )


def _staffed(problem: Problem, plan: Plan) -> Statement:
    needed = sum(part.sections for part in problem.parts.values())
    staffed = sum(min(plan.staffed(part), part.sections) for part in problem.parts.values())
    text = _("Sections without a professor: {missing} of {all}.", missing=needed - staffed, all=needed)
    if staffed == needed:
        text = _("Every section has a professor.")
    tone: Tone = "good" if staffed == needed else "bad"
    return Statement(
        _("Sections with a professor"), text, some_of(staffed, needed), tone, teams(problem, plan)
    )
