"""What an organisation has said about its files. Only an import that is applied changes them."""

from __future__ import annotations

from typing import Any

from apps.rounds.models import LastingAnswer, MappedHeading, Round
from apps.sheets.matching.mapping import heading_key
from apps.sheets.questions import Heading, Question, Questions


def remembered(round: Round) -> dict[str, dict[str, str]]:
    """The column of each heading, by table and `heading_key`."""
    mapping: dict[str, dict[str, str]] = {}
    for each in MappedHeading.objects.filter(organisation=round.organisation_id, kind=round.kind):
        mapping.setdefault(each.table, {})[each.heading] = each.column
    return mapping


def lasting_answers(round: Round) -> dict[str, str]:
    answers = LastingAnswer.objects.filter(organisation=round.organisation_id, kind=round.kind)
    return dict(answers.values_list("key", "answer"))


def has_news(round: Round, questions: Questions) -> bool:
    return bool(_new_headings(round, questions) or _new_answers(round, questions))


def _new_answers(round: Round, questions: Questions) -> list[Question]:
    known = lasting_answers(round)
    return [each for each in questions.readings if each.lasting and known.get(each.key) != each.answer]


def _new_headings(round: Round, questions: Questions) -> list[Heading]:
    """Those of an import's headings that it reads otherwise than is remembered."""
    known, headings = remembered(round), (*questions.headings, *questions.recognised)
    return [each for each in headings if known.get(each.table, {}).get(heading_key(each.text)) != each.column]


def remember(round: Round, questions: Questions) -> None:
    """Call it under the round's lock. An answer that was taken back is forgotten."""
    ours: dict[str, Any] = {"organisation_id": round.organisation_id, "kind": round.kind}
    for question in _new_answers(round, questions):
        if question.answer is None:
            LastingAnswer.objects.filter(**ours, key=question.key).delete()
        else:
            LastingAnswer.objects.update_or_create(
                **ours, key=question.key, defaults={"answer": question.answer}
            )
    for each in _new_headings(round, questions):
        place = ours | {"table": each.table, "heading": heading_key(each.text)}
        if each.column is None:
            MappedHeading.objects.filter(**place).delete()
        else:
            MappedHeading.objects.update_or_create(**place, defaults={"column": each.column})
