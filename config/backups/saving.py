"""Writes a backup while the installation goes on working."""

from __future__ import annotations

import dataclasses
import json
import os
import tempfile
import zipfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.db import connection, models
from django.utils import timezone

from apps.edits.reading import one_moment
from config.backups import archive, schema
from config.private_files import sqlite_files


def back_up_to(file: Path) -> archive.Manifest:
    """The file is for its owner's eyes only, and appears once it is whole."""
    if file.resolve() in _own_files():
        raise archive.BackupError(f"{file} is a part of the installation. Choose another name.")
    with tempfile.NamedTemporaryFile(dir=file.parent, prefix=f".{file.name}.", delete=False) as draft:
        try:
            manifest = back_up(draft)
            draft.flush()
            os.fsync(draft.fileno())
            draft.close()
            Path(draft.name).replace(file)
        finally:
            Path(draft.name).unlink(missing_ok=True)
    return manifest


def back_up(stream: IO[bytes]) -> archive.Manifest:
    with closing(connection), one_moment():
        if not (migrations := schema.applied_migrations()):
            raise archive.BackupError(
                f"There is no installation in {connection.settings_dict['NAME']}. "
                "Give the same --data-dir or DATABASE_URL as the server has."
            )
        tables = schema.tables_after(migrations)
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as zipped:
            manifest = archive.Manifest(
                release=version("placet"),
                made_at=timezone.now().isoformat(timespec="seconds"),
                key_digest=archive.digest_of(settings.SECRET_KEY),
                migrations=[list(key) for key in migrations],
                tables={name: _write(zipped, name, model) for name, model in sorted(tables.items())},
            )
            if not os.environ.get("PLACET_SECRET_KEY"):  # who keeps the key elsewhere does not want it here
                zipped.writestr(archive.SECRET_KEY, settings.SECRET_KEY)
            zipped.writestr(archive.MANIFEST, json.dumps(dataclasses.asdict(manifest), indent=1))
    return manifest


def _own_files() -> set[Path]:
    files = [settings.DATA_DIR / "secret-key"]
    if connection.vendor == "sqlite":
        files += sqlite_files(connection.settings_dict["NAME"])
    return {file.resolve() for file in files}


def _write(zipped: zipfile.ZipFile, name: str, model: type[models.Model]) -> dict[str, Any]:
    fields = model._meta.local_concrete_fields
    every: models.QuerySet[Any] = models.QuerySet(model)
    rows = every.order_by("pk").values_list(*(field.attname for field in fields))
    heavy, count = any(isinstance(field, models.BinaryField) for field in fields), 0
    with zipped.open(archive.member_of(name), "w", force_zip64=True) as member:
        for row in rows.iterator(chunk_size=10 if heavy else 2000):
            member.write(json.dumps(row, default=archive.encode).encode() + b"\n")
            count += 1
    return {"columns": [field.column for field in fields], "rows": count}
