"""What makes a placement impossible and shows by counting."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, product

from apps.classes.solver.explain import requirements
from apps.classes.solver.inputs.cohorts import Cohort
from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.inputs.sizes import size_windows
from apps.classes.solver.inputs.traits import class_refs, pupil_refs
from apps.classes.solver.rules.bundles import Bundle, bundles_of
from apps.engine.conflicts import Conflict, EditSetting, Remedy
from apps.text import _, ngettext

_NAMED = 10
"""How many pupils a message names."""


def obstacles(problem: Problem) -> list[Conflict]:
    if unplaceable := list(_without_class(problem)):
        return unplaceable
    found = [*_bundles_without_class(problem, bundles_of(problem)), *_stray_pins(problem)]
    for cohort in problem.cohorts:
        part = problem.only(cohort)
        found += [*_seats(part, cohort), *_caps(part, cohort), *_all_apart(part, cohort)]
    return found


def _without_class(problem: Problem) -> Iterator[Conflict]:
    streams = defaultdict(list)
    for pupil in problem.pupils.values():
        if pupil.id not in problem.cohort_of:
            streams[pupil.grade, pupil.section].append(pupil.id)
    for (grade, section), pupils in streams.items():
        message = ngettext(
            "No class takes grade “{grade}” and section “{section}”, as for {pupils}.",
            "No class takes grade “{grade}” and section “{section}”, as for {pupils} ({count} in all).",
            len(pupils),
            grade=grade,
            section=section,
            pupils=pupil_refs(pupils[:_NAMED]),
        )
        yield Conflict(
            message, remedies=(Remedy(_("Correct their grade and section, or add a class for them.")),)
        )


def _bundles_without_class(problem: Problem, bundles: Sequence[Bundle]) -> Iterator[Conflict]:
    for bundle in bundles:
        pupils = set(bundle.pupils)
        roomy = any(problem.max_size(each) >= len(pupils) for each in bundle.classes)
        if bundle.classes and (roomy or len(pupils) == 1):
            continue
        named = [requirements.demanded(d) for d in problem.demands if d.pupil in pupils and d.rule != "apart"]
        bars = [bar for each in product(bundle.pupils, problem.classes) for bar in problem.bars(*each)]
        named += [bar for bar in dict.fromkeys(bars) if bar not in named]
        named += [requirements.pinned(*pin) for pin in sorted(problem.pins) if pin[0] in pupils]
        listed = pupil_refs(each for each in problem.pupils if each in pupils)
        if bundle.classes:
            yield Conflict.among(
                _("No class has enough seats for {pupils}, who must be together.", pupils=listed), named
            )
        else:
            yield Conflict.among(
                _("Grade, section and these rules leave no class for {pupils}.", pupils=listed), named
            )


def _stray_pins(problem: Problem) -> Iterator[Conflict]:
    for pupil, place in sorted(problem.pins):
        if pupil not in problem.pupils:
            yield Conflict.among(
                _("A pinned pupil is no longer on the list."), [requirements.pinned(pupil, place)]
            )


def _seats(problem: Problem, cohort: Cohort) -> Iterator[Conflict]:
    pupils, seats = len(cohort.pupils), [problem.max_size(each) for each in cohort.classes]
    if sum(seats) < pupils:
        size = next(size for size in count(min(seats)) if sum(max(size, each) for each in seats) >= pupils)
        message = ngettext(
            "{count} seat is missing: {places} can take {seats} of the {pupils} on the list.",
            "{count} seats are missing: {places} can take {seats} of the {pupils} on the list.",
            pupils - sum(seats),
            seats=sum(seats),
            pupils=pupils,
            places=class_refs(cohort.classes),
        )
        more = [_more_classes(problem, math.ceil((pupils - sum(seats)) / max(seats)))] if max(seats) else []
        yield Conflict(message, remedies=(requirements.more_seats(problem, cohort.classes, size), *more))
    elif not size_windows(problem, cohort):
        message = _(
            "{pupils} pupils cannot make {classes} classes of one size.", pupils=pupils, classes=len(seats)
        )
        yield Conflict(message, remedies=(requirements.more_slack(1),))


def _more_classes(problem: Problem, more: int) -> Remedy:
    numbered = problem.settings.classes == len(problem.classes)
    edits = (EditSetting("classes", len(problem.classes) + more),) if numbered else ()
    return Remedy(ngettext("Open {count} more class.", "Open {count} more classes.", more), edits)


def _caps(problem: Problem, cohort: Cohort) -> Iterator[Conflict]:
    for cap in problem.caps:
        members = sum(problem.has(pupil, cap.trait) for pupil in cohort.pupils)
        seats = [problem.max_size(each) for each in cohort.classes]
        if members > sum(seats):  # the lack of seats is a conflict of its own
            continue
        most = next(most for most in count() if sum(min(most, each) for each in seats) >= members)
        if most > cap.most:
            message = ngettext(
                "{count} pupil with “{trait}” does not fit into {places} under this limit.",
                "{count} pupils with “{trait}” do not fit into {places} under this limit.",
                members,
                trait=cap.trait.label,
                places=class_refs(cohort.classes),
            )
            yield Conflict.among(message, [requirements.capped(cap)], requirements.higher_cap(cap, most))


def _all_apart(problem: Problem, cohort: Cohort) -> Iterator[Conflict]:
    """Looks for more pupils who must all be apart than there are classes.

    It grows a set from each pair. CP-SAT finds the few sets that this misses.
    """
    apart_from = defaultdict(set)
    for first, second in problem.pairs("apart"):
        apart_from[first].add(second)
        apart_from[second].add(first)
    classes = len(cohort.classes)
    for first, second in problem.pairs("apart"):
        clique, common = {first, second}, apart_from[first] & apart_from[second]
        while len(clique) <= classes < len(clique) + len(common):
            clique.add(joining := max(sorted(common), key=lambda each: len(apart_from[each] & common)))
            common = common & apart_from[joining]
        if len(clique) > classes:
            message = ngettext(
                "{pupils} must all be apart, but there is only {count} class.",
                "{pupils} must all be apart, but there are only {count} classes.",
                classes,
                pupils=pupil_refs(pupil for pupil in cohort.pupils if pupil in clique),
            )
            inside = (d for d in problem.demanding("apart") if {d.pupil, d.other} <= clique)
            yield Conflict.among(message, list(map(requirements.demanded, inside)), _more_classes(problem, 1))
            return
