from __future__ import annotations

from collections.abc import Sequence

from django import template
from django.urls import reverse

from apps.rounds.models import Round
from apps.rounds.names import described, joined
from apps.rounds.store import Store
from apps.sheets.checking import key_of
from apps.sheets.dataset import Fault
from apps.text import Sayable

MOST_SHOWN = 20

register = template.Library()


@register.simple_tag
def with_rows(faults: Sequence[Fault], round: Round) -> list[tuple[Fault, Sayable, str]]:
    """The first faults of a round's stored tables, each with what its row is called and that row's page."""
    store, found = Store(round), list[tuple[Fault, Sayable, str]]()
    for fault in (faults or ())[:MOST_SHOWN]:
        if fault.of is None:
            found.append((fault, "", ""))
            continue
        table = store.schema.table_of(fault.of)
        key = key_of(table)
        pks = [
            row.pk for row in store.rows(table, store.alike(table, [fault.of])) if key(row) == key(fault.of)
        ]
        address = reverse("edit_row", args=[round.pk, table.name, *pks]) if pks else ""
        column = next((each.label for each in table.columns if each.name == fault.column), fault.column)
        found.append((fault, joined([described(table, fault.of), column]), address))
    return found
