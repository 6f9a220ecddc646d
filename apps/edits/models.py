from __future__ import annotations

from datetime import timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone


class Receipt(models.Model):
    """Says that a request has been made, and holds its answer. Neither can be read without its key."""

    LIFETIME = timedelta(days=1)

    key = models.CharField(max_length=64, primary_key=True)
    """A hash of the form's one-time key, or of the client's."""
    digest = models.CharField(max_length=64)
    """Of the request, to tell a repeat from another request with the same key."""
    answer = models.BinaryField(null=True, blank=True)
    """Encrypted with the key. It is empty while the request is worked on."""
    at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return self.key


class LastEdit(models.Model):
    """Who changed one field last. It holds neither the field's value nor whom that is about."""

    LIFETIME = timedelta(days=60)

    place = models.CharField(max_length=32, primary_key=True)
    by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, null=True, blank=True, related_name="+", db_constraint=False
    )
    """It has no constraint, since a request that erases its own account goes on to write."""
    mark = models.CharField(max_length=32, blank=True)
    """A hash of the page's key and the value, by which that page alone knows its own edit again."""
    at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return self.place


def sweep_edits() -> None:
    for model in (Receipt, LastEdit):
        expired = model.objects.filter(at__lt=timezone.now() - model.LIFETIME)
        if expired.exists():
            expired.delete()
