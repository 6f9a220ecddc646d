"""Keeps the files that hold personal data from the machine's other users."""

import os
import stat
from contextlib import suppress
from pathlib import Path
from typing import IO

OWNER_ONLY = 0o600


def sqlite_files(database: str | Path) -> list[Path]:
    """The database, its write-ahead log and that log's index."""
    return [Path(f"{database}{ending}") for ending in ("", "-wal", "-shm")]


def keep_database_private(database: str | Path) -> None:
    """Makes the file before SQLite does, which then gives the same mode to the files beside it.

    What cannot be made or changed is left to SQLite, which names the cause if it cannot be used either.
    """
    with suppress(OSError):
        Path(database).touch(OWNER_ONLY, exist_ok=False)
    for file in sqlite_files(Path(database).resolve()):
        keep_private(file)


def keep_private(file: Path) -> None:
    with suppress(OSError):
        file.chmod(file.stat().st_mode & OWNER_ONLY)


def keep_stream_private(stream: IO[bytes]) -> bool:
    """Narrows the mode of the file that a shell has opened for us. False for a pipe, or another's file."""
    if os.name == "posix" and stat.S_ISREG(os.fstat(stream.fileno()).st_mode):
        with suppress(PermissionError):
            os.fchmod(stream.fileno(), OWNER_ONLY)
            return True
    return False
