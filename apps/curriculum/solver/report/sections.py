"""What coordinators look at."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from apps.curriculum.solver.inputs.problem import Curriculum, Exact, Problem, course_ref
from apps.curriculum.solver.report import metrics, tradeoffs
from apps.curriculum.solver.report.charts import heat_map, term_grid
from apps.curriculum.solver.rules.plan import Plan, arrange
from apps.curriculum.solver.rules.terms import (
    AVOIDED,
    BALANCE,
    LAYOUT,
    WISHES,
    WISHES_LEVEL,
    builds_on,
    matters,
    off_the_mean,
)
from apps.engine.report.blocks import Bar, Bars, Block, Figure, Figures, Listing, Marked, Section
from apps.engine.rules import Finding
from apps.text import Sayable, Text, _

MOST_GRIDS = 8
MOST_PAIRS = 30


def headline(problem: Problem, plan: Plan) -> list[Figure]:
    loads = [credits for by_term in plan.credits.values() for credits in by_term.values()]
    figures = [Figure(_("Credits in a term"), _("{least} to {most}", least=min(loads), most=max(loads)))]
    if problem.settings.benchmark != "bacp":
        balance = BALANCE.value(problem, plan)
        figures.append(Figure(BALANCE.label, balance, _("0 is perfectly even"), "" if balance else "good"))
    if problem.scores and not problem.is_benchmark:
        figures.append(
            Figure(LAYOUT.label, LAYOUT.value(problem, plan), _("lower keeps related courses closer"))
        )
    if problem.scored:
        figures.append(Figure(_("Pairs in the wrong order"), len(in_wrong_order(problem, plan))))
    if matters(problem, WISHES_LEVEL):
        figures.append(Figure(WISHES_LEVEL.label, sum(term.value(problem, plan) for term in WISHES)))
    if problem.today:
        figures.append(Figure(_("Courses that change term"), len(problem.today - plan.rows)))
    return figures


def sections(problem: Problem, plan: Plan, notes: Mapping[str, Any]) -> list[Section]:
    parts: list[tuple[str, Text, Sequence[Block]]] = [
        ("terms", _("Terms"), [*_terms(problem, plan, _("The plan")), _courses(problem, plan)]),
        ("comparison", _("Comparison"), list(_comparison(problem, plan, notes))),
        ("frontier", _("Trade-offs"), tradeoffs.frontier(problem, plan, notes)),
        ("tuning", _("Price of imbalance"), tradeoffs.tuning(notes)),
        ("relevance", _("Relevance"), _relevance(problem, plan)),
        ("lecturers", _("Lecturers"), _lecturers(problem, plan)),
        ("complexity", _("Complexity"), _complexity(problem)),
    ]
    return [Section(key, title, blocks) for key, title, blocks in parts if blocks]


def overview(problem: Problem) -> list[Block]:
    today = arrange(problem, problem.today)
    blocks: list[Block] = []
    if problem.today:
        blocks += [
            Figures(title=_("Today’s plan"), figures=headline(problem, today)[:-1]),
            Listing(
                title=_("What is wrong with today’s plan"),
                columns=(_("Kind"), _("What is wrong")),
                rows=list(_faults(problem, today)),
                empty=_("It keeps every rule and wish, and its terms are even."),
            ),
            *_terms(problem, today, _("Today’s terms")),
        ]
    return [*blocks, *_relevance(problem, today), *(_complexity(problem) if problem.courses else ())]


def _faults(problem: Problem, plan: Plan) -> Iterator[tuple[Marked, Text]]:
    yield from ((Marked(_("broken rule"), "bad"), each.message) for each in _broken(problem, plan))
    for curriculum in problem.curricula:
        mean = problem.mean(curriculum)
        for term, credits in plan.credits[curriculum.name].items():
            if is_uneven(credits, mean):
                yield Marked(_("uneven term"), "warning"), off_the_mean(curriculum, term, credits, mean)
    for source, target in in_wrong_order(problem, plan) if problem.scored else ():
        yield Marked(_("wrong order"), "warning"), builds_on(plan, source, target)
    for wish in WISHES:
        yield from ((Marked(_("unmet wish"), "quiet"), each.message) for each in wish.findings(problem, plan))


def is_uneven(credits: Exact, mean: Exact) -> bool:
    """Whether a term is a credit or more from the mean. Whole credits can seldom get nearer than that."""
    return not -1 < credits - mean < 1


def in_wrong_order(problem: Problem, plan: Plan) -> list[tuple[str, str]]:
    """Lists the pairs in which a course comes before what it builds on, the highest scores first."""
    term = plan.term
    pairs = [(a, b) for a, b in problem.scores if a and a in term and b in term and term[b] < term[a]]
    return sorted(pairs, key=lambda pair: -problem.scores[pair])


def _broken(problem: Problem, plan: Plan) -> list[Finding]:
    return [finding for rule in problem.rules for finding in rule.findings(problem, plan)]


def _titled(title: Text, curriculum: Curriculum) -> Text:
    return _("{title}: curriculum {name}", title=title, name=curriculum.name) if curriculum.name else title


def _grids(problem: Problem, plan: Plan, title: Text) -> list[Block]:
    faulty = {subject for finding in _broken(problem, plan) for subject in finding.subjects}
    return [
        term_grid(problem, plan, each, _titled(title, each), faulty)
        for each in problem.curricula[:MOST_GRIDS]
    ]


def _terms(problem: Problem, plan: Plan, title: Text) -> Iterator[Block]:
    for curriculum, grid in zip(problem.curricula, _grids(problem, plan, title), strict=False):
        mean = problem.mean(curriculum)
        bars = [
            Bar(
                _("Term {term}", term=term),
                float(load),
                float(mean),
                "warning" if is_uneven(load, mean) else "",
            )
            for term, load in plan.credits[curriculum.name].items()
        ]
        note = _("The line marks the mean, {mean} credits.", mean=mean)
        yield from (grid, Bars(title=_titled(_("Credits in each term"), curriculum), note=note, bars=bars))
    if len(problem.curricula) > 1:
        rows = [
            (each.name, *plan.credits[each.name].values(), problem.mean(each)) for each in problem.curricula
        ]
        columns = (_("Curriculum"), *(_("Term {term}", term=term) for term in problem.terms), _("Mean"))
        yield Listing(title=_("Credits of every curriculum"), columns=columns, rows=rows)


def _courses(problem: Problem, plan: Plan) -> Listing:
    width = 4 if problem.today else 3
    ordered = sorted(problem.courses.values(), key=lambda course: plan.term.get(course.id, 0))
    return Listing(
        title=_("Courses"),
        columns=(_("Course"), _("Credits"), _("Term"), _("Term today"))[:width],
        rows=[
            (course.ref, course.credits, plan.term.get(course.id), course.today)[:width] for course in ordered
        ],
    )


def _comparison(problem: Problem, plan: Plan, notes: Mapping[str, Any]) -> Iterator[Block]:
    given = ((_("Today’s plan"), problem.today), (_("Merely balanced"), notes.get("balanced", {}).items()))
    others = [(title, arrange(problem, frozenset(rows))) for title, rows in given if rows]
    if not others:
        return
    plans = [*others, (_("This plan"), plan)]
    rows: list[Sequence[Sayable]] = [
        (figures[0].label, *(figure.value for figure in figures))
        for figures in zip(*(headline(problem, each) for _title, each in plans), strict=True)
    ]
    rows.append((_("Broken rules"), *(len(_broken(problem, each)) for _title, each in plans)))
    for curriculum in problem.curricula[:MOST_GRIDS]:
        for term in problem.terms:
            label = _titled(_("Credits in term {term}", term=term), curriculum)
            rows.append((label, *(each.credits[curriculum.name][term] for _title, each in plans)))
    yield Listing(
        title=_("Side by side"),
        note=_("A merely balanced plan evens out the terms, and ignores what builds on what."),
        columns=(_("Figure"), *(title for title, _plan in plans)),
        rows=rows,
    )
    for title, other in (plans[0], plans[-1], *plans[1:-1]):
        yield from _grids(problem, other, title)


def _relevance(problem: Problem, plan: Plan) -> list[Block]:
    if not problem.scores or not problem.scored:
        return []
    costliest = sorted(LAYOUT.findings(problem, plan), key=lambda finding: -finding.amount)[:MOST_PAIRS]
    pairs = Listing(
        title=_("The pairs that cost most"),
        note=_(
            "A pair costs its score times the distance between its terms, and far more in the wrong order."
        ),
        columns=(_("Pair"), _("Cost")),
        rows=[(finding.message, finding.amount) for finding in costliest],
    )
    return [heat_map(problem, plan.term), *([pairs] if costliest else [])]


def _lecturers(problem: Problem, plan: Plan) -> list[Block]:
    def load(credits: Exact, most: Exact | None) -> Sayable | Marked:
        return Marked(credits, "bad") if most is not None and credits > most else credits

    seasons = (_("Term {term} of the year", term=season) for season in problem.seasons)
    loads = Listing(
        title=_("Credits taught"),
        note=_("All years of the degree run at once, so courses add up by term of the year."),
        columns=(_("Lecturer"), *seasons, _("Desired"), _("At most")),
        rows=[
            (
                each.ref,
                *(load(c, each.most) for c in plan.teaching[each.id].values()),
                each.desired,
                each.most,
            )
            for each in problem.lecturers
        ],
    )
    avoided = Listing(
        title=AVOIDED.label,
        columns=(_("Unmet wish"),),
        rows=[(finding.message,) for finding in AVOIDED.findings(problem, plan)],
    )
    return [block for block in (loads, avoided) if block.rows]


def _complexity(problem: Problem) -> list[Block]:
    by_course = metrics.measure(problem)
    described = {
        "blocking": (_("Blocking"), _("courses that wait for each course")),
        "delay": (_("Delay"), _("courses on the longest chain through each")),
        "centrality": (_("Centrality"), _("lengths of all chains that pass through each")),
        "complexity": (_("Complexity"), _("blocking and delay together")),
    }
    totals = metrics.totals(by_course)
    ranked = sorted(by_course.items(), key=lambda item: -item[1].complexity)
    return [
        Figures(
            title=_("How tangled the degree is"),
            note=_("These follow from the requisites alone, so no plan changes them."),
            figures=[Figure(label, totals[name], note) for name, (label, note) in described.items()],
        ),
        Listing(
            title=_("The courses that hold students up most"),
            columns=(_("Course"), *(label for label, _note in described.values())),
            rows=[
                (course_ref(course), *(getattr(each, name) for name in described)) for course, each in ranked
            ],
        ),
    ]
