from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

from django.urls import reverse

from apps.rounds.kinds import Audience, Matter, Participant, Result
from apps.rounds.models import Round
from apps.rounds.plans.selectors import OpenPlan, subjects_planned
from apps.teaching import loads
from apps.teaching.models import Professor
from apps.teaching.results import result
from apps.text import _


def participant(professor: Professor) -> Participant:
    return Participant(str(professor.key), str(professor), professor.email)


class Professors(Audience):
    label = _("Professors")
    singular = _("Professor")
    request = _("Please rate what you would like to teach, and check your credits and duties.")

    hands_on = False

    def participants(self, round: Round) -> Sequence[Participant]:
        return [participant(each) for each in Professor.objects.filter(round=round).order_by("pk")]

    def results(self, plan: OpenPlan) -> Mapping[str, Result]:
        """Somebody who has joined since has not been left out, and hears nothing until the next plan."""
        planned, schedules = subjects_planned(plan), plan.arranged.schedules
        return {each.id: result(schedule) for each, schedule in schedules.items() if each.id in planned}

    def settled(self, round: Round, matters: Collection[Matter]) -> Iterable[Matter]:
        """Nobody is asked about a draft that is decided or hidden, or to which they have replied."""
        asked = [matter for matter in matters if matter[1] == loads.TOPIC]
        plan = loads.shown_plan(round) if asked else None
        shown = loads.shown_loads(round) if plan and loads.is_undecided(plan) else {}
        return [(who, topic) for who, topic in asked if not (who in shown and shown[who].lacks_reply)]

    def contacts_page(self, round: Round) -> str:
        return reverse("table", args=[round.pk, "professors"])
