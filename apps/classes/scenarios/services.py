"""Starting and stopping a study."""

from __future__ import annotations

import math
import secrets

from django.utils.translation import gettext

from apps.accounts.models import User
from apps.classes.models import Scenario, Study
from apps.classes.solver.planner import PLANNER
from apps.engine import snapshots
from apps.engine.planner import Inputs
from apps.jobs.services import enqueue
from apps.rounds.lines import pins_of, wholes_pinned
from apps.rounds.locking import locked, log
from apps.rounds.models import Round
from apps.rounds.selectors import settings_of
from apps.rounds.store import Store
from apps.sheets.dataset import BadInput
from apps.text import ngettext
from apps.ui.refusals import Refused

State = Scenario.State
OPEN = (State.WAITING, State.RUNNING)

BATCH = 4
"""The scenarios of one turn. Starting a solver's process takes longer than most scenarios do."""
MOST_JOBS = 8
"""The jobs that share a study. Each queues again after a batch, so a new run soon has its turn."""


def start_study(
    *, round: Round, by: User | None, count: int, time_limit: int = 3, seed: int | None = None
) -> Study:
    """Takes a snapshot and queues its scenarios. Raises `BadInput`."""
    with locked(round):
        if Scenario.objects.filter(round=round, state__in=OPEN).exists():
            raise Refused(gettext("Scenarios are being tried already. Wait for them, or stop them."))
        store = Store(round)
        inputs = Inputs(store.dataset, settings_of(round), pins_of(store), closed=wholes_pinned(store))
        if not store.dataset["students"]:
            raise Refused(gettext("There are no pupils yet."))
        if doubts := [doubt.fault for doubt in PLANNER.doubts(inputs)]:
            raise BadInput(doubts)
        PLANNER.build(inputs)  # what does not fit is said now, and not by scenarios that fail
        study = Study.objects.create(
            round=round,
            snapshot=snapshots.pack(PLANNER, inputs),
            fingerprint=snapshots.fingerprint(PLANNER, inputs),
            seed=secrets.randbelow(1_000_000) if seed is None else seed,
            time_limit=time_limit,
            started_by=by,
        )
        job_count = min(math.ceil(count / BATCH), MOST_JOBS)
        jobs = [enqueue("scenarios", organisation_id=round.organisation_id) for _job in range(job_count)]
        Scenario.objects.bulk_create(
            Scenario(round=round, study=study, number=index + 1, job=jobs[index // BATCH % job_count])
            for index in range(count)
        )
        log(round, by, ngettext("Started {count} scenario.", "Started {count} scenarios.", count))
    return study


def stop_study(*, study: Study) -> None:
    """What is solved stays. Workers notice within a second."""
    Scenario.objects.filter(study=study, state__in=OPEN).update(state=State.STOPPED)
