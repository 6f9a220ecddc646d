"""A download has each row's name beside its id. By the time it comes back, the ids may be other rows'."""

from __future__ import annotations

from collections.abc import Iterator

from apps.sheets.dataset import Fault
from apps.sheets.matching.binding import Bound
from apps.sheets.matching.context import Context
from apps.sheets.matching.directory import Directory
from apps.sheets.values.cells import Reference
from apps.sheets.values.spelling import fold, whole
from apps.text import _


def check_names_beside_ids(bound: Bound, context: Context) -> Iterator[Fault]:
    """The name counts where the id is gone, is a row's position, or says whose line it is.

    Other ids may be edited by hand.
    """
    beside = {fold(heading): texts for heading, texts in bound.others.items()}
    for column in bound.table.columns:
        names = beside.get(fold(f"{column.name} name"))
        if not (names and isinstance(column.cell, Reference) and column.name in bound.texts):
            continue
        directory = context.directory(column.cell.table)
        if directory and directory.name in context.stored.numbered:
            _prefer_names(bound.texts[column.name], names, directory)
        elif directory:
            yield from _check(bound, column.name, names, directory)


def _prefer_names(ids: list[str], names: list[str], directory: Directory) -> None:
    for index, name in enumerate(names):
        if name and whole(ids[index]) not in directory.meant(name):
            ids[index] = name


def _check(bound: Bound, column: str, names: list[str], directory: Directory) -> Iterator[Fault]:
    ids, disputed = bound.texts[column], []
    for index, name in enumerate(names):
        called, id = directory.rows_named(name), whole(ids[index])
        if not called or id in called:
            continue
        if id not in directory.rows or bound.table.key == (column,):
            ids[index] = called[0] if len(called) == 1 else name
        else:
            disputed.append(index)
    if 2 * len(disputed) > len(ids) > 2:
        message = _(
            "Most ids in this column are not those of the names beside them, such as “{name}”. If the list "
            "has been numbered afresh, put the names in this column. If the ids are right, delete the names.",
            name=names[disputed[0]],
        )
        yield bound.fault(column, disputed[0], message)
