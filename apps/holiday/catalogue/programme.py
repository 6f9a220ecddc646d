"""A round's occurrences, grouped into what a family chooses."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from itertools import groupby
from operator import attrgetter

from cachetools.func import lru_cache
from django.http import Http404
from django.urls import reverse

from apps.holiday.catalogue.season import season_of
from apps.holiday.models import Activity, Child, Occurrence, Picture, Season
from apps.holiday.models.tokens import new_token
from apps.holiday.solver.inputs.ages import grades_in_words
from apps.holiday.solver.inputs.chains import chains
from apps.rounds.models import Round
from apps.sheets.dataset import Row
from apps.sheets.values.spelling import in_natural_order
from apps.text import Names, Ref, Sayable, Text, _, joined


@dataclass(frozen=True, eq=False)
class Option:
    """One occurrence, or all the days of a chain."""

    occurrences: Sequence[Occurrence]
    """In order of time."""
    picture: str

    @property
    def key(self) -> str:
        return self.keys[0]

    @cached_property
    def keys(self) -> list[str]:
        return [str(each.key) for each in self.occurrences]

    @property
    def activity(self) -> Activity:
        return self.occurrences[0].activity

    @property
    def begin(self) -> datetime:
        return self.occurrences[0].begin

    @cached_property
    def day(self) -> date:
        return self.begin.date()

    @property
    def seats(self) -> int:
        return min(int(each.limits["max_children"]) for each in self.occurrences)

    @property
    def cancelled(self) -> bool:
        return any(each.cancelled for each in self.occurrences)

    @property
    def title(self) -> Text:
        return title_of(self.occurrences[0])

    @property
    def hue(self) -> int:
        """Which of the stylesheet's six colours stands in for a missing picture."""
        return self.activity.pk % 6

    @property
    def age_limits(self) -> tuple[int | None, int | None]:
        limits = self.occurrences[0].limits
        return limits["min_age"], limits["max_age"]

    @property
    def ages(self) -> Text | None:
        """And school grades."""
        limits = self.occurrences[0].limits
        parts = list(filter(None, (self._years, grades_in_words(limits["min_grade"], limits["max_grade"]))))
        return joined(parts, " · ") if parts else None

    @property
    def _years(self) -> Text | None:
        youngest, oldest = self.age_limits
        if youngest and oldest is not None:
            return _("Ages {youngest} to {oldest}", youngest=youngest, oldest=oldest)
        if oldest is not None:
            return _("Up to age {age}", age=oldest)
        return _("From age {age}", age=youngest) if youngest else None


def title_of(occurrence: Occurrence) -> Text:
    return _("{activity} ({begin})", activity=str(occurrence.activity), begin=occurrence.begin)


class Programme:
    """Keep it for one request at most. Its rows are shared between requests, so never change them."""

    def __init__(self, round: Round) -> None:
        self.round, self.season = round, season_of(round)
        self.occurrences, self.option_of = _read(round.pk, self.season.edition)
        """Both by the occurrence's key, in order of time."""

    @cached_property
    def positions(self) -> Mapping[str, int]:
        """Where each occurrence's key comes in order of time."""
        return {key: position for position, key in enumerate(self.occurrences)}

    @cached_property
    def every_option(self) -> Sequence[Option]:
        return list(dict.fromkeys(self.option_of.values()))

    @cached_property
    def options(self) -> Sequence[Option]:
        """Those that take place."""
        return [each for each in self.every_option if each.seats and not each.cancelled]

    @cached_property
    def beginning_on(self) -> Mapping[date, Sequence[Option]]:
        return {day: list(options) for day, options in groupby(self.every_option, attrgetter("day"))}

    @cached_property
    def days(self) -> Sequence[date]:
        return sorted({each.begin.date() for option in self.options for each in option.occurrences})

    @cached_property
    def busy_days(self) -> Sequence[date]:
        """Those on which something takes place, where `days` has those on which something begins."""
        return sorted({day for option in self.options for each in option.occurrences for day in each.days})

    def option(self, key: str) -> Option:
        if key not in self.option_of:
            raise Http404
        return self.option_of[key]

    def names(self, children: Iterable[Child]) -> Names:
        """Names for a family to read, in which only these children are called by theirs."""
        known = {str(child.key): str(child) for child in children}

        def name(ref: Ref) -> Sayable:
            if ref.table == "occurrences" and ref.id in self.occurrences:
                return title_of(self.occurrences[ref.id])
            return known.get(ref.id, _("another child") if ref.table == "children" else _("(deleted)"))

        return name


def new_edition(round: Round) -> None:
    """Call it in the transaction of every change to the activities, the occurrences or the pictures."""
    Season.objects.update_or_create({"edition": new_token()}, round=round)


def picture_urls(round_id: int) -> dict[int, str]:
    """By the activity's primary key."""
    tokens = Picture.objects.filter(round=round_id).values_list("activity", "token")
    return {activity: reverse("holiday_public:picture", args=[token]) for activity, token in tokens}


@lru_cache(maxsize=8)
def _read(round_id: int, _edition: str) -> tuple[Mapping[str, Occurrence], Mapping[str, Option]]:
    found = Occurrence.objects.filter(round=round_id).select_related("activity")
    in_order = sorted(found, key=lambda each: (each.begin, in_natural_order(str(each.activity)), each.pk))
    occurrences = {str(each.key): each for each in in_order}
    keys = {each.pk: key for key, each in occurrences.items()}
    links = [
        Row(id=key, next=keys.get(each.next_id or 0), previous=keys.get(each.previous_id or 0))
        for key, each in occurrences.items()
    ]
    pictures = picture_urls(round_id)
    options: dict[str, Option] = {}
    for chain in chains(links):
        days = sorted((occurrences[key] for key in chain), key=lambda each: each.begin)
        options |= dict.fromkeys(chain, Option(days, pictures.get(days[0].activity_id, "")))
    return occurrences, {key: options[key] for key in occurrences}
