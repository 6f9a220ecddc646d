"""Terms that a year does not have, and a goal that a benchmark would override."""

from __future__ import annotations

from collections.abc import Iterator

from apps.curriculum.solver.inputs.settings import CurriculumSettings
from apps.engine.planner import Doubt, Inputs
from apps.text import Ref, _

_TERMS_OF_THE_YEAR = (("courses", "offered"), ("courses", "avoid"), ("lecturers", "avoid"))
_GOAL = ("norm", "penalty", "tune_penalty", "frontier")


def doubts(inputs: Inputs) -> Iterator[Doubt]:
    settings: CurriculumSettings = inputs.settings
    own_goal = any(getattr(settings, name) != getattr(CurriculumSettings, name) for name in _GOAL)
    if own_goal and settings.benchmark != "none":
        message = _("The benchmark’s goal would replace the one you chose. Set it to “none” to use yours.")
        yield Doubt(message, "benchmark")
    for table, column in _TERMS_OF_THE_YEAR:
        for row in inputs.dataset[table]:
            if beyond := tuple(term for term in row[column] if term > settings.terms_per_year):
                message = _(
                    "{name} names {terms} among the terms of the year, but a year has only {count}. "
                    "Count the terms from the start of each year, or give a year more terms.",
                    name=Ref(table, row["id"]),
                    terms=beyond,
                    count=settings.terms_per_year,
                )
                yield Doubt(message, column, table, row, str(beyond[0]))
