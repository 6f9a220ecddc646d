"""What any release has stored keeps opening."""

import gzip
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from apps.engine import snapshots
from tests.stored.write import FOLDER, SECRET_KEY

HERE = Path(__file__).parent
KEPT_SETTINGS = {
    "0.1.0": {"holiday": {"objective": "fair"}, "curriculum": {"terms": "8", "requisite_score": "0"}},
}
"""What each release's rounds and plans were made with, where a new round would get something else."""


def stored(pattern):
    return pytest.mark.parametrize(
        "file", sorted(HERE.glob(pattern)), ids=lambda f: f"{f.parent.name}/{f.name}"
    )


def test_this_release_has_its_samples():
    assert (FOLDER / "backup.zip").exists(), "Run: python -m tests.stored.write"
    assert len(list(FOLDER.glob("*.snapshot"))) >= 4


@stored("*/*.snapshot")
def test_a_stored_snapshot_opens_and_its_plan_still_keeps_every_rule(file):
    planner, inputs = snapshots.unpack(file.read_bytes())
    assert planner.name == file.stem
    assert inputs.previous
    assert planner.evaluate(planner.build(inputs), inputs.previous).valid


def test_a_snapshot_from_a_later_release_is_refused():
    with pytest.raises(ValueError, match="later release"):
        snapshots.unpack(gzip.compress(json.dumps({"format": snapshots.FORMAT + 1}).encode()))


@pytest.fixture
def run(tmp_path):
    """Runs a module in a new installation, and gives what it printed."""
    own = {
        "PLACET_DATA_DIR": str(tmp_path),
        "PLACET_SECRET_KEY": SECRET_KEY,
        "DATABASE_URL": "",
        "REDIS_URL": "",
        "EMAIL_URL": "",
    }
    environment = os.environ | own | {"DJANGO_SETTINGS_MODULE": "config.settings"}

    def run(*command):
        done = subprocess.run(
            [sys.executable, "-m", *command],
            env=environment,
            cwd=HERE.parents[1],
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_work_that_waited_or_was_under_way_in_the_first_release_is_taken_up(run):
    """That release wrote this sample, with runs, imports, scenarios and mail both queued and begun."""
    run("placet", "restore", str(HERE / "0.1.0" / "work-under-way.zip"))
    assert json.loads(run("tests.stored.working")) == {
        "Run": ["finished", "finished"],
        "plans": 2,
        "Import": ["open", "applied"],
        "Scenario": ["solved"] * 5,
        "printed": ["Queued", "Retried"],
        "attempts": [0, 3],
    }


@stored("*/backup.zip")
def test_a_stored_backup_restores_with_its_plans_log_and_pictures(file, run):
    assert "another secret key" not in run("placet", "restore", str(file))
    found = json.loads(run("tests.stored.reading"))
    assert set(found["pages"]) == {snapshot.stem for snapshot in file.parent.glob("*.snapshot")}
    for words in found["pages"].values():
        assert "It keeps every rule" in words or "best possible" in words
        assert "Started a run." in words
    assert [8, 8] in found["pictures"]
    assert found["undecided"] == []
    for kind, kept in KEPT_SETTINGS[file.parent.name].items():
        for settings in found["settings"][kind]:
            assert kept.items() <= settings.items()
