from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django.db.models import Count, Q, QuerySet

from apps.classes.models import Scenario, Study
from apps.classes.scenarios.services import OPEN, State
from apps.classes.solver.planner import PLANNER
from apps.classes.solver.report.sections import scenario_blocks
from apps.classes.solver.rules.terms import Cost
from apps.classes.solver.search.scenarios import summarise
from apps.engine import snapshots
from apps.engine.report.blocks import Bar, Bars, Block, Listing
from apps.engine.solving import Status
from apps.rounds.models import Round
from apps.rounds.selectors import inputs_of
from apps.text import _, ngettext

_STATUSES = {
    Status.OPTIMAL: _("The best possible"),
    Status.FEASIBLE: _("The best found so far"),
    Status.INFEASIBLE: _("No plan is possible"),
    Status.UNKNOWN: _("No plan was found in the time"),
}


def studies_of(round: Round) -> QuerySet[Study]:
    """The newest first."""
    return Study.objects.filter(round=round).select_related("started_by").defer("snapshot").order_by("-pk")


class Progress:
    """How far a study is, and what it shows so far."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._scenarios = Scenario.objects.filter(study=study)

    @cached_property
    def counts(self) -> dict[str, int]:
        """By state, and in `all`."""
        by_state = {state: Count("pk", filter=Q(state=state)) for state in State.values}
        return self._scenarios.aggregate(all=Count("pk"), **by_state)

    @property
    def is_over(self) -> bool:
        return not any(self.counts[state] for state in OPEN)

    @property
    def is_stale(self) -> bool:
        return self.study.fingerprint != snapshots.fingerprint(PLANNER, inputs_of(self.study.round))

    @cached_property
    def blocks(self) -> Sequence[Block]:
        solved = self._scenarios.filter(state=State.SOLVED).order_by("number")
        outcomes: list[Any] = list(solved.values_list("outcome", flat=True))
        if not outcomes:
            return ()
        problem = PLANNER.build(snapshots.unpack(bytes(self.study.snapshot))[1])
        blocks = scenario_blocks(summarise(problem, outcomes))
        if problem.groups:
            times = Counter(sum(outcome["groups"]) for outcome in outcomes)
            bars = [Bar(ngettext("{count} group", "{count} groups", n), times[n]) for n in sorted(times)]
            blocks.append(Bars(title=_("How many scenarios need so many groups"), bars=bars))
        if self.is_over:
            rows = [
                (each["number"], _STATUSES[each["status"]], each["cost"], sum(each["groups"]))
                for each in outcomes
            ]
            columns = (_("Scenario"), _("Plan"), Cost.label, _("Teaching groups"))
            blocks.append(Listing(title=_("Each scenario"), columns=columns, rows=rows))
        return blocks
