"""Cells that were typed or pasted into a table's list, or set in many rows at once."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, BadRequest
from django.http import QueryDict

from apps.edits.authors import last_edits
from apps.edits.forms import EditForm, Texts
from apps.rounds.bookings.selectors import live_bookings
from apps.rounds.names import described
from apps.rounds.pages import whole_number
from apps.rounds.store import Stored
from apps.rounds.tables.checking import faults_of, oddities_of, without_its_row
from apps.rounds.tables.columns import TypedColumn
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.grid import Grid
from apps.rounds.tables.places import places_of
from apps.rounds.tables.promises import warnings_about_bookings
from apps.rounds.tables.selectors import searched
from apps.rounds.tables.spellings import Spellings
from apps.sheets.dataset import BadInput, Fault
from apps.text import Sayable, Text, _, ngettext, say
from apps.ui.refusals import Refused

MOST_CELLS = 5_000
"""So many are changed at once. The round is locked meanwhile."""
MOST_ROWS_NAMED = 3

_CELL = re.compile(r"([0-9]{1,17})-(.+)")
_UNSEEN = "\0"
"""Stands for an earlier value that the page did not show. No stored one is like it."""


class CellsForm(EditForm):
    """Each field is one cell, called `<primary key>-<column>`. All are saved, or none.

    `column` and `value` stand for that cell in all rows that the search finds, of which the page had `found`.
    """

    def __init__(self, data: QueryDict, *, grid: Grid, search: str) -> None:
        data, self._grid, self._recount = data.copy(), grid, 0
        for pk in self._all_found(data, search):
            data.setdefault(f"{pk}-{data['column']}", data.get("value", ""))
        super().__init__(data, about=grid.store.round)
        sent = {name: (int(match[1]), match[2]) for name in data if (match := _CELL.fullmatch(name))}
        if len(sent) > MOST_CELLS:
            raise Refused(
                say(
                    _(
                        "At most {most} cells can be changed at once. Narrow the search, or import a file.",
                        most=MOST_CELLS,
                    )
                )
            )
        rows = {row.pk: row for row in grid.rows([pk for pk, _column in sent.values()])}
        self._cells: dict[str, tuple[Stored, TypedColumn]] = {
            name: (rows[pk], grid.columns[column])
            for name, (pk, column) in sent.items()
            if pk in rows and column in grid.columns
        }
        self._vanished = len(self._cells) < len(sent)
        self._spellings = Spellings(grid.store, edited=(grid.table, *rows))
        for name, (row, column) in self._cells.items():
            self.fields[name], self.initial[name] = column.field, column.value(row)

    @property
    def edits(self) -> dict[int, dict[str, Any]]:
        """What the user has changed, by row, with the users' own ids."""
        edits: defaultdict[int, dict[str, Any]] = defaultdict(dict)
        for name, value in self.changes.items():
            row, column = self._cells[name]
            assert row.pk
            column.put(value, edits[row.pk])
        return edits

    @property
    def outcome(self) -> dict[str, Any]:
        """What the page is told. It sends `told` and `asked` back once its user insists."""
        rows = {self._cells[name][0].pk for name in self.changes}
        saved = ngettext("Saved {count} row.", "Saved {count} rows.", len(rows))
        return {
            "saved": "" if self.errors else say(saved if rows else _("Nothing was changed")),
            "problems": list(map(say, self._problems())),
            "faulty": [name for name in self.errors if name in self._cells],
            "told": self._told,
            "asked": self._asked,
        }

    def typed(self) -> dict[str, Any]:
        typed = super().typed()
        for name, value in typed.items():
            if value != self.initial[name]:
                column = self._cells[name][1].name
                typed[name] = self._spellings.adopt(self._grid.table, {column: value})[column]
        return typed

    def clean(self) -> dict[str, Any] | None:
        if self._vanished:
            self.add_error(
                None,
                say(_("Something that you changed has been removed or renamed meanwhile. Reload the page.")),
            )
        return super().clean()

    def place_of(self, name: str) -> str:
        if name not in self._cells:
            return ""
        row, column = self._cells[name]
        return places_of(self._grid.store, self._grid.table, row, [column.column.name])[0]

    def in_words(self, name: str) -> Sayable:
        row, column = self._cells[name]
        return column.as_typed(row)

    def consequences(self) -> Sequence[Text]:
        """With the oddities, which one draft finds for all cells."""
        round = self._grid.store.round
        draft = Draft(round)
        draft.edit_many(self._grid.table, self.edits)
        draft.store.kind.follow_edits(draft)
        if faults_of(draft):
            return ()
        found = [
            self._placed([name], say(fault.message, self._grid.names))
            for fault in oddities_of(draft)
            if (name := self._changed_in_row_of(fault).get(fault.column))
        ]
        if len(self.changes) > 1 and not any(self.data[name].strip() for name in self.changes):
            found.append(_("This empties {count} cells.", count=len(self.changes)))
        if self._recount:
            found.append(
                ngettext(
                    "The search now finds {count} row.", "The search now finds {count} rows.", self._recount
                )
            )
        return found + (warnings_about_bookings(draft) if live_bookings(round).exists() else [])

    def add_faults(self, error: BadInput) -> None:
        """A fault is shown at its own cell, or else at a changed one in its row, or at the only one."""
        for fault in error.faults:
            message = without_its_row(fault)
            if in_row := self._changed_in_row_of(fault):
                self.add_error(
                    in_row.get(fault.column, next(iter(in_row.values()))), say(message, self._grid.names)
                )
                continue
            if fault.of is not None:
                row = described(self._grid.store.schema.table_of(fault.of), fault.of)
                message = _("{row}: {fault}", row=row, fault=message)
            only = next(iter(self.changes)) if len(self.changes) == 1 else None
            self.add_error(only, say(message, self._grid.names))

    def _all_found(self, data: QueryDict, search: str) -> list[int]:
        if "column" not in data:
            return []
        found = searched(self._grid.store, self._grid.table, search).values_list("pk", flat=True)
        pks = list(found[: MOST_CELLS + 1])
        self._recount = 0 if len(pks) == whole_number(data.get("found")) else len(pks)
        return pks

    @cached_property
    def _carried(self) -> dict[str, Texts]:
        """A cell that is not on the page counts as seen, unless it has changed since the page was opened."""
        carried = super()._carried
        places = {name: self.place_of(name) for name in self._cells if name not in carried["shows"]}
        edits = last_edits(places.values())
        for name, place in places.items():
            is_news = place in edits and edits[place].at > self._opened
            carried["shows"][name] = _UNSEEN if is_news else self._stored_texts[name]
        return carried

    @cached_property
    def _opened(self) -> datetime:
        try:
            return datetime.fromisoformat(self.data.get("opened", "")).astimezone(UTC)
        except (ValueError, OverflowError):
            raise BadRequest from None

    def _changed_in_row_of(self, fault: Fault) -> dict[str, str]:
        """The names of the changed cells, by column."""
        if (
            not isinstance(fault.of, Stored)
            or self._grid.store.schema.table_of(fault.of) is not self._grid.table
        ):
            return {}
        return self._changed_by_row.get(fault.of.pk, {})

    @cached_property
    def _changed_by_row(self) -> dict[int | None, dict[str, str]]:
        names: defaultdict[int | None, dict[str, str]] = defaultdict(dict)
        for name in self.changes:
            row, column = self._cells[name]
            names[row.pk][column.column.name] = name
        return names

    def _problems(self) -> Iterator[Sayable]:
        """One line for all the rows that are refused for one reason."""
        yield from map(str, self.non_field_errors())
        alike = defaultdict(list)
        for name, reasons in self.errors.items():
            for reason in () if name == NON_FIELD_ERRORS else reasons:
                alike[self._cells[name][1], str(reason)].append(name)
        yield from (self._placed(names, reason) for (_column, reason), names in alike.items())

    def _placed(self, names: Sequence[str], reason: str) -> Text:
        rows: list[Sayable] = [self._grid.title(self._cells[name][0]) for name in names[:MOST_ROWS_NAMED]]
        if (more := len(names) - MOST_ROWS_NAMED) > 0:
            rows.append(ngettext("{count} more row", "{count} more rows", more))
        column = self._cells[names[0]][1].label
        return _("{rows}, “{column}”: {reason}", rows=tuple(rows), column=column, reason=reason)
