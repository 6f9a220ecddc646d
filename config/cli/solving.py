"""`placet solve`: searches, shows progress, and writes the plan, the summary and the report."""

from __future__ import annotations

import dataclasses
import json
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

import click
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from apps.engine.plan_files import plan_csv
from apps.engine.planner import Planner
from apps.engine.plans import Rows
from apps.engine.remedies import with_tried_remedies
from apps.engine.report.blocks import Figure, Section, Statement
from apps.engine.report.verdict import verdict
from apps.engine.search.lottery import seed_of
from apps.engine.search.state import Options, Search
from apps.engine.sections import plan_sections, progress_chart, warnings_listing
from apps.engine.solving import Result, Status, solve, still_running
from apps.sheets.dataset import BadInput
from apps.text import _
from apps.ui.standalone import render_report
from config.cli.job import Exit, Job
from config.cli.output import PLAN, Output
from config.cli.questions import print_faults

EXITS = {Status.INFEASIBLE: Exit.INFEASIBLE, Status.UNKNOWN: Exit.NO_PLAN}


def run(
    planner: Planner[Any, Any], flags: Mapping[str, Any], options: Options, out: Path, started: float
) -> NoReturn:
    try:
        job = Job.load(planner, flags)
    except BadInput as error:
        print_faults(error)
        sys.exit(Exit.BAD_INPUT)
    source, dataset = flags["source"], job.inputs.dataset
    tables = [source / name for name in job.files_read] if source.is_dir() else [source]
    output = Output(out, tables, [path for path in (flags["pin"], flags["repair"]) if path])
    output.prepare()
    seed = seed_of(planner.schema, dataset) if flags["seed"] is None else flags["seed"]
    options = dataclasses.replace(options, seed=seed)

    # Writing can take over twice as long as loading did, and both must fit in the limit plus 3 s.
    loading = time.monotonic() - started
    seconds = max(options.time_limit / 4, options.time_limit - max(0.0, 3.5 * loading - 1))
    result = _search(job, dataclasses.replace(options, time_limit=seconds))

    written = output.write(dict(_files(job, result, options, loading)))
    _print_summary(job, result, seed)
    click.echo(f"Wrote {', '.join(written)} in {out}.")
    if not result.best and output.holds_given_plan:
        click.echo(f"{out / PLAN} is still the plan that you gave.")

    code = EXITS.get(result.status, Exit.DONE)
    if still_running():  # in native code, which a normal exit would wait for or crash in
        sys.stdout.flush()
        os._exit(code)
    sys.exit(code)


def _search(job: Job, options: Options) -> Result:
    """Ctrl-C ends the search and keeps its best plan."""
    interrupted = threading.Event()
    console = Console(stderr=True)
    columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    progress = Progress(*columns, console=console, transient=True)
    task = progress.add_task("Looking for a first plan", total=options.time_limit)

    def watch(search: Search) -> None:
        if interrupted.is_set():
            search.stop()
        progress.update(task, completed=search.seconds)
        if search.best:
            value = job.say(search.history[-1].value)
            progress.update(task, description=f"{value}  {verdict(search.standings())}")

    before = signal.signal(signal.SIGINT, lambda number, frame: interrupted.set())
    if console.is_terminal:
        progress.start()
    try:
        result = solve(job.planner, job.problem, options, watch)
        return with_tried_remedies(job.planner, job.inputs, result, options, interrupted.is_set)
    finally:
        if console.is_terminal:
            progress.stop()
        signal.signal(signal.SIGINT, before)


def _files(job: Job, result: Result, options: Options, loading: float) -> Iterator[tuple[str, bytes]]:
    planner, best = job.planner, result.best

    def as_csv(rows: Rows) -> bytes:
        return plan_csv(planner, rows, job.inputs.dataset, job.names)

    sections = [
        Section("data", _("The data"), [*planner.overview(job.problem), warnings_listing(job.warnings)])
    ]
    figures: Sequence[Figure] = ()
    statements: Sequence[Statement] = ()
    if best:
        arranged = planner.arrange(job.problem, best.rows)
        figures = planner.headline(job.problem, arranged)
        statements = list(planner.statements(job.problem, arranged))
        yield PLAN, as_csv(best.rows)
        for alternative in result.alternatives:
            yield f"plan-{alternative.key}.csv", as_csv(alternative.rows)
        for download in planner.downloads:
            yield download.filename, download.write(job.inputs, best.rows, job.names)
        own = plan_sections(planner, job.problem, arranged, best.evaluation, result.standings, result.notes)
        sections = [
            *own,
            *sections,
            Section("run", _("The run"), [progress_chart(result.history, result.seconds)]),
        ]

    summary = {
        "status": result.status,
        "seconds": round(result.seconds, 3),
        "method": options.method,
        "seed": options.seed,
        **result.notes,
        **job.summary(
            best.rows if best else None, best.evaluation if best else None, result.standings, result.conflicts
        ),
        "progress": [
            {"seconds": round(loading + point.seconds, 3), "value": point.value, "bound": point.bound}
            for point in result.history
        ],
    }
    yield "summary.json", json.dumps(summary, indent=2, ensure_ascii=False).encode() + b"\n"
    context = {
        "conflicts": result.conflicts,
        "verdict": verdict(result.standings),
        "statements": statements,
        "figures": figures,
        "sections": sections,
    }
    yield "report.html", render_report(planner, job.names, context).encode()


def _print_summary(job: Job, result: Result, seed: int) -> None:
    for assumption in job.assumptions:
        click.echo(assumption)
    if result.best:
        primary = result.primary
        click.echo(
            f"{primary.level.label}: {job.say(primary.value)}. "
            f"{verdict(result.standings)}, after {result.seconds:.1f} s."
        )
        job.print_figures(result.best.rows)
        click.echo(f"Ties were decided by lot, with --seed {seed}.")
    elif result.status == Status.INFEASIBLE:
        click.echo("No plan can keep all the rules.")
        job.print_conflicts(result.conflicts)
    else:
        click.echo("No plan was found in time. Try a longer --time-limit.")
    job.print_list("Warnings", [warning.message for warning in job.warnings])
