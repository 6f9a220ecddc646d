from __future__ import annotations

import dataclasses
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeVar

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from apps.engine import snapshots, waivers
from apps.engine.desk import Holder
from apps.engine.planner import Inputs
from apps.engine.plans import Rows
from apps.engine.report.blocks import Figure, Section, Statement
from apps.engine.report.verdict import verdict
from apps.engine.rules import Evaluation
from apps.engine.search.state import Standing
from apps.engine.sections import plan_sections
from apps.engine.stored import standings_from_json
from apps.rounds.lines import pins_of, rows_of_plan, waivers_of, wholes_pinned
from apps.rounds.models import Booking, Edit, Plan, Publication, Round, Waiver
from apps.rounds.names import LastingNames, RoundNames
from apps.rounds.problems import CachedProblem, cached_problem
from apps.rounds.selectors import settings_of
from apps.rounds.store import Store
from apps.sheets.dataset import BadInput, Fault
from apps.text import Names, Ref, Sayable, Text

T = TypeVar("T")

MOMENT = "moment"
"""Where a published plan's notes have its `Planner.moment`."""


class OpenPlan:
    """A plan, with its own settings, against the round's tables as they are now."""

    def __init__(self, plan: Plan, store: Store) -> None:
        self.plan, self.store = plan, store
        self.planner = store.kind.planner

    @cached_property
    def inputs(self) -> Inputs:
        return self._cached_problem.inputs

    @cached_property
    def problem(self) -> Any:
        """Raises `BadInput` if it is unpublished, and neither its settings nor the round's fit."""
        return self._cached_problem.problem

    @cached_property
    def faults(self) -> Sequence[Fault]:
        """Why it cannot be shown with its own settings and the tables as they are now."""
        try:
            cached_problem(self.store, self.plan.settings)
        except BadInput as error:
            return error.faults
        return ()

    @cached_property
    def _cached_problem(self) -> CachedProblem:
        """So a higher number of ranks does not hide the plans that were made before."""
        with suppress(BadInput):
            return cached_problem(self.store, self.plan.settings)
        try:
            return cached_problem(self.store)
        except BadInput:
            publication = Publication.objects.filter(plan=self.plan).first()
            if publication is None:
                raise
            return FrozenPlan(publication, self.store)._cached_problem

    @cached_property
    def rows(self) -> Rows:
        return rows_of_plan(self.plan, self.store)

    @cached_property
    def arranged(self) -> Any:
        return self.arranged_for(self._cached_problem)

    def arranged_for(self, built: CachedProblem) -> Any:
        def arrange() -> Any:
            plan = self.planner.arrange(built.problem, self.rows)
            plan.moment.update(moment)
            return plan

        moment = self.plan.notes.get(MOMENT, {}) if self.plan.is_frozen else {}
        return built.keeping("arranged", arrange, self.rows, moment)

    @cached_property
    def waivers(self) -> dict[Waiver, waivers.Waiver]:
        """The round's exceptions, as far as this plan has them."""
        standing = self.planner.desk.standing
        return {
            stored: dataclasses.replace(each, move=move)
            for stored, each in waivers_of(self.store).items()
            if (move := standing(each.move, self.rows)) and (move.added or not each.move.added)
        }

    @cached_property
    def decided(self) -> CachedProblem:
        """The problem as reasons and suggestions must see it: with the pins, and the exceptions as pins."""
        desk, closed, pins = self.planner.desk, wholes_pinned(self.store), pins_of(self.store)
        if self.plan.is_frozen:  # participants read its reasons, and other pins belong to the drafts
            closed, pins = frozenset(), pins & self.rows
        named = [ids for each in self.waivers.values() for _rule, ids in each.breaks if len(ids) > 1]
        held = frozenset().union(
            *((row for row in self.rows if row[0] in ids and row[1] in ids) for ids in named),
            *(each.move.added for each in self.waivers.values()),
            (row for row in (self.rows if closed else ()) if not closed.isdisjoint(desk.wholes_of(row))),
        )
        if pins or held or closed:
            with suppress(BadInput):
                pins |= held - desk.displaced(held, pins)
                return cached_problem(self.store, self.inputs.settings.texts(), pins, closed)
        return self._cached_problem

    @cached_property
    def holders(self) -> Sequence[Holder]:
        return self._kept("holders", lambda: self.planner.desk.holders(self.problem, self.arranged))

    @cached_property
    def evaluation(self) -> Evaluation:
        return self._kept("evaluation", lambda: self.planner.evaluate(self.problem, self.rows))

    @cached_property
    def fingerprint(self) -> str:
        return snapshots.fingerprint(
            self.planner, Inputs(self.store.dataset, settings_of(self.store.round, self.plan.settings))
        )

    @cached_property
    def is_stale(self) -> bool:
        """Whether anything that a solver sees has changed since the plan was made."""
        return self.plan.revision != self.store.round.revision and self.plan.fingerprint != self.fingerprint

    @cached_property
    def is_as_found(self) -> bool:
        """Whether it is still the plan that a run found, for the data that the run saw."""
        edited = Edit.objects.filter(plan=self.plan, undone=False)
        return bool(self.plan.standings) and not (self.is_stale or edited.exists() or self._is_rebooked)

    @property
    def _is_rebooked(self) -> bool:
        if self.plan.status != Plan.Status.PUBLISHED:
            return False
        since = self.plan.publication.at
        changed = Q(confirmed_at__gt=since) | Q(cancelled_at__gt=since, confirmed_at__isnull=False)
        return Booking.objects.filter(changed, round=self.store.round).exists()

    @cached_property
    def figures(self) -> Sequence[Figure]:
        return self._kept("figures", lambda: self.planner.headline(self.problem, self.arranged))

    @cached_property
    def statements(self) -> Sequence[Statement]:
        return self._kept("statements", lambda: list(self.planner.statements(self.problem, self.arranged)))

    @cached_property
    def standings(self) -> list[Standing]:
        """What its run proved, while that still holds, and otherwise the values alone."""
        if self.is_as_found:
            return standings_from_json(self.plan.standings)
        levels = self.planner.levels(self.problem)
        return [Standing(level, self.evaluation.levels[level.key], None) for level in levels]

    @property
    def verdict(self) -> Text | None:
        return verdict(self.standings) if self.is_as_found else None

    @cached_property
    def sections(self) -> list[Section]:
        given = self.standings, self.plan.notes
        return self._kept(
            "sections",
            lambda: plan_sections(self.planner, self.problem, self.arranged, self.evaluation, *given),
            *given,
        )

    def _kept(self, name: str, work_out: Callable[[], T], *given: object) -> T:
        return self._cached_problem.keeping(name, work_out, self.rows, *given)

    @cached_property
    def names(self) -> Names:
        return RoundNames(self.store.round)

    def with_own_ids(self) -> OpenPlan:
        """The same plan under the ids of the users' files."""
        return OpenPlan(self.plan, Store(self.store.round, "code"))

    def with_rows(self, rows: Rows) -> OpenPlan:
        """The plan as it would be with other rows."""
        other = OpenPlan(self.plan, self.store)
        other.rows = rows
        return other

    def frozen(self) -> bytes:
        return snapshots.pack(self.planner, dataclasses.replace(self.inputs, previous=self.rows))


class FrozenPlan(OpenPlan):
    """A plan as it was published, with the tables of that day."""

    is_stale = _is_rebooked = False

    def __init__(self, publication: Publication, store: Store) -> None:
        super().__init__(publication.plan, store)
        frozen = snapshots.unpack(bytes(publication.snapshot))[1]
        self.inputs, self.rows = Inputs(frozen.dataset, frozen.settings), frozen.previous or frozenset()

    @cached_property
    def _cached_problem(self) -> CachedProblem:
        return CachedProblem(self.planner, self.inputs)

    @cached_property
    def names(self) -> Names:
        """Today's, since it holds none. A row known by other values, such as a time, has those of then."""
        today, schema = LastingNames(self.store.round), self.planner.schema
        nameless = (t for t in schema.tables if t.has_ids and t.title and "name" not in t.row())
        then = {
            Ref(t.name, row["id"]): t.title_of(row) for t in nameless for row in self.inputs.dataset[t.name]
        }

        def name(ref: Ref) -> Sayable:
            return then.get(ref) or today(ref)

        vars(name)["do_not_call_in_templates"] = True
        return name


def subjects_planned(plan: OpenPlan) -> set[str]:
    """The keys of those whom a published plan has taken into account. Others have joined since."""
    frozen = FrozenPlan(plan.plan.publication, plan.store)
    return {row["id"] for row in frozen.inputs.dataset[plan.store.kind.subjects]}


def published_plan(store: Store) -> OpenPlan | None:
    """Its rows are the confirmed bookings."""
    plan = Plan.objects.filter(round=store.round, status=Plan.Status.PUBLISHED).first()
    return OpenPlan(plan, store) if plan else None


def listed_plans(round: Round) -> QuerySet[Plan]:
    """A run may give dozens of alternatives. They stay with their run until somebody works on one."""
    untouched = Q(run__isnull=False, status=Plan.Status.DRAFT, version=0) & ~Q(variant="")
    return Plan.objects.filter(round=round).exclude(untouched)


def foremost_plan(round: Round) -> Plan | None:
    """The newest plan that is on its way to publication or published, or else the newest of all."""
    plans = listed_plans(round).order_by("-pk")
    under_way = plans.filter(status__in=(Plan.Status.SUBMITTED, Plan.Status.APPROVED, Plan.Status.PUBLISHED))
    return under_way.first() or plans.filter(variant="").first()


def open_plan(round: Round, plan_id: int) -> OpenPlan:
    return OpenPlan(get_object_or_404(Plan, round=round, pk=plan_id), Store(round))
