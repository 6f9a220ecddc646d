from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from django.urls import reverse

from apps.addresses import usable
from apps.engine.planner import Inputs
from apps.engine.plans import Rows
from apps.holiday.families.letters import appointment
from apps.holiday.families.selectors import households
from apps.holiday.models import Activity, Child, Guardian, Occurrence, Preference
from apps.holiday.models.tokens import new_token
from apps.rounds.kinds import Audience, Participant
from apps.rounds.models import Booking, Round
from apps.text import Sayable, _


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

    def results(self, round: Round, inputs: Inputs, rows: Rows) -> Mapping[str, Sequence[Sayable]]:
        """The places alone. The reasons are on the page, since they change with other families' places."""
        timetables, wishers = _timetables(inputs, rows), Preference.objects.filter(round=round)
        taking_part = {*timetables, *map(str, wishers.values_list("child__key", flat=True).distinct())}
        taking_part.update(Booking.objects.filter(round=round).values_list("subject", flat=True).distinct())
        letters = {}
        for household in households(round):
            lines: list[Sayable] = []
            for child in (each for each in household.children if str(each.key) in taking_part):
                if places := timetables.get(str(child.key)):
                    lines += [_("{child} has these places:", child=str(child)), *map(appointment, places), ""]
                else:
                    lines += [_("We are sorry: {child} has no place.", child=str(child)), ""]
            if lines:
                more = _("Your page has the passes, the reason for each unmet wish, and any free seats.")
                letters[household.family.subject] = [*lines, more]
        return letters

    def contacts_page(self, round: Round) -> str:
        return reverse("holiday:families", args=[round.pk])


def _timetables(inputs: Inputs, rows: Rows) -> dict[str, list[Occurrence]]:
    """From the plan's own tables, so that a new time or meeting place counts as a new result."""
    activities = {
        row["id"]: Activity(name=row["name"] or str(_("Activity")), place=row["place"])
        for row in inputs.dataset["activities"]
    }
    occurrences = {
        row["id"]: Occurrence(activity=activities[row["activity"]], begin=row["begin"], end=row["end"])
        for row in inputs.dataset["occurrences"]
    }
    timetables = defaultdict(list)
    for child, at in sorted(rows):
        if at in occurrences:
            timetables[child].append(occurrences[at])
    return {child: sorted(own, key=lambda each: each.begin) for child, own in timetables.items()}
