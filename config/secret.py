"""The secret key of an installation that was not given one."""

import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from config.private_files import keep_private


def kept_secret(file: Path) -> str:
    """Made on the first start, for its owner's eyes only. Processes that start together get the same."""
    if not file.exists():
        with tempfile.NamedTemporaryFile("w", dir=file.parent, delete=False) as draft:
            draft.write(secrets.token_urlsafe(50))
        with suppress(FileExistsError):
            file.hardlink_to(draft.name)
        Path(draft.name).unlink()
    keep_private(file)
    return file.read_text().strip()


def replace_secret(file: Path, secret: str) -> None:
    with tempfile.NamedTemporaryFile("w", dir=file.parent, delete=False) as draft:
        draft.write(secret)
    Path(draft.name).replace(file)
