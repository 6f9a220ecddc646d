from __future__ import annotations

from collections.abc import Mapping, Sequence

from django.urls import reverse

from apps.classes.solver.inputs.traits import class_ref, pupil_ref
from apps.classes.teachers.selectors import teachers_of
from apps.engine.planner import Inputs
from apps.engine.plans import Rows
from apps.rounds.kinds import Audience, Participant
from apps.rounds.models import Round
from apps.text import Sayable, _


class Teachers(Audience):
    label = _("Teachers")
    singular = _("Teacher")
    request = _("Please fill in what you know about your pupils: levels, options, friends and separations.")

    def participants(self, round: Round) -> Sequence[Participant]:
        return [Participant(each.key, each.name, each.email) for each in teachers_of(round).values()]

    def results(self, round: Round, inputs: Inputs, rows: Rows) -> Mapping[str, Sequence[Sayable]]:
        class_of: dict[str, str] = dict(sorted(rows))
        return {
            each.key: [
                _("{pupil}: {place}", pupil=pupil_ref(pupil), place=class_ref(class_of[pupil]))
                for pupil in each.pupils
                if pupil in class_of
            ]
            for each in teachers_of(round).values()
        }

    def contacts_page(self, round: Round) -> str:
        return reverse("classes:teachers", args=[round.pk])
