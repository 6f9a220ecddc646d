"""Pupils who must be together, as one thing to place."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import product

from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.rules.chains import Links


@dataclass(frozen=True)
class Bundle:
    pupils: tuple[str, ...]
    classes: tuple[str, ...]
    """Those that grade, section, rules and pins leave to all of its pupils."""


def bundles_of(problem: Problem) -> list[Bundle]:
    barred: defaultdict[str, set[str]] = defaultdict(set)
    for rule in problem.eligibility_rules:
        for cohort in problem.cohorts:
            for pupil, place in product(cohort.pupils, cohort.classes):
                if rule.objection(problem, pupil, place):
                    barred[pupil].add(place)
    for pupil, place in problem.pins:
        barred[pupil].update(each for each in problem.classes if each != place)
    streams = {(pupil.grade, pupil.section) for pupil in problem.pupils.values()}
    foreign = {stream: {c.id for c in problem.classes.values() if not c.takes(*stream)} for stream in streams}
    bundles = []
    for cluster in Links(problem.pairs("together")).clusters(problem.pupils):
        pupils = [problem.pupils[pupil] for pupil in cluster]
        closed = set().union(*(barred[pupil.id] | foreign[pupil.grade, pupil.section] for pupil in pupils))
        bundles.append(Bundle(tuple(sorted(cluster)), tuple(c for c in problem.classes if c not in closed)))
    return bundles


def bundle_by_pupil(problem: Problem) -> dict[str, Bundle]:
    return {pupil: bundle for bundle in bundles_of(problem) for pupil in bundle.pupils}
