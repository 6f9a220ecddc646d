"""How good a degree's plan is, as its director would say it to the faculty."""

from __future__ import annotations

from collections.abc import Iterator

from apps.curriculum.solver.inputs.problem import Problem, course_ref
from apps.curriculum.solver.report.sections import in_wrong_order, is_uneven
from apps.curriculum.solver.rules.plan import Plan
from apps.curriculum.solver.rules.terms import WISHES
from apps.engine.report.blocks import Listing, Marked, Statement
from apps.text import _, ngettext, some_of

ORDER = _("Courses in the wrong order")
UNMET = _("Unmet wishes")
MOVED = _("Courses that change term")


def statements(problem: Problem, plan: Plan) -> list[Statement]:
    return [_loads(problem, plan), *_order(problem, plan), _wishes(problem, plan), _moved(problem, plan)]


def _loads(problem: Problem, plan: Plan) -> Statement:
    loads = [load for by_term in plan.credits.values() for load in by_term.values()]
    ends = {"least": min(loads, default=0), "most": max(loads, default=0)}
    rows = [
        (
            each.name,
            term,
            Marked(load, "warning" if is_uneven(load, problem.mean(each)) else ""),
            problem.mean(each),
        )
        for each in problem.curricula
        for term, load in plan.credits[each.name].items()
    ]
    columns, first = (
        (_("Curriculum"), _("Term"), _("Credits"), _("Mean")),
        0 if len(problem.curricula) > 1 else 1,
    )
    behind = Listing(columns=columns[first:], rows=[row[first:] for row in rows])
    text = _("The lightest term has {least} credits, and the heaviest {most}.", **ends)
    is_even = not any(load.tone for _name, _term, load, _mean in rows)
    return Statement(
        _("Credits in a term"), text, _("{least} to {most}", **ends), "good" if is_even else "", behind
    )


def _order(problem: Problem, plan: Plan) -> Iterator[Statement]:
    if not problem.scored:
        return
    if not (pairs := in_wrong_order(problem, plan)):
        yield Statement(ORDER, _("No course comes before what it builds on."), 0, "good")
        return
    count = len({course for _source, course in pairs})
    text = ngettext(
        "{count} course comes before something that it builds on.",
        "{count} courses come before something that they build on.",
        count,
    )
    rows = [(course_ref(b), plan.term[b], course_ref(a), plan.term[a]) for a, b in pairs]
    behind = Listing(columns=(_("Course"), _("Term"), _("Builds on"), _("Term")), rows=rows)
    yield Statement(ORDER, text, count, "warning", behind)


def _wishes(problem: Problem, plan: Plan) -> Statement:
    rows = [(each.message,) for wish in WISHES for each in wish.findings(problem, plan)]
    if not rows:
        return Statement(UNMET, _("No lecturer’s wish goes unmet."), 0, "good")
    text = ngettext(
        "{count} wish of a lecturer is not met.", "{count} wishes of lecturers are not met.", len(rows)
    )
    return Statement(UNMET, text, len(rows), "warning", Listing(columns=(_("Unmet wish"),), rows=rows))


def _moved(problem: Problem, plan: Plan) -> Statement:
    """Without a plan of today, it tells how many courses have a term."""
    total = len(problem.courses)
    if not problem.today:
        rows = [(each.ref, plan.term.get(each.id)) for each in problem.courses.values()]
        text = ngettext(
            "{count} course of {all} has a term.",
            "{count} courses of {all} have a term.",
            len(plan.term),
            all=total,
        )
        behind = Listing(columns=(_("Course"), _("Term")), rows=rows)
        return Statement(
            _("Courses with a term"),
            text,
            some_of(len(plan.term), total),
            "" if len(plan.term) == total else "bad",
            behind,
        )
    if problem.today <= plan.rows:
        return Statement(MOVED, _("No course changes term."), some_of(0, total))
    moved = [
        (course_ref(course), term, plan.term.get(course))
        for course, term in sorted(problem.today - plan.rows)
    ]
    text = ngettext(
        "{count} course of {all} changes term.",
        "{count} courses of {all} change term.",
        len(moved),
        all=total,
    )
    behind = Listing(columns=(_("Course"), _("Term today"), _("Term")), rows=moved)
    return Statement(MOVED, text, some_of(len(moved), total), "", behind)
