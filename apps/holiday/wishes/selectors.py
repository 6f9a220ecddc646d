"""What one child may choose, and has chosen."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.db.models import Count, Q
from django.http import Http404
from django.utils.formats import date_format

from apps.holiday.catalogue.programme import Option, Programme
from apps.holiday.models import Child, Companions, Preference
from apps.holiday.problems import bar, bare_problem, chain_at, newcomers
from apps.rounds.models import Round
from apps.text import Sayable, Text, _, ngettext, say

NOON = 12
LITTLE = 2
"""With fewer choices than this in common on a day, companions may well get nothing."""


@dataclass(frozen=True, order=True)
class Slot:
    """What choices are ranked within: a day, or its morning or afternoon."""

    day: date
    half: str = ""
    """`am`, `pm`, or nothing for the whole day."""

    @property
    def key(self) -> str:
        return f"{self.day.isoformat()}{self.half}"

    @property
    def label(self) -> Text:
        day = date_format(self.day, "DAY_FORMAT")
        halves = {"am": _("{day}, morning", day=day), "pm": _("{day}, afternoon", day=day)}
        return halves.get(self.half, _("{day}", day=day))

    @property
    def short(self) -> Text:
        day = date_format(self.day, "SHORT_DAY_FORMAT")
        return {"am": _("{day} am", day=day), "pm": _("{day} pm", day=day)}.get(
            self.half, _("{day}", day=day)
        )


@dataclass(frozen=True)
class Demand:
    wishes: int
    seats: int

    @property
    def tone(self) -> str:
        return "good" if self.wishes <= self.seats else "warning" if self.wishes <= 3 * self.seats else "bad"

    @property
    def label(self) -> Text:
        return {"good": _("Good chances"), "warning": _("Popular"), "bad": _("Very popular")}[self.tone]

    @property
    def figures(self) -> Text:
        wishes = ngettext("{count} wish", "{count} wishes", self.wishes)
        return ngettext("{wishes} for {count} seat", "{wishes} for {count} seats", self.seats, wishes=wishes)


def demand_in(options: Sequence[Option]) -> dict[Option, Demand]:
    found = Preference.objects.filter(occurrence__in=[each.occurrences[0] for each in options])
    wishes = dict(found.values_list("occurrence").annotate(Count("pk")))
    return {each: Demand(wishes.get(each.occurrences[0].pk, 0), each.seats) for each in options}


def companions_of(child: Child) -> dict[Child, set[date | None]]:
    """Each with their days together, where None stands for every day."""
    found = defaultdict(set)
    pairs = Companions.objects.filter(Q(child1=child) | Q(child2=child)).order_by("pk")
    for first, second, day in pairs.values_list("child1", "child2", "day"):
        found[second if first == child.pk else first].add(day)
    others = Child.objects.in_bulk(found) if found else {}
    return {others[pk]: days for pk, days in found.items() if pk in others}


class WishList:
    """One child's choices, read at one moment. A chain is ranked once, in the slot where it begins."""

    def __init__(self, round: Round, child: Child, programme: Programme | None = None) -> None:
        self.child, self.programme = child, programme or Programme(round)
        self._problem = bare_problem(self.programme)
        self.most = self._problem.settings.ranks
        self.companions = companions_of(child)
        self._members = newcomers(self._problem, [child, *self.companions])
        self._ranks: dict[int, dict[Option, int]] = {each.pk: {} for each in self._members}
        wishes = Preference.objects.filter(child__in=self._members).order_by("-rank")
        days: Counter[Option] = Counter()
        for pk, key, rank in wishes.values_list("child", "occurrence__key", "rank"):
            if option := self.programme.option_of.get(str(key)):
                self._ranks[pk][option] = rank
                days[option] += pk == child.pk
        self.ranks = self.ranks_of(child)
        self.partial = {each for each in self.ranks if days[each] < len(each.occurrences)}
        """Chains of which a file has named some days only, and which no plan can give."""

    @cached_property
    def slots(self) -> Sequence[Slot]:
        """Those in which the child has something to choose."""
        return sorted({self.slot_of(each) for each in self.programme.every_option if self._is_listed(each)})

    def within(self, slot: Slot) -> list[Option]:
        """What the child may attend, and what they chose before it became impossible."""
        options = self.programme.beginning_on.get(slot.day, ())
        return [each for each in options if self.slot_of(each) == slot and self._is_listed(each)]

    def slot_named(self, key: str) -> Slot:
        for day, options in self.programme.beginning_on.items():
            for slot in map(self.slot_of, options if key.startswith(day.isoformat()) else ()):
                if slot.key == key:
                    return slot
        raise Http404

    @property
    def chosen(self) -> dict[Slot, list[tuple[int, Option]]]:
        """The choices in each slot that has any, the best first."""
        found = defaultdict(list)
        for option, rank in sorted(self.ranks.items(), key=lambda pair: (pair[1], pair[0].begin)):
            found[self.slot_of(option)].append((rank, option))
        return dict(sorted(found.items()))

    def slot_of(self, option: Option) -> Slot:
        if not self.programme.season.half_days:
            return Slot(option.day)
        return Slot(option.day, "am" if option.begin.hour < NOON else "pm")

    def ranks_of(self, child: Child) -> dict[Option, int]:
        """For the child or one of their companions."""
        return self._ranks[child.pk]

    def objection(self, option: Option) -> str:
        """Why the child may not attend."""
        return say(self._bar(option, self.child), self.programme.names([self.child]))

    def companions_for(self, option: Option) -> list[Child]:
        days = {None, *(each.begin.date() for each in option.occurrences)}
        return [child for child, together in self.companions.items() if together & days]

    def company(self, option: Option) -> Iterator[Text]:
        """Where those who would come along stand with an option."""
        for companion in self.companions_for(option):
            if self._bar(option, companion):
                yield _("Not open to {child}", child=str(companion))
            elif rank := self.ranks_of(companion).get(option):
                yield _("Choice {rank} of {child}", rank=rank, child=str(companion))

    def carried_into(self, slot: Slot) -> list[Option]:
        """The choices that begin on an earlier day, and take this one too."""
        return [
            option
            for option in self.ranks
            if option.day < slot.day and any(each.begin.date() == slot.day for each in option.occurrences)
        ]

    def warnings(self, slot: Slot) -> Iterator[Text]:
        """Companions get only what all of them have chosen, so they should know when that is little."""
        for companion in self.companions:
            options = [each for each in self.within(slot) if companion in self.companions_for(each)]
            theirs = self.ranks_of(companion)
            possible = [
                each for each in options if not (self._bar(each, self.child) or self._bar(each, companion))
            ]
            chosen = [each for each in options if each in self.ranks or each in theirs]
            common = sum(each in self.ranks and each in theirs for each in possible)
            who: dict[str, Sayable] = {"child": str(self.child), "other": str(companion), "day": slot.label}
            if options and not possible:
                yield _("{day}: no activity is open to both {child} and {other}, so they get none.", **who)
            elif chosen and not common:
                yield _("{day}: {child} and {other} have no choice in common, so they get none.", **who)
            elif len(possible) < min(LITTLE, len(options)):
                yield _("{day}: only one activity is open to both {child} and {other}.", **who)
            elif common < min(LITTLE, len(chosen)):
                yield ngettext(
                    "{day}: {child} and {other} have only {count} choice in common.",
                    "{day}: {child} and {other} have only {count} choices in common.",
                    common,
                    **who,
                )

    @property
    def all_warnings(self) -> list[Text]:
        slots = self.slots if self.companions else ()
        return [warning for slot in slots for warning in self.warnings(slot)]

    def _is_listed(self, option: Option) -> bool:
        return option in self.ranks or not self._bar(option, self.child)

    def _bar(self, option: Option, child: Child) -> Text | None:
        reason = bar(self._problem, self._members[child], chain_at(self._problem, option.key))
        return reason or (None if option.seats else _("{occurrence} has no seats.", occurrence=option.title))
