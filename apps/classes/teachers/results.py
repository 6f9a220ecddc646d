"""What a teacher learns of the published plan: where their own pupils go, and why."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from apps.classes.solver.inputs.traits import class_ref, pupil_ref
from apps.classes.teachers.selectors import Teacher
from apps.rounds.models import Round
from apps.rounds.names import RoundNames
from apps.rounds.publishing.selectors import published
from apps.sheets.values.family_names import by_family_name
from apps.text import Ref, Sayable, Text, _, say


class OwnNames:
    """Names for a teacher's page. Whatever a message refers to, it cannot name another teacher's pupil."""

    do_not_call_in_templates = True

    def __init__(self, round: Round, pupils: Mapping[str, str]) -> None:
        self._pupils, self._others = pupils, RoundNames(round)

    def __call__(self, ref: Ref) -> Sayable:
        return self._pupils.get(ref.id, _("another pupil")) if ref.table == "students" else self._others(ref)


@dataclass(frozen=True)
class Result:
    place: Ref | None
    pupils: Mapping[Ref, list[Text]]
    """Each with the reasons for their place."""


def in_order(round: Round, pupils: Iterable[str]) -> list[str]:
    names = RoundNames(round)
    return sorted(pupils, key=lambda each: by_family_name(say(pupil_ref(each), names)))


def results_for(round: Round, teacher: Teacher) -> list[Result]:
    """By class. Pupils who have none come last."""
    version = published(round)
    if version is None:
        return []
    problem, placement = version.problem, version.arranged
    found: defaultdict[str | None, dict[Ref, list[Text]]] = defaultdict(dict)
    for ref in map(pupil_ref, in_order(round, teacher.pupils)):
        found[placement.class_of.get(ref.id)][ref] = list(version.planner.explain(problem, placement, ref))
    places = (place for place in (*problem.classes, None) if place in found)
    return [Result(class_ref(place) if place else None, found[place]) for place in places]
