from functools import cache

import pytest

from apps.accounts.services import found_organisation
from apps.jobs.services import enqueue
from apps.jobs.types import JobType, job_types


@pytest.fixture
def job_of(owner, monkeypatch):
    """Queues a job for the organisation of that name, with a type that is added from outside."""

    @cache
    def organisation(name):
        return found_organisation(name=name, owner=owner)

    def make(name, work=lambda lease: None, **retrying):
        monkeypatch.setitem(
            job_types(), "export", JobType(name="export", queue="runs", work=work, **retrying)
        )
        return enqueue("export", organisation_id=organisation(name).pk)

    return make
