"""Bans and absences that match nothing, and classes whose number of sections is not known."""

from __future__ import annotations

from collections.abc import Iterator

from apps.engine.planner import Doubt, Inputs
from apps.sheets.dataset import Dataset
from apps.sheets.values.semesters import YEARS, semester_key
from apps.teaching.solver.inputs import derived
from apps.teaching.solver.inputs.vocabulary import Vocabulary
from apps.text import Ref, _


def doubts(inputs: Inputs) -> Iterator[Doubt]:
    yield from _uncounted(inputs)
    vocabulary = Vocabulary.of(inputs.dataset)
    yield from _unknown_types(inputs.dataset, vocabulary)
    yield from _unknown_semesters(inputs.dataset, tuple(vocabulary.semesters))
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


def _unknown_semesters(dataset: Dataset, semesters: tuple[str, ...]) -> Iterator[Doubt]:
    """A round may plan one semester of a year, and an absence in the other is then no slip."""
    keys = set(map(semester_key, semesters))
    plain = keys.union(*(year for year in YEARS if keys and keys <= year))
    for row in dataset["professors"] if dataset["courses"] else ():
        for word in (word for word in row["away"] if semester_key(word) not in plain):
            who = Ref("professors", row["id"])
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
            yield Doubt(message, "away", "professors", row, word)
