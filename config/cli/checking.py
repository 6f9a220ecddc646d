"""`placet check`: validates the input, and scores a plan."""

from __future__ import annotations

import json
import sys
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any, NoReturn

import click

from apps.engine.plan_files import read_plan
from apps.engine.planner import Planner
from apps.engine.search.state import Standing
from apps.sheets.dataset import BadInput, Fault
from apps.sheets.formats.files import files_at
from config.cli.job import Exit, Job
from config.cli.questions import print_faults, print_understanding


def run(
    planner: Planner[Any, Any], flags: Mapping[str, Any], plan: Path | None, *, as_json: bool
) -> NoReturn:
    try:
        job = Job.load(planner, {**flags, "plan": plan})
        rows = read_plan(planner, files_at(plan), job.inputs.dataset, dict(flags["answer"])) if plan else None
    except BadInput as error:
        print_faults(error)
        if as_json:
            questions = [asdict(each) for each in error.questions.readings if each.is_open]
            _print_json({"valid": False, "faults": list(map(_located, error.faults)), "questions": questions})
        sys.exit(Exit.BAD_INPUT)

    evaluation = None if rows is None else planner.evaluate(job.problem, rows)
    # A plan that keeps the rules may do what no solver would, such as share a section.
    conflicts = () if evaluation and evaluation.valid else planner.obstacles(job.problem)
    broken = evaluation.broken if evaluation else {}
    values = evaluation.levels if evaluation else {}
    standings = [Standing(level, values.get(level.key), None) for level in planner.levels(job.problem)]
    counts = {name: len(table) for name, table in job.inputs.dataset.tables.items()}
    if as_json:
        findings = {key: [job.say(finding.message) for finding in found] for key, found in broken.items()}
        facts = {"valid": not (broken or conflicts), "rows": counts, "broken": findings}
        facts["understood"] = list(map(asdict, job.inputs.dataset.understood))
        _print_json(facts | job.summary(rows, evaluation, standings, conflicts))
    else:
        for assumption in job.assumptions:
            click.echo(assumption)
        print_understanding(job.inputs.dataset)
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


def _located(fault: Fault) -> dict[str, Any]:
    place = {name: getattr(fault, name) for name in ("source", "row", "column", "value")}
    return {"message": str(fault.message), **place}


def _print_json(value: Mapping[str, Any]) -> None:
    click.echo(json.dumps(value, indent=2, ensure_ascii=False))
