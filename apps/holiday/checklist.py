"""A season's own steps on the round's home page."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Sequence

from django.urls import reverse

from apps.holiday.catalogue.season import clock, season_of
from apps.holiday.models import Occurrence, Preference
from apps.holiday.payments.selectors import bills
from apps.holiday.providers.selectors import listed_questions
from apps.rounds.kinds import Link, Step
from apps.rounds.models import Phase, Round
from apps.text import Text, _, ngettext


def season_steps(round: Round, common: Sequence[Step]) -> Iterator[Step]:
    season, has_wishes = season_of(round), Preference.objects.filter(round=round).exists()
    yield from _undecided_questions(round)
    for step in common:
        if step.key == "data" and not step.done and Occurrence.objects.filter(round=round).exists():
            text = _("The programme is in. Families enter their children and wishes, or you import them.")
            step = dataclasses.replace(step, text=text, done=True)
        if step.key == "answers":
            text = _("Set the dates, fees and questions, and share the link at which families sign up.")
            link = _link(round, _("Season"), "season")
            yield Step(
                "season",
                _("Open the catalogue"),
                text,
                season.public or (None if has_wishes else False),
                link,
            )
        yield step
    if round.phase != Phase.PUBLISHED:
        return
    if season.fee:
        owing = sum(bill.due > 0 for bill in bills(round))
        text = ngettext("{count} family has still to pay.", "{count} families have still to pay.", owing)
        yield Step(
            "payments",
            _("Collect the fees"),
            text,
            not owing,
            _link(round, _("Payments"), "payments"),
            is_urgent=True,
        )
    text = _("Archive the round when all is over. A new round can start as a copy of it.")
    link = Link(_("Name and phase"), reverse("details", args=[round.pk]))
    goes_on = Occurrence.objects.filter(round=round, end__gt=clock(round)).exists()
    yield Step("archive", _("End the season"), text, None if goes_on else False, link)


def _undecided_questions(round: Round) -> Iterator[Step]:
    if labels := tuple(each.label for each in listed_questions(round) if each.for_providers is None):
        text = _("Until you do, providers see no answers, and no refusals, to: {labels}.", labels=labels)
        link = Link(_("Questions"), reverse("holiday:season", args=[round.pk]) + "#questions")
        yield Step("readers", _("Tick the answers that providers see"), text, False, link, is_urgent=True)


def _link(round: Round, label: Text, name: str) -> Link:
    return Link(label, reverse(f"holiday:{name}", args=[round.pk]))
