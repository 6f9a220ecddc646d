"""Watches the SQL of every test: only `rounds/tables/saving.py` may write the columns of a round's rows."""

import re
import traceback
from functools import cache
from pathlib import Path

import pytest
from django.db import connections
from django.db.backends.signals import connection_created

from apps.rounds.kinds import all_kinds
from apps.rounds.store import field_name, links_of, many_to_many
from apps.sheets.schema import EXTRAS

ROOT = Path(__file__).parent.parent
MAY_WRITE = re.compile(
    r"apps/rounds/tables/saving\.py"
    r"|apps/\w+/migrations/"
    # Taking people or a whole round away is no edit, and no check may stand in its way.
    r"|apps/rounds/privacy/(erasing|anonymising)\.py"
    r"|apps/rounds/services\.py:delete_round"
)
WRITE = re.compile(r'(INSERT|UPDATE|DELETE)(?: OR IGNORE)?(?: INTO| FROM)? "(\w+)"')
ASSIGNED = re.compile(r'(?:SET|,) "(\w+)" = ')

stray_writes = []


@cache
def guarded():
    """By SQL table, the columns that users know. A model's other fields are its kind's own business."""
    found = {}
    for kind in all_kinds():
        for table in kind.planner.schema.tables:
            model = kind.models[table.name]
            fields = [model._meta.get_field(field_name(column)) for column in table.columns]
            found[model._meta.db_table] = {EXTRAS, *(field.column for field in fields)}
            for column in filter(many_to_many, table.columns):
                found[links_of(model, column)[0]._meta.db_table] = set()
    return found


def watch(execute, sql, params, many, context):
    write = WRITE.match(sql)
    if write and write[2] in guarded():
        is_of_columns = write[1] != "UPDATE" or guarded()[write[2]].intersection(ASSIGNED.findall(sql))
        if is_of_columns and (writer := _writer()).startswith("apps/") and not MAY_WRITE.match(writer):
            stray_writes.append(f"{writer}: {write[0]}")
    return execute(sql, params, many, context)


def _writer():
    """The innermost function of the project's own. Tests may set their scene as they like."""
    for frame, _line in traceback.walk_stack(None):
        file = frame.f_code.co_filename
        path = file.removeprefix(f"{ROOT}/")
        if file != __file__ and path.startswith(("apps/", "config/", "tests/")):
            return f"{path}:{frame.f_code.co_name}"
    return ""


def _install(connection, **_signal):
    if watch not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, watch)


connection_created.connect(_install)


@pytest.fixture(autouse=True)
def one_write_path():
    for connection in connections.all(initialized_only=True):
        _install(connection)
    stray_writes.clear()
    yield
    assert not stray_writes, "Write a round's rows through `editing`."
