import os
import sqlite3
import stat
import subprocess
import sys
import tomllib
import zipfile
from contextlib import closing

import pytest
from django.conf import settings


def placet(data_dir, *arguments, **streams):
    """On SQLite, with the mask that most systems give to their users."""
    variables = {"PLACET_DATA_DIR": str(data_dir), "DJANGO_SETTINGS_MODULE": "config.settings"}
    environment = os.environ | variables | {"DATABASE_URL": "", "REDIS_URL": ""}
    command = [sys.executable, "-m", "placet", *arguments]
    return subprocess.run(command, env=environment, cwd=settings.BASE_DIR, umask=0o022, check=True, **streams)


def open_to_others(folder):
    return {file.name for file in folder.iterdir() if stat.S_IMODE(file.stat().st_mode) & 0o077}


@pytest.fixture(scope="module")
def data_dir(tmp_path_factory):
    """An installation in a folder that was there before, and that everybody may look into."""
    folder = tmp_path_factory.mktemp("data")
    folder.chmod(0o755)
    placet(folder, "manage", "migrate", "sessions", "--skip-checks")
    return folder


def test_a_new_database_and_its_log_are_for_their_owner_alone(data_dir):
    with closing(sqlite3.connect(data_dir / "placet.sqlite3")) as database:
        database.execute("SELECT * FROM django_session")
        assert (data_dir / "placet.sqlite3-wal").exists()
        assert not open_to_others(data_dir)


def test_a_database_that_everybody_could_read_is_closed_to_them(tmp_path):
    with closing(sqlite3.connect(tmp_path / "placet.sqlite3")) as database:
        database.executescript("PRAGMA journal_mode = WAL; CREATE TABLE earlier (name)")
        for file in tmp_path.iterdir():
            file.chmod(0o644)
        assert len(open_to_others(tmp_path)) == 3
        placet(tmp_path, "manage", "diffsettings", stdout=subprocess.DEVNULL)
        assert not open_to_others(tmp_path)


def test_a_backup_through_standard_output_is_for_its_owner_alone(data_dir, tmp_path):
    with (file := tmp_path / "backup.zip").open("wb") as output:
        file.chmod(0o644)
        said = placet(data_dir, "backup", "-", stdout=output, stderr=subprocess.PIPE).stderr
    assert zipfile.is_zipfile(file)
    assert not open_to_others(tmp_path)
    assert b"umask" not in said
    assert b"umask 077" in placet(data_dir, "backup", "-", capture_output=True).stderr


def in_the_image(checkout):
    lines = (settings.BASE_DIR / ".dockerignore").read_text().splitlines()
    everything, *allowed = (line for line in lines if not line.startswith("#"))
    assert everything == "*"
    assert all(line.startswith("!") for line in allowed)
    matches = {match for line in allowed for match in checkout.glob(line[1:])}
    return matches | {file for match in matches for file in match.rglob("*")}


def test_the_image_gets_all_that_a_wheel_holds():
    project = tomllib.loads((settings.BASE_DIR / "pyproject.toml").read_text())
    folders = project["tool"]["hatch"]["build"]["targets"]["wheel"]["only-include"]
    files = {file for name in folders for file in (settings.BASE_DIR / name).rglob("[!.]*") if file.is_file()}
    needed = {file for file in files if "__pycache__" not in file.parts}
    needed |= {settings.BASE_DIR / name for name in ("pyproject.toml", "requirements.txt", "README.md")}
    assert needed - in_the_image(settings.BASE_DIR) == set()


def test_the_image_gets_nothing_that_is_left_lying_in_the_checkout(tmp_path):
    for folder in (tmp_path, tmp_path / "data", tmp_path / "apps", tmp_path / "static"):
        folder.mkdir(exist_ok=True)
        for name in ("placet-2027-03-01.zip", "pupils.csv", "placet.sqlite3", "secret-key", ".env"):
            (folder / name).touch()
    assert in_the_image(tmp_path) == set()
