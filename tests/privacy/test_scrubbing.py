"""SQLite's files, in a database of the test's own, so that this also runs beside PostgreSQL."""

import random
import sqlite3
from contextlib import closing

import pytest
from django.core.cache import cache
from django.db import connections, transaction
from django.db.utils import ConnectionHandler

from apps.rounds.privacy import scrubbing
from tests.traces import files_in, traces_in


@pytest.fixture
def database(tmp_path, django_db_blocker):
    options = {"init_command": "PRAGMA journal_mode = WAL; PRAGMA secure_delete = ON", "timeout": 60}
    described = {"ENGINE": "django.db.backends.sqlite3", "NAME": tmp_path / "own.sqlite3", "OPTIONS": options}
    usual, connections["default"] = (
        connections["default"],
        ConnectionHandler({"default": described})["default"],
    )
    cache.clear()
    with django_db_blocker.unblock(), closing(connections["default"]) as own, own.cursor() as cursor:
        cursor.execute("CREATE TABLE people (id INTEGER PRIMARY KEY, name TEXT UNIQUE, notes TEXT)")
        yield cursor
    connections["default"] = usual


def erase(database, ids):
    with transaction.atomic():
        database.executemany("DELETE FROM people WHERE id = %s", [[each] for each in ids])
        scrubbing.scrub_on_commit()


def test_rows_that_have_moved_between_pages_leave_no_copy_behind(database, tmp_path):
    """`secure_delete` and a checkpoint alone leave some of these."""
    draw, ids = random.Random(1), range(3000)
    with transaction.atomic():
        people = [(each, f"{draw.random()} Zq{each}x", "n" * draw.randrange(100)) for each in ids]
        database.executemany("INSERT INTO people VALUES (%s, %s, %s)", people)
        changes = [("n" * draw.randrange(300), each) for each in draw.choices(ids, k=3000)]
        database.executemany("UPDATE people SET notes = %s WHERE id = %s", changes)
    stays, *gone = draw.sample(ids, 1000)
    erase(database, gone)
    assert traces_in(files_in(tmp_path), [f"Zq{each}x" for each in (stays, *gone)]).keys() == {f"Zq{stays}x"}


def test_what_a_long_reader_holds_up_is_done_by_a_later_sweep(database, tmp_path, monkeypatch):
    monkeypatch.setattr(scrubbing, "WAIT_MILLISECONDS", 10)
    database.execute("INSERT INTO people VALUES (1, 'Zoe Martin', '')")
    with closing(sqlite3.connect(tmp_path / "own.sqlite3")) as backup:
        backup.executescript("BEGIN; SELECT * FROM people")
        erase(database, [1])
        assert traces_in(files_in(tmp_path), ["Zoe Martin"])
        backup.rollback()
        scrubbing.scrub_if_due()
        assert not traces_in(files_in(tmp_path), ["Zoe Martin"])
    assert database.execute("PRAGMA busy_timeout").fetchone() == (60_000,)
