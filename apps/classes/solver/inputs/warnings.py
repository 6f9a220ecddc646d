"""What looks like a mistake in the data, though it prevents no plan."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from apps.classes.solver.inputs.columns import is_mark
from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.inputs.pupil_list import STREAM_COLUMNS
from apps.classes.solver.inputs.strays import stray_marks
from apps.classes.solver.inputs.traits import class_refs, pupil_ref
from apps.engine.rules import Finding
from apps.text import Text, _, ngettext


def warnings(problem: Problem) -> Iterator[Finding]:
    for oddities in (_namesakes, _stray_marks, _odd_friends, _odd_columns, _odd_classes):
        yield from map(Finding, oddities(problem))


def _namesakes(problem: Problem) -> Iterator[Text]:
    for pupils in problem.namesakes:
        yield _(
            "{pupil} is on the list {times} times. Each row is placed as a pupil of its own.",
            pupil=pupil_ref(pupils[0]),
            times=len(pupils),
        )


def _stray_marks(problem: Problem) -> Iterator[Text]:
    pupils = list(problem.pupils.values())
    for column in problem.goals.mean:
        for at, oddity in stray_marks([pupil.entries[column] for pupil in pupils]):
            yield _(
                "{pupil}, {column}: {oddity}", pupil=pupil_ref(pupils[at].id), column=column, oddity=oddity
            )


def _odd_friends(problem: Problem) -> Iterator[Text]:
    apart = set(map(frozenset, problem.pairs("apart")))
    for pupil in problem.pupils.values():
        for friend in pupil.friends:
            named = {"pupil": pupil_ref(pupil.id), "friend": pupil_ref(friend)}
            if frozenset((pupil.id, friend)) in apart:
                yield _("{pupil} named {friend} as a friend, but they must be apart.", **named)
            elif problem.cohort_of.get(pupil.id) is not problem.cohort_of.get(friend):
                yield _("{pupil} named {friend} as a friend, who is in another grade or section.", **named)


def _odd_columns(problem: Problem) -> Iterator[Text]:
    goals, pupils = problem.goals, problem.pupils.values()
    named = (*(each.trait for each in (*problem.caps, *problem.groups)), *goals.never_alone, *goals.gather)
    for trait in dict.fromkeys(named):
        if not any(trait.value in pupil.entries[trait.column].possible for pupil in pupils):
            yield _("No pupil has “{trait}”, so what is asked for it has no effect.", trait=trait.label)
    for column in goals.weights:
        if column not in (*goals.balance, *goals.mean, *STREAM_COLUMNS):
            yield _("The column {column} has a weight, but is not evened out.", column=column)
    for column in goals.mean:
        if unread := [pupil.id for pupil in pupils if not is_mark(pupil.entries[column])]:
            yield ngettext(
                "{pupil} has a word in {column}, and counts as having no mark.",
                "{count} pupils, such as {pupil}, have a word in {column} and count as having no mark.",
                len(unread),
                pupil=pupil_ref(unread[0]),
                column=column,
            )
    undecided = Counter(
        column for pupil in pupils for column, entry in pupil.entries.items() if entry.undecided
    )
    if problem.settings.scenarios and not undecided:
        yield _("No cell is undecided, so all scenarios are the same.")
    for column, cells in undecided.items():
        yield ngettext(
            "{count} pupil is undecided in {column}, and counts for none of the choices.",
            "{count} pupils are undecided in {column}, and count for none of the choices.",
            cells,
            column=column,
        )


def _odd_classes(problem: Problem) -> Iterator[Text]:
    used = {each for cohort in problem.cohorts for each in cohort.classes}
    if idle := [each for each in problem.classes if each not in used]:
        yield _("No pupil has the grade and section of {places}.", places=class_refs(idle))
    if problem.count_differs:
        yield _("The table of classes is used, and the number of classes in the settings is not.")
    elif problem.settings.classes not in (None, len(problem.classes)):
        yield _(
            "The list has {streams} grades or sections, so there are {classes} classes in all.",
            streams=len(problem.cohorts),
            classes=len(problem.classes),
        )
