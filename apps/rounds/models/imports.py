from __future__ import annotations

from typing import ClassVar, Self

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django_scopes import ScopedManager

from apps.accounts.models import Organisation, User
from apps.jobs.models import Job
from apps.rounds.models.rounds import OfRound


class Import(OfRound):
    """Files that wait for a look at their preview. They are deleted once applied, or after a day."""

    class State(models.TextChoices):
        OPEN = "open"
        READING = "reading"
        APPLYING = "applying"
        APPLIED = "applied"
        FAILED = "failed"

    BUSY = (State.READING, State.APPLYING)
    AT_REST = (State.OPEN, State.FAILED)

    table = models.CharField(max_length=40, blank=True)
    """The table that a lone file was uploaded as."""
    keeps_answers = models.BooleanField(default=False)
    """Whether what participants entered stays, where the files have something else."""
    day_first = models.BooleanField(null=True)
    mapping = models.JSONField(default=dict)
    """The columns that were mapped by hand, by table and heading."""
    meanings = models.JSONField(default=dict)
    """The answers to its questions by their keys, such as the id that an ambiguous name means."""
    leave_out = models.JSONField(default=list)
    """The names of the unread files, sheets and columns that the plan can do without."""
    size = models.PositiveBigIntegerField(default=0)
    """The bytes of its files when unpacked."""
    created_at = models.DateTimeField(default=timezone.now)

    # Only a long import leaves the state `OPEN`. These say what a worker is to do with it.
    state = models.CharField(max_length=20, choices=State, default=State.OPEN)
    replace = models.BooleanField(default=False)
    revision = models.PositiveBigIntegerField(default=0)
    overwrite = models.BooleanField(default=False)
    by = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    language = models.CharField(max_length=20, blank=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    review = models.BinaryField(null=True, blank=True)

    def __str__(self) -> str:
        return f"Import {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.round_id, self.pk])


class Upload(models.Model):
    of = models.ForeignKey(Import, models.CASCADE, related_name="+")
    name = models.CharField(max_length=255)
    content = models.BinaryField()

    objects: ClassVar[models.Manager[Self]] = ScopedManager(organisation="of__round__organisation")

    def __str__(self) -> str:
        return self.name


class MappedHeading(models.Model):
    """What an organisation's own heading stands for, from one year to the next."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=40)
    table = models.CharField(max_length=40)
    heading = models.CharField(max_length=200)
    """Without its case, accents and spaces."""
    column = models.CharField(max_length=40, blank=True)
    """Empty for a column that is left out."""

    objects: ClassVar[models.Manager[Self]] = ScopedManager(organisation="organisation")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["organisation", "kind", "table", "heading"], name="heading_once")
        ]

    def __str__(self) -> str:
        return self.heading


class LastingAnswer(models.Model):
    """How an organisation's files are to be read, such as which table a sheet of some name holds."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=40)
    key = models.CharField(max_length=200)
    answer = models.CharField(max_length=200)

    objects: ClassVar[models.Manager[Self]] = ScopedManager(organisation="organisation")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["organisation", "kind", "key"], name="lasting_answer_once")
        ]

    def __str__(self) -> str:
        return self.key
