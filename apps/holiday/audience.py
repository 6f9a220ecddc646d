from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime

from django.db.models import Q
from django.urls import reverse

from apps.addresses import usable
from apps.engine.plans import Rows
from apps.holiday.catalogue.programme import Programme
from apps.holiday.catalogue.season import season_of
from apps.holiday.families.letters import appointment
from apps.holiday.families.selectors import households
from apps.holiday.models import Child, Family, Guardian, Occurrence, Preference
from apps.holiday.models.tokens import new_token
from apps.holiday.settled_topics import settled_matters
from apps.rounds.kinds import Audience, Matter, Participant, Result
from apps.rounds.models import Booking, Round
from apps.rounds.plans.selectors import OpenPlan
from apps.text import Ref, Sayable, Text, _


class Families(Audience):
    label = _("Families")
    singular = _("Parent")
    request = _("Please choose the activities that your children would like.")

    def participants(self, round: Round) -> Sequence[Participant]:
        return [household.participant for household in households(round)]

    def addresses(self, round: Round) -> Mapping[str, Sequence[str]]:
        """A guardian who has not accepted yet goes by their invitation's token, and has no role."""
        guardians = Guardian.objects.filter(round=round).order_by("pk")
        found = defaultdict(list)
        for family, token, accepted, email in guardians.values_list(
            "family__key", "token", "accepted", "email"
        ):
            if address := usable(email):
                found[str(family) if accepted else token].append(address.lower())
        return dict(found)

    def access_ended(self, round: Round, subjects: Collection[str]) -> None:
        """Whoever lost access may have kept the calendars' addresses, or have invited somebody."""
        Guardian.objects.filter(round=round, family__key__in=subjects, accepted=False).delete()
        children = list(Child.objects.filter(round=round, family__key__in=subjects))
        for child in children:
            child.calendar_token = new_token()
        Child.objects.bulk_update(children, ["calendar_token"], 500)

    def results(self, plan: OpenPlan) -> Mapping[str, Result]:
        """The places alone. The reasons are on the page, since they change with other families' places."""
        round = plan.store.round
        timetables, wishers = _timetables(round, plan.rows), Preference.objects.filter(round=round)
        taking_part = {*timetables, *map(str, wishers.values_list("child__key", flat=True).distinct())}
        taking_part.update(Booking.objects.filter(round=round).values_list("subject", flat=True).distinct())
        found = {}
        for household in households(round):
            if children := [each for each in household.children if str(each.key) in taking_part]:
                found[household.family.subject] = _result(children, timetables)
        return found

    def answered(self, round: Round) -> set[str]:
        """A family has answered once it has a wish, whoever entered it, or has confirmed that it has none."""
        choosing = Preference.objects.filter(round=round).values("child__family")
        families = Family.objects.filter(Q(pk__in=choosing) | Q(confirmed_at__isnull=False), round=round)
        return set(map(str, families.values_list("key", flat=True)))

    def concerned(self, round: Round, row: Ref) -> Collection[str]:
        families = Child.objects.filter(round=round, key=row.id, family__isnull=False)
        return list(map(str, families.values_list("family__key", flat=True)))

    def settled(self, round: Round, matters: Collection[Matter]) -> Iterable[Matter]:
        return settled_matters(round, matters)

    def opens_at(self, round: Round) -> datetime | None:
        return season_of(round).opens_at

    def contacts_page(self, round: Round) -> str:
        return reverse("holiday:families", args=[round.pk])


def _timetables(round: Round, rows: Rows) -> dict[str, list[Occurrence]]:
    occurrences, timetables = Programme(round).occurrences, defaultdict(list)
    for child, at in sorted(rows):
        timetables[child].append(occurrences[at])
    return {child: sorted(own, key=lambda each: each.begin) for child, own in timetables.items()}


def _result(children: Sequence[Child], timetables: Mapping[str, Sequence[Occurrence]]) -> Result:
    """A new time or meeting place is a new fact, and a corrected name is not."""
    lines: list[Sayable] = []
    facts: list[Text | Ref] = []
    for child in children:
        ref, places = Ref("children", str(child.key)), timetables.get(str(child.key), ())
        if places:
            lines += [_("{child} has these places:", child=str(child)), *map(appointment, places), ""]
        else:
            lines += [_("We are sorry: {child} has no place.", child=str(child)), ""]
        facts.append(ref)
        for each in places:
            place = appointment(each, Ref("activities", str(each.activity.key)))
            facts.append(_("{child}: {place}", child=ref, place=place))
    more = _("Your page has the passes, the reason for each unmet wish, and any free seats.")
    return Result(lines[:-1], facts, about_the_page=more)
