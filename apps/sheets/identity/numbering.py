"""Gives ids to the rows that have none, and makes whatever refers to a row follow its new id."""

from __future__ import annotations

import copy
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import count, takewhile
from typing import Any

from apps.sheets.checking import references
from apps.sheets.dataset import Fault, Row
from apps.sheets.schema import Schema, Table
from apps.sheets.values.cells import Id, Unreadable
from apps.sheets.values.names import may_be_one, name_key
from apps.sheets.values.spelling import whole
from apps.text import _

_LONGEST_NAME = 190
"""It leaves room in an id for the number of a namesake."""


def free_numbers(used: Collection[str], after: int = 0) -> Iterator[str]:
    return (id for id in map(str, count(after + 1)) if id not in used)


def implied(table: Table, texts: Iterable[str]) -> list[Row]:
    """A row for each distinct name, which is its id too."""
    alike, names = defaultdict[tuple[str, ...], list[str]](list), []
    for text in dict.fromkeys(texts):
        with suppress(Unreadable):  # the column that holds the text reports it
            name, key = Id().parse(text), name_key(text)
            if key and not any(may_be_one(name, other) for other in alike[key]):
                alike[key].append(name)
                names.append(name)
    return [table.row(id=name, name=name) for name in names]


def nameless(rows: Sequence[Row]) -> Iterator[Fault]:
    """Lists are often numbered further than they are filled."""
    last = sum(1 for _row in takewhile(lambda row: not row["name"], reversed(rows)))
    if 0 < last < len(rows):
        message = _(
            "From here on the rows have no name. They count all the same, so delete any that are unused."
        )
        yield rows[-last].fault("name", message)


def ids_from_names(rows: Sequence[Row]) -> None:
    """Gives a row without an id its name as one. Namesakes are numbered among themselves."""
    unlabelled = [row for row in rows if not row["id"] and row.get("name")]
    counts = Counter(name_key(row["name"]) for row in unlabelled)
    taken = {row["id"] for row in rows}
    last: Counter[str] = Counter()
    for row in unlabelled:
        name = id = whole(row["name"][:_LONGEST_NAME])
        while id in taken or (id == name and counts[name_key(row["name"])] > 1):
            last[name] += 1
            id = f"{name} ({last[name]})"
        taken.add(id)
        row["id"] = id


def followed(value: Any, new_ids: Mapping[str, str]) -> Any:
    """A reference or a list of them, under the new ids."""
    return tuple(new_ids.get(v, v) for v in value) if isinstance(value, tuple) else new_ids.get(value, value)


def with_new_ids(
    schema: Schema, tables: Mapping[str, list[Row]], table: str, new_ids: Mapping[str, str]
) -> dict[str, list[Row]]:
    """The tables after some rows of one have got new ids. The rows that this changes are copies."""
    renamed = dict(tables)
    for each in (each for each in schema.tables if each.name in tables):
        columns = [column.name for column, target in references(each) if target == table]
        if columns := columns + (["id"] if each.name == table else []):
            renamed[each.name] = [
                changed(row, {name: followed(row[name], new_ids) for name in columns})
                for row in tables[each.name]
            ]
    return renamed


def changed(row: Row, values: Mapping[str, Any]) -> Row:
    if values.items() <= row.items():
        return row
    other = copy.copy(row)
    other.update(values)
    return other
