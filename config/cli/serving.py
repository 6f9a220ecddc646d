"""The commands of an installation: `demo`, `serve`, `worker`, `warm-up` and `manage`."""

from __future__ import annotations

import os
from pathlib import Path

import click

LOOPBACK = "127.0.0.1"
USUAL_PROCESSES = 4

port_option = click.option("--port", default=8000, type=click.IntRange(0, 65535), show_default=True)
data_dir_option = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where the database and the secret key are kept.",
)


def use_data_dir(data_dir: Path | None) -> None:
    if data_dir:
        os.environ["PLACET_DATA_DIR"] = str(data_dir)


@click.command()
@port_option
@data_dir_option
def demo(port: int, data_dir: Path | None) -> None:
    """Serve sample rounds on this machine, with one-click roles."""
    from platformdirs import user_data_path

    from config.server import run

    # Anyone may sign in to the demo, so it must never meet a real installation's data or mail server.
    for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "PLACET_URL"):
        os.environ.pop(name, None)
    os.environ["PLACET_DATA_DIR"] = str(data_dir or user_data_path("placet-demo"))
    run(LOOPBACK, port, demo=True)


@click.command()
@click.option("--host", default=LOOPBACK, show_default=True)
@port_option
@click.option(
    "--processes",
    type=click.IntRange(1, 64),
    help=f"Needs REDIS_URL. Unless given, one for each core, up to {USUAL_PROCESSES}.",
)
@data_dir_option
def serve(host: str, port: int, processes: int | None, data_dir: Path | None) -> None:
    """Serve the application. The first start prints a link to become its owner."""
    from apps.engine.search.state import cores
    from config.forking import CAN_FORK
    from config.server import run

    can_share = CAN_FORK and os.environ.get("REDIS_URL")
    if processes and processes > 1 and not can_share:
        raise click.UsageError("Several processes need REDIS_URL, and a system other than Windows.")
    use_data_dir(data_dir)
    run(host, port, processes=processes or (min(cores(), USUAL_PROCESSES) if can_share else 1))


@click.command()
@click.option("--queue", type=click.Choice(["runs", "mail", "imports"]), help="Work on this queue alone.")
@click.option("--concurrency", default=1, type=click.IntRange(1), show_default=True, help="Runs at a time.")
@click.option("--check", is_flag=True, help="Only tell, by the exit code, whether a worker is running here.")
@data_dir_option
def worker(queue: str | None, concurrency: int, check: bool, data_dir: Path | None) -> None:
    """Carry out runs and long imports and send mail, as a Celery worker on Redis."""
    if not os.environ.get("REDIS_URL"):
        raise click.UsageError("A worker needs REDIS_URL. Without it, `placet serve` does this work itself.")
    use_data_dir(data_dir)

    from config.workers import missing_here, work

    if not check:
        work(queue, concurrency)
    elif missing := missing_here(queue):
        raise click.ClickException(f"No worker on this machine serves: {', '.join(missing)}.")


@click.command()
def warm_up() -> None:
    """Compile the searches now, so that no run spends its time on that."""
    from apps.engine import warming
    from apps.engine.kinds import kind_names, planner_of

    for kind in kind_names():
        warming.warm_up(planner_of(kind))
        click.echo(f"The searches of {kind} are compiled.")


@click.command(context_settings={"ignore_unknown_options": True}, add_help_option=False)
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED)
def manage(arguments: tuple[str, ...]) -> None:
    """Run one of Django's commands."""
    from config.management import execute

    execute(["placet manage", *arguments])
