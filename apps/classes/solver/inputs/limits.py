"""The rows of `caps` and `groups`, each matched to the pupils whom it is about."""

from __future__ import annotations

from collections.abc import Iterator

from apps.classes.solver.inputs.problem import Limit
from apps.classes.solver.inputs.pupil_list import PupilList
from apps.classes.solver.inputs.tables import CAPS, GROUPS
from apps.engine.planner import Doubt
from apps.sheets.dataset import Dataset, Row
from apps.sheets.schema import Table
from apps.text import Text, _


class Limits:
    def __init__(self, dataset: Dataset, pupils: PupilList) -> None:
        self._dataset, self._pupils = dataset, pupils
        self.unmatched: list[Doubt] = []
        """The rows that name a column or a value which the pupil list lacks."""
        self.caps = tuple(self._match(CAPS, "max_per_class"))
        self.groups = tuple(self._match(GROUPS, "max_size"))

    def _match(self, table: Table, amount: str) -> Iterator[Limit]:
        pupils = self._pupils
        for row in self._dataset[table.name] if pupils.rows else ():
            if (column := pupils.column(row["column"])) is None:
                self.unmatched.append(_doubt(table, row, "column", pupils.no_column(row["column"])))
            elif trait := pupils.trait(column, row["value"]):
                yield Limit(trait, row[amount], (row["column"], row["value"]))
            else:
                self.unmatched.append(_doubt(table, row, "value", pupils.no_value(column, row["value"])))


def _doubt(table: Table, row: Row, cell: str, reason: Text) -> Doubt:
    message = _(
        "{reason} Correct or delete the row “{row}” of “{table}”.",
        reason=reason,
        row=table.title_of(row),
        table=table.label,
    )
    return Doubt(message, cell, table.name, row, row[cell])
