"""Scores and wishes, as lecturers give them and as staff correct them, and the search for trade-offs."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext

from apps.accounts.models import User
from apps.curriculum.models import Course, Lecturer, Score
from apps.curriculum.selectors import scores_by
from apps.rounds.locking import changing, log
from apps.rounds.models import EnteredBy, Round, Run
from apps.rounds.people.services import answering
from apps.rounds.permissions import Access
from apps.rounds.runs.services import start_run
from apps.text import _
from apps.ui.refusals import Refused


def save_wishes(
    *, access: Access, lecturer: Lecturer, avoid: Collection[int], desired_term_credits: Decimal | None
) -> None:
    with answering(access, str(lecturer.key)) as entered_by:
        wishes = {"avoid": sorted(set(avoid)), "desired_term_credits": desired_term_credits}
        if any(getattr(lecturer, name) != value for name, value in wishes.items()):
            Lecturer.objects.filter(pk=lecturer.pk).update(entered_by=entered_by, **wishes)


def score_course(
    *, access: Access, lecturer: Lecturer, course: Course, scores: Mapping[Course | None, Decimal | None]
) -> None:
    """Sets how much a lecturer's own course builds on others, or on school. None takes a score back."""
    with answering(access, str(lecturer.key)) as entered_by:
        _refuse_unless_present(access.round, course, *scores)
        if not Course.objects.filter(pk=course.pk, lecturer=lecturer).exists():
            raise Refused(gettext("Only its own lecturer can score a course."))
        before = scores_by(lecturer, course)
        for source, score in scores.items():
            if score != before.get(source.pk if source else None):
                _put(source, course, lecturer, score, entered_by)


def score_pair(
    *,
    round: Round,
    source: Course | None,
    course: Course,
    scores: Mapping[Lecturer | None, Decimal | None],
    by: User,
) -> None:
    """Sets one pair's scores, by lecturer, with the staff's own under None. They count as an average."""
    with changing(round):
        _refuse_unless_present(round, course, source)
        before = {each.lecturer: each for each in Score.objects.filter(from_field=source, to=course)}
        present = {None, *Lecturer.objects.filter(round=round)}
        changed = False
        for lecturer, score in scores.items():
            old = before.get(lecturer)
            if lecturer in present and score != (old.score if old else None):
                answered = old and old.entered_by == EnteredBy.PARTICIPANT
                _put(source, course, lecturer, score, EnteredBy.PARTICIPANT if answered else EnteredBy.STAFF)
                changed = True
        if changed:
            message = _(
                "Changed how much {course} builds on {other}.",
                course=course.ref,
                other=source.ref if source else _("school"),
            )
            log(round, by, message)


def find_trade_offs(*, round: Round, by: User) -> Run:
    """A benchmark's own goal has no layout to trade, so this run goes by the usual one."""
    return start_run(round=round, by=by, settings={"frontier": "yes", "benchmark": "none"}, afresh=True)


def _refuse_unless_present(round: Round, *courses: Course | None) -> None:
    present = set(Course.objects.filter(round=round).values_list("pk", flat=True))
    if any(course and course.pk not in present for course in courses):
        raise Refused(gettext("One of these courses has been removed meanwhile. Reload the page."))


def _put(
    source: Course | None,
    course: Course,
    lecturer: Lecturer | None,
    score: Decimal | None,
    entered_by: EnteredBy,
) -> None:
    key: dict[str, Any] = {
        "round_id": course.round_id,
        "from_field": source,
        "to": course,
        "lecturer": lecturer,
    }
    if score is None:
        Score.objects.filter(**key).delete()
    else:
        Score.objects.update_or_create(**key, defaults={"score": score, "entered_by": entered_by})
