"""Restores a backup: makes the tables as they were then, fills them, and migrates them to today."""

from __future__ import annotations

import json
import os
import time
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DatabaseError, connection, models, transaction
from django.utils import timezone

from apps.jobs.queues import PRESENT_SECONDS, anything_is_running
from config.backups import archive, schema
from config.backups.archive import BackupError, Manifest
from config.backups.saving import back_up_to
from config.secret import replace_secret


@dataclass(frozen=True)
class Restored:
    manifest: Manifest
    same_key: bool
    replaced: Path | None
    """The backup of what the installation held before."""


def restore(stream: IO[bytes], *, replace: bool = False) -> Restored:
    try:
        zipped = zipfile.ZipFile(stream)
    except zipfile.BadZipFile as error:
        raise BackupError("This file is not a backup of Placet, or its end is missing.") from error
    with zipped:
        manifest = archive.read_manifest(zipped)
        migrations = [(app, name) for app, name in manifest.migrations]
        tables = schema.tables_after(migrations)
        _check_fit(manifest, tables)
        _refuse_while_running()
        replaced = _set_aside(replace)
        try:
            with _all_or_nothing():
                schema.drop_tables()
                schema.migrate_to(migrations)
                _fill(zipped, manifest, tables)
                call_command("migrate", verbosity=0, interactive=False)
        except BackupError as error:
            if replaced:
                replaced.unlink()
            raise BackupError(f"{error} Nothing was restored. The installation is as it was.") from error
        key = _restore_key(zipped)
    return Restored(manifest, archive.digest_of(key) == manifest.key_digest, replaced)


def _check_fit(manifest: Manifest, tables: schema.Tables) -> None:
    for name in sorted({*tables, *manifest.tables}):
        expected = (
            {field.column for field in tables[name]._meta.local_concrete_fields} if name in tables else None
        )
        if name not in manifest.tables or set(manifest.tables[name]["columns"]) != expected:
            raise BackupError(f"The backup’s table {name} is not as its migrations describe it.")


def _refuse_while_running() -> None:
    """A server or a worker would go on writing, to rows that are then somebody else's."""
    last_signs_gone = time.monotonic() + PRESENT_SECONDS + 1
    while anything_is_running():
        if time.monotonic() > last_signs_gone:
            raise BackupError("Placet is running on this data. Stop the server and the workers first.")
        time.sleep(0.2)


@contextmanager
def _all_or_nothing() -> Iterator[None]:
    """SQLite changes tables within a transaction only if its checks of references were off before."""
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield


def _set_aside(replace: bool) -> Path | None:
    if not schema.holds_data():
        return None
    if not replace:
        raise BackupError(
            "This installation holds data. Restore into a new one, or give --replace, which first saves "
            "that data as a backup in the data directory."
        )
    file: Path = settings.DATA_DIR / f"before-restore-{timezone.now():%Y%m%d-%H%M%S-%f}.zip"
    back_up_to(file)
    return file


def _fill(zipped: zipfile.ZipFile, manifest: Manifest, tables: schema.Tables) -> None:
    """The references are checked at the end, so the order does not matter."""
    place = "references"
    try:
        with connection.cursor() as cursor:
            _check_references("DEFERRED")
            for statement in connection.ops.sql_flush(no_style(), list(tables)):  # what migrations put there
                cursor.execute(statement)
            for name, model in tables.items():
                place, columns = f"table {name}", manifest.tables[name]["columns"]
                quoted, marks = map(connection.ops.quote_name, columns), ["%s"] * len(columns)
                insert = f'INSERT INTO "{name}" ({", ".join(quoted)}) VALUES ({", ".join(marks)})'
                rows = _rows(zipped, name, model, columns)
                heavy = any(isinstance(field, models.BinaryField) for field in model._meta.fields)
                while batch := list(islice(rows, 10 if heavy else 2000)):
                    cursor.executemany(insert, batch)
            place = "references"
            connection.check_constraints()
            _check_references("IMMEDIATE")  # no table can be migrated while checks of its rows wait
            for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
                cursor.execute(statement)
    except (DatabaseError, ValidationError, ValueError, TypeError) as error:
        raise BackupError(
            f"The database does not take the backup’s {place}: {str(error).strip()}."
        ) from error


def _check_references(when: str) -> None:
    """Tells PostgreSQL when to check them, for the rest of the transaction."""
    if connection.vendor == "postgresql":
        connection.cursor().execute(f"SET CONSTRAINTS ALL {when}")


def _rows(
    zipped: zipfile.ZipFile, name: str, model: type[models.Model], columns: list[str]
) -> Iterator[list[Any]]:
    """As the database takes them. Saving models would stamp `auto_now` fields anew."""
    by_column = {field.column: field for field in model._meta.local_concrete_fields}
    fields = [(by_column[column], archive.decoder_of(by_column[column])) for column in columns]
    database = transaction.get_connection()
    with zipped.open(archive.member_of(name)) as lines:
        for line in lines:
            yield [
                None if value is None and field.null else field.get_db_prep_value(decode(value), database)
                for (field, decode), value in zip(fields, json.loads(line), strict=True)
            ]


def _restore_key(zipped: zipfile.ZipFile) -> str:
    """Gives the key that the installation has from now on."""
    if archive.SECRET_KEY not in zipped.namelist():
        return str(settings.SECRET_KEY)
    key = zipped.read(archive.SECRET_KEY).decode()
    replace_secret(settings.DATA_DIR / "secret-key", key)
    return os.environ.get("PLACET_SECRET_KEY") or key
