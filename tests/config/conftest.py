import json

import pytest
from click.testing import CliRunner

from config.cli import main


class Shell:
    """The `placet` command, in an empty folder."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, folder="in", **tables):
        (self.folder / folder).mkdir(exist_ok=True)
        for name, text in tables.items():
            (self.folder / folder / f"{name}.csv").write_text(text, encoding="utf-8")

    def __call__(self, line):
        return CliRunner().invoke(main, line.split(), catch_exceptions=False)

    def solve(self, kind, flags=""):
        """The rows of the plan."""
        done = self(f"solve {kind} in --out out --workers 1 {flags}")
        assert done.exit_code == 0, done.output
        return set((self.folder / "out/plan.csv").read_text().splitlines()[1:])

    def checked(self, kind, flags=""):
        return json.loads(self(f"check {kind} in --json {flags}").stdout)

    @property
    def summary(self):
        return json.loads((self.folder / "out/summary.json").read_text())


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("config.cli.solving.still_running", lambda: False)  # or it could end pytest's process
    return Shell(tmp_path)
