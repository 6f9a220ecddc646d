from __future__ import annotations

from collections.abc import Mapping, Sequence

from django.urls import reverse

from apps.classes.solver.inputs.traits import class_ref, pupil_ref
from apps.classes.teachers.selectors import teachers_of
from apps.rounds.kinds import Audience, Participant, Result
from apps.rounds.models import Round
from apps.rounds.plans.selectors import OpenPlan
from apps.text import _


class Teachers(Audience):
    label = _("Teachers")
    singular = _("Teacher")
    request = _("Please fill in what you know about your pupils: levels, options, friends and separations.")

    def participants(self, round: Round) -> Sequence[Participant]:
        return [Participant(each.key, each.name, each.email) for each in teachers_of(round).values()]

    def results(self, plan: OpenPlan) -> Mapping[str, Result]:
        class_of: dict[str, str] = dict(sorted(plan.rows))
        places = {
            each.key: [
                _("{pupil}: {place}", pupil=pupil_ref(pupil), place=class_ref(class_of[pupil]))
                if pupil in class_of
                else _("{pupil} has no class yet.", pupil=pupil_ref(pupil))
                for pupil in each.pupils
            ]
            for each in teachers_of(plan.store.round).values()
        }
        return {key: Result(lines, facts=lines) for key, lines in places.items()}

    def contacts_page(self, round: Round) -> str:
        return reverse("classes:teachers", args=[round.pk])
