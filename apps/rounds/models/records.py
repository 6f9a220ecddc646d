"""The bases of each kind's own models.

A model has one field for each column of its table, under the column's name: `id` is `code`, a Python
keyword gains `_field`, a reference is a foreign key and a list of references is many-to-many.
"""

from __future__ import annotations

import uuid
from typing import ClassVar

from django.db import models
from django.utils.translation import gettext_lazy

from apps.rounds.models.clock import ClockField as ClockField  # migrations name it here
from apps.rounds.models.rounds import OfRound


class EnteredBy(models.TextChoices):
    FILE = "file", gettext_lazy("Imported")
    STAFF = "staff", gettext_lazy("Staff")
    PARTICIPANT = "participant", gettext_lazy("Participant")


class Record(OfRound):
    """One row of one of a round's tables."""

    entered_by = models.CharField(max_length=20, choices=EnteredBy, default=EnteredBy.STAFF)

    class Meta:
        abstract = True


class Entity(Record):
    """A row that others refer to: a person, an activity, a course."""

    key = models.UUIDField(default=uuid.uuid4, editable=False)
    """Permanent: the same person has the same key in all of the organisation's rounds."""
    code = models.CharField(max_length=200)
    """The id in the users' own files."""

    identity: ClassVar[tuple[str, ...]] = ()
    """The fields by which a row is known again from one round to the next."""

    class Meta:
        abstract = True
        constraints: ClassVar[list[models.BaseConstraint]] = [
            models.UniqueConstraint(fields=["round", "key"], name="%(app_label)s_%(class)s_key"),
            models.UniqueConstraint(fields=["round", "code"], name="%(app_label)s_%(class)s_code"),
        ]

    def __str__(self) -> str:
        return getattr(self, "name", "") or self.code


def unique(*fields: str, name: str = "once", where: models.Q | None = None) -> models.UniqueConstraint:
    return models.UniqueConstraint(fields=fields, condition=where, name=f"%(app_label)s_%(class)s_{name}")


def holds(name: str, condition: models.Q) -> models.CheckConstraint:
    return models.CheckConstraint(condition=condition, name=f"%(app_label)s_%(class)s_{name}")
