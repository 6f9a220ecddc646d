"""Changes to a plan by hand. Each names the `version` that its author has seen."""

from __future__ import annotations

from django.utils.translation import gettext

from apps.accounts.models import User
from apps.engine import snapshots
from apps.engine.plans import Move, Rows
from apps.engine.review import Effect
from apps.engine.stored import figures_to_json
from apps.rounds.desk.pins import follow_move
from apps.rounds.desk.waivers import follow_edit
from apps.rounds.lines import existing, pins_of, write_move
from apps.rounds.locking import locked, log
from apps.rounds.models import Edit, Plan, Run
from apps.rounds.names import plan_ref
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.plans.services import UNPUBLISHED, as_seen, create_plan
from apps.rounds.runs.repairs import beginning_of, rows_to_build_on
from apps.rounds.runs.services import start_run
from apps.rounds.store import Store
from apps.text import _, to_json
from apps.ui.refusals import Refused

TRIAL_SECONDS = 15


def effect_of(plan: OpenPlan, move: Move) -> Effect:
    """Refuses a move that does not fit the plan as it is."""
    if not all(map(plan.planner.desk.gives_something, move.added)):
        raise Refused(gettext("The amount must be more than 0."))
    after = move.apply(plan.rows)
    subjects = {row[0] for row in move.added}
    keys = [plan.planner.desk.key_of(row) for row in after if row[0] in subjects]
    fits = move.removed <= plan.rows and existing(plan.store, move.added) == move.added - plan.rows
    if fits and len(set(keys)) < len(keys):
        raise Refused(gettext("The plan has such a row already. Remove it in the same change."))
    if not fits:
        raise Refused(gettext("That change no longer fits the plan. Somebody may have changed it meanwhile."))
    return Effect(move, plan.evaluation, plan.planner.evaluate(plan.problem, after))


def adjust(*, plan: Plan, version: int, move: Move, note: str, by: User) -> None:
    """A move may break a rule, but only with a note that says why.

    It is made on top of what others have done since `version`, unless they have something in common.
    """
    with locked(plan.round):
        plan.refresh_from_db()
        with as_seen(plan, max(version, plan.version), *UNPUBLISHED) as opened:
            effect = effect_of(opened, move)
            _refuse_if_overtaken(opened, version, effect)
            if move.removed & pins_of(opened.store):
                raise Refused(gettext("That would move something that is pinned. Unpin it first."))
            if effect.breaks and not note:
                raise Refused(gettext("This change breaks a rule. Say why in a note."))
            Edit.objects.filter(plan=plan, undone=True).delete()
            edit = Edit(
                round=plan.round,
                plan=plan,
                removed=snapshots.rows_to_json(move.removed),
                added=snapshots.rows_to_json(move.added),
                breaks=[to_json((rule, finding.message)) for rule, finding in effect.breaks],
                note=note,
                by=by,
            )
            _make(opened, edit, move)
            log(plan.round, by, _("Adjusted “{plan}”.", plan=plan_ref(plan)))


def _refuse_if_overtaken(plan: OpenPlan, version: int, effect: Effect) -> None:
    """By a change for the same person or course. A note is about one breach, so for that any cell counts."""
    cells = slice(2 if effect.breaks else 1)

    def about(move: Move) -> set[object]:
        return {cell for row in move.removed | move.added for cell in row[cells]}

    if any(
        about(e.move) & about(effect.move) for e in Edit.objects.filter(plan=plan.plan, version__gt=version)
    ):
        raise Refused(gettext("Somebody has changed this plan meanwhile. Look at it again first."))


def undo(*, plan: Plan, version: int, by: User) -> None:
    with as_seen(plan, version, *UNPUBLISHED) as opened:
        if edit := Edit.objects.filter(plan=plan, undone=False).order_by("pk").last():
            _replay(opened, edit, Move(edit.move.added, edit.move.removed))
            log(plan.round, by, _("Undid a change to “{plan}”.", plan=plan_ref(plan)))


def redo(*, plan: Plan, version: int, by: User) -> None:
    with as_seen(plan, version, *UNPUBLISHED) as opened:
        if edit := Edit.objects.filter(plan=plan, undone=True).order_by("pk").first():
            _replay(opened, edit, edit.move)
            log(plan.round, by, _("Redid a change to “{plan}”.", plan=plan_ref(plan)))


def _replay(plan: OpenPlan, edit: Edit, move: Move) -> None:
    """The copy of a published plan has its edits, and bookings may have overtaken these."""
    move = Move(move.removed & plan.rows, existing(plan.store, move.added) - plan.rows)
    effect_of(plan, move)
    follow_move(plan.store, move)
    edit.undone = not edit.undone
    _make(plan, edit, move)


def _make(opened: OpenPlan, edit: Edit, move: Move) -> None:
    """What was approved is not what the plan now is, so it is a draft again."""
    plan = opened.plan
    write_move(plan, opened.store, move)
    after = OpenPlan(plan, opened.store)
    plan.figures = figures_to_json(after.figures)
    plan.status, plan.version, plan.choices = Plan.Status.DRAFT, plan.version + 1, {}
    edit.version = plan.version
    edit.save()
    follow_edit(edit, after)


def copy_plan(*, plan: Plan, by: User) -> Plan:
    """A draft with the same rows, and with the notes on its broken rules."""
    with locked(plan.round):
        plan.refresh_from_db()
        store = Store(plan.round)
        same = {
            name: getattr(plan, name)
            for name in ("settings", "revision", "fingerprint", "standings", "figures", "notes")
        }
        name = gettext("Copy of {plan}").format(plan=plan)
        rows = rows_to_build_on(plan, store)
        if plan.is_frozen and not OpenPlan(plan, store).is_as_found:
            same["standings"] = []
        copy = create_plan(
            store=store, rows=rows, name=name, created_by=by, began_at=beginning_of(plan), **same
        )
        for edit in Edit.objects.filter(plan=plan, undone=False).order_by("pk"):
            edit.pk, edit.plan, edit.version = None, copy, 0
            edit.save()
        log(plan.round, by, _("Copied “{plan}”.", plan=plan_ref(plan)))
    return copy


def try_to_grant(*, plan: OpenPlan, rows: Rows, by: User) -> Run:
    """Starts a run that must have these rows, and otherwise changes as little of the plan as it can."""
    store = plan.store
    rows = existing(store, rows)
    return start_run(
        round=store.round,
        by=by,
        time_limit=TRIAL_SECONDS,
        name=gettext("Trial on {plan}").format(plan=plan.plan)[:200],
        settings=plan.plan.settings,
        forced=rows,
        previous=rows_to_build_on(plan.plan, store),
        base=plan.plan,
    )
