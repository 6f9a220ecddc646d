"""The stored form of a problem's inputs, as runs and published plans keep it."""

from __future__ import annotations

import gzip
import hashlib
import json
from collections.abc import Iterable, Mapping
from typing import Any

from apps.engine.kinds import planner_of
from apps.engine.planner import Inputs, Planner
from apps.engine.plans import Move, PlanRow, Rows
from apps.engine.waivers import Waiver
from apps.sheets.dataset import Dataset
from apps.sheets.schema import EXTRAS
from apps.text import from_json, to_json

FORMAT = 1
"""Raise it when the layout changes, and go on reading every earlier one. New columns need no change."""


def pack(planner: Planner[Any, Any], inputs: Inputs) -> bytes:
    """Turns inputs into a snapshot, which leaves out the personal columns."""
    content = {
        "format": FORMAT,
        "kind": planner.name,
        "settings": inputs.settings.texts(),
        "tables": _tables(planner, inputs),
        "pins": rows_to_json(inputs.pins),
        "previous": None if inputs.previous is None else rows_to_json(inputs.previous),
        "closed": sorted(inputs.closed),
        "waivers": list(map(waiver_to_json, inputs.waivers)),
        "forced": rows_to_json(inputs.forced),
    }
    return gzip.compress(json.dumps(content).encode(), compresslevel=3)


def unpack(snapshot: bytes) -> tuple[Planner[Any, Any], Inputs]:
    content = json.loads(gzip.decompress(snapshot))
    if content["format"] > FORMAT:
        raise ValueError(f"This snapshot has format {content['format']}, from a later release of Placet.")
    planner = planner_of(content["kind"])
    dataset = Dataset()
    for name, columns in content["tables"].items():
        table = planner.schema[name]
        values = [cells if column == EXTRAS else map(from_json, cells) for column, cells in columns.items()]
        dataset.tables[name] = [
            table.row(**dict(zip(columns, row, strict=True))) for row in zip(*values, strict=True)
        ]
    previous = None if content["previous"] is None else rows_from_json(content["previous"])
    settings = planner.settings.parse(content["settings"])
    return planner, Inputs(
        dataset,
        settings,
        rows_from_json(content["pins"]),
        previous,
        rows_from_json(content.get("closed", ())),
        tuple(map(waiver_from_json, content.get("waivers", ()))),
        rows_from_json(content.get("forced", ())),
    )


def fingerprint(planner: Planner[Any, Any], inputs: Inputs) -> str:
    """A hash that changes with the tables that a solver sees, and not with a name or a phone number."""
    return hashlib.sha256(json.dumps(_tables(planner, inputs), sort_keys=True).encode()).hexdigest()


def rows_to_json(rows: Iterable[PlanRow]) -> list[Any]:
    return [to_json(row) for row in rows]


def rows_from_json(stored: Iterable[Any]) -> Rows:
    return frozenset(map(from_json, stored))


def waiver_to_json(waiver: Waiver) -> dict[str, Any]:
    return {
        "removed": rows_to_json(sorted(waiver.move.removed)),
        "added": rows_to_json(sorted(waiver.move.added)),
        "breaks": sorted([rule, sorted(ids)] for rule, ids in waiver.breaks),
    }


def waiver_from_json(stored: Mapping[str, Any]) -> Waiver:
    move = Move(rows_from_json(stored["removed"]), rows_from_json(stored["added"]))
    return Waiver(move, frozenset((rule, frozenset(ids)) for rule, ids in stored["breaks"]))


def _tables(planner: Planner[Any, Any], inputs: Inputs) -> dict[str, dict[str, list[Any]]]:
    dataset = planner.anonymous(inputs).dataset
    tables = {}
    for table in planner.schema.telling_tables(dataset):
        rows = dataset[table.name]
        names = [column.name for column in table.telling_columns(rows)]
        tables[table.name] = {name: [to_json(row[name]) for row in rows] for name in names}
        if table.extras:
            tables[table.name][EXTRAS] = [row[EXTRAS] for row in rows]
    return tables
