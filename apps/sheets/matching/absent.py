"""A reference to somebody who is not on the list, such as a friend from another school."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import Any

from apps.sheets.matching.binding import Bound
from apps.sheets.matching.conventions import UNREAD, Parser
from apps.sheets.matching.directory import Directory, NotFound
from apps.sheets.remarks import Remarks
from apps.sheets.schema import Column
from apps.sheets.values.spelling import is_nothing, shortened
from apps.text import Sayable, _

ABSENT = object()
"""Stands for an item that is left out of its list."""

_NOBODY = "nobody"
_FEW = 2


def are_exceptions(mentions: Iterable[str], directory: Directory) -> bool:
    """Where most are unknown, the column goes by something else than the list does."""
    known = [directory.knows(text) for text in set(mentions) if not is_nothing(text)]
    return known.count(False) <= max(_FEW, known.count(True))


def allowing_absent(
    parse: Parser, bound: Bound, column: Column, directory: Directory, remarks: Remarks
) -> Parser:
    """Warns of a stranger, and asks about a name that is like one on the list."""

    @cache
    def lenient(text: str) -> Any:
        try:
            return parse(text)
        except NotFound:
            if is_nothing(text):
                return ABSENT
            if (likely := directory.likely(text)) is None:
                raise
        index, value = bound.first_with(column, text), shortened(text)
        if likely:
            options: dict[str, Sayable] = {id: directory.title(id) for id in likely}
            message = _("“{value}” is not on the list.", value=value)
            message = _(
                "{fault} Did you mean “{near}”?", fault=message, near=" / ".join(map(str, options.values()))
            )
            options[_NOBODY] = _("Somebody who is not on the list")
            meant = remarks.ask(f"{column.name}:{text}", bound.fault(column.name, index, message), options)
            if meant != _NOBODY:
                return meant or UNREAD
        message = _("“{value}” is not on the list, and was left out.", value=value)
        remarks.warn(bound.fault(column.name, index, message))
        return ABSENT

    return lenient
