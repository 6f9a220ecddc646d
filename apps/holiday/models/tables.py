"""The round's tables, and the lines of its plans."""

from __future__ import annotations

from datetime import date, timedelta
from typing import Any

from django.db import models
from django.db.models import F, Q

from apps.holiday.hours import hours
from apps.holiday.models.families import Family
from apps.holiday.models.tokens import new_friend_code, new_token
from apps.holiday.solver.inputs.limits import LIMITS, own_limits
from apps.holiday.solver.inputs.tables import CHILDREN
from apps.rounds.models import ClockField, Entity, Line, Record, cascade_unless_booked, holds, unique
from apps.sheets.dataset import Row
from apps.sheets.readers import Reader
from apps.text import Text


class Activity(Entity):
    name = models.CharField(max_length=200, blank=True)
    price_fixed = models.DecimalField(max_digits=11, decimal_places=4, default=0)
    price_child = models.DecimalField(max_digits=11, decimal_places=4, default=0)
    lifetime = models.BooleanField(default=False)
    min_children = models.PositiveIntegerField(default=0)
    max_children = models.PositiveIntegerField()
    min_age = models.PositiveSmallIntegerField(null=True, blank=True)
    max_age = models.PositiveSmallIntegerField(null=True, blank=True)
    similarity = models.CharField(max_length=200, blank=True)
    description = models.TextField(blank=True)
    place = models.CharField(max_length=200, blank=True)
    provider = models.CharField(max_length=200, blank=True)
    min_grade = models.PositiveSmallIntegerField(null=True, blank=True)
    max_grade = models.PositiveSmallIntegerField(null=True, blank=True)

    identity = ("name",)

    class Meta:
        verbose_name_plural = "activities"
        constraints = [
            *Entity.Meta.constraints,
            holds("prices", Q(price_fixed__gte=0, price_child__gte=0)),
            holds("group_size", Q(min_children__lte=F("max_children")) | Q(max_children=0)),
            holds("ages", Q(min_age__lte=F("max_age"))),
        ]


class Occurrence(Entity):
    activity = models.ForeignKey(Activity, models.CASCADE, related_name="+")
    begin = ClockField()
    end = ClockField()
    cancelled = models.BooleanField(default=False)
    next = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="+")
    previous = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="+")
    min_children = models.PositiveIntegerField(null=True, blank=True)
    max_children = models.PositiveIntegerField(null=True, blank=True)
    min_age = models.PositiveSmallIntegerField(null=True, blank=True)
    max_age = models.PositiveSmallIntegerField(null=True, blank=True)
    min_grade = models.PositiveSmallIntegerField(null=True, blank=True)
    max_grade = models.PositiveSmallIntegerField(null=True, blank=True)
    left_chain_of = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="+")
    """For a day that was cancelled out of a chain, another day of that chain."""

    class Meta:
        constraints = [*Entity.Meta.constraints, holds("times", Q(begin__lt=F("end")))]

    @property
    def limits(self) -> dict[str, Any]:
        """Its own, and else its activity's."""
        return {name: getattr(self.activity, name) for name in LIMITS} | own_limits(vars(self))

    @property
    def hours(self) -> Text:
        return hours(self.begin, self.end)

    @property
    def days(self) -> list[date]:
        """A camp takes place on several."""
        last = (self.end - timedelta.resolution).date()
        return [self.begin.date() + timedelta(days=n) for n in range((last - self.begin.date()).days + 1)]


class Child(Entity):
    name = models.CharField(max_length=200, blank=True)
    birthdate = models.DateField(null=True, blank=True)
    category = models.CharField(max_length=200, blank=True)
    max_assigned = models.PositiveIntegerField(null=True, blank=True)
    guardian_name = models.CharField(max_length=200, blank=True)
    guardian_email = models.EmailField(blank=True)
    guardian_phone = models.CharField(max_length=50, blank=True)
    notes = models.TextField(blank=True)
    office_notes = models.TextField(blank=True)
    age = models.PositiveSmallIntegerField(null=True, blank=True)
    grade = models.CharField(max_length=200, blank=True)
    priority = models.DecimalField(max_digits=4, decimal_places=1, null=True, blank=True)

    family = models.ForeignKey(Family, models.SET_NULL, null=True, blank=True, related_name="+")
    """It follows from `guardian_email`, whenever the table is saved."""
    former_family = models.ForeignKey(Family, models.SET_NULL, null=True, blank=True, related_name="+")
    """The one that another address took them out of. They return to it if their siblings get that address."""
    friend_code = models.CharField(max_length=8, default=new_friend_code, db_index=True)
    calendar_token = models.CharField(max_length=40, default=new_token, unique=True)

    identity = ("name", "birthdate")

    class Meta:
        verbose_name_plural = "children"
        constraints = [*Entity.Meta.constraints]

    def shown_to(self, reader: Reader) -> Row:
        """The child's row, with only the columns that this reader may read filled in."""
        return CHILDREN.shown_to(reader, vars(self) | {"id": self.code})


class Preference(Record):
    child = models.ForeignKey(Child, models.CASCADE, related_name="+")
    occurrence = models.ForeignKey(Occurrence, models.CASCADE, related_name="+")
    rank = models.PositiveSmallIntegerField()

    class Meta:
        constraints = [unique("child", "occurrence"), holds("rank", Q(rank__gte=1))]


class Companions(Record):
    child1 = models.ForeignKey(Child, models.CASCADE, related_name="+")
    child2 = models.ForeignKey(Child, models.CASCADE, related_name="+")
    day = models.DateField(null=True, blank=True)

    class Meta:
        verbose_name_plural = "companions"
        constraints = [
            unique("child1", "child2", "day"),
            unique("child1", "child2", name="once_for_all_days", where=Q(day=None)),
            holds("two_children", ~Q(child1=F("child2"))),
        ]


class DoneBefore(Record):
    """A child had this activity in an earlier year."""

    child = models.ForeignKey(Child, models.CASCADE, related_name="+")
    activity = models.ForeignKey(Activity, models.CASCADE, related_name="+")

    class Meta:
        constraints = [unique("child", "activity")]


class Period(Entity):
    begin = ClockField()
    end = ClockField()
    max_assigned = models.PositiveIntegerField()

    class Meta:
        constraints = [*Entity.Meta.constraints, holds("times", Q(begin__lt=F("end")))]


class Place(Line):
    child = models.ForeignKey(Child, cascade_unless_booked, related_name="+")
    occurrence = models.ForeignKey(Occurrence, cascade_unless_booked, related_name="+")

    class Meta:
        constraints = [unique("plan", "child", "occurrence")]
