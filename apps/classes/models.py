from __future__ import annotations

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import User
from apps.jobs.models import Job
from apps.rounds.models import Entity, Line, OfRound, Record, cascade_unless_booked, holds, unique


class Pupil(Entity):
    name = models.CharField(max_length=200, blank=True)
    grade = models.CharField(max_length=200, blank=True)
    section = models.CharField(max_length=200, blank=True)
    friends = models.ManyToManyField("self", symmetrical=False, blank=True, related_name="+")
    teacher = models.CharField(max_length=200, blank=True)
    sorted_under = models.CharField(max_length=200, blank=True)
    extras = models.JSONField(default=list)

    identity = ("name",)

    class Meta:
        constraints = [*Entity.Meta.constraints]


class SchoolClass(Entity):
    max_size = models.PositiveIntegerField()
    grade = models.JSONField(default=list)
    section = models.CharField(max_length=200, blank=True)
    teacher = models.CharField(max_length=200, blank=True)

    class Meta:
        verbose_name = "class"
        verbose_name_plural = "classes"
        constraints = [*Entity.Meta.constraints]


class Rule(Record):
    rule = models.CharField(max_length=20)
    student = models.ForeignKey(Pupil, models.CASCADE, related_name="+")
    other = models.ForeignKey(Pupil, models.CASCADE, null=True, blank=True, related_name="+")
    classes = models.ManyToManyField(SchoolClass, blank=True, related_name="+")

    class Meta:
        constraints = [
            unique("rule", "student", "other"),
            unique("rule", "student", name="one_list_of_classes", where=Q(other=None)),
            holds(
                "pairs_have_another_pupil",
                Q(rule__in=["together", "apart"], other__isnull=False)
                | Q(rule__in=["in", "not_in"], other=None),
            ),
            holds("two_pupils", ~Q(student=F("other"))),
        ]


class Cap(Record):
    column = models.CharField(max_length=200)
    value = models.CharField(max_length=200)
    max_per_class = models.PositiveIntegerField()

    class Meta:
        constraints = [unique("round", "column", "value")]


class TeachingGroup(Record):
    column = models.CharField(max_length=200)
    value = models.CharField(max_length=200)
    max_size = models.PositiveIntegerField()

    class Meta:
        constraints = [unique("round", "column", "value"), holds("size", Q(max_size__gte=1))]


class Seat(Line):
    student = models.ForeignKey(Pupil, cascade_unless_booked, related_name="+")
    class_field = models.ForeignKey(SchoolClass, cascade_unless_booked, related_name="+")

    class Meta:
        constraints = [unique("plan", "student")]


class ListLayout(OfRound):
    """How the school's own file names and orders its columns, so that it comes back as it was."""

    headings = models.JSONField(default=dict)
    """The file's word for each column that Placet knows."""
    header = models.JSONField(default=list)

    class Meta:
        constraints = [unique("round")]

    def __str__(self) -> str:
        return ", ".join(self.header)


class TeacherAddress(OfRound):
    """Where to write to somebody whom the pupil list names as a teacher."""

    teacher = models.UUIDField()
    """The key that follows from their name."""
    email = models.EmailField(blank=True)

    class Meta:
        verbose_name_plural = "teacher addresses"
        constraints = [unique("round", "teacher")]

    def __str__(self) -> str:
        return self.email


class Question(OfRound):
    """A column of the pupil list that teachers fill in, or that they are not shown."""

    column = models.TextField()
    asked = models.BooleanField(default=True)
    choices = models.JSONField(default=list)
    """The values to pick from. Without any, teachers type."""
    several = models.BooleanField(default=False)

    class Meta:
        constraints = [unique("round", "column")]

    def __str__(self) -> str:
        return self.column


class Study(OfRound):
    """A number of scenarios for the pupil list as it was when they were started."""

    snapshot = models.BinaryField()
    fingerprint = models.CharField(max_length=64)
    seed = models.PositiveBigIntegerField()
    time_limit = models.PositiveIntegerField()
    """In seconds, for each scenario."""
    started_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name_plural = "studies"

    def __str__(self) -> str:
        return f"Study {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("classes:study", args=[self.round_id, self.pk])


class Scenario(OfRound):
    """One draw of the undecided cells."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        SOLVED = "solved"
        FAILED = "failed"
        STOPPED = "stopped"

    study = models.ForeignKey(Study, models.CASCADE, related_name="+")
    number = models.PositiveIntegerField()
    state = models.CharField(max_length=20, choices=State, default=State.WAITING, db_index=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    outcome = models.JSONField(null=True, blank=True)

    class Meta:
        constraints = [
            unique("study", "number"),
            holds(
                "outcome_once_solved",
                Q(state="solved", outcome__isnull=False) | (~Q(state="solved") & Q(outcome__isnull=True)),
            ),
        ]

    def __str__(self) -> str:
        return f"Scenario {self.number}"
