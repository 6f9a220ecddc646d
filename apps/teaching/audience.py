from __future__ import annotations

from collections.abc import Mapping, Sequence

from django.urls import reverse

from apps.rounds.kinds import Audience, Participant, Result
from apps.rounds.models import Round
from apps.rounds.plans.selectors import OpenPlan
from apps.teaching.models import Professor
from apps.teaching.results import result
from apps.text import _


def participant(professor: Professor) -> Participant:
    return Participant(str(professor.key), str(professor), professor.email)


class Professors(Audience):
    label = _("Professors")
    singular = _("Professor")
    request = _("Please rate what you would like to teach, and check your credits and duties.")

    def participants(self, round: Round) -> Sequence[Participant]:
        return [participant(each) for each in Professor.objects.filter(round=round).order_by("pk")]

    def results(self, plan: OpenPlan) -> Mapping[str, Result]:
        return {professor.id: result(schedule) for professor, schedule in plan.arranged.schedules.items()}

    def contacts_page(self, round: Round) -> str:
        return reverse("table", args=[round.pk, "professors"])
