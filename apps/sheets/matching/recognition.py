"""Decides which table each page holds: by its name, else by its columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from apps.sheets.dataset import BadInput, Fault
from apps.sheets.matching import headings
from apps.sheets.matching.binding import bind
from apps.sheets.matching.layout import header_index
from apps.sheets.matching.pages import Page
from apps.sheets.matching.reshaping import rank_in
from apps.sheets.matching.unread import Passed
from apps.sheets.remarks import Remarks
from apps.sheets.schema import Schema, Table
from apps.sheets.values.cells import suggesting
from apps.sheets.values.spelling import fold, nearest, singular, words
from apps.text import _

_SAMPLE_ROWS = 60
_PROSE = {"readme", "instructions", "help", "notes", "lisezmoi", "anleitung", "hinweise"}
_NO_INPUT = {"plan", "summary", "report", *_PROSE}
_SUPERSEDED = {"old", "backup", "archive", "ancien", "ancienne", "sauvegarde", "alt", "archiv", "sicherung"}


def tables_named(schema: Schema, name: str) -> list[Table]:
    """The tables that go by this name, such as `Child` or `ENFANTS`."""
    exact = [table for table in schema.tables if fold(table.name) == fold(name)]
    return exact or [table for table in schema.tables if singular(name) in _names(table)]


@dataclass
class Recognition:
    schema: Schema
    mapping: Mapping[str, Mapping[str, str]]
    remarks: Remarks
    partial: bool
    """Whether a file may lack required columns, because it updates rows that exist."""
    passed: list[Passed] = field(default_factory=list)
    """The pages beside the tables that may hold rules."""

    def one_table(self, pages: Sequence[Page], table: Table) -> dict[str, Page]:
        """The page that holds this table, where the user has said that one does."""
        named = [page for page in pages if table in self._named(page)]
        filled = [page for page in named or pages if page.rows]
        if not filled:
            if not self.remarks.faults:
                self.remarks.fault(Fault(_("The file is empty."), pages[0].source if pages else ""))
            return {}
        best = filled[0] if len(filled) == 1 else max(filled, key=lambda page: self._fit(page, table))
        for page in pages:
            if page is not best and page.rows:
                message = _("This was left out: only {other} was read.", other=best.source)
                self.remarks.warnings.append(Fault(message, page.source))
        return {table.name: best}

    def all_tables(self, pages: Sequence[Page]) -> dict[str, Page]:
        main = self.schema.main or (self.schema.tables[0].name if len(self.schema.tables) == 1 else None)
        filled = [page for page in pages if page.rows]
        # A lone page is the main table whatever its name, unless an empty one beside it has that name.
        empty = {table.name for page in pages if not page.rows for table in self._named(page)}
        if main and len(filled) == 1 and main not in empty and not self.partial and not self.remarks.faults:
            return {main: filled[0]}
        found: dict[str, Page] = {}
        for page in filled:
            if named := self._named(page):
                self._claim(found, named[0] if len(named) == 1 else self._best(page, named) or named[0], page)
        rest = [page for page in filled if not self._named(page)]
        likely = [p for p in rest if len(filled) == 1 or not (p.hidden or fold(p.name) in _NO_INPUT)]
        self._guess(found, likely)
        likely = [page for page in likely if page not in found.values()]
        if main and main not in found and len(likely) == 1 and not (self.partial and found):
            found[main] = likely[0]
        self._share(found)
        for page in pages:
            if (page in rest and page not in found.values()) or not page.rows:
                self._pass_over(page, found)
        return found

    def _share(self, found: dict[str, Page]) -> None:
        """A form's export holds the children and their wishes side by side."""
        for name, page in list(found.items()):
            for table in self.schema.tables:
                paired = bool(table.reshape) != bool(self.schema[name].reshape)
                # A file that is called `wishes` must not replace the children of a running round.
                unasked = self.partial and not table.reshape and self._named(page)
                if paired and table.required and table.name not in found and not unasked:
                    header = page.rows[header_index(page, table)][1]
                    if any(map(rank_in, header)) and self._fit(page, table)[0]:
                        found[table.name] = page

    def _named(self, page: Page) -> list[Table]:
        return tables_named(self.schema, page.name) or tables_named(self.schema, page.file_name)

    def _claim(self, found: dict[str, Page], table: Table, page: Page) -> None:
        first = found.setdefault(table.name, page)
        if first is not page:
            message = _(
                "The table “{table}” is also in {other}. Keep one of the two.",
                table=table.name,
                other=first.source,
            )
            self.remarks.fault(Fault(message, page.source))

    def _guess(self, found: dict[str, Page], pages: list[Page]) -> None:
        """Pages whose name only mentions a table, as in `children 2027`, come before the nameless."""
        mentions = {page: self._mentioned(page) for page in pages}
        for group in ([p for p in pages if mentions[p]], [p for p in pages if not mentions[p]]):
            free = [table for table in self.schema.tables if table.name not in found]
            for page in group:
                hinted = [table for table in mentions[page] if table in free]
                if hinted or not mentions[page]:
                    self._guess_one(found, page, hinted, free)

    def _guess_one(self, found: dict[str, Page], page: Page, hinted: list[Table], free: list[Table]) -> None:
        table = self._best(page, hinted) or self._best(page, free)
        if not table and len(hinted) == 1 and self._fit(page, hinted[0])[1]:
            table = hinted[0]
        if table:
            self._claim(found, table, page)
            if table not in hinted and not table.required and not self.partial:
                message = _("Going by its columns, this was read as “{table}”.", table=table.name)
                self.remarks.warnings.append(Fault(message, page.source))

    def _mentioned(self, page: Page) -> list[Table]:
        parts = words(f"{page.name} {page.file_name}")
        runs = {singular("".join(parts[n : n + size])) for n in range(len(parts)) for size in (1, 2, 3)}
        runs |= {singular(run.strip("0123456789")) for run in runs}
        return [table for table in self.schema.tables if runs & _names(table)]

    def _best(self, page: Page, tables: Sequence[Table]) -> Table | None:
        """The one table whose columns suit the page better than any other's."""
        fits = sorted(((self._fit(page, table), n) for n, table in enumerate(tables)), reverse=True)
        if not fits or not fits[0][0][0] or (len(fits) > 1 and fits[0][0] == fits[1][0]):
            return None
        return tables[fits[0][1]]

    def _fit(self, page: Page, table: Table) -> tuple[bool, int, bool]:
        """Whether the page could be this table, how many columns it has, and whether it has all it needs."""
        try:
            sample = replace(page, rows=page.rows[:_SAMPLE_ROWS])
            bound = bind(sample, table, self.mapping.get(table.name, {}), Remarks())
        except BadInput:
            return False, 0, False
        updates = self.partial and not set(table.key) & set(bound.missing) and not bound.others
        # A reshaped page always has the table's columns, so count only those that the page names itself.
        named = len(headings.match(table, page.rows[header_index(page, table)][1]))
        return len(bound.texts) > 1 and (not bound.missing or updates), named, not bound.missing

    def _pass_over(self, page: Page, found: dict[str, Page]) -> None:
        if found and fold(page.name) in _PROSE and all(sum(map(bool, cells)) < 2 for _n, cells in page.rows):
            return
        names = [table.name for table in self.schema.tables]
        message = _("The file is empty.")
        if taken := [table.name for table in self._mentioned(page) if table.name in found]:
            message = _("This was left out: only {other} was read.", other=found[taken[0]].source)
        elif page.rows:
            message = _(
                "This is not recognised as a table, so it was not read. To use it, name it one of: {tables}.",
                tables=", ".join(names),
            )
            message = suggesting(message, page.name, names)
        remark = Fault(message, page.source)
        if not found:
            self.remarks.fault(remark)
        elif page.rows and not _is_put_aside(page):
            alike = self._mentioned(page) or nearest(page.name, names)
            self.passed.append(Passed(page, remark, named_like_a_table=bool(alike)))
        else:
            self.remarks.warnings.append(remark)


def _is_put_aside(page: Page) -> bool:
    """Whether its owner has shown that it is no input, as with `plan-balanced` or `children (old)`."""
    parts = words(page.name)
    return page.hidden or bool(_NO_INPUT & {fold(page.name), *parts[:1]} or _SUPERSEDED.intersection(parts))


def _names(table: Table) -> set[str]:
    spellings = (table.name, table.label.template, str(table.label), table.singular.template, *table.aliases)
    return set(map(singular, spellings)) - {""}
