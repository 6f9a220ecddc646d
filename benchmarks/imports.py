"""Times an import at two sizes, and the refusal of files past each limit under a memory cap.

python -m benchmarks.imports [--shared FOLDER]
"""

from __future__ import annotations

import resource
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import click
import xlsxwriter

from apps.sheets.formats import limits
from apps.sheets.formats.files import files_at
from benchmarks.installation import install

SMALL, LARGE = "morges-size", "morges-size-x10"
REPEATS = 3
MOST_TIMES_AS_LONG = 15
MOST_SECONDS = 5
MEMORY_CAP = 1024 * limits.MEGABYTE
BAD_INPUT = 2


def import_seconds(folder: Path) -> tuple[int, float, float]:
    """The rows, and the seconds to preview and to apply them, for a new round of a new organisation."""
    from django_scopes import scope

    from apps.accounts.models import User
    from apps.accounts.services import found_organisation
    from apps.rounds.imports.review import review_of
    from apps.rounds.imports.services import apply, receive
    from apps.rounds.selectors import row_counts
    from apps.rounds.services import create_round

    owner = User.objects.create_user(f"{User.objects.count()}@example.org")
    organisation = found_organisation(name=folder.name, owner=owner)
    with scope(organisation=organisation):
        round = create_round(organisation=organisation, kind="holiday", name=folder.name)
        started = time.perf_counter()
        upload = receive(round=round, files=files_at(folder))
        review = review_of(upload, replace=True)
        previewed = time.perf_counter()
        apply(upload=upload, replace=True, revision=review.revision, overwrite_answers=False, by=owner)
        applied = time.perf_counter()
        return sum(row_counts(round).values()), previewed - started, applied - previewed


def write_csv(path: Path, *, rows: int, columns: int = 2, width: int = 1) -> None:
    with path.open("w") as file:
        file.write(",".join(["name", *(f"c{n}" for n in range(1, columns))]) + "\n")
        file.writelines([",".join(["x" * width] * columns) + "\n"] * rows)


def write_zip(path: Path, *, files: int, megabytes: int, name: str = "{}.csv") -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(files):
            with archive.open(name.format(number), "w") as member:
                member.writelines([b"x" * limits.MEGABYTE] * megabytes)


def write_workbook(path: Path, *, rows: int, columns: int, filled: bool = False) -> None:
    """Unless it is `filled`, one far-off cell is all that makes it large."""
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["name", *(f"c{n}" for n in range(1, columns if filled else 1))])
        for row in range(1 if filled else rows, rows + 1):
            sheet.write_number(row, columns - 1, 1)


TOO_MUCH: list[tuple[str, str, Callable[[Path], None]]] = [
    ("A CSV file of 51 MB", "a.csv", partial(write_csv, rows=51 * 1024, width=512)),
    ("A CSV file of 1,000,001 rows", "a.csv", partial(write_csv, rows=limits.ROWS + 1, width=20)),
    ("A CSV file of 2,001 columns", "a.csv", partial(write_csv, rows=5_000, columns=limits.COLUMNS + 1)),
    ("A CSV file of 20,000,100 cells", "a.csv", partial(write_csv, rows=200_000, columns=100)),
    ("A zip that unpacks to 225 MB", "a.zip", partial(write_zip, files=5, megabytes=45)),
    ("A zip that unpacks to 3 GB", "a.zip", partial(write_zip, files=3, megabytes=1024)),
    ("A zip of 1,001 files", "a.zip", partial(write_zip, files=limits.FILES + 1, megabytes=0)),
    (
        "A workbook that unpacks to 1 GB",
        "a.xlsx",
        partial(write_zip, files=1, megabytes=1024, name="xl/workbook.xml"),
    ),
    (
        "A workbook of 1,000,001 rows",
        "a.xlsx",
        partial(write_workbook, rows=limits.ROWS + 1, columns=1, filled=True),
    ),
    (
        "A workbook of 2,001 columns",
        "a.xlsx",
        partial(write_workbook, rows=1_000, columns=limits.COLUMNS + 1, filled=True),
    ),
    (
        "A workbook with a cell in its last corner",
        "a.xlsx",
        partial(write_workbook, rows=2**20 - 1, columns=2**14),
    ),
]


def refusals(folder: Path) -> Iterator[tuple[str, float, float, bool]]:
    """Each file's megabytes, the seconds that the command takes, and whether it names a limit."""
    for what, name, write in TOO_MUCH:
        write(path := folder / name)
        started = time.perf_counter()
        command = subprocess.run(
            [sys.executable, "-m", "placet", "check", "classes", str(path)],
            capture_output=True,
            text=True,
            preexec_fn=partial(resource.setrlimit, resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP)),
        )
        seconds = time.perf_counter() - started
        refused = command.returncode == BAD_INPUT and "limit" in command.stderr
        yield what, path.stat().st_size / limits.MEGABYTE, seconds, refused


def report_imports(data: Path) -> bool:
    click.echo("| Instance | Rows | Preview | Apply | Both |\n|---|---|---|---|---|")
    totals = []
    for instance in (SMALL, LARGE):
        runs = [import_seconds(data / instance) for _each in range(REPEATS)]
        rows, previewing, applying = map(statistics.median, zip(*runs, strict=True))
        totals.append(previewing + applying)
        click.echo(
            f"| `{instance}` | {rows:,} | {previewing:.2f} s | {applying:.2f} s | {totals[-1]:.2f} s |"
        )
    ratio: float = totals[1] / totals[0]
    click.echo(f"\nThe larger takes {ratio:.1f} times as long. The target is at most {MOST_TIMES_AS_LONG}.\n")
    return ratio <= MOST_TIMES_AS_LONG


def report_refusals(folder: Path) -> bool:
    click.echo(f"| Input | Size | Time | Refused within {MOST_SECONDS} s and 1 GB |\n|---|---|---|---|")
    met = []
    for what, megabytes, seconds, refused in refusals(folder):
        met.append(refused and seconds <= MOST_SECONDS)
        click.echo(f"| {what} | {megabytes:.1f} MB | {seconds:.2f} s | {'yes' if met[-1] else '**no**'} |")
    return all(met)


@click.command()
@click.option("--shared", default="../shared", type=click.Path(exists=True, path_type=Path))
def main(shared: Path) -> None:
    with tempfile.TemporaryDirectory() as data_dir:
        install(Path(data_dir))
        met = [report_imports(shared / "data" / "holiday"), report_refusals(Path(data_dir))]
    if not all(met):
        raise click.ClickException("A target was missed.")


if __name__ == "__main__":
    main()
