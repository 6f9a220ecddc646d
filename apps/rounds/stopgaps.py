"""What was changed to make one round work, and should not be carried into the next."""

from __future__ import annotations

from apps.rounds.models import Round, Stopgap
from apps.rounds.store import Store
from apps.sheets.dataset import Dataset, Row


def note_stopgap(
    round: Round, name: str, usual: str, meanwhile: str, *, table: str = "", row: int = 0
) -> None:
    """A second stopgap on the same figure keeps the usual value of the first."""
    noted = Stopgap.objects.filter(round=round, table=table, row=row, name=name)
    if not noted.filter(meanwhile=usual).update(meanwhile=meanwhile):
        noted.delete()
        Stopgap.objects.create(round=round, table=table, row=row, name=name, usual=usual, meanwhile=meanwhile)


def as_usual(store: Store) -> tuple[Dataset, dict[str, str]]:
    """The tables and the settings without their stopgaps. A figure that was changed again since stays."""
    tables = {name: list(rows) for name, rows in store.dataset.tables.items()}
    settings = store.kind.planner.settings.parse(store.round.settings)
    texts = dict(store.round.settings)
    for each in Stopgap.objects.filter(round=store.round):
        if not each.table:
            if settings.texts()[each.name] == each.meanwhile:
                texts[each.name] = each.usual
            continue
        cell, rows = store.schema[each.table].column(each.name).cell, tables[each.table]
        for position, pk in enumerate(store.query(each.table).values_list("pk", flat=True)):
            if pk == each.row and rows[position][each.name] == cell.parse(each.meanwhile):
                usual = cell.parse(each.usual) if each.usual else None
                rows[position] = Row(rows[position] | {each.name: usual})
    return Dataset(tables), texts
