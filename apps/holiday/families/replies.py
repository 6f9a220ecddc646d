"""What families have answered to the season's questions, each answer with the words that it was given to.

Of a child's replies to one question, that to its latest version *stands*. It answers today's question only
if that asks the same. Otherwise the family is asked again, and until then a refusal stays in force.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.edits.authors import note, place
from apps.holiday.catalogue.season import clock
from apps.holiday.models import Child, Question, Reply
from apps.rounds.models import Round
from apps.text import Sayable, _

Standing = dict[int, Reply]
"""One child's standing replies, by `Question.series`."""


def latest_versions(round: Round) -> list[Question]:
    """Of every question, the withdrawn ones too, in the order in which they were first asked."""
    return list({each.series: each for each in Question.objects.filter(round=round).order_by("pk")}.values())


def questions_of(round: Round) -> list[Question]:
    """What families are asked today."""
    return [each for each in latest_versions(round) if not each.retired]


def replies_to(question: Question) -> QuerySet[Reply]:
    """To any of its versions."""
    return Reply.objects.filter(Q(question=question.series) | Q(question__first_version=question.series))


def standing(replies: QuerySet[Reply]) -> defaultdict[int, Standing]:
    """By the child's primary key."""
    found: defaultdict[int, Standing] = defaultdict(dict)
    for reply in replies.select_related("question").order_by("question"):
        found[reply.child_id][reply.question.series] = reply
    return found


def standing_of(child: Child) -> Standing:
    return standing(Reply.objects.filter(child=child))[child.pk]


def standing_to(question: Question) -> list[Reply]:
    return [own[question.series] for own in standing(replies_to(question).select_related("child")).values()]


def answers(reply: Reply | None, question: Question) -> bool:
    return reply is not None and reply.question.asks_the_same(question)


def to_answer(round: Round, child: Child) -> list[Question]:
    """The required questions that lack an answer, and all that have changed since they were answered."""
    given = standing_of(child)
    return [
        each
        for each in questions_of(round)
        if (each.required or each.series in given) and not answers(given.get(each.series), each)
    ]


def lacks_answers(round: Round, child: Child) -> bool:
    return any(each.required for each in to_answer(round, child))


def in_words(round: Round, reply: Reply) -> Sayable:
    if reply.question.form == Question.Form.TEXT:
        return reply.value
    word = _("Yes") if reply.value == Reply.YES else _("No")
    if reply.question.form == Question.Form.CONSENT:
        return _("{answer} ({day})", answer=word, day=clock(round, reply.at).date())
    return word


def field_name(question: Question) -> str:
    return f"question-{question.pk}"


def record_replies(child: Child, values: Mapping[Question, str], by: User) -> None:
    """Call it under the round's lock. An answer that stays the same keeps its date, and an empty one goes."""
    for question, value in sorted(values.items(), key=lambda each: each[0].pk):
        own = list(replies_to(question).filter(child=child).select_related("question").order_by("question"))
        if own and own[-1].question_id > question.pk:  # from an old page, and the new words are answered
            continue
        if own and answers(own[-1], question) and own[-1].value == value:
            continue
        note([place(child, field_name(question))])
        if value or (own and answers(own[-1], question)):
            Reply.objects.filter(pk__in=[each.pk for each in own if answers(each, question)]).delete()
        if value:
            Reply.objects.create(round_id=child.round_id, child=child, question=question, value=value, by=by)


def merge_replies(kept: Child, duplicate: Child) -> None:
    """Where both have answered the same version, the kept child's answer stays, unless the other refuses."""
    own = {each.question_id: each for each in Reply.objects.filter(child=kept)}
    for reply in Reply.objects.filter(child=duplicate).select_related("question"):
        if rival := own.get(reply.question_id):
            if not reply.is_refusal:
                continue
            rival.delete()
        Reply.objects.filter(pk=reply.pk).update(child=kept)
