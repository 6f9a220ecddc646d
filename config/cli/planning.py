"""The flags of `solve`, `check`, `template` and `sample`, which follow from each kind's settings."""

from __future__ import annotations

import itertools
import shlex
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo, available_timezones

import click

from apps.engine.kinds import kind_names, planner_of

if TYPE_CHECKING:
    from apps.engine.planner import Planner
    from apps.engine.settings import Setting

STARTED = time.monotonic()
PATH = click.Path(path_type=Path)

workbook_argument = click.argument(
    "file", metavar="FILE.xlsx", type=click.Path(dir_okay=False, path_type=Path)
)


class ForEachKind(click.Group):
    """A command whose first argument is the kind, and whose other arguments depend on it."""

    def __init__(self, name: str, help: str, make: Callable[[Planner[Any, Any]], click.Command]) -> None:
        super().__init__(name, help=help, subcommand_metavar="KIND [ARGS]...")
        self._make = make

    def list_commands(self, ctx: click.Context) -> list[str]:
        return kind_names()

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in kind_names():
            ctx.fail(f"There is no kind {cmd_name!r}. Choose from {', '.join(kind_names())}.")
        planner = planner_of(cmd_name)
        command = self._make(planner)
        command.name, command.help = cmd_name, str(planner.description)
        return command


def _solve(planner: Planner[Any, Any]) -> click.Command:
    from apps.engine.search.state import Options, cores

    methods = " ".join(f"{name}: {str(label).rstrip('.')}." for name, label in planner.methods.items())

    @click.command(context_settings={"show_default": True})
    @click.argument("source", metavar="INPUT", type=PATH)
    @click.option(
        "--out", required=True, type=click.Path(file_okay=False, path_type=Path), help="Where to write."
    )
    @click.option("--time-limit", default=30.0, type=click.FloatRange(0, 1e6, min_open=True), help="Seconds.")
    @click.option("--workers", default=cores(), type=click.IntRange(1, 256), help="Cores to use.")
    @click.option("--seed", type=click.IntRange(0), help="Breaks ties. [default: follows from the data]")
    @click.option("--method", default="auto", type=click.Choice(list(planner.methods)), help=methods)
    def command(out: Path, time_limit: float, workers: int, method: str, **flags: Any) -> None:
        from config.cli.solving import run

        run(planner, flags, Options(time_limit, workers, method=method), out, STARTED)

    command.params.extend(_input_flags(planner))
    return command


def _check(planner: Planner[Any, Any]) -> click.Command:
    @click.command()
    @click.argument("source", metavar="INPUT", type=PATH)
    @click.argument("plan", required=False, type=PATH)
    @click.option("--json", "as_json", is_flag=True, help="Print JSON.")
    def command(plan: Path | None, as_json: bool, **flags: Any) -> None:
        from config.cli.checking import run

        run(planner, flags, plan, as_json=as_json)

    command.params.extend(_input_flags(planner))
    return command


def _template(planner: Planner[Any, Any]) -> click.Command:
    @click.command()
    @workbook_argument
    def command(file: Path) -> None:
        from apps.sheets.export.writing import template

        _write_workbook(file, template(planner.schema))

    return command


def _sample(planner: Planner[Any, Any]) -> click.Command:
    @click.command(context_settings={"show_default": True})
    @workbook_argument
    @click.option("--size", default=60, type=click.IntRange(1, 50_000), help="How many people or courses.")
    @click.option("--seed", default=0, type=click.IntRange(0))
    def command(file: Path, size: int, seed: int) -> None:
        from apps.sheets.export.writing import workbook

        dataset = planner.sample(size, seed)
        _write_workbook(file, workbook([(table, dataset[table.name]) for table in planner.schema.tables]))
        if dataset.settings:
            flags = (part for name, text in dataset.settings.items() for part in (flag(name), text))
            click.echo(f"It is meant to be solved with: {shlex.join(flags)}")

    return command


def _write_workbook(file: Path, content: bytes) -> None:
    """Never over a file that exists: it may be one that somebody has filled in."""
    if file.suffix.lower() != ".xlsx":
        raise click.BadParameter("The name of a workbook ends in .xlsx.")
    try:
        with file.open("xb") as new:
            new.write(content)
    except OSError as error:
        raise click.BadParameter(f"{file} cannot be written: {error.strerror}.") from error
    click.echo(f"Wrote {file}.")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _input_flags(planner: Planner[Any, Any]) -> Iterator[click.Option]:
    from apps.sheets.values.cells import Choice, YesNo

    yield click.Option(["--pin"], type=PATH, help="Rows like plan.csv that the plan must have.")
    yield click.Option(["--repair"], type=PATH, help="An earlier plan, to be changed as little as possible.")
    yield click.Option(
        ["--day-first/--month-first"], default=None, help="How to read a date like 01/02/2027."
    )
    yield click.Option(
        ["--leave-out"], multiple=True, metavar="NAME", help="A file, sheet or heading to plan without."
    )
    yield click.Option(
        ["--column"],
        multiple=True,
        type=_pair,
        metavar="HEADING=COLUMN",
        help="Reads one of your headings as this column, such as Kid=children.name.",
    )
    yield click.Option(
        ["--answer"],
        multiple=True,
        type=_pair,
        metavar="KEY=VALUE",
        help="Answers a question about the files, or corrects a guess.",
    )
    yield click.Option(
        ["--time-zone"], type=_zone, metavar="ZONE", help="Converts times with a zone, as to Europe/Zurich."
    )
    for group, members in itertools.groupby(planner.settings.describe(), lambda each: each.group):
        if group:
            names = " ".join(f"{each.name.removeprefix(group + '_')}: {_help(each)}" for each in members)
            yield click.Option([flag(group)], multiple=True, metavar="NAME=VALUE", help=names)
            continue
        for each in members:
            if isinstance(each.cell, YesNo):
                both = f"{flag(each.name)}/{flag('no_' + each.name)}"
                yield click.Option([both], default=None, help=_help(each))
            else:
                metavar = "|".join(each.cell.labels) if isinstance(each.cell, Choice) else "VALUE"
                yield click.Option([flag(each.name)], metavar=metavar, help=_help(each))


def _pair(text: str) -> tuple[str, str]:
    key, equals, value = text.rpartition("=")
    if not equals:
        raise click.BadParameter(f"{text!r} has no = in it.")
    return key.strip(), value.strip()


def _zone(name: str) -> ZoneInfo:
    if name not in available_timezones():
        raise click.BadParameter(f"There is no time zone {name!r}. Name one like Europe/Zurich.")
    return ZoneInfo(name)


def _help(setting: Setting) -> str:
    default = setting.cell.format(setting.default)
    parts = (f"{str(setting.label).rstrip('.')}.", setting.help, default and f"[default: {default}]")
    return " ".join(str(part) for part in parts if part)


solve = ForEachKind("solve", "Make a plan from files. Needs no database.", _solve)
check = ForEachKind("check", "Check files, and score a plan if one is given.", _check)
template = ForEachKind("template", "Write an empty workbook to fill in.", _template)
sample = ForEachKind("sample", "Write a workbook of invented data.", _sample)
