"""The folder that `placet solve` writes to, which may hold the command's own input."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import click

PLAN = "plan.csv"
PROMISED = (PLAN, "summary.json", "report.html")
"""Programs look for these by name, so they can have no other."""


@dataclass(frozen=True)
class Output:
    folder: Path
    tables: Sequence[Path]
    """The files that the tables were read from. Nothing replaces them."""
    plans: Sequence[Path]
    """The files of `--pin` and `--repair`. Only a new plan replaces one, if it is the folder's `plan.csv`."""

    def prepare(self) -> None:
        for name in PROMISED:
            if _is_among(self.folder / name, self.tables):
                raise self._refusal(f"{name} there is the input, and would be overwritten.")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise self._refusal(f"{self.folder} cannot be made: {error.strerror}.") from error

    @property
    def holds_given_plan(self) -> bool:
        return _is_among(self.folder / PLAN, self.plans)

    def write(self, files: Mapping[str, bytes]) -> list[str]:
        """Gives the names that the files got."""
        names = {name: self._free_name(name) for name in files}
        try:
            if PLAN not in files and not self.holds_given_plan:
                (self.folder / PLAN).unlink(missing_ok=True)  # an earlier run's must not pass for this one's
            for name, content in files.items():
                _replace(self.folder / names[name], content)
        except OSError as error:
            raise self._refusal(f"{self.folder} cannot be written to: {error.strerror}.") from error
        return list(names.values())

    def _free_name(self, name: str) -> str:
        if name in PROMISED:
            return name
        path = self.folder / name
        others = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
        given = [*self.tables, *self.plans]
        return next(each.name for each in itertools.chain([path], others) if not _is_among(each, given))

    def _refusal(self, message: str) -> click.BadParameter:
        return click.BadParameter(message, param_hint="--out")


def earlier_output(folder: Path, downloads: Iterable[str]) -> list[Path]:
    """What an earlier run wrote into this folder, and nobody has edited since. It is no input."""
    summary = folder / "summary.json"
    if not summary.is_file():
        return []
    written = (folder / name for name in (PLAN, *downloads))
    return [each for each in written if each.is_file() and each.stat().st_mtime <= summary.stat().st_mtime]


def _is_among(path: Path, others: Iterable[Path]) -> bool:
    return path.exists() and any(other.exists() and path.samefile(other) for other in others)


def _replace(path: Path, content: bytes) -> None:
    """In one step, so that a full disk leaves the earlier file whole."""
    draft = path.with_name(f".{path.name}.new")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
