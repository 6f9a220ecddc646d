"""A department's tables, and the rows of its plans."""

from __future__ import annotations

from django.db import models
from django.db.models import F, Q

from apps.rounds.models import Entity, Line, Record, cascade_unless_booked, holds, unique


class Source(models.TextChoices):
    PROFESSOR = "professor"
    DEPARTMENT = "department"


class Course(Entity):
    name = models.CharField(max_length=200, blank=True)
    area = models.CharField(max_length=200, blank=True)
    campus = models.CharField(max_length=200, blank=True)
    semester = models.CharField(max_length=200, blank=True)
    year = models.CharField(max_length=200, blank=True)
    first_attempt = models.PositiveIntegerField(null=True, blank=True)
    repeaters = models.PositiveIntegerField(null=True, blank=True)
    enrolled = models.PositiveIntegerField(null=True, blank=True)
    ects = models.DecimalField(max_digits=10, decimal_places=6, null=True, blank=True)

    identity = ("name",)

    class Meta:
        constraints = [*Entity.Meta.constraints, holds("ects", Q(ects__gte=0))]


class Professor(Entity):
    name = models.CharField(max_length=200, blank=True)
    email = models.EmailField(blank=True)
    rank = models.CharField(max_length=200, blank=True)
    main_area = models.CharField(max_length=200, blank=True)
    secondary_area = models.CharField(max_length=200, blank=True)
    other_courses = models.ManyToManyField(Course, blank=True, related_name="+")
    expected_credits = models.DecimalField(max_digits=10, decimal_places=6, null=True, blank=True)
    part_time = models.BooleanField(default=False)
    max_courses = models.PositiveSmallIntegerField(null=True, blank=True)
    away = models.JSONField(default=list, blank=True)
    max_semester_credits = models.DecimalField(max_digits=10, decimal_places=6, null=True, blank=True)
    min_credits = models.DecimalField(max_digits=10, decimal_places=6, null=True, blank=True)
    max_credits = models.DecimalField(max_digits=10, decimal_places=6, null=True, blank=True)
    max_new_courses = models.PositiveSmallIntegerField(null=True, blank=True)
    tags = models.JSONField(default=list, blank=True)
    balance = models.DecimalField(max_digits=10, decimal_places=6, null=True, blank=True)

    identity = ("name",)

    class Meta:
        constraints = [
            *Entity.Meta.constraints,
            holds("credits", Q(expected_credits__gte=0, max_semester_credits__gte=0)),
        ]


class Workload(Record):
    """One class type of a course, such as its labs."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="+")
    type = models.CharField(max_length=200)
    hours_per_week = models.DecimalField(max_digits=7, decimal_places=4, null=True, blank=True)
    weeks = models.DecimalField(max_digits=3, decimal_places=1, null=True, blank=True)
    seat_limit = models.PositiveIntegerField(null=True, blank=True)
    overfill = models.DecimalField(max_digits=6, decimal_places=2, null=True, blank=True)
    sections = models.PositiveSmallIntegerField(null=True, blank=True)
    max_sections = models.PositiveSmallIntegerField(null=True, blank=True)
    credits = models.DecimalField(max_digits=10, decimal_places=6, null=True, blank=True)

    class Meta:
        constraints = [
            unique("course", "type"),
            holds("sections_known", Q(sections__isnull=False) | Q(seat_limit__isnull=False)),
            holds("credits_known", Q(credits__isnull=False) | Q(hours_per_week__isnull=False)),
            holds("sections", Q(sections__lte=F("max_sections"))),
        ]


class Preference(Record):
    """A rating of every section that matches the fields it fills."""

    professor = models.ForeignKey(Professor, models.CASCADE, related_name="+")
    source = models.CharField(max_length=20, choices=Source, default=Source.PROFESSOR)
    semester = models.CharField(max_length=200, blank=True)
    campus = models.CharField(max_length=200, blank=True)
    course = models.ForeignKey(Course, models.CASCADE, null=True, blank=True, related_name="+")
    type = models.CharField(max_length=200, blank=True)
    rate = models.SmallIntegerField()

    class Meta:
        constraints = [
            unique("professor", "source", "semester", "campus", "course", "type"),
            unique(
                "professor", "source", "semester", "campus", "type", name="once_for_all", where=Q(course=None)
            ),
            holds("source", Q(source__in=Source.values)),
            holds("rate", Q(rate__range=(-10, 10))),
        ]


class Duty(Record):
    professor = models.ForeignKey(Professor, models.CASCADE, related_name="+")
    description = models.CharField(max_length=200, blank=True)
    credits = models.DecimalField(max_digits=10, decimal_places=6)

    class Meta:
        verbose_name_plural = "duties"
        constraints = [unique("professor", "description"), holds("credits", Q(credits__gte=0))]


class Enrolment(Record):
    """A course's students in an earlier year."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="+")
    academic_year = models.CharField(max_length=200)
    first_attempt = models.PositiveIntegerField(null=True, blank=True)
    repeaters = models.PositiveIntegerField(null=True, blank=True)
    attendance = models.DecimalField(max_digits=5, decimal_places=2, null=True, blank=True)

    class Meta:
        constraints = [unique("course", "academic_year"), holds("attendance", Q(attendance__range=(0, 100)))]


class Directive(Record):
    """The department requires or forbids a professor on a course, or on one class type of it."""

    rule = models.CharField(max_length=20)
    professor = models.ForeignKey(Professor, models.CASCADE, related_name="+")
    course = models.ForeignKey(Course, models.CASCADE, related_name="+")
    type = models.CharField(max_length=200, blank=True)
    sections = models.PositiveSmallIntegerField(default=1)

    class Meta:
        constraints = [
            unique("rule", "professor", "course", "type"),
            holds("rule", Q(rule__in=("require", "forbid"))),
            holds("sections", Q(sections__gte=1)),
        ]


class TaughtBefore(Record):
    """A line of last year's distribution."""

    professor = models.ForeignKey(Professor, models.CASCADE, related_name="+")
    course = models.ForeignKey(Course, models.CASCADE, related_name="+")
    type = models.CharField(max_length=200)
    sections = models.DecimalField(max_digits=10, decimal_places=6, default=1)

    class Meta:
        constraints = [unique("professor", "course", "type"), holds("sections", Q(sections__gte=0))]


class Assignment(Line):
    professor = models.ForeignKey(Professor, cascade_unless_booked, related_name="+")
    course = models.ForeignKey(Course, cascade_unless_booked, related_name="+")
    type = models.CharField(max_length=200)
    sections = models.DecimalField(max_digits=10, decimal_places=6, default=1)

    class Meta:
        constraints = [unique("plan", "professor", "course", "type"), holds("sections", Q(sections__gte=0))]
