"""What `solve` and `check` share: reading the input, and describing the outcome."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from pathlib import Path
from typing import Any

import click

from apps.engine.conflicts import Conflict
from apps.engine.plan_files import read_lines, read_plan
from apps.engine.planner import Inputs, Planner
from apps.engine.plans import Rows, rows_of
from apps.engine.rules import DECIMALS, Evaluation, Finding
from apps.engine.search.state import Standing
from apps.engine.settings import Setting
from apps.sheets.dataset import BadInput, Dataset, Fault
from apps.sheets.formats.files import files_at
from apps.sheets.naming import names_in
from apps.sheets.reading import read
from apps.sheets.remarks import said_once
from apps.text import Names, Sayable, _, say
from config.cli.output import earlier_output
from config.cli.planning import flag
from config.cli.questions import mapping_from, unheard
from config.cli.settings import settings_from, with_flags

SHOWN = 10
"""How many lines of a long list the terminal gets. The files and `--json` get them all."""


class Exit(IntEnum):
    DONE = 0
    BROKEN_RULE = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    NO_PLAN = 4


@dataclass(frozen=True)
class Job:
    planner: Planner[Any, Any]
    inputs: Inputs
    problem: Any
    names: Names
    remarks: Sequence[Fault]
    """What was guessed or passed over in reading."""
    assumed: Sequence[Setting]
    """The settings that the pages would have asked for."""
    files_read: Sequence[str]

    @classmethod
    def load(cls, planner: Planner[Any, Any], flags: Mapping[str, Any]) -> Job:
        downloads = [download.filename for download in planner.downloads]
        plans = [path for path in (flags["pin"], flags["repair"], flags.get("plan")) if path]
        dataset = read(
            planner.schema,
            files_at(flags["source"], but=[*plans, *earlier_output(flags["source"], downloads)]),
            day_first=flags["day_first"],
            zone=flags["time_zone"],
            leave_out=[*flags["leave_out"], *downloads],
            mapping=mapping_from(planner.schema, flags["column"]),
            meanings=(answers := dict(flags["answer"])),
        )
        dataset.warnings += unheard(dataset.questions, flags)
        settings, assumed = settings_from(planner, dataset, flags)
        inputs = planner.complete(Inputs(dataset, settings))
        if flags["pin"]:
            inputs = dataclasses.replace(
                inputs, pins=read_plan(planner, files_at(flags["pin"]), inputs.dataset, answers)
            )
        if flags["repair"]:
            previous = _read_earlier_plan(planner, inputs.dataset, flags["repair"], answers)
            inputs = dataclasses.replace(inputs, previous=previous)
        names = names_in(planner.schema, inputs.dataset)
        try:
            problem = planner.build(inputs)
            if doubts := [doubt.fault for doubt in planner.doubts(inputs)]:
                raise BadInput(doubts)
        except BadInput as error:
            raise with_flags(planner.settings, said_once(error.faults, names)) from error
        return cls(planner, inputs, problem, names, dataset.warnings, assumed, dataset.files)

    @cached_property
    def assumptions(self) -> list[str]:
        settings = [
            f"{each.label}: {each.cell.format(getattr(self.inputs.settings, each.name))}, "
            f"since the input does not say. Change it with {flag(each.name)}."
            for each in self.assumed
        ]
        return [*settings, *map(self.say, self.planner.assumptions(self.problem))]

    @cached_property
    def warnings(self) -> list[Finding]:
        remarks = [Finding(_("{warning}", warning=str(remark))) for remark in self.remarks]
        return [*remarks, *self.planner.warnings(self.problem)]

    def say(self, value: Sayable) -> str:
        return say(value, self.names)

    def summary(
        self,
        rows: Rows | None,
        evaluation: Evaluation | None,
        standings: Sequence[Standing],
        conflicts: Sequence[Conflict],
    ) -> dict[str, Any]:
        primary = next(standing for standing in standings if standing.level.primary)
        plan = None if rows is None else self.planner.arrange(self.problem, rows)
        return {
            "kind": self.planner.name,
            "assumptions": self.assumptions,
            "objective": _number(primary.value),
            "bound": _number(primary.bound),
            "levels": [
                {"key": each.level.key, "value": _number(each.value), "bound": _number(each.bound)}
                for each in standings
            ],
            "terms": {key: _number(value) for key, value in evaluation.terms.items()} if evaluation else {},
            **self.planner.facts(self.problem, plan),
            "settings": self.inputs.settings.texts(),
            "conflicts": [
                {
                    "message": self.say(conflict.message),
                    "requirements": [self.say(each.message) for each in conflict.requirements],
                    "remedies": [self.say(each.message) for each in conflict.remedies],
                }
                for conflict in conflicts
            ],
            "warnings": [self.say(warning.message) for warning in self.warnings],
        }

    def print_figures(self, rows: Rows) -> None:
        for figure in self.planner.headline(self.problem, self.planner.arrange(self.problem, rows)):
            click.echo(f"  {self.say(figure.label)}: {self.say(figure.value)}")

    def print_conflicts(self, conflicts: Iterable[Conflict]) -> None:
        for conflict in conflicts:
            click.echo(self.say(conflict.message))
            for requirement in conflict.requirements:
                click.echo(f"  - {self.say(requirement.message)}")
            self.print_list("What would help", [remedy.message for remedy in conflict.remedies])

    def print_list(self, heading: str, messages: Sequence[Sayable]) -> None:
        if messages:
            click.echo(f"{heading}:")
        for message in messages[:SHOWN]:
            click.echo(f"  - {self.say(message)}")
        if len(messages) > SHOWN:
            click.echo(f"  … and {len(messages) - SHOWN:,} more")


def _read_earlier_plan(
    planner: Planner[Any, Any], dataset: Dataset, path: Path, answers: Mapping[str, str]
) -> Rows:
    """An earlier plan may name people who have left since. Their rows are passed over."""
    table = planner.plan_table
    earlier = read_lines(planner, files_at(path), dataset, answers, skips_unknown=True)
    if earlier.skipped and not earlier[table.name]:
        message = _(
            "No row of this plan fits the input, so there is nothing to stay close to. "
            "It must go by the same ids or names. The first misfit is {fault}",
            fault=str(earlier.skipped[0]),
        )
        raise BadInput([Fault(message, path.name)])
    if not earlier[table.name]:
        raise BadInput([Fault(_("This plan has no rows, so there is nothing to stay close to."), path.name)])
    dataset.warnings += earlier.warnings
    return rows_of(table, earlier[table.name])


def _number(value: float | None) -> float | None:
    if value is None:
        return None
    rounded = round(float(value), DECIMALS)
    return int(rounded) if rounded.is_integer() else rounded
