"""How far a long import has come."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from django.db import models
from django.utils.translation import gettext_lazy

from apps.jobs.models import Job
from apps.rounds.models import Import


class Step(models.IntegerChoices):
    OPENING = 1, gettext_lazy("Opening the files")
    READING = 2, gettext_lazy("Reading the rows")
    COMPARING = 3, gettext_lazy("Comparing them with the round")
    SAVING = 4, gettext_lazy("Saving the changes")


@dataclass(frozen=True)
class Progress:
    step: int
    table: str = ""
    """The label of the table that is being read."""


class Report(Protocol):
    def __call__(self, step: Step, table: str = "") -> None: ...


def unheard(step: Step, table: str = "") -> None:
    """The report of an import that nobody watches."""


def progress_of(upload: Import) -> Progress | None:
    """None unless a worker is at it."""
    found = Job.objects.filter(pk=upload.job_id).first() if upload.job_id else None
    return Progress(**found.progress) if found and found.progress else None
