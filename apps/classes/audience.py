from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from django.urls import reverse

from apps.classes.solver.inputs.traits import class_ref, pupil_ref
from apps.classes.teachers.selectors import teachers_of
from apps.rounds.kinds import Audience, Participant, Result
from apps.rounds.models import Round
from apps.rounds.plans.selectors import OpenPlan
from apps.text import Ref, _


class Teachers(Audience):
    label = _("Teachers")
    singular = _("Teacher")
    request = _("Please fill in what you know about your pupils: levels, options, friends and separations.")

    def participants(self, round: Round) -> Sequence[Participant]:
        return [Participant(each.key, each.name, each.email) for each in teachers_of(round).values()]

    def results(self, plan: OpenPlan) -> Mapping[str, Result]:
        class_of: dict[str, str] = dict(sorted(plan.rows))
        return {key: _result(each.pupils, class_of) for key, each in teachers_of(plan.store.round).items()}

    def concerned(self, round: Round, row: Ref) -> Collection[str]:
        return [key for key, each in teachers_of(round).items() if row.id in each.pupils]

    def contacts_page(self, round: Round) -> str:
        return reverse("classes:teachers", args=[round.pk])


def _result(pupils: Sequence[str], class_of: Mapping[str, str]) -> Result:
    placed = [
        _("{pupil}: {place}", pupil=pupil_ref(p), place=class_ref(class_of[p]))
        for p in pupils
        if p in class_of
    ]
    waiting = [_("{pupil} has no class yet.", pupil=pupil_ref(p)) for p in pupils if p not in class_of]
    return Result([*placed, *waiting], placed, opening=_("These are your pupils’ classes:"))
