"""The parts of a report that are the same for every kind, put together with the kind's own."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from apps.engine.planner import Planner
from apps.engine.report.blocks import Block, Lines, Listing, Marked, Section, Series
from apps.engine.rule_types import ProblemT
from apps.engine.rules import Evaluation, Finding
from apps.engine.search.state import Progress, Standing
from apps.text import _


def plan_sections(
    planner: Planner[ProblemT, Any],
    problem: ProblemT,
    arranged: Any,
    evaluation: Evaluation,
    standings: Sequence[Standing],
    notes: Mapping[str, Any],
) -> list[Section]:
    own = planner.report(problem, arranged, notes)
    checks = [*_broken_rules(planner, evaluation), _goals(standings), *_rules_and_terms(planner, evaluation)]
    return [*own, Section("checks", _("Rules and score"), checks)]


def _broken_rules(planner: Planner[Any, Any], evaluation: Evaluation) -> Iterator[Block]:
    rows = [
        (rule.label, finding.message)
        for rule in planner.rules
        for finding in evaluation.broken.get(rule.key, ())
    ]
    if rows:
        yield Listing(title=_("Broken rules"), columns=(_("Rule"), _("What is wrong")), rows=rows)


def warnings_listing(warnings: Iterable[Finding]) -> Listing:
    return Listing(
        title=_("Warnings"),
        note=_("None of these prevents a plan, but each may be a slip in the data."),
        columns=(_("What was noticed"),),
        rows=[(warning.message,) for warning in warnings],
        empty=_("Nothing in the data looks odd."),
    )


def progress_chart(history: Sequence[Progress], seconds: float) -> Lines:
    shown = [*history, Progress(seconds, history[-1].value, history[-1].bound)] if history else []
    best = Series(_("Best plan so far"), [(p.seconds, p.value) for p in shown if p.value is not None])
    limit = Series(_("Limit"), [(p.seconds, p.bound) for p in shown if p.bound is not None], dashed=True)
    note = _("No plan can get past the dashed line. Where the two lines meet, the plan is the best possible.")
    return Lines(
        title=_("The search over time"),
        note=note if limit.points else None,
        series=(best, limit) if limit.points else (best,),
        x_label=_("Seconds"),
        y_label=_("Score"),
    )


def _goals(standings: Sequence[Standing]) -> Listing:
    return Listing(
        title=_("Goals, in order of priority"),
        columns=(_("Goal"), _("Better is"), _("This plan"), _("No plan can beat")),
        rows=[
            (
                each.level.label,
                _("higher") if each.level.maximise else _("lower"),
                Marked(each.value, "good" if each.proved else ""),
                _("not known") if each.bound is None else each.bound,
            )
            for each in standings
        ],
    )


def _rules_and_terms(planner: Planner[Any, Any], evaluation: Evaluation) -> list[Block]:
    kept, broken = Marked(_("kept"), "good"), Marked(_("broken"), "bad")
    return [
        Listing(
            title=_("What the score is made of"),
            columns=(_("What is counted"), _("Amount, before any weight")),
            rows=[(term.label, evaluation.terms[term.key]) for term in planner.terms],
        ),
        Listing(
            title=_("Rules"),
            columns=(_("Rule"), _("In this plan")),
            rows=[(rule.label, broken if rule.key in evaluation.broken else kept) for rule in planner.rules],
        ),
    ]
