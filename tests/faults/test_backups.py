import json
import stat
import subprocess
import sys
import zipfile

import pytest

from tests.faults.sites import Person
from tests.stored.write import FOLDER

pytestmark = pytest.mark.faults

SAMPLE = FOLDER / "backup.zip"


def placet(site, *arguments, code=0, **options):
    command = [sys.executable, "-m", "placet", *map(str, arguments)]
    done = subprocess.run(command, env=site.environment, capture_output=True, **options)
    assert done.returncode == code, done.stderr.decode()
    return done


def contents(file):
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def tables_in(file):
    members = contents(file).items()
    return {
        name: [*map(json.loads, rows.splitlines())] for name, rows in members if name.startswith("tables/")
    }


def altered(file, to, member, change):
    with zipfile.ZipFile(to, "w") as archive:
        for name, content in contents(file).items():
            archive.writestr(name, change(content) if name == member else content)
    return to


def test_a_running_installation_moves_from_sqlite_to_postgresql_and_back(new_site, new_database, tmp_path):
    old, new, back = new_site(), new_site(DATABASE_URL=new_database("template0")), new_site()
    placet(old, "restore", SAMPLE)
    old.serve()
    owner = old.found("Hill", size=12)
    owner.submits("planners/", {"email": "pia@example.org"})
    link = old.link_mailed_to("pia@example.org").removeprefix(old.url)
    owner.starts_a_run().wait_for_the_end()
    placet(old, "backup", first := tmp_path / "first.zip")
    assert stat.S_IMODE(first.stat().st_mode) == 0o600

    placet(new, "restore", "-", input=first.read_bytes())
    (second := tmp_path / "second.zip").write_bytes(placet(new, "backup", "-").stdout)
    placet(back, "restore", second)
    placet(back, "backup", third := tmp_path / "third.zip")
    assert tables_in(first) == tables_in(second) == tables_in(third)

    new.serve()
    moved = Person(new, owner.home, owner.cookies)
    assert "There is 1 plan." in moved.reads()
    assert Person(new).submits(link) == owner.home
    run = moved.starts_a_run()
    run.wait_for_the_end()
    assert run.outcome == ("finished", 1, [True])


def test_a_backup_of_earlier_tables_is_migrated_as_it_is_restored(embedded, new_site, tmp_path):
    embedded.inside("found", "Hill", "holiday", 12)
    placet(embedded, "manage", "migrate", "mfa", "zero")
    placet(embedded, "manage", "migrate", "account", "0001")
    placet(embedded, "backup", file := tmp_path / "old.zip")
    assert "tables/mfa_authenticator.jsonl" not in contents(file)
    placet(later := new_site(), "restore", file)
    placet(later, "manage", "migrate", "--check")
    assert len(later.inside("rows", "holiday.Child", "pk")) == 12


def test_a_restore_loses_nothing_that_was_there(embedded, tmp_path):
    embedded.inside("found", "Hill", "holiday", 0)

    def organisations():
        return [row["name"] for row in embedded.inside("rows", "accounts.Organisation", "name")]

    def changed(**values):
        return lambda manifest: json.dumps(json.loads(manifest) | values)

    whole = SAMPLE.read_bytes()
    (tmp_path / "short.zip").write_bytes(whole[: len(whole) // 2])
    (tmp_path / "flipped.zip").write_bytes(whole[:5000] + bytes(200) + whole[5200:])
    altered(SAMPLE, tmp_path / "format.zip", "manifest.json", changed(format=99))
    altered(SAMPLE, tmp_path / "later.zip", "manifest.json", changed(migrations=[["rounds", "9999_future"]]))
    reasons = {
        "short": "end is missing",
        "flipped": "damaged",
        "format": "later release",
        "later": "later release",
    }
    for name, reason in reasons.items():
        refusal = placet(embedded, "restore", "--replace", tmp_path / f"{name}.zip", code=1)
        assert reason in refusal.stderr.decode()
    assert b"holds data" in placet(embedded, "restore", SAMPLE, code=1).stderr
    assert organisations() == ["Hill"]

    assert b"another secret key" in placet(embedded, "restore", "--replace", SAMPLE).stdout
    assert organisations() == ["Lakeside"]
    (before,) = (embedded.folder / "data").glob("before-restore-*.zip")
    assert b'"Hill"' in contents(before)["tables/accounts_organisation.jsonl"]


def test_a_backup_with_a_dangling_reference_restores_no_row(new_site, new_database, tmp_path):
    site = new_site(DATABASE_URL=new_database())
    broken = altered(SAMPLE, tmp_path / "broken.zip", "tables/rounds_round.jsonl", lambda rows: b"")
    assert b"Nothing was restored." in placet(site, "restore", broken, code=1).stderr
    placet(site, "restore", SAMPLE)


def test_a_wrong_data_directory_gives_no_empty_backup(new_site, tmp_path):
    assert b"no installation" in placet(new_site(), "backup", tmp_path / "backup.zip", code=1).stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_restore_that_fails_halfway_leaves_the_installation_as_it_was(
    request, new_site, tmp_path, database
):
    if database == "sqlite":
        site = request.getfixturevalue("embedded")
    else:
        site = new_site(DATABASE_URL=request.getfixturevalue("new_database")())
    site.inside("found", "Hill", "holiday", 12)
    placet(site, "backup", before := tmp_path / "before.zip")
    for change in (lambda rows: b"", lambda rows: rows + b"[1]\n"):
        broken = altered(SAMPLE, tmp_path / "broken.zip", "tables/rounds_round.jsonl", change)
        assert b"Nothing was restored." in placet(site, "restore", "--replace", broken, code=1).stderr
    placet(site, "backup", after := tmp_path / "after.zip")
    assert tables_in(after) == tables_in(before)


def test_a_restore_is_refused_while_placet_runs_and_works_right_after_it_has_stopped(embedded):
    embedded.serve()
    owner = embedded.found("Hill", size=0)
    assert b"Placet is running" in placet(embedded, "restore", "--replace", SAMPLE, code=1).stderr
    assert "Hill" in owner.reads("/")
    embedded.server.terminate()
    embedded.server.wait()
    placet(embedded, "restore", "--replace", SAMPLE)


@pytest.mark.parametrize("name", ["placet.sqlite3", "secret-key", "../data/placet.sqlite3"])
def test_a_backup_never_overwrites_the_installation(embedded, name):
    before = (file := embedded.folder / "data" / name).read_bytes()
    assert b"part of the installation" in placet(embedded, "backup", "--overwrite", file, code=1).stderr
    assert file.read_bytes() == before


def test_the_demo_does_not_migrate_the_real_data_that_it_refuses(embedded):
    placet(embedded, "manage", "createsuperuser", "--no-input", "--email", "olga@example.org")
    placet(embedded, "manage", "migrate", "holiday", "0001")
    refusal = placet(embedded, "demo", "--port", 0, "--data-dir", embedded.folder / "data", code=1)
    assert b"holds real data" in refusal.stderr
    placet(embedded, "manage", "migrate", "--check", code=1)
