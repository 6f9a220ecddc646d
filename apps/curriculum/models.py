from __future__ import annotations

from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Coalesce

from apps.rounds.models import Entity, Line, Record, cascade_unless_booked, holds, unique
from apps.text import Ref


class Lecturer(Entity):
    name = models.CharField(max_length=200, blank=True)
    email = models.EmailField(blank=True)
    max_term_credits = models.DecimalField(max_digits=9, decimal_places=4, null=True, blank=True)
    desired_term_credits = models.DecimalField(max_digits=9, decimal_places=4, null=True, blank=True)
    avoid = models.JSONField(default=list, blank=True)

    identity = ("name",)

    class Meta:
        constraints = [
            *Entity.Meta.constraints,
            holds("credits", Q(max_term_credits__gte=0, desired_term_credits__gte=0)),
        ]


class Course(Entity):
    name = models.CharField(max_length=200, blank=True)
    credits = models.DecimalField(max_digits=9, decimal_places=4)
    prerequisites = models.ManyToManyField("self", symmetrical=False, blank=True, related_name="+")
    corequisites = models.ManyToManyField("self", symmetrical=False, blank=True, related_name="+")
    strict_corequisites = models.ManyToManyField("self", symmetrical=False, blank=True, related_name="+")
    curricula = models.JSONField(default=list, blank=True)
    offered = models.JSONField(default=list, blank=True)
    avoid = models.JSONField(default=list, blank=True)
    fixed_term = models.PositiveSmallIntegerField(null=True, blank=True)
    earliest = models.PositiveSmallIntegerField(null=True, blank=True)
    latest = models.PositiveSmallIntegerField(null=True, blank=True)
    lecturer = models.ForeignKey(Lecturer, models.SET_NULL, null=True, blank=True, related_name="+")
    elective = models.CharField(max_length=20, blank=True)
    term = models.PositiveSmallIntegerField(null=True, blank=True)
    prefix = models.CharField(max_length=200, blank=True)
    catalogue_number = models.CharField(max_length=200, blank=True)

    identity = ("name",)

    class Meta:
        constraints = [
            *Entity.Meta.constraints,
            holds("credits", Q(credits__gte=0)),
            holds("range", Q(earliest__lte=F("latest"))),
            holds("terms", Q(fixed_term__gte=1, earliest__gte=1, latest__gte=1, term__gte=1)),
            holds("elective", Q(elective__in=["", "general", "technical"])),
        ]

    @property
    def ref(self) -> Ref:
        return Ref("courses", str(self.key))

    def shares_students_with(self, other: Course) -> bool:
        return not (self.curricula and other.curricula and set(self.curricula).isdisjoint(other.curricula))


class Alternative(Record):
    """The course needs one prerequisite from each of its groups."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="+")
    group = models.PositiveSmallIntegerField(default=1)
    prerequisite = models.ForeignKey(Course, models.CASCADE, related_name="+")

    class Meta:
        constraints = [
            unique("course", "group", "prerequisite"),
            holds("two_courses", ~Q(course=F("prerequisite"))),
        ]


class Score(Record):
    """How much `to` builds on another course, or on school, as a lecturer or else the staff see it."""

    from_field = models.ForeignKey(Course, models.CASCADE, null=True, blank=True, related_name="+")
    to = models.ForeignKey(Course, models.CASCADE, related_name="+")
    score = models.DecimalField(max_digits=5, decimal_places=4)
    lecturer = models.ForeignKey(Lecturer, models.CASCADE, null=True, blank=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(  # to a database, no two empty cells are alike
                Coalesce("from_field", 0, output_field=models.BigIntegerField()),
                "to",
                Coalesce("lecturer", 0, output_field=models.BigIntegerField()),
                name="curriculum_score_once",
            ),
            holds("scale", Q(score__range=(0, 9))),
        ]


class Gap(Record):
    from_field = models.ForeignKey(Course, models.CASCADE, related_name="+")
    to = models.ForeignKey(Course, models.CASCADE, related_name="+")
    max_terms = models.PositiveSmallIntegerField()

    class Meta:
        constraints = [unique("from_field", "to")]


class Distance(Record):
    from_term = models.PositiveSmallIntegerField()
    to_term = models.PositiveSmallIntegerField()
    distance = models.DecimalField(max_digits=11, decimal_places=4)

    class Meta:
        constraints = [unique("round", "from_term", "to_term"), holds("distance", Q(distance__gte=0))]


class Place(Line):
    """A plan that was uploaded or edited may have a course in two terms, and then says so."""

    course = models.ForeignKey(Course, cascade_unless_booked, related_name="+")
    term = models.PositiveSmallIntegerField()

    class Meta:
        constraints = [unique("plan", "course", "term"), holds("term", Q(term__gte=1))]
