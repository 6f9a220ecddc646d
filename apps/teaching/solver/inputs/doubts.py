"""Bans and absences that match nothing, and classes whose number of sections is not known."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product

from apps.engine.planner import Doubt, Inputs
from apps.sheets.dataset import Dataset
from apps.sheets.values.semesters import YEARS, semester_key
from apps.sheets.values.spelling import fold, singular
from apps.teaching.solver.inputs import derived
from apps.teaching.solver.inputs.vocabulary import Vocabulary
from apps.text import Ref, _


def doubts(inputs: Inputs) -> Iterator[Doubt]:
    yield from _uncounted(inputs)
    vocabulary = Vocabulary.of(inputs.dataset)
    yield from _unknown_types(inputs.dataset, vocabulary)
    yield from _unknown_semesters(inputs.dataset, tuple(vocabulary.semesters))
    yield from _idle_policies(inputs.dataset)
    if inputs.previous and not any(
        vocabulary.type_of(course, type) in vocabulary.types[course]
        for _who, course, type, _n in inputs.previous
    ):
        yield Doubt(
            _("None of the earlier plan’s class types is in the workload, so nothing of it could be kept."),
            "repair",
        )


def _uncounted(inputs: Inputs) -> Iterator[Doubt]:
    by_seats = {row["course"] for row in inputs.dataset["workload"] if row["sections"] is None}
    with_history = {row["course"] for row in inputs.dataset["history"]}
    for row in inputs.dataset["courses"]:
        counted = row["id"] in with_history or derived.students(row, inputs.settings) is not None
        if row["id"] in by_seats and not counted:
            message = _(
                "How many students has {course}? Without that it would stay unstaffed. "
                "Give a forecast, which may be 0, or the number of sections in its workload.",
                course=Ref("courses", row["id"]),
            )
            yield Doubt(message, "first_attempt", "courses", row)


def _unknown_types(dataset: Dataset, vocabulary: Vocabulary) -> Iterator[Doubt]:
    for row in dataset["rules"]:
        types = tuple(vocabulary.types[row["course"]])
        if types and vocabulary.type_of(row["course"], row["type"]) not in ("", *types):
            message = _(
                "The rule for {professor} names “{word}”, but {course} has only these class types: {types}. "
                "Write one of them, leave the type empty for the whole course, or remove the rule.",
                professor=Ref("professors", row["professor"]),
                word=row["type"],
                course=Ref("courses", row["course"]),
                types=types,
            )
            yield Doubt(message, "type", "rules", row, row["type"])


def _idle_policies(dataset: Dataset) -> Iterator[Doubt]:
    """A rank that nobody has this year is no slip, as long as the table of ranks knows it."""
    spellings: dict[str, Callable[[str], str]] = {"group": fold, "type": singular, "year": str}
    known = {
        "group": {
            word for row in (*dataset["professors"], *dataset["ranks"]) for word in derived.groups_of(row)
        },
        "type": {singular(row["type"]) for row in dataset["workload"]},
        "year": {row["year"] for row in dataset["courses"]},
    }
    for table in ("group_bans", "credit_rules") if dataset["professors"] and dataset["workload"] else ():
        for row, (column, spelt) in product(dataset[table], spellings.items()):
            if (word := row.get(column)) and spelt(word) not in known[column]:
                message = _(
                    "A rule names “{word}”, which no professor or class has. Correct it, or remove the rule.",
                    word=word,
                )
                yield Doubt(message, column, table, row, word)


def _unknown_semesters(dataset: Dataset, semesters: tuple[str, ...]) -> Iterator[Doubt]:
    """A round may plan one semester of a year, and an absence in the other is then no slip."""
    keys = set(map(semester_key, semesters))
    plain = keys.union(*(year for year in YEARS if keys and keys <= year))
    absences = [
        *(
            (row["id"], word, "away", "professors", row)
            for row in dataset["professors"]
            for word in row["away"]
        ),
        *((row["professor"], row["semester"], "semester", "leave", row) for row in dataset["leave"]),
    ]
    for professor, word, column, table, row in absences if dataset["courses"] else ():
        if semester_key(word) not in plain:
            who = Ref("professors", professor)
            if semesters:
                message = _(
                    "{professor} is away in “{word}”, but the courses’ semesters are {semesters}. "
                    "Write one of these, or remove the absence.",
                    professor=who,
                    word=word,
                    semesters=semesters,
                )
            else:
                message = _(
                    "{professor} is away in “{word}”, but no course has a semester. "
                    "Give the courses their semesters, or remove the absence.",
                    professor=who,
                    word=word,
                )
            yield Doubt(message, column, table, row, word)
