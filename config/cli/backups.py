"""`placet backup` and `placet restore`."""

from __future__ import annotations

import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import click

from config.cli.serving import data_dir_option, use_data_dir
from config.management import start_django
from config.private_files import keep_stream_private


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@click.option("--overwrite", is_flag=True, help="Write over FILE if it exists.")
@data_dir_option
def backup(file: Path, overwrite: bool, data_dir: Path | None) -> None:
    """Save the whole installation as a ZIP file, or with `-` to standard output. Placet may be running."""
    to_output = str(file) == "-"
    if not to_output and file.exists() and not overwrite:
        raise click.UsageError(f"{file} exists. Choose another name, or give --overwrite.")
    with _installation(data_dir):
        from django.db import connection

        from config.backups.saving import back_up, back_up_to

        is_private = not to_output or keep_stream_private(sys.stdout.buffer)
        manifest = back_up(sys.stdout.buffer) if to_output else back_up_to(file)
    saved = f"Saved {manifest.rows} rows from {connection.settings_dict['NAME']}."
    click.echo(f"{saved} The backup holds personal data, so keep it safe.", err=to_output)
    if not is_private:
        click.echo("Placet cannot set the mode of the file that it ends in. Use `umask 077`.", err=True)


@click.command()
@click.argument("file", type=click.File("rb"))
@click.option("--replace", is_flag=True, help="Replace the installation's data, after saving it as a backup.")
@data_dir_option
def restore(file: IO[bytes], replace: bool, data_dir: Path | None) -> None:
    """Fill an installation from a backup, or with `-` from standard input. Stop Placet first.

    The backup may come from an earlier release, and from the other kind of database.
    """
    with _installation(data_dir), tempfile.TemporaryFile() as copy:
        from config.backups import restoring

        if not file.seekable():
            shutil.copyfileobj(file, copy)
        restored = restoring.restore(file if file.seekable() else copy, replace=replace)
    manifest = restored.manifest
    click.echo(
        f"Restored {manifest.rows} rows, as Placet {manifest.release} saved them at {manifest.made_at}."
    )
    if restored.replaced:
        click.echo(f"What the installation held before is in {restored.replaced}.")
    if not restored.same_key:
        click.echo(
            "The backup was made under another secret key. Set PLACET_SECRET_KEY to that one, or everyone is "
            "signed out and the links already mailed are void."
        )


@contextmanager
def _installation(data_dir: Path | None) -> Iterator[None]:
    use_data_dir(data_dir)
    start_django()

    from django.db import DatabaseError

    from config.backups.archive import BackupError

    try:
        yield
    except BackupError as error:
        raise click.ClickException(str(error)) from error
    except DatabaseError as error:
        raise click.ClickException(f"The database cannot be used: {error}") from error
    except OSError as error:
        raise click.ClickException(f"A file cannot be written or read: {error}") from error
