"""Times what staff wait for, through Django's whole stack, on a new SQLite database.

python -m benchmarks.pages [--shared FOLDER]
"""

from __future__ import annotations

import random
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click

from benchmarks.installation import install

INSTANCES = (("holiday", "morges-size"), ("teaching", "department"))
PREVIEWS = 20


def timed(action: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    started = time.perf_counter()
    response = action(*arguments)
    if response.status_code not in (200, 302):
        raise click.ClickException(f"{arguments[0]} answered {response.status_code}.")
    return time.perf_counter() - started, response


def measure(kind: str, folder: Path) -> Iterator[tuple[str, list[float]]]:
    from django.core.files.uploadedfile import SimpleUploadedFile
    from django.test import Client
    from django_scopes import scope

    from apps.accounts.models import User
    from apps.accounts.services import found_organisation
    from apps.jobs.tasks import work_through
    from apps.rounds.desk.requests import query_of
    from apps.rounds.models import Plan
    from apps.rounds.plans.selectors import OpenPlan
    from apps.rounds.runs.services import start_run
    from apps.rounds.services import create_round
    from apps.rounds.store import Store

    owner, client = User.objects.create_user(f"{kind}@example.org"), Client(SERVER_NAME="localhost")
    client.force_login(owner)
    organisation = found_organisation(name=kind, owner=owner)
    with scope(organisation=organisation):
        round = create_round(organisation=organisation, kind=kind, name=folder.name)
        files = [SimpleUploadedFile(file.name, file.read_bytes()) for file in folder.glob("*.csv")]
        upload = timed(client.post, f"{round.get_absolute_url()}imports/", {"uploads": files})[1].url
        yield "Preview the import", [timed(client.get, upload)[0]]
        yield "Apply the import", [timed(client.post, upload, {"revision": round.revision})[0]]

        start_run(round=round, by=owner, time_limit=10)
        work_through("runs")
        plan, chance = OpenPlan(Plan.objects.get(round=round), Store(round)), random.Random(0)
        address, desk, rows = plan.plan.get_absolute_url(), plan.planner.desk, sorted(plan.rows)
        yield "Open the plan", [timed(client.get, address)[0]]
        yield "Open the board", [timed(client.get, f"{address}adjust/")[0]]
        moves = [desk.swapping(plan.rows, *chance.sample(rows, 2)) for _each in range(PREVIEWS)]
        previews = [f"{address}adjust/preview/?{query_of(desk.table, move)}" for move in moves]
        yield "Preview a swap", [timed(client.get, preview)[0] for preview in previews]
        subjects = [f"{address}about/{row[0]}/" for row in chance.sample(rows, 5)]
        yield "Reasons and suggestions", [timed(client.get, subject)[0] for subject in subjects]


@click.command()
@click.option("--shared", default="../shared", type=click.Path(exists=True, path_type=Path))
def main(shared: Path) -> None:
    with tempfile.TemporaryDirectory() as data_dir:
        install(Path(data_dir))
        click.echo("| Instance | Step | Median | Slowest |\n|---|---|---|---|")
        for kind, instance in INSTANCES:
            for step, seconds in measure(kind, shared / "data" / kind / instance):
                click.echo(
                    f"| `{instance}` | {step} | {statistics.median(seconds):.2f} s | {max(seconds):.2f} s |"
                )


if __name__ == "__main__":
    main()
