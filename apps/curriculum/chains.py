"""Requisites that no student could get through within the degree."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from apps.curriculum.solver.inputs.building import build
from apps.curriculum.solver.inputs.graph import located
from apps.curriculum.solver.inputs.problem import REQUISITES, Link, OneOf
from apps.curriculum.solver.inputs.settings import MOST_TERMS, CurriculumSettings
from apps.curriculum.solver.inputs.tables import COURSES
from apps.curriculum.solver.rules.windows import Earliest
from apps.engine.planner import Inputs
from apps.sheets.dataset import Dataset, Fault
from apps.text import _


def chain_faults(dataset: Dataset, settings: CurriculumSettings) -> Iterator[Fault]:
    """The longest chain, if it outlasts the degree, or a circle through alternative prerequisites."""
    rows = {row["id"]: row for row in dataset["courses"]}
    if not rows:
        return
    endless = Inputs(_requisites_alone(dataset), replace(settings, terms=MOST_TERMS))
    earliest = Earliest(build(endless, rules=()))
    last = earliest.stuck or max(rows, key=earliest.term)
    if not earliest.stuck and earliest.term(last) <= settings.terms:
        return
    chain = dict.fromkeys([*_courses_before(earliest, last), last])
    named = tuple(located(course, rows[course].number) for course in chain)
    if not earliest.stuck:
        message = _(
            "This chain of prerequisites needs {needed} terms, and the degree has {terms}: {courses}. "
            "Shorten the chain, or give the degree {needed} terms: in the settings, "
            "or in your file if it has a number of terms of its own.",
            needed=earliest.term(last),
            terms=settings.terms,
            courses=named,
        )
    elif len(chain) > MOST_TERMS:
        message = _("This chain of prerequisites is longer than any degree: {courses}.", courses=named)
    else:
        message = _(
            "These requisites go round in a circle, whichever alternative is taken: {courses}. "
            "Remove one of them.",
            courses=named,
        )
    yield rows[last].fault("prerequisites", message)


def _requisites_alone(dataset: Dataset) -> Dataset:
    """Fixed terms, offered terms and gaps are choices, and the data check offers remedies for those."""
    kept = ("id", "credits", *REQUISITES)
    courses = [COURSES.row(**{name: row[name] for name in kept}) for row in dataset["courses"]]
    return Dataset({"courses": courses, "one_of": dataset["one_of"]})


def _courses_before(earliest: Earliest, course: str) -> Iterator[str]:
    for reason in earliest.reasons[course]:
        if isinstance(reason, Link):
            yield from (reason.other, reason.course)
        elif isinstance(reason, OneOf):
            yield from (*reason.options, reason.course)
