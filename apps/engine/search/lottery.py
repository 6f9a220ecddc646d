"""The seed that breaks ties when nobody names one."""

from __future__ import annotations

import hashlib
from functools import cache

from apps.sheets.dataset import Dataset, Row
from apps.sheets.schema import EXTRAS, Schema, Table

SEEDS = 1_000_000
"""Few enough digits to be read out and typed in."""


def seed_of(schema: Schema, dataset: Dataset) -> int:
    """Derives a seed from the data, so that the same data gives the same plan and no id is always lucky.

    Names, contacts, capitals and the order of rows and columns make no difference.
    """
    digest = hashlib.sha256()
    for table in schema.telling_tables(dataset):
        digest.update("\n".join([table.name, *sorted(_lines(table, dataset[table.name]))]).encode())
    return int.from_bytes(digest.digest()) % SEEDS


def _lines(table: Table, rows: list[Row]) -> list[str]:
    columns = []
    for column in table.telling_columns(rows):
        if column.name != "name":
            columns.append(list(map(cache(column.cell.format), (row[column.name] for row in rows))))
    if table.extras:
        columns.append(
            ["|".join(sorted(text.casefold() for text in row[EXTRAS].values() if text)) for row in rows]
        )
    return ["\t".join(cells).casefold() for cells in zip(*columns, strict=True)]
