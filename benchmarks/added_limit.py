"""Adds a limit that the compiled loops do not know to each kind, and compares `auto` with the exact method.

    python -m benchmarks.added_limit [--only KIND]… [--seconds S] [--seeds N] [--workers N]

Exits with 1 if `auto` ends with the worse plan. Run it on an idle machine.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import click

from apps.classes.solver.inputs import problem as classes
from apps.curriculum.solver.inputs import problem as curriculum
from apps.engine.kinds import planner_of
from apps.engine.planner import Inputs
from apps.engine.rule_types import Limit, LimitRule
from apps.engine.search.state import Options
from apps.engine.solving import Result, solve
from apps.holiday.solver.inputs import problem as holiday
from apps.teaching.solver.inputs import problem as teaching
from apps.text import Text

ADDED = Text("The added limit")


class MixedAges(LimitRule[holiday.Problem, holiday.Child, holiday.Occurrence]):
    """Children who were born in one year have at most a third of an occurrence's seats."""

    key, label = "added", ADDED

    def limits(self, problem: holiday.Problem) -> Mapping[Any, Limit]:
        years = {child.birthdate and child.birthdate.year for child in problem.children.values()}
        return {
            (occurrence, year): Limit(ADDED, most=math.ceil(occurrence.activity.max_children / 3))
            for occurrence in problem.occurrences.values()
            for year in years
        }

    def counts(
        self, problem: holiday.Problem, child: holiday.Child, occurrence: holiday.Occurrence
    ) -> Iterator[tuple[Any, int]]:
        yield (occurrence, child.birthdate and child.birthdate.year), 1


class FewSectionsOfOnePart(LimitRule[teaching.Problem, teaching.Professor, teaching.Part]):
    """Nobody has more than two sections of one class type of a course."""

    key, label = "added", ADDED

    def limits(self, problem: teaching.Problem) -> Mapping[Any, Limit]:
        pairs = [(professor, part) for professor, parts in problem.teachable.items() for part in parts]
        return dict.fromkeys(pairs, Limit(ADDED, most=2))

    def counts(
        self, problem: teaching.Problem, professor: teaching.Professor, part: teaching.Part
    ) -> Iterator[tuple[Any, int]]:
        yield (professor, part), 1


class SpreadOfThePopular(LimitRule[classes.Problem, str, str]):
    """Each class has at most its share of the pupils whom three or more named as a friend."""

    key, label = "added", ADDED

    def __init__(self, problem: classes.Problem) -> None:
        named = [friend for pupil in problem.pupils.values() for friend in pupil.friends]
        self.popular = {pupil for pupil in named if named.count(pupil) >= 3}

    def limits(self, problem: classes.Problem) -> Mapping[Any, Limit]:
        return {
            place: Limit(ADDED, most=math.ceil(len(self.popular & set(cohort.pupils)) / len(cohort.classes)))
            for cohort in problem.cohorts
            for place in cohort.classes
        }

    def counts(self, problem: classes.Problem, pupil: str, place: str) -> Iterator[tuple[Any, int]]:
        yield place, pupil in self.popular


class OneCourseOfALecturer(LimitRule[curriculum.Problem, str, int]):
    """No term has two courses of the same lecturer."""

    key, label = "added", ADDED

    def limits(self, problem: curriculum.Problem) -> Mapping[Any, Limit]:
        pairs = [(lecturer.id, term) for lecturer in problem.lecturers for term in problem.terms]
        return dict.fromkeys(pairs, Limit(ADDED, most=1))

    def counts(self, problem: curriculum.Problem, course: str, term: int) -> Iterator[tuple[Any, int]]:
        yield (problem.courses[course].lecturer, term), 1


CASES: Mapping[str, tuple[int, str, Any]] = {
    "holiday": (400, "mip", lambda problem: MixedAges()),
    "teaching": (40, "exact", lambda problem: FewSectionsOfOnePart()),
    "classes": (120, "exact", SpreadOfThePopular),
    "curriculum": (40, "exact", lambda problem: OneCourseOfALecturer()),
}
"""For each kind: the size of its sample, its exact method, and how to make the added rule."""


def _told(result: Result) -> str:
    return ", ".join(f"{each.value:g}" for each in result.standings) if result.best else str(result.status)


@click.command()
@click.option("--only", multiple=True, type=click.Choice(list(CASES)))
@click.option("--seconds", default=20)
@click.option("--seeds", default=3)
@click.option("--workers", default=2)
def main(only: Sequence[str], seconds: int, seeds: int, workers: int) -> None:
    click.echo("| Kind | Seed | Levels under auto | Under the exact method | Missed |\n|---|---|---|---|---|")
    missed = False
    for kind in only or CASES:
        planner, (size, exact, make_rule) = planner_of(kind), CASES[kind]
        dataset = planner.sample(size, seed=1)
        settings = planner.settings.parse({**dataset.settings, **planner.showcase})
        problem = planner.build(planner.complete(Inputs(dataset, settings)))
        problem = replace(problem, rules=(*problem.rules, make_rule(problem)))
        for seed in range(seeds):
            auto, rival = (
                solve(planner, problem, Options(seconds, workers, seed, method)) for method in ("auto", exact)
            )
            worse = not auto.best or bool(
                rival.best and auto.best.evaluation.loss > rival.best.evaluation.loss
            )
            missed |= worse
            click.echo(f"| {kind} | {seed} | {_told(auto)} | {_told(rival)} | {'yes' if worse else ''} |")
    sys.exit(missed)


if __name__ == "__main__":
    main()
