"""Starting, stopping and ending runs."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.utils import timezone, translation
from django.utils.translation import gettext

from apps.accounts.models import User
from apps.engine import snapshots
from apps.engine.planner import Inputs
from apps.engine.plans import Rows
from apps.engine.search.lottery import seed_of
from apps.jobs.leases import Lease
from apps.jobs.services import enqueue, seize, stop
from apps.rounds.lines import existing, pins_of, waivers_of, wholes_pinned
from apps.rounds.locking import locked, log
from apps.rounds.models import Phase, Plan, Publication, Round, Run
from apps.rounds.names import RoundNames
from apps.rounds.plans.services import create_plan
from apps.rounds.runs.repairs import (
    beginning_of,
    close_to_bookings,
    close_to_plan,
    has_bookings,
    without_withdrawn,
)
from apps.rounds.selectors import missing_tables, settings_of
from apps.rounds.store import Store
from apps.sheets.dataset import BadInput
from apps.text import _, from_json, say
from apps.ui.refusals import Refused

SILENCE = timedelta(seconds=20)
"""After so long without a sign of life, a solver's worker or message counts as lost."""


def start_run(
    *,
    round: Round,
    by: User | None,
    time_limit: int = 30,
    method: str = "auto",
    seed: int | None = None,
    name: str = "",
    settings: Mapping[str, str] | None = None,
    forced: Rows = frozenset(),
    previous: Rows | None = None,
    base: Plan | None = None,
    afresh: bool = False,
) -> Run:
    """Takes a snapshot and queues it. Raises `BadInput`.

    `settings` override the round's, and `forced` is what a trial must grant.
    `previous` is what to change as little as possible. Without it, that is the live bookings if there are
    any, unless the run is to start `afresh`.
    """
    with locked(round):
        if previous is None and not afresh and has_bookings(round):
            previous, base = close_to_bookings(round)
        store = Store(round)
        planner = store.kind.planner
        counts = {name: len(rows) for name, rows in store.dataset.tables.items()}
        if missing := tuple(table.label for table in missing_tables(round, counts)):
            raise Refused(say(_("There is nothing to plan yet. Still empty: {tables}.", tables=missing)))
        chosen = settings_of(round, round.settings | dict(settings or {}))
        if previous and planner.desk.fills_up:
            previous = without_withdrawn(store, chosen, previous)
        waivers = tuple(waivers_of(store).values()) if previous else ()
        inputs = Inputs(
            store.dataset, chosen, pins_of(store), previous, wholes_pinned(store), waivers, forced
        )
        planner.build(inputs)  # what does not fit is said now, and not by a run that fails
        if doubts := [doubt.fault for doubt in planner.doubts(inputs)]:
            raise BadInput(doubts)
        to_solve = inputs if previous is None else store.kind.for_repair(round, inputs)
        run = Run.objects.create(
            round=round,
            name=name,
            snapshot=snapshots.pack(planner, to_solve),
            settings=chosen.texts(),
            own_settings=dict(settings_of(round).texts().items() - chosen.texts().items()),
            revision=round.revision,
            fingerprint=snapshots.fingerprint(planner, inputs),
            time_limit=time_limit,
            seed=_seed_of(round) if seed is None else seed,
            method=method,
            base=base,
            began_at=beginning_of(base),
            started_by=by,
            job=enqueue("run", organisation_id=round.organisation_id),
        )
        if round.phase == Phase.SETUP:
            round.phase = Phase.PLANNING
        guesses = planner.guesses(inputs)
        round.undecided = [name for name in round.undecided if not guesses[name].certain]
        round.save(update_fields=["phase", "undecided"])
        log(round, by, _("Started a run."))
    return run


def run_again(*, run: Run, by: User | None, settings: Mapping[str, str] | None = None) -> Run:
    """Starts a run with the same intent, on the data as it is now. Raises `BadInput`.

    It keeps the settings that were its own, and follows the round in the others. If a plan has been
    published since, it stays close to the bookings.
    """
    round, inputs = run.round, snapshots.unpack(bytes(run.snapshot))[1]
    is_overtaken = Publication.objects.filter(round=round, at__gt=run.created_at).exists()
    start: dict[str, Any] = {"afresh": inputs.previous is None and not is_overtaken}
    if run.base and not (run.base.is_frozen and is_overtaken):
        start = close_to_plan(round, run.base)
    elif inputs.previous is not None and not run.base:  # that plan has been deleted
        start = {"previous": existing(Store(round), inputs.previous)}
    return start_run(
        round=round,
        by=by,
        time_limit=run.time_limit,
        method=run.method,
        seed=run.seed,
        name=run.name,
        settings={name: run.settings[name] for name in run.own_settings} | dict(settings or {}),
        forced=existing(Store(round), inputs.forced),
        **start,
    )


def stop_run(*, run: Run) -> None:
    """A running search ends within a moment, with its best plan. One that still waits ends at once."""
    lease = stop(run.job_id) if run.job_id else None
    Run.objects.filter(pk=run.pk, ended_at=None).update(stop_requested=True)
    if lease:
        end_run(lease=lease)


def end_runs(round: Round) -> None:
    """Ends all of its runs at once, each with its best plan so far. Their workers can write nothing more."""
    for job in Run.objects.filter(round=round, job__isnull=False).values_list("job", flat=True):
        Run.objects.filter(job=job).update(stop_requested=True)
        if lease := seize(job):
            end_run(lease=lease)


def end_run(*, lease: Lease, failure: str = "") -> None:
    """Stores the best plan so far, and ends the job. Raises `LeaseLost`."""
    runs = Run.objects.filter(job=lease.job)
    round = Round.objects.filter(pk__in=runs.values("round")).first()
    if round is None:
        return
    with locked(round, even_archived=True), lease.ending():
        current = runs.first()
        if current is None:
            return
        if current.best:
            language = current.started_by.language if current.started_by else ""
            with translation.override(language or round.organisation.language):  # for the plans' names
                _store_plans(current, Store(round))
        current.state = Run.State.FAILED if failure else Run.State.FINISHED
        current.failure, current.best, current.ended_at = failure, None, timezone.now()
        current.save(update_fields=["state", "failure", "best", "ended_at"])


def _seed_of(round: Round) -> int:
    """The seed that the command line takes for the same tables."""
    store = Store(round, "code")
    return seed_of(store.schema, store.dataset)


def _store_plans(run: Run, store: Store) -> None:
    assert run.best
    first: Plan | None = None
    for found in run.best["plans"]:
        label = say(from_json(found["label"]), RoundNames(store.round))
        plan = create_plan(
            store=store,
            rows=snapshots.rows_from_json(found["rows"]),
            name=gettext("{plan}: {variant}").format(plan=first, variant=label) if first else run.name,
            run=run,
            began_at=run.began_at,
            settings=run.settings,
            revision=run.revision,
            fingerprint=run.fingerprint,
            standings=[] if first else run.best["standings"],
            figures=found["figures"],
            notes=run.best["notes"],
            variant=found["key"],
            created_by=run.started_by,
        )
        first = first or plan
