"""What a round writes to its participants, and what they have been told."""

from __future__ import annotations

from django.db import models

from apps.accounts.models import Mail, languages
from apps.rounds.models.rounds import OfRound, Role


class Notice(OfRound):
    """A mail in the round's outbox."""

    INVITATION, REMINDER, FAREWELL = "invitation", "reminder", "farewell"
    """The topics that every kind has."""

    mail = models.OneToOneField(Mail, models.CASCADE, related_name="+")
    recipient = models.CharField(max_length=200)
    """Whom it is meant for, whatever their address: a key of `Audience.addresses`."""
    subject = models.CharField(max_length=200, blank=True)
    """Whose result it tells, if it tells one."""
    digest = models.CharField(max_length=32, blank=True)
    """Of the result that its text tells."""
    topic = models.CharField(max_length=50, blank=True)
    """Names a matter that may be settled before the mail goes out, such as an offer."""

    def __str__(self) -> str:
        return str(self.mail)


class PaperLetter(OfRound):
    """A letter to a participant without an address, until staff say that they have handed it over."""

    recipient = models.CharField(max_length=200)
    name = models.TextField()
    topic = models.CharField(max_length=50, blank=True)
    subject = models.CharField(max_length=300)
    body = models.TextField()

    def __str__(self) -> str:
        return self.subject


class Told(OfRound):
    """The last result that one of a participant's addresses was sent. Without a role, it was on paper."""

    subject = models.CharField(max_length=200)
    role = models.OneToOneField(Role, models.CASCADE, null=True, blank=True, related_name="+")
    facts = models.JSONField(null=True, blank=True)
    """Its `Result.facts`, if one was sent."""
    discarded = models.CharField(max_length=32, blank=True)
    """The digest of a later result that staff chose not to send."""

    def __str__(self) -> str:
        return self.subject


class ReadingLanguage(OfRound):
    """The language in which staff want a participant to be written to."""

    subject = models.CharField(max_length=200)
    language = models.CharField(max_length=20, choices=languages)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "subject"], name="one_language_each")]

    def __str__(self) -> str:
        return self.language
