"""The cache of an installation without Redis: files, which all processes of the machine share.

DiskCache has a back end for Django too, but its `get` answers "missing" while the cache is busy, which would
reset a rate limit just when many try at once.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from django.core.cache.backends.filebased import FileBasedCache
from django.core.files import locks

TIDY_SECONDS = 600


class SharedCache(FileBasedCache):
    """Django's, made fit for rate limits: `add` and `incr` are atomic, and nothing is dropped early."""

    _tidied_at = 0.0

    def __init__(self, dir: str, params: dict[str, Any]) -> None:
        super().__init__(dir, params)
        self.folder = Path(dir)

    def add(self, *args: Any, **kwargs: Any) -> bool:
        with self._alone():
            return super().add(*args, **kwargs)

    def incr(self, *args: Any, **kwargs: Any) -> int:
        with self._alone():
            return super().incr(*args, **kwargs)

    @contextmanager
    def _alone(self) -> Iterator[None]:
        self.folder.mkdir(mode=0o700, exist_ok=True)
        with (self.folder / "lock").open("ab") as file:
            locks.lock(file, locks.LOCK_EX)
            try:
                yield
            finally:
                locks.unlock(file)

    def _cull(self) -> None:
        """Removes only what has expired, or a flood of new entries would reset everybody's count."""
        if time.time() > SharedCache._tidied_at + TIDY_SECONDS:
            SharedCache._tidied_at = time.time()
            for entry in self.folder.glob(f"*{self.cache_suffix}"):
                with suppress(FileNotFoundError), entry.open("rb") as file:
                    self._is_expired(file)  # type: ignore[attr-defined]
