"""The tables in which a department says once what would otherwise stand in many rows."""

from __future__ import annotations

from django.db import models
from django.db.models import Q

from apps.rounds.models import Record, holds, unique
from apps.teaching.models.tables import Course, Professor


class Rank(Record):
    rank = models.CharField(max_length=200)
    expected_credits = models.DecimalField(max_digits=10, decimal_places=6)

    class Meta:
        constraints = [unique("round", "rank"), holds("credits", Q(expected_credits__gte=0))]


class CreditRule(Record):
    type = models.CharField(max_length=200, blank=True)
    year = models.CharField(max_length=200, blank=True)
    min_students = models.PositiveIntegerField(null=True, blank=True)
    max_students = models.PositiveIntegerField(null=True, blank=True)
    factor = models.DecimalField(max_digits=7, decimal_places=4)

    class Meta:
        constraints = [holds("factor", Q(factor__gte=0))]


class Leave(Record):
    professor = models.ForeignKey(Professor, models.CASCADE, related_name="+")
    semester = models.CharField(max_length=200)
    share = models.DecimalField(max_digits=5, decimal_places=4, default=1)

    class Meta:
        constraints = [unique("professor", "semester"), holds("share", Q(share__range=(0, 1)))]


class Responsibility(Record):
    course = models.ForeignKey(Course, models.CASCADE, related_name="+")
    professor = models.ForeignKey(Professor, models.CASCADE, related_name="+")

    class Meta:
        verbose_name_plural = "responsibilities"
        constraints = [unique("course")]


class GroupBan(Record):
    group = models.CharField(max_length=200)
    course = models.ForeignKey(Course, models.CASCADE, null=True, blank=True, related_name="+")
    type = models.CharField(max_length=200, blank=True)
    year = models.CharField(max_length=200, blank=True)
