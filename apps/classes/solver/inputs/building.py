"""From tables and settings to a problem."""

from __future__ import annotations

import copy
import dataclasses
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from apps.classes.solver.inputs.choices import Choices
from apps.classes.solver.inputs.columns import in_order, value_key
from apps.classes.solver.inputs.limits import Limits
from apps.classes.solver.inputs.problem import Demand, Problem, Pupil, SchoolClass
from apps.classes.solver.inputs.profiles import are_letter_grades
from apps.classes.solver.inputs.pupil_list import STREAM_COLUMNS, PupilList
from apps.classes.solver.inputs.tables import CLASSES
from apps.engine.planner import Doubt, Inputs
from apps.engine.rules import Rule
from apps.sheets.dataset import BadInput, Dataset, Fault, Row
from apps.sheets.schema import EXTRAS
from apps.text import _


def with_classes(inputs: Inputs) -> Inputs:
    """Gives a pupil list that came alone its numbered classes, for each grade and section.

    Given only a size, these are as few as take all the pupils.
    """
    dataset, count, size = inputs.dataset, inputs.settings.classes, inputs.settings.max_size
    if not (count or size) or dataset["classes"] or not dataset["students"]:
        return inputs
    choices = Choices(dataset, inputs.settings)
    evened = [*choices.goals.balance, *choices.goals.mean]
    evened += ["grade"] if are_letter_grades(choices.pupils.entries("grade")) else []
    # A column that is to be evened out, such as a `grade` that holds marks, cannot also part the classes.
    parting = [column for column in STREAM_COLUMNS if column not in evened]
    streams = Counter(
        tuple(row[column] if column in parting else "" for column in STREAM_COLUMNS)
        for row in dataset["students"]
    )
    grades = in_order({grade for grade, _section in streams})
    rows = [
        CLASSES.row(
            id="-".join(
                filter(None, (grade, section, str(position)) if len(streams) > 1 else [str(position)])
            ),
            max_size=len(dataset["students"]),
            grade=(grade,) if grade else (),
            section=section,
        )
        for grade, section in sorted(streams, key=lambda each: [*grades, ""].index(each[0]))
        if not _is_gap(grade, section, list(streams))
        for position in range(1, (count or math.ceil(streams[grade, section] / size)) + 1)
    ]
    return dataclasses.replace(
        inputs, dataset=dataclasses.replace(dataset, tables=dataset.tables | {"classes": rows})
    )


def _is_gap(grade: str, section: str, streams: list[tuple[str, ...]]) -> bool:
    """Whether a cell was left empty where others are filled. Classes for it would take in those others."""
    return any(
        (grade, section) != other and grade in ("", other[0]) and section in ("", other[1])
        for other in streams
    )


def build(inputs: Inputs, rules: Sequence[Rule[Problem, Any, Any]]) -> Problem:
    inputs = with_classes(inputs)
    dataset = inputs.dataset
    choices = Choices(dataset, inputs.settings)
    if faults := [*_faults_in_numbers(dataset), *choices.faults]:
        raise BadInput(faults)
    used = choices.entries
    spelling = {
        value_key(row[column]): row[column] for row in dataset["students"] for column in STREAM_COLUMNS
    }

    def spelt(text: str) -> str:
        return str(spelling.get(value_key(text), text))

    pupils = {
        row["id"]: Pupil(
            row["id"],
            spelt(row["grade"]),
            spelt(row["section"]),
            tuple(friend for friend in dict.fromkeys(row["friends"]) if friend != row["id"]),
            {column: entries[position] for column, entries in used.items()},
        )
        for position, row in enumerate(dataset["students"])
    }
    classes = {
        row["id"]: SchoolClass(
            row["id"], row["max_size"], tuple(map(spelt, row["grade"])), spelt(row["section"])
        )
        for row in dataset["classes"]
    }
    demands = (
        Demand(row["rule"], row["student"], row["other"], tuple(row["classes"])) for row in dataset["rules"]
    )
    previous = inputs.previous
    problem = Problem(
        pupils,
        classes,
        tuple(demands),
        choices.caps,
        choices.groups,
        choices.goals,
        inputs.settings,
        pins=inputs.pins,
        previous=None if previous is None else {pupil: place for pupil, place in previous if pupil in pupils},
        namesakes=_namesakes(dataset["students"]),
        left_out=choices.left_out,
        rules=rules,
    )
    _check_count(problem, dataset["classes"])
    return problem


def _faults_in_numbers(dataset: Dataset) -> Iterator[Fault]:
    if not dataset["students"]:
        yield Fault(_("The list has no pupils."))
    elif not dataset["classes"]:
        yield Fault(
            _("There are no classes yet. Add them, or say how many there are or how large they may be."),
            column="classes",
        )


def _check_count(problem: Problem, classes: list[Row]) -> None:
    """A file of classes and a number of classes that disagree leave open which of them is meant."""
    if problem.count_differs and any(row.number for row in classes):
        message = _("The table of classes has another number of them. Leave out the table or this number.")
        raise BadInput([Fault(message, column="classes")])


def doubts(inputs: Inputs) -> Iterator[Doubt]:
    dataset = inputs.dataset
    yield from Limits(dataset, PupilList(dataset["students"])).unmatched
    if (
        dataset["students"]
        and (inputs.settings.classes or inputs.settings.max_size)
        and not dataset["classes"]
    ):
        yield Doubt(_("The round has no classes yet. Make them under “Classes and columns”."), "classes")


def _namesakes(students: list[Row]) -> tuple[tuple[str, ...], ...]:
    by_name = defaultdict(list)
    for row in students:
        by_name[value_key(row["name"])].append(row["id"])
    return tuple(tuple(pupils) for name, pupils in by_name.items() if name and len(pupils) > 1)


def used_cells(inputs: Inputs) -> list[Row]:
    """The pupils without their names, and without any column that the problem does not use."""
    choices = Choices(inputs.dataset, inputs.settings)
    used = choices.entries
    rows = [copy.copy(row) for row in inputs.dataset["students"]]
    for row in rows:
        cells = row.get(EXTRAS, {})
        # The message about a misspelt column needs the other headings.
        headings = dict.fromkeys(cells, "") if choices.faults else {}
        row[EXTRAS] = headings | {heading: text for heading, text in cells.items() if heading in used}
        row.update(name="", teacher=row["teacher"] if "teacher" in used else "")
    return rows
