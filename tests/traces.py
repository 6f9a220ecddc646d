"""Searches the whole database, whatever its tables are, and files, as somebody who holds a copy could."""

import gzip
import io
import json
import pickle
import subprocess
import zlib
from contextlib import suppress

from django.contrib.sessions.backends.db import SessionStore
from django.db import connection


def traces_of(words):
    """The columns in which each of these words is found, by word."""
    return traces_in(_columns(), words)


def traces_in(places, words):
    """The same for any places, each of which is a name and its text."""
    stored = [(place, text.casefold()) for place, text in places if text]
    found = {word: _holders(str(word), stored) for word in words}
    return {word: holders for word, holders in found.items() if holders}


def files_in(folder):
    """Every byte, whether or not anything still refers to it.

    Another process reads them, since closing a file would drop this one's locks on it.
    """
    for file in sorted(each for each in folder.rglob("*") if each.is_file()):
        content = subprocess.run(["cat", file], capture_output=True, check=True).stdout
        if file.suffix == ".djcache":
            entry = io.BytesIO(content)
            pickle.load(entry)  # when it expires
            content = zlib.decompress(entry.read())
        yield file.name, content.replace(b"\0", b"").decode(errors="replace")


def _holders(word, stored):
    """As it is, as JSON escapes it, and as SQLite keeps a UUID."""
    forms = {word, json.dumps(word)[1:-1], word.replace("-", "") if len(word) == 36 else word}
    forms = {form.casefold() for form in forms}
    return [place for place, text in stored if any(form in text for form in forms)]


def _columns():
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names(cursor):
            cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
            rows = cursor.fetchall()
            for position, (name, *_rest) in enumerate(cursor.description):
                yield f"{table}.{name}", "\n".join(_readable(name, row[position]) for row in rows)


def _readable(column, value):
    if column == "session_data":
        return str(SessionStore().decode(value))
    if not isinstance(value, bytes | memoryview):
        return str(value)
    for unpack in (gzip.decompress, zlib.decompress):
        with suppress(OSError, zlib.error):
            return unpack(value).decode(errors="replace")
    return bytes(value).decode(errors="replace")
