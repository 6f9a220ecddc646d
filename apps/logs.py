"""The log: one JSON object a line, with ids and no personal data.

Personal data gets into logs through what is put into a message, so that is what is held back: an
exception is told by its type and its frames, and a library's message without the texts that it quotes.
That is nearly all of this module, and JSON formatters such as python-json-logger write both in full.
"""

from __future__ import annotations

import json
import linecache
import logging
import traceback
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import Any

OWN_LOGGERS = ("apps.", "config.")
FIELDS = ("job", "run", "mail", "attempt", "method", "route", "status", "milliseconds")
"""What may be given as `extra`."""


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry: dict[str, Any] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "message": _message(record),
        }
        entry |= {name: vars(record)[name] for name in FIELDS if name in vars(record)}
        if match := getattr(getattr(record, "request", None), "resolver_match", None):
            entry["route"] = match.route  # the address itself may hold a token
        if status := getattr(record, "status_code", None):  # as Django calls it
            entry["status"] = status
        if record.exc_info and record.exc_info[1]:
            entry["exceptions"] = list(_exceptions(record.exc_info[1]))
        return json.dumps(entry, default=str)


def log_to_stderr() -> None:
    """For a process without Django's settings."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(handlers=[handler])


def _message(record: logging.LogRecord) -> str:
    own = record.name.startswith(OWN_LOGGERS)

    def shown(value: object) -> object:
        if isinstance(value, BaseException):
            return type(value).__name__
        return value if own or isinstance(value, int | float) else "..."

    if not isinstance(record.msg, str):
        return str(shown(record.msg))
    if not record.args:
        # Such a message may have been put together beforehand, unless it stands in the source as it is.
        literal = own or record.msg in "".join(linecache.getlines(record.pathname))
        return record.msg if literal else f"{record.module}.{record.funcName}, line {record.lineno}"
    try:
        if isinstance(record.args, Mapping):
            return record.msg % {name: shown(value) for name, value in record.args.items()}
        return record.msg % tuple(map(shown, record.args))
    except (TypeError, ValueError, KeyError):
        return record.msg


def _exceptions(error: BaseException | None) -> Iterator[dict[str, Any]]:
    """The exception and then its causes."""
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        frames = traceback.extract_tb(error.__traceback__)
        described: dict[str, Any] = {"type": f"{type(error).__module__}.{type(error).__qualname__}"}
        if code := getattr(error, "sqlstate", None) or getattr(error, "sqlite_errorname", None):
            described["code"] = code
        elif isinstance(error, OSError) and isinstance(error.errno, int):
            described["code"] = error.errno
        yield described | {"frames": [f"{each.filename}:{each.lineno} {each.name}" for each in frames]}
        error = error.__cause__ or error.__context__
