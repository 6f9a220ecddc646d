"""Asking, rewording and withdrawing the season's questions. Only `delete_question` touches an answer."""

from __future__ import annotations

from collections.abc import Mapping

from django.utils.translation import gettext

from apps.accounts.models import User
from apps.holiday.families.replies import latest_versions, standing_to
from apps.holiday.models import Question
from apps.rounds.locking import locked, log
from apps.rounds.models import Round
from apps.text import _
from apps.ui.refusals import Refused


def save_question(
    *,
    round: Round,
    series: int | None,
    label: str,
    wording: str,
    form: str,
    required: bool,
    for_providers: bool,
    by: User,
) -> None:
    """Asks it from now on. A new question with the heading of a withdrawn one takes that one up again."""
    with locked(round):
        latest = latest_versions(round)
        old = next((each for each in latest if each.series == series), None)
        if namesake := next((each for each in latest if each.label == label and each != old), None):
            if old or not namesake.retired:
                raise Refused(gettext("Another question has this heading."))
            old = namesake
        new = Question(
            round=round,
            label=label,
            wording=wording,
            form=form,
            required=required,
            for_providers=for_providers,
        )
        if old and old.form != form and any(each.is_refusal for each in standing_to(old)):
            raise Refused(gettext("A family has refused this consent, so it stays one. Add a new question."))
        if old and old.asks_the_same(new):
            new.pk, new.first_version_id = old.pk, old.first_version_id
        elif old:
            Question.objects.filter(pk=old.pk).update(retired=True)
            new.first_version_id = old.series
        new.save()
        log(round, by, _("Saved the question “{label}”.", label=label))


def show_to_providers(*, round: Round, shown: Mapping[int, bool], by: User) -> None:
    """Says, by `Question.series`, whether providers see the answers. It does not ask families again."""
    with locked(round, even_archived=True):
        for question in latest_versions(round):
            wanted = shown.get(question.series, question.for_providers)
            if wanted != question.for_providers:
                Question.objects.filter(pk=question.pk).update(for_providers=wanted)
                if wanted:
                    entry = _("Let providers see the answers to “{label}”.", label=question.label)
                else:
                    entry = _("Kept the answers to “{label}” from providers.", label=question.label)
                log(round, by, entry)


def withdraw_question(*, round: Round, series: int, by: User) -> None:
    """Stops asking it. One that nobody has answered is deleted."""
    with locked(round):
        question = _latest(round, series)
        if not standing_to(question):
            delete_question(round=round, series=series, by=by)
            return
        Question.objects.filter(pk=question.pk).update(retired=True)
        log(round, by, _("Stopped asking the question “{label}”.", label=question.label))


def delete_question(*, round: Round, series: int, by: User) -> None:
    """With all its versions and their answers."""
    with locked(round):
        question = _latest(round, series)
        replies = standing_to(question)
        if replies and not question.retired:
            raise Refused(gettext("Families have answered this question. Stop asking it first."))
        if any(each.is_refusal for each in replies):
            raise Refused(gettext("A family has refused this consent, so it cannot be deleted."))
        Question.objects.filter(pk=series).delete()
        log(round, by, _("Deleted the question “{label}”.", label=question.label))


def _latest(round: Round, series: int) -> Question:
    for question in latest_versions(round):
        if question.series == series:
            return question
    raise Refused(gettext("This question has been deleted meanwhile."))
