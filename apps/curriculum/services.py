"""Scores and wishes, as lecturers give them and as staff correct them, and the search for trade-offs."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext

from apps.accounts.models import User
from apps.curriculum.models import Course, Lecturer
from apps.curriculum.solver.inputs.tables import LECTURERS, RELEVANCE
from apps.rounds.locking import log
from apps.rounds.models import EnteredBy, Round, Run
from apps.rounds.people.services import answering
from apps.rounds.permissions import Access
from apps.rounds.runs.services import start_run
from apps.rounds.tables.saving import editing
from apps.text import _
from apps.ui.refusals import Refused


def save_wishes(*, access: Access, lecturer: Lecturer, wishes: Mapping[str, Any]) -> None:
    """Changes `avoid`, `desired_term_credits` or both."""
    if "avoid" in wishes:
        wishes = {**wishes, "avoid": tuple(sorted(set(wishes["avoid"])))}
    with answering(access, str(lecturer.key)) as entered_by, editing(access.round, entered_by) as draft:
        draft.edit(LECTURERS, draft.row(LECTURERS, lecturer.pk), wishes)


def score_course(
    *, access: Access, lecturer: Lecturer, course: Course, scores: Mapping[Course | None, Decimal | None]
) -> None:
    """Sets how much a lecturer's own course builds on others, or on school. None takes a score back."""
    with answering(access, str(lecturer.key)) as entered_by, editing(access.round, entered_by) as draft:
        _refuse_unless_present(access.round, course, *scores)
        if not Course.objects.filter(pk=course.pk, lecturer=lecturer).exists():
            raise Refused(gettext("Only its own lecturer can score a course."))
        draft.assign(RELEVANCE, "score", {_key(source, course, lecturer): n for source, n in scores.items()})


def score_pair(
    *,
    round: Round,
    source: Course | None,
    course: Course,
    scores: Mapping[Lecturer | None, Decimal | None],
    by: User,
) -> None:
    """Sets one pair's scores, by lecturer, with the staff's own under None. They count as an average."""
    with editing(round, EnteredBy.STAFF) as draft:
        _refuse_unless_present(round, course, source)
        present = {None, *Lecturer.objects.filter(round=round)}
        given = {_key(source, course, who): score for who, score in scores.items() if who in present}
        draft.assign(RELEVANCE, "score", given)
        if draft.changes():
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


def _key(source: Course | None, course: Course, lecturer: Lecturer | None) -> tuple[str | None, ...]:
    return tuple(str(each.key) if each else None for each in (source, course, lecturer))
