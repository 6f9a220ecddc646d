"""Changes and their effects, as blocks for the pages."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from apps.engine.planner import Planner
from apps.engine.plans import Move, PlanRow, in_words
from apps.engine.report.blocks import Listing, Marked
from apps.engine.review import Effect, Fortune, fortunes
from apps.engine.rules import DECIMALS, Level
from apps.rounds.plans.selectors import OpenPlan
from apps.sheets.naming import shown
from apps.text import Sayable, Text, _

OUTLOOKS = {-1: Marked(_("loses"), "bad"), 0: Marked(_("even"), "quiet"), 1: Marked(_("gains"), "good")}


def signed(change: float) -> Sayable:
    change = round(change, DECIMALS)
    return _("+{number}", number=change) if change > 0 else _("−{number}", number=-change) if change else None


def judged(level: Level, before: float, after: float) -> Marked:
    if level.loss(before) == level.loss(after):
        return Marked(_("no change"), "quiet")
    if level.loss(after) < level.loss(before):
        return Marked(_("{change}, better", change=signed(after - before)), "good")
    return Marked(_("{change}, worse", change=signed(after - before)), "warning")


def gain(plan: OpenPlan, effect: Effect) -> tuple[Text | None, Marked]:
    """The first goal that a move changes at all, and by how much."""
    for level in plan.planner.levels(plan.problem):
        before, after = effect.before.levels[level.key], effect.after.levels[level.key]
        if level.loss(before) != level.loss(after):
            return level.label, judged(level, before, after)
    return None, Marked(_("As good as now"), "quiet")


def goals_listing(plan: OpenPlan, effect: Effect, headings: tuple[Sayable, Sayable]) -> Listing:
    """The goals, then every term and rule that differs."""
    planner, before, after = plan.planner, effect.before, effect.after
    rows: list[Sequence[Sayable | Marked]] = [
        (
            level.label,
            before.levels[level.key],
            after.levels[level.key],
            judged(level, before.levels[level.key], after.levels[level.key]),
        )
        for level in planner.levels(plan.problem)
    ]
    labels = {term.key: term.label for term in planner.terms}
    labels |= {rule.key: _("Breaches: {rule}", rule=rule.label) for rule in planner.rules}
    weighed = (
        [key for key, weight in each.weights.items() if weight] for each in planner.levels(plan.problem)
    )
    listed = {keys[0] for keys in weighed if len(keys) == 1}
    rows += [
        (labels[key], before.terms[key], after.terms[key], signed(by))
        for key, by in effect.terms.items()
        if key not in listed
    ]
    return Listing(
        title=_("Effect on the goals"),
        note=_("Every rule and every part of the score that is not listed stays as it is."),
        columns=(_("What is counted"), *headings, _("Difference")),
        rows=rows,
    )


def fortunes_listing(planner: Planner[Any, Any], found: Iterable[Fortune]) -> Listing:
    table = planner.plan_table

    def words(rows: Iterable[PlanRow]) -> Sayable:
        return tuple(in_words(table, row, without=table.columns[0].name) for row in rows)

    return Listing(
        title=_("Who gains and who loses"),
        columns=(table.columns[0].label, _("Gives up"), _("Gets"), planner.desk.benefit, _("On balance")),
        rows=[
            (
                each.subject,
                words(each.lost),
                words(each.gained),
                _("{before} → {after}", before=each.before, after=each.after),
                OUTLOOKS[each.sign],
            )
            for each in found
        ],
        empty=_("Nobody: the rows are the same."),
    )


def effect_blocks(plan: OpenPlan, effect: Effect) -> list[Listing]:
    found = fortunes(plan.planner, plan.problem, plan.rows, effect.move.apply(plan.rows))
    return [fortunes_listing(plan.planner, found), goals_listing(plan, effect, (_("Now"), _("Then")))]


def move_in_words(planner: Planner[Any, Any], move: Move) -> list[Text]:
    """One sentence for each person or course whose rows change."""
    table, sentences = planner.plan_table, []
    for subject in dict.fromkeys(row[0] for row in (*sorted(move.added), *sorted(move.removed))):
        lost, gained = (
            tuple(
                in_words(table, row, without=table.columns[0].name)
                for row in sorted(rows)
                if row[0] == subject
            )
            for rows in (move.removed, move.added)
        )
        who = shown(table.columns[0].cell, subject)
        if lost and gained:
            sentences.append(_("{who}: {gained} in place of {lost}.", who=who, gained=gained, lost=lost))
        elif gained:
            sentences.append(_("{who} gets {gained}.", who=who, gained=gained))
        else:
            sentences.append(_("{who} gives up {lost}.", who=who, lost=lost))
    return sentences


def breaches(plan: OpenPlan, title: Text | None = None) -> Listing | None:
    """The rules that a plan breaks, each with the notes of the exceptions that have a part in it."""
    if plan.evaluation.valid:
        return None
    notes = defaultdict(list)
    for stored, waiver in plan.waivers.items():
        for breach in waiver.breaks:
            notes[breach].append(stored.note)
    rows = [
        (
            rule.label,
            finding.message,
            " · ".join(notes[rule.key, frozenset(ref.id for ref in finding.subjects)]),
        )
        for rule in plan.planner.rules
        for finding in plan.evaluation.broken.get(rule.key, ())
    ]
    title = title or _("This plan breaks rules")
    return Listing(title=title, columns=(_("Rule"), _("What is wrong"), _("Note")), rows=rows)
