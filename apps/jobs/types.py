"""The types of job. An app lists its own as `JOB_TYPES` in its module `jobs`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from django.apps import apps
from django.utils.module_loading import module_has_submodule

if TYPE_CHECKING:
    from apps.jobs.leases import Lease


@dataclass(frozen=True, kw_only=True)
class JobType:
    """What a job does, and how it is retried. Its functions are called in its organisation's scope."""

    name: str
    """Stored with each job, so it stays the same from release to release."""
    queue: str
    work: Callable[[Lease], None]
    """The job ends when this returns. If it raises, or its worker falls silent, the attempt has failed."""
    attempts: int = 2
    first_pause: timedelta = timedelta(0)
    """The wait after the first failed attempt. It doubles with each further one."""
    silence: timedelta = timedelta(seconds=30)
    """After so long without a sign of life, a worker or a message counts as lost."""
    waits_for_a_worker: bool = True
    """Without this, a job that is to be retried is given up if its queue has no worker left."""
    requeued: Callable[[Lease], None] | None = None
    """Called in the transaction that puts the job back into the queue."""
    give_up: Callable[[Lease], None] | None = None
    """Called when an attempt has failed and there will be no other."""


@cache
def job_types() -> dict[str, JobType]:
    with_jobs = (app for app in apps.get_app_configs() if module_has_submodule(app.module, "jobs"))
    return {each.name: each for app in with_jobs for each in import_module(f"{app.name}.jobs").JOB_TYPES}
