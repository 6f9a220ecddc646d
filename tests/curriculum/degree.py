"""A small degree, and shortcuts to its rows and pages."""

from django.urls import reverse

from apps.curriculum.models import Course, Lecturer
from apps.curriculum.solver.planner import PLANNER
from apps.rounds.selectors import inputs_of

LECTURERS = "id,name,email\nN,Nadia Keller,nadia@example.org\nT,Tom Weber,tom@example.org\n"
COURSES = """id,name,credits,prerequisites,lecturer,term,elective
A,Algebra,3,,N,1,
W,Waves,3,A,T,1,
O,Optics,3,,N,1,
L,Latin,3,,N,2,general
"""


def course(round, code):
    return Course.objects.get(round=round, code=code)


def lecturer(round, code):
    return Lecturer.objects.get(round=round, code=code)


def answer_page(round, who):
    return reverse("curriculum:answer", args=[round.pk, lecturer(round, who).key])


def score_page(round, who, code):
    return reverse("curriculum:score", args=[round.pk, lecturer(round, who).key, course(round, code).key])


def pair_page(round, *codes):
    """For a course, and the one that it builds on."""
    return reverse("curriculum:pair", args=[round.pk, *(course(round, code).pk for code in codes)])


def posted_scores(round, **scores):
    return {str(course(round, code).key): score for code, score in scores.items()}


def scores_in(round):
    """As a run would see them, but for the requisite that nobody scores."""
    scores = dict(PLANNER.build(inputs_of(round, ids="code")).scores)
    if scores.get(("A", "W")) == 1:
        del scores["A", "W"]
    return scores
