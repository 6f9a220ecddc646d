"""Opens every staff page of rounds ten times the published size. Each must take less than a second.

python -m benchmarks.large_rounds [--shared FOLDER] [KIND]...
"""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from benchmarks.installation import dataset_in, install, new_round

if TYPE_CHECKING:
    from apps.accounts.models import User
    from apps.rounds.models import Round
    from benchmarks.crawling import Visit

INSTANCES = {"holiday": "morges-size-x10", "teaching": "department-x10", "classes": "vaud-size-x10"}
COURSES = 460
"""No curriculum of ten times the size is published, so one is invented."""
TARGET = 1.0


def measure(round: Round, owner: User, seconds: int) -> Iterator[Visit]:
    """With a draft plan, and again once that is published. Each page is met for the first time."""
    from django.test import Client
    from django_scopes import scope

    from apps.jobs.tasks import work_through
    from apps.rounds.models import Plan
    from apps.rounds.publishing.services import approve, publish
    from apps.rounds.runs.services import start_run
    from benchmarks.crawling import crawl

    client = Client(SERVER_NAME="localhost")
    client.force_login(owner)
    client.get("/")
    with scope(organisation=round.organisation):
        start_run(round=round, by=owner, time_limit=seconds)
        work_through("runs")
        if not (plan := Plan.objects.filter(round=round).first()):
            raise click.ClickException(f"No plan was found for {round.kind}. Give it more --seconds.")
        yield from crawl(client, round.get_absolute_url())
        approve(plan=plan, version=plan.version, by=owner)
        publish(plan=plan, version=plan.version, by=owner)
        yield from crawl(client, round.get_absolute_url())


@click.command()
@click.argument("kinds", nargs=-1, type=click.Choice([*INSTANCES, "curriculum"]))
@click.option("--shared", default="../shared", type=click.Path(exists=True, path_type=Path))
@click.option("--seconds", default=30, show_default=True, help="For the run that makes each plan.")
@click.option("--slowest", default=5, show_default=True, help="How many pages of each kind to list.")
def main(kinds: tuple[str, ...], shared: Path, seconds: int, slowest: int) -> None:
    from apps.engine.kinds import planner_of

    missed = 0
    with tempfile.TemporaryDirectory() as data_dir:
        install(Path(data_dir))
        click.echo("| Kind | Page | Seconds | CPU seconds | Queries |\n|---|---|---|---|---|")
        for kind in kinds or (*INSTANCES, "curriculum"):
            if kind in INSTANCES:
                dataset = dataset_in(kind, shared / "data" / kind / INSTANCES[kind])
            else:
                dataset = planner_of(kind).sample(COURSES, seed=1)
            round, owner = new_round(kind, dataset)
            del dataset
            visits = sorted(measure(round, owner, seconds), key=lambda each: each.seconds)
            if broken := [each.address for each in visits if each.status >= 500]:
                raise click.ClickException(f"These pages failed: {broken}")
            pages = sorted({each.page: each for each in visits}.values(), key=lambda each: -each.seconds)
            for each in pages[:slowest]:
                figures = f"{each.seconds:.2f} | {each.cpu_seconds:.2f} | {each.queries}"
                click.echo(f"| {kind} | `{each.page}` | {figures} |")
            quick = sum(each.seconds < TARGET for each in pages)
            click.echo(f"| {kind} | {quick} of {len(pages)} pages within {TARGET:.0f} s | | | |")
            missed += len(pages) - quick
    raise SystemExit(1 if missed else 0)


if __name__ == "__main__":
    main()
