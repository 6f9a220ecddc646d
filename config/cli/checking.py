"""`placet check`: validates the input, and scores a plan."""

from __future__ import annotations

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NoReturn

import click

from apps.engine.planner import Planner
from apps.engine.search.state import Standing
from apps.sheets.dataset import BadInput
from config.cli.job import Exit, Job, print_faults, read_plan


def run(
    planner: Planner[Any, Any], flags: Mapping[str, Any], plan: Path | None, *, as_json: bool
) -> NoReturn:
    try:
        job = Job.load(planner, {**flags, "plan": plan})
        rows = read_plan(planner, job.inputs.dataset, plan) if plan else None
    except BadInput as error:
        print_faults(error)
        if as_json:
            faults = [vars(fault) | {"message": str(fault.message)} for fault in error.faults]
            _print_json({"valid": False, "faults": faults})
        sys.exit(Exit.BAD_INPUT)

    conflicts = planner.obstacles(job.problem)
    evaluation = None if rows is None else planner.evaluate(job.problem, rows)
    broken = evaluation.broken if evaluation else {}
    values = evaluation.levels if evaluation else {}
    standings = [Standing(level, values.get(level.key), None) for level in planner.levels(job.problem)]
    counts = {name: len(table) for name, table in job.inputs.dataset.tables.items()}
    if as_json:
        findings = {key: [job.say(finding.message) for finding in found] for key, found in broken.items()}
        facts = {"valid": not (broken or conflicts), "rows": counts, "broken": findings}
        _print_json(facts | job.summary(rows, evaluation, standings, conflicts))
    else:
        for assumption in job.assumptions:
            click.echo(assumption)
        click.echo("Rows read: " + ", ".join(f"{name} {count:,}" for name, count in counts.items()) + ".")
        job.print_list("Warnings", [warning.message for warning in job.warnings])
        job.print_conflicts(conflicts)
        if rows is not None:
            click.echo("The plan breaks rules." if broken else "The plan breaks no rule.")
            for standing in standings:
                click.echo(f"  {standing.level.label}: {job.say(standing.value)}")
            for rule in planner.rules:
                job.print_list(str(rule.label), [finding.message for finding in broken.get(rule.key, ())])
    sys.exit(Exit.BROKEN_RULE if broken else Exit.INFEASIBLE if conflicts else Exit.DONE)


def _print_json(value: Mapping[str, Any]) -> None:
    click.echo(json.dumps(value, indent=2, ensure_ascii=False))
