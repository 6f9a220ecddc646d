"""Makes the classes that a number or a size stands for, since a stored plan needs rows to refer to."""

from __future__ import annotations

from apps.classes.models import SchoolClass
from apps.classes.setup.selectors import School
from apps.classes.setup.services import Opening, reopen
from apps.classes.solver.inputs.building import with_classes
from apps.classes.solver.inputs.settings import ClassesSettings
from apps.classes.solver.inputs.tables import CLASSES
from apps.engine.planner import Inputs
from apps.rounds.models import EnteredBy, Round
from apps.rounds.tables.saving import editing

ROOMY = 100
"""The least seats of such a class, so that they limit nothing when more pupils are added."""


def number_classes(*, round: Round, settings: ClassesSettings) -> None:
    """Gives a round without classes those that the command line would make. Call it under the lock."""
    if not (settings.classes or settings.max_size) or SchoolClass.objects.filter(round=round).exists():
        return
    with editing(round, EnteredBy.STAFF, ids="code") as draft:
        for row in with_classes(Inputs(draft.dataset, settings)).dataset["classes"]:
            draft.add(CLASSES, CLASSES.row(**row | {"max_size": max(ROOMY, row["max_size"])}))


def renumber_classes(*, round: Round, count: int) -> None:
    """Opens or closes classes until each grade and section has so many. Raises `BadInput`."""
    streams = [each for each in School(round).streams if each.classes]
    reopen(round=round, openings=[Opening(each.grades, each.section, count) for each in streams])
