from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.utils.translation import gettext

from apps.accounts.models import User
from apps.edits.authors import update
from apps.engine.plans import Move, Rows
from apps.engine.stored import figures_to_json
from apps.rounds.lines import write_move
from apps.rounds.locking import locked, log
from apps.rounds.models import Plan, Publication, Round
from apps.rounds.names import plan_ref
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.store import Store
from apps.text import _
from apps.ui.refusals import Refused

UNPUBLISHED = (Plan.Status.DRAFT, Plan.Status.SUBMITTED, Plan.Status.APPROVED)


@contextmanager
def as_seen(plan: Plan, version: int, *statuses: str) -> Iterator[OpenPlan]:
    """Locks the round, and saves the plan afterwards. Refuses if somebody else has been quicker."""
    with locked(plan.round):
        round = plan.round
        plan.refresh_from_db()
        if plan.version != version or plan.status not in statuses:
            raise Refused(gettext("Somebody has changed this plan meanwhile. Look at it again first."))
        yield OpenPlan(plan, Store(round))
        plan.save()


def create_plan(*, store: Store, rows: Rows, name: str = "", **fields: Any) -> Plan:
    plan = Plan.objects.create(round=store.round, name=name[:200] or next_name(store), **fields)
    write_move(plan, store, Move(added=rows))
    return plan


def score_plan(*, round: Round, rows: Rows, name: str, by: User | None) -> Plan:
    """Stores a plan that was made elsewhere, under the users' own ids. It may break rules."""
    with locked(round):
        store = Store(round, "code")
        desk = store.kind.planner.desk
        plan = create_plan(
            store=store,
            rows=frozenset(filter(desk.gives_something, desk.spelt(store.dataset, rows))),
            name=name,
            settings=round.settings,
            revision=round.revision,
            created_by=by,
        )
        opened = OpenPlan(plan, Store(round))
        plan.fingerprint, plan.figures = opened.fingerprint, figures_to_json(opened.figures)
        plan.save()
        log(round, by, _("Uploaded “{plan}”.", plan=plan_ref(plan)))
    return plan


def next_name(store: Store) -> str:
    taken = set(Plan.objects.filter(round=store.round).values_list("name", flat=True))
    names = (gettext("Plan {number}").format(number=n) for n in range(len(taken) + 1, 2 * len(taken) + 2))
    return next(name for name in names if name not in taken)


def rename_plan(*, plan: Plan, name: str) -> None:
    with locked(plan.round):
        update(plan, {"name": name})


def delete_plan(*, plan: Plan, by: User) -> None:
    with locked(plan.round):
        if Publication.objects.filter(plan=plan).exists():
            raise Refused(gettext("A plan that has been published is kept."))
        log(plan.round, by, _("Deleted a plan."))
        plan.delete()
