from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from apps.holiday.catalogue.programme import Programme
from apps.holiday.families import replies
from apps.holiday.families.selectors import Household, households
from apps.holiday.models import Child, ErasedPlaces, Occurrence, Question, Reply
from apps.holiday.models.ledger import tidy
from apps.holiday.solver.inputs.ages import age_on
from apps.holiday.solver.inputs.columns import PROVIDERS
from apps.holiday.solver.inputs.tables import CHILDREN
from apps.rounds.bookings.selectors import confirmed_bookings
from apps.rounds.models import Round
from apps.sheets.values.spelling import in_natural_order
from apps.text import Sayable, _


@dataclass(frozen=True)
class Attendee:
    """A child as providers may read them."""

    name: str
    age: int | None
    notes: str
    contacts: Sequence[tuple[str, str]]
    """Names and phone numbers."""
    replies: Sequence[tuple[str, Sayable]]
    """One for each of the list's questions, with its label."""


@dataclass(frozen=True)
class Attendance:
    occurrence: Occurrence
    attendees: Sequence[Attendee]


@dataclass(frozen=True)
class Item:
    """What one occurrence that runs costs."""

    occurrence: Occurrence
    children: int

    @property
    def fixed(self) -> Decimal:
        return tidy(self.occurrence.activity.price_fixed)

    @property
    def each(self) -> Decimal:
        return tidy(self.occurrence.activity.price_child)

    @property
    def amount(self) -> Decimal:
        return tidy(self.fixed + self.children * self.each)


@dataclass(frozen=True)
class Statement:
    provider: str
    items: Sequence[Item]

    @property
    def total(self) -> Decimal:
        return tidy(sum((each.amount for each in self.items), Decimal(0)))

    @property
    def places(self) -> int:
        return sum(each.children for each in self.items)


def listed_questions(round: Round) -> list[Question]:
    """Those that are asked, and withdrawn ones to which a refusal is still in force."""
    return [
        question
        for question in replies.latest_versions(round)
        if not question.retired or any(each.is_refusal for each in replies.standing_to(question))
    ]


def providers_questions(round: Round) -> list[Question]:
    """Those of the `listed_questions` whose answers staff let providers see."""
    return [question for question in listed_questions(round) if question.for_providers]


def attendance(
    round: Round, occurrences: Iterable[Occurrence], questions: Sequence[Question]
) -> list[Attendance]:
    """The confirmed children of those of the occurrences that run, with their answers to these questions."""
    groups = _groups(round)
    members = {str(child.key): (child, each) for each in households(round) for child in each.children}
    given = replies.standing(Reply.objects.filter(round=round))
    lists = []
    for occurrence in occurrences:
        attendees = [
            _attendee(
                child,
                household,
                occurrence,
                [(each.label, _cell(round, each, given[child.pk].get(each.series))) for each in questions],
            )
            for child, household in (members[key] for key in groups[str(occurrence.key)] if key in members)
        ]
        if attendees and not occurrence.cancelled:
            lists.append(
                Attendance(occurrence, sorted(attendees, key=lambda each: in_natural_order(each.name)))
            )
    return lists


def statements(programme: Programme) -> list[Statement]:
    """One for each provider in the programme. Activities that name none are under the empty name."""
    groups = _groups(programme.round)
    erased = dict(ErasedPlaces.objects.filter(round=programme.round).values_list("occurrence", "count"))
    items: dict[str, list[Item]] = {}
    for key, occurrence in programme.occurrences.items():
        own = items.setdefault(occurrence.activity.provider, [])
        children = len(groups[key]) + erased.get(occurrence.pk, 0)
        if children and not occurrence.cancelled:
            own.append(Item(occurrence, children))
    return [Statement(provider, items[provider]) for provider in sorted(items, key=in_natural_order)]


def _attendee(
    child: Child, household: Household, at: Occurrence, replies: Sequence[tuple[str, Sayable]]
) -> Attendee:
    shown = child.shown_to(PROVIDERS)
    age, contacts = (
        age_on(child.birthdate, at.begin) if child.birthdate else child.age,
        _contacts(child, household),
    )
    return Attendee(shown["name"] or shown["id"], age, shown["notes"], contacts, replies)


def _cell(round: Round, question: Question, reply: Reply | None) -> Sayable:
    """An answer to earlier words quotes them, since leaders must still know of a refusal or an allergy.

    A consent that was given to earlier words is no consent, and so is not shown at all.
    """
    if question.retired and not (reply and reply.is_refusal):
        return ""
    if reply is None:
        return "" if question.form == Question.Form.TEXT else _("No answer")
    answer, words = replies.in_words(round, reply), reply.question.wording
    if replies.answers(reply, question):
        return answer
    if reply.is_refusal:
        return _("{answer}, to the earlier words “{words}”. This refusal holds.", answer=answer, words=words)
    if reply.question.form == Question.Form.CONSENT:
        return _("No answer")
    return _("No answer yet. To the earlier words “{words}”: {answer}", answer=answer, words=words)


def _groups(round: Round) -> defaultdict[str, list[str]]:
    children = set(map(str, Child.objects.filter(round=round).values_list("key", flat=True)))
    confirmed = confirmed_bookings(round)
    groups = defaultdict(list)
    for child, occurrence in confirmed.values_list("subject", "target"):
        if child in children:
            groups[occurrence].append(child)
    return groups


def _contacts(child: Child, household: Household) -> list[tuple[str, str]]:
    named = child.guardian_email.lower()
    people = [(child.guardian_name, child.guardian_phone)]
    people += [(e.name, e.phone) for e in household.guardians if e.email != named or not child.guardian_phone]
    shown = (
        CHILDREN.shown_to(PROVIDERS, CHILDREN.row(guardian_name=name, guardian_phone=phone))
        for name, phone in people
    )
    return list(dict.fromkeys(filter(any, ((row["guardian_name"], row["guardian_phone"]) for row in shown))))
