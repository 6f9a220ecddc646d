"""A plan's decision paper: two pages for those who decide. `templates/pdf/paper.typ` lays them out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from django.utils import timezone

from apps.accounts.models import Logo
from apps.engine.report.blocks import Bars, Statement
from apps.engine.rules import Level
from apps.rounds.models import Plan
from apps.rounds.plans.effects import breaches, move_in_words
from apps.rounds.plans.outcome import outcome_of
from apps.rounds.plans.selectors import OpenPlan, listed_plans
from apps.sheets.dataset import BadInput
from apps.sheets.naming import shown
from apps.sheets.values.spelling import shortened
from apps.text import Sayable, _, joined, ngettext, say
from apps.ui.charts import bar_shapes
from apps.ui.listings import plain
from apps.ui.pdf import isolated, render_pdf

MOST_ROWS, MOST_CHARTS, MOST_PLANS = 20, 2, 4
SENTENCE, NAME, LABEL = 300, 100, 36
"""How many characters each may have."""

STALE = _("The data has changed since this plan was made. Its figures are shown for the data as it is now.")

Part = dict[str, Any]


def decision_paper(plan: OpenPlan) -> bytes:
    return render_pdf("pdf/paper.typ", _Paper(plan).whole())


class _Paper:
    """Puts each part into words."""

    def __init__(self, plan: OpenPlan) -> None:
        self.plan, self.planner, self.round = plan, plan.planner, plan.store.round

    def whole(self) -> Part:
        round, plan = self.round, self.plan.plan
        logo = Logo.objects.filter(organisation=round.organisation_id).first()
        facts = (
            (_("Plan"), plan.name),
            (_("Status"), str(plan.get_status_display())),
            (_("Date"), timezone.localdate()),
        )
        return {
            "title": f"{round.name}: {plan.name}",
            "kind": self.words(_("Decision paper")),
            "organisation": self.words(round.organisation.name, NAME),
            "logo": bytes(logo.png) if logo else None,
            "round": self.words(round.name, NAME),
            "facts": [self.row(fact, NAME) for fact in facts],
            "caveats": self.row(list(self.caveats())),
            "footer": self.words(joined(map(isolated, (round.name, plan.name)), " · "), NAME),
            "most": MOST_ROWS,
            "asked": self.asked(),
            "outcome": self.outcome(),
            "rules": self.rules(),
            "exceptions": self.exceptions(),
            "alternatives": self.alternatives(),
        }

    def caveats(self) -> Iterator[Sayable]:
        if self.plan.is_stale:
            yield STALE
        if broken := len(self.plan.evaluation.broken):
            yield ngettext(
                "This plan breaks {count} rule. See page 2.",
                "This plan breaks {count} rules. See page 2.",
                broken,
            )

    def asked(self) -> Part:
        sizes = (
            (each.label, len(self.plan.inputs.dataset[each.name])) for each in self.planner.schema.tables
        )
        return {
            "title": self.words(_("What was asked")),
            "sizes": [self.row(size) for size in sizes if size[1]],
            "goals_title": self.words(_("Goals, in order of priority")),
            "goals": self.row(list(map(self.goal, self.planner.levels(self.plan.problem))), 2 * SENTENCE),
        }

    def goal(self, level: Level) -> Sayable:
        """With what it weighs against each other, since a name such as "Score" tells nothing."""
        parts = [term.label for term in self.planner.terms if level.weights.get(term.key)]
        goal = _("{goal}: as high as possible.", goal=level.label)
        if not level.maximise:
            goal = _("{goal}: as low as possible.", goal=level.label)
        weighed = _("It weighs: {parts}", parts=joined(parts, " · "))
        return joined((goal, weighed), " ") if len(parts) > 1 else goal

    def outcome(self) -> Part:
        plan, outcome = self.plan, outcome_of(self.plan)
        blocks = (block for section in plan.sections for block in section.blocks)
        charts = [block for block in blocks if isinstance(block, Bars) and block.bars]
        primary = next(each for each in plan.standings if each.level.primary)
        score = _("{column}: {value}", column=primary.level.label, value=primary.value)
        return {
            "title": self.words(_("The outcome")),
            "beside": self.words(outcome.beside, LABEL),
            "statements": [
                {
                    "text": self.words(each.text),
                    "tone": each.tone,
                    "beside": self.words(_beside(each, theirs)),
                }
                for each, theirs in outcome.statements
            ],
            "charts": [self.chart(each) for each in charts[:MOST_CHARTS]],
            "score": self.words(joined(filter(None, (score, plan.verdict)), " · ")),
        }

    def chart(self, block: Bars) -> Part:
        shapes = bar_shapes(block)
        if len(shapes) > MOST_ROWS:  # those that stand out are not to be cut
            shapes.sort(key=lambda each: each.bar.tone not in ("warning", "bad"))
        bars = [
            {
                "label": self.words(each.bar.label, LABEL),
                "value": self.words(each.bar.value),
                "tone": each.bar.tone,
                "shape": (each.x, each.width, each.target),
            }
            for each in shapes[:MOST_ROWS]
        ]
        return {
            "title": self.words(block.title),
            "note": self.words(block.note),
            "bars": _cut(bars, len(shapes)),
        }

    def rules(self) -> Part:
        broken, settings = self.plan.evaluation.broken, self.plan.inputs.settings
        rules = [(self.words(each.label), each.key not in broken) for each in self.planner.rules]
        rules.sort(key=lambda each: each[1])  # the broken ones first
        changed = [
            self.row((each.label, *(_or_dash(shown(each.cell, it)) for it in (value, each.default))), NAME)
            for each in settings.describe()
            if (value := getattr(settings, each.name)) != each.default
        ]
        return {
            "title": self.words(_("Rules")),
            "kept": self.words(_("kept")),
            "broken": self.words(_("broken")),
            "rules": _cut(rules, len(rules)),
            "settings_title": self.words(_("Settings that differ from the defaults")),
            "settings_head": self.row((_("Setting"), _("In this plan"), _("Default"))),
            "settings": _cut(changed, len(changed)),
            "no_settings": self.words(_("The settings are all at their defaults.")),
        }

    def exceptions(self) -> Part:
        listing = breaches(self.plan)
        rows = [list(map(plain, row)) for row in listing.rows] if listing else []
        standing = {
            (rule, frozenset(ref.id for ref in each.subjects))
            for rule, findings in self.plan.evaluation.broken.items()
            for each in findings
        }
        noted: list[Sequence[Sayable]] = [(fault, note) for _rule, fault, note in rows if note]
        noted += [  # those that break no rule as the data is now
            (joined(move_in_words(self.planner, waiver.move), " "), _or_dash(stored.note))
            for stored, waiver in self.plan.waivers.items()
            if standing.isdisjoint(waiver.breaks)
        ]
        others = [(rule, fault) for rule, fault, note in rows if not note]
        return {
            "title": self.words(_("Exceptions")),
            "head": self.row((_("Exception"), _("Note"))),
            "noted": _cut([self.row(each) for each in noted[:MOST_ROWS]], len(noted)),
            "none_noted": self.words(_("No exception has been made.")),
            "others_title": self.words(_("Rules that are broken without an exception")),
            "others": _cut([self.row(each) for each in others[:MOST_ROWS]], len(others)),
        }

    def alternatives(self) -> Part:
        """This plan, then what is published, then the latest."""
        others = listed_plans(self.round).exclude(pk=self.plan.plan.pk).order_by("-pk")
        listed = sorted(others, key=lambda each: each.status != Plan.Status.PUBLISHED)
        compared = [self.plan, *(OpenPlan(each, self.plan.store) for each in listed[: MOST_PLANS - 1])]
        return {
            "title": self.words(_("The alternatives")),
            "alone": self.words(_("The round has no other plan.")),
            "labels": self.row([*(each.label for each in self.plan.statements), _("Broken rules")]),
            "plans": _cut([self.column(each) for each in compared], 1 + len(listed)),
        }

    def column(self, other: OpenPlan) -> Part:
        """A plan that no longer fits the data has no figures."""
        values, broken = {}, None
        with suppress(BadInput):
            values, broken = {each.key: each.value for each in other.statements}, len(other.evaluation.broken)
        figures = [*(values.get(each.key) for each in self.plan.statements), broken]
        status = _("This plan") if other is self.plan else str(other.plan.get_status_display())
        return {
            "name": self.words(other.plan.name, LABEL),
            "status": self.words(status),
            "values": self.row(list(map(_or_dash, figures))),
        }

    def row(self, values: Sequence[Sayable], length: int = SENTENCE) -> list[str]:
        return [self.words(value, length) for value in values]

    def words(self, value: Sayable, length: int = SENTENCE) -> str:
        names = self.plan.names
        said = " ".join(say(value, lambda ref: isolated(say(ref, names))).splitlines())
        return said if len(said) <= length else shortened(said, length)


def _beside(own: Statement, other: Statement | None) -> Sayable:
    if other is None:
        return None
    return _("the same") if other.value == own.value else other.text


def _cut(rows: Sequence[object], total: int) -> Part:
    """The first rows of a list, and what to say after any number of them. The page decides how many fit."""
    rests = range(total, total - len(rows) - 1, -1)
    more = [say(ngettext("and {count} more", "and {count} more", rest)) if rest else "" for rest in rests]
    return {"rows": rows, "more": more}


def _or_dash(value: Sayable) -> Sayable:
    return "–" if value in (None, "", ()) else value
