"""What a season needs besides the tables that a plan is made from."""

from __future__ import annotations

from datetime import datetime

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy

from apps.accounts.models import User
from apps.holiday.models.tables import Activity, Child, Occurrence
from apps.holiday.models.tokens import new_token
from apps.rounds.models import ClockField, OfRound, holds, unique


class Season(OfRound):
    """How a round deals with families. Each round has one."""

    token = models.CharField(max_length=40, default=new_token, unique=True)
    edition = models.CharField(max_length=40, default=new_token)
    """New with each change to activities, occurrences or pictures, so that they can be kept in memory."""
    public = models.BooleanField(default=False)
    welcome = models.TextField(blank=True)
    contact = models.CharField(max_length=200, blank=True)
    opens_at = ClockField(null=True, blank=True)
    half_days = models.BooleanField(default=False)

    cancel_hours = models.PositiveSmallIntegerField(default=48)
    cancel_until = ClockField(null=True, blank=True)
    offer_hours = models.PositiveSmallIntegerField(default=24)

    currency = models.CharField(max_length=10, blank=True)
    fee = models.DecimalField(max_digits=9, decimal_places=2, default=0)
    sibling_fee = models.DecimalField(max_digits=9, decimal_places=2, null=True, blank=True)
    reduced_fee = models.DecimalField(max_digits=9, decimal_places=2, null=True, blank=True)
    pay_by = models.DateField(null=True, blank=True)
    how_to_pay = models.TextField(blank=True)

    class Meta:
        constraints = [
            unique("round"),
            holds("fees", Q(fee__gte=0, sibling_fee__gte=0, reduced_fee__gte=0)),
            holds("offers_last", Q(offer_hours__gte=1)),
        ]

    def __str__(self) -> str:
        return str(self.round)

    def get_absolute_url(self) -> str:
        return reverse("holiday_public:catalogue", args=[self.token])

    @property
    def closes_at(self) -> datetime | None:
        """The round's deadline."""
        return self.round.closes_at


class Picture(OfRound):
    activity = models.OneToOneField(Activity, models.CASCADE, related_name="+")
    token = models.CharField(max_length=40, default=new_token, unique=True)
    jpeg = models.BinaryField()

    def __str__(self) -> str:
        return str(self.activity)


class Question(OfRound):
    """One version of what the organisers ask about each child.

    Its wording and form never change, so a reply always has the words that it was given to. New words
    make a new version, and retire this one.
    """

    class Form(models.TextChoices):
        CONSENT = "consent", gettext_lazy("A consent, given or refused, with its date")
        YES_NO = "yes_no", gettext_lazy("Yes or no")
        TEXT = "text", gettext_lazy("Free text")

    label = models.CharField(max_length=100)
    """Its heading on the attendance lists."""
    wording = models.TextField()
    form = models.CharField(max_length=20, choices=Form, default=Form.CONSENT)
    required = models.BooleanField(default=True)
    for_providers = models.BooleanField(null=True, default=False)
    """Whether providers see the answers. None is no, while the overview asks staff to decide."""
    first_version = models.ForeignKey("self", models.CASCADE, null=True, blank=True, related_name="+")
    """Empty in the first version itself."""
    retired = models.BooleanField(default=False)
    """It is no longer asked: a later version has replaced it, or staff have withdrawn it."""

    class Meta:
        constraints = [unique("round", "label", where=Q(retired=False))]

    def __str__(self) -> str:
        return self.label

    @property
    def series(self) -> int:
        """What all versions of a question have in common."""
        return self.first_version_id or self.pk

    def asks_the_same(self, other: Question) -> bool:
        return (self.form, self.wording.split()) == (other.form, other.wording.split())


class Reply(OfRound):
    YES, NO = "yes", "no"

    child = models.ForeignKey(Child, models.CASCADE, related_name="+")
    question = models.ForeignKey(Question, models.CASCADE, related_name="+")
    value = models.TextField()
    by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name_plural = "replies"
        constraints = [unique("child", "question")]

    def __str__(self) -> str:
        return self.value

    @property
    def is_refusal(self) -> bool:
        return self.question.form == Question.Form.CONSENT and self.value == self.NO


class FriendRequest(OfRound):
    """A link between two children that waits for the yes of a family whom it would bind."""

    child = models.ForeignKey(Child, models.CASCADE, related_name="+")
    friend = models.ForeignKey(Child, models.CASCADE, related_name="+")
    days = models.JSONField(default=list)
    """ISO dates, or none for every day."""
    group = models.JSONField(default=list)
    """The primary keys of all the children who would go together. With others, consent is asked again."""
    agreed = models.JSONField(default=list)
    """Those of them whose families have said yes."""
    is_answered = models.BooleanField(default=False)
    """The friend's family has accepted, so that the child may be named to others."""

    class Meta:
        constraints = [unique("child", "friend"), holds("two_children", ~Q(child=F("friend")))]

    def __str__(self) -> str:
        return f"Request {self.pk}"


class ErasedPlaces(OfRound):
    """How many children who have been erased had a place in an occurrence. Its provider is owed for them."""

    occurrence = models.OneToOneField(Occurrence, models.CASCADE, related_name="+")
    count = models.PositiveIntegerField(default=0)

    class Meta:
        verbose_name_plural = "erased places"

    def __str__(self) -> str:
        return f"{self.count} in {self.occurrence}"


class ProviderLink(OfRound):
    """Lets a provider read their own attendance lists without an account."""

    provider = models.CharField(max_length=200)
    token = models.CharField(max_length=40, default=new_token, unique=True)
    last_day = models.DateField()

    class Meta:
        constraints = [unique("round", "provider")]

    def __str__(self) -> str:
        return self.provider

    def get_absolute_url(self) -> str:
        return reverse("holiday_public:provider", args=[self.token])
