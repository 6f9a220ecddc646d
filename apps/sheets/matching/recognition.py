"""Decides which table each page holds: by its name, else by its columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from apps.sheets.dataset import BadInput, Dataset, Fault, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.binding import Bound, bind
from apps.sheets.matching.context import LABELS, Context
from apps.sheets.matching.directory import Directory
from apps.sheets.matching.layout import header_index
from apps.sheets.matching.pages import Page
from apps.sheets.matching.sheet_choices import NONE, SheetChoices
from apps.sheets.matching.unread import Passed
from apps.sheets.remarks import Remarks
from apps.sheets.schema import Schema, Table
from apps.sheets.values.cells import suggesting
from apps.sheets.values.spelling import fold, nearest, singular, words
from apps.text import Text, _

_SAMPLE_ROWS = 60
_LISTED_ROWS = 5_000
_PROSE = {"readme", "instructions", "help", "notes", "lisezmoi", "anleitung", "hinweise"}
_NO_INPUT = {"plan", "summary", "report", *_PROSE}
_OF_THE_PAST = {
    "taught",
    "last",
    "previous",
    "hours",
    "assigned",
    "allocation",
    "distribution",
    "heures",
    "stunden",
}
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
    existing: Dataset | None
    passed: list[Passed] = field(default_factory=list)
    """The pages beside the tables that may hold rules."""
    _found: dict[str, Page] = field(default_factory=dict)
    _clashes: dict[Page, Text] = field(default_factory=dict)
    """The pages that claim a table which another has."""
    _directories: dict[tuple[str, Page | None], Directory | None] = field(default_factory=dict)

    @property
    def partial(self) -> bool:
        """Whether a file may lack required columns, because it updates rows that exist."""
        return self.existing is not None

    def one_table(self, pages: Sequence[Page], table: Table) -> dict[str, Page]:
        """The page that holds this table, where the user has said that one does."""
        if not (filled := [page for page in pages if page.rows]):
            if not self.remarks.faults:
                self.remarks.fault(Fault(_("The file is empty."), pages[0].source if pages else ""))
            return {}
        sheets = SheetChoices(filled, [table], self.remarks)

        def merit(page: Page) -> tuple[Any, ...]:
            said = sheets.said(page)
            return (
                said == table.name,
                said != NONE,
                not page.hidden,
                table in self._named(page),
                self._fit(page, table),
            )

        best = filled[0] if len(filled) == 1 else max(filled, key=merit)
        for page in filled if len(filled) > 1 else ():
            sheets.show(page, table.name if page is best else NONE)
            if page is not best:
                message = _("This was left out: only {other} was read.", other=best.source)
                self.remarks.warnings.append(Fault(message, page.source))
        return {table.name: best}

    def all_tables(self, pages: Sequence[Page]) -> dict[str, Page]:
        found, filled = self._found, [page for page in pages if page.rows]
        sheets = SheetChoices(filled, self.schema.tables, self.remarks)
        for page in filled:
            if (said := sheets.said(page)) and said != NONE:
                self._claim(self.schema[said], page)
        self._recognise([page for page in pages if not (page.rows and sheets.said(page))])
        self._find_wholes()
        self._share()
        for page in filled:
            held = next((name for name, each in found.items() if each is page), NONE)
            if page in self._clashes:
                sheets.refuse(page, self._clashes[page])
            else:
                sheets.show(page, held, is_certain=held == NONE or not self._is_doubtful(page, held, filled))
        for page in pages:
            if page not in found.values() and not (page.rows and sheets.said(page) == NONE):
                self._pass_over(page)
        return found

    def _recognise(self, pages: Sequence[Page]) -> None:
        found, filled = self._found, [page for page in pages if page.rows]
        main = self.schema.main or (self.schema.tables[0].name if len(self.schema.tables) == 1 else None)
        # A lone page is the main table whatever its name, unless an empty one beside it has that name.
        empty = {table.name for page in pages if not page.rows for table in self._named(page)}
        is_lone = len(filled) == 1 and not found and not self.partial and not self.remarks.faults
        if main and is_lone and main not in empty:
            found[main] = filled[0]
            return
        said = set(found)
        shown = [page for page in filled if not page.hidden]
        for page in shown:
            if (table := self._named_table(page)) and table.name not in said:
                self._claim(table, page)
        likely = [
            p for p in shown if not self._named(p) and (len(filled) == 1 or fold(p.name) not in _NO_INPUT)
        ]
        self._guess(likely)
        likely = [page for page in likely if page not in found.values()]
        if main and main not in found and len(likely) == 1 and not (self.partial and found):
            found[main] = likely[0]
        for page in filled:
            if page.hidden and (table := self._named_table(page)):
                found.setdefault(table.name, page)

    def _named_table(self, page: Page) -> Table | None:
        named = self._named(page)
        best = self._best(page, named) if len(named) > 1 else None
        return best or next(iter(named), None)

    def _find_wholes(self) -> None:
        """A list of sessions or of sections may be all that there is about the activities or courses."""
        for table in self.schema.tables:
            page = self._found.get(table.includes)
            if page and table.name not in self._found and not (self._holds(table.name) and self._named(page)):
                bound = self._bound(page, table)
                if bound and not bound.missing and bound.split_off:
                    self._found[table.name] = self._found.pop(table.includes)

    def _share(self) -> None:
        """A form's export holds the children and their wishes side by side."""
        found = self._found
        for table in (table for table in self.schema.tables if table.answered_by):
            people, page = (
                self.schema[table.answered_by],
                found.get(table.name) or found.get(table.answered_by),
            )
            if not page or not self._is_form(page, table):
                continue
            if people.name not in found and self._lists(page, people):
                found.setdefault(people.name, page)
            found.setdefault(table.name, page)

    def _lists(self, page: Page, people: Table) -> bool:
        """A file of wishes must not replace the children of a running round, nor add its slips to them."""
        if not (bound := self._bound(page, people)) or not bound.texts.keys() & {"id", "name"}:
            return False
        if self._holds(people.name):
            has_facts = any(not people.column(name).personal for name in bound.texts if name != "id")
            doubt = Fault(_("Does this update “{table}” too?", table=people.label), page.source)
            options = {
                "yes": _("Yes, and it adds those who are new"),
                "no": _("No, it holds only their answers"),
            }
            guess = "yes" if has_facts and not self._named(page) else "no"
            return self.remarks.ask(f"lists:{page.label}", doubt, options, guess=guess, lasting=True) == "yes"
        return not bound.missing

    def _is_form(self, page: Page, table: Table) -> bool:
        bound = self._bound(page, table)
        return bool(bound and not bound.missing and bound.is_reshaped)

    def _holds(self, table: str) -> bool:
        return bool(self.existing and self.existing[table])

    def _is_doubtful(self, page: Page, name: str, pages: Sequence[Page]) -> bool:
        """A grid of who taught what looks just like one of ratings."""
        if self._named(page) or self._mentioned(page) or page.converted:
            return False
        if self.schema[name].wide_headings and not self.schema[name].has_ids:
            return not _OF_THE_PAST.isdisjoint(words(page.label))
        return self._has_rival(page, name, pages)

    def _has_rival(self, page: Page, name: str, pages: Sequence[Page]) -> bool:
        """Whether a list was taken by its columns alone, while an unread one has its names and more."""
        table = self.schema[name]
        if not table.has_ids:
            return False
        own = set(bound.texts.get("name", ())) if (bound := self._bound(page, table)) else set()
        rivals = (
            self._bound(each, table, len(each.rows))
            for each in pages
            if each not in self._found.values() and not _is_put_aside(each)
        )
        return bool(own) and any(each and own < set(each.texts.get("name", ())) for each in rivals)

    def _named(self, page: Page) -> list[Table]:
        return tables_named(self.schema, page.name) or tables_named(self.schema, page.file_name)

    def _claim(self, table: Table, page: Page) -> None:
        first = self._found.setdefault(table.name, page)
        if first is not page:
            message = _(
                "The table “{table}” is also in {other}. Keep one of the two.",
                table=table.name,
                other=first.source,
            )
            self._clashes[page] = message

    def _guess(self, pages: list[Page]) -> None:
        """Pages whose name only mentions a table, as in `children 2027`, come before the nameless.

        Lists come before what refers to them, which is told by its values.
        """
        mentions = {page: self._mentioned(page) for page in pages}
        for group in ([p for p in pages if mentions[p]], [p for p in pages if not mentions[p]]):
            free = [table for table in self.schema.tables if table.name not in self._found]
            for lists_only, page in product((True, False), group):
                hinted = [table for table in mentions[page] if table in free]
                if page in self._found.values() or (mentions[page] and not hinted):
                    continue
                table = self._guess_one(page, hinted, free)
                if table and (table.has_ids or not lists_only) and not self._is_refused(page):
                    self._claim(table, page)
                    if table not in hinted and not table.required and not self.partial:
                        message = _("Going by its columns, this was read as “{table}”.", table=table.name)
                        self.remarks.warnings.append(Fault(message, page.source))

    def _is_refused(self, page: Page) -> bool:
        return page in self._clashes

    def _guess_one(self, page: Page, hinted: list[Table], free: list[Table]) -> Table | None:
        if table := self._best(page, hinted):
            return table
        form = next((table for table in free if table.answered_by and self._is_form(page, table)), None)
        table = form or self._best(page, free)
        return table or (hinted[0] if len(hinted) == 1 and self._fit(page, hinted[0])[1] else None)

    def _mentioned(self, page: Page) -> list[Table]:
        parts = words(f"{page.name} {page.file_name}")
        runs = {singular("".join(parts[n : n + size])) for n in range(len(parts)) for size in (1, 2, 3)}
        runs |= {singular(run.strip("0123456789")) for run in runs}
        return [table for table in self.schema.tables if runs & _names(table)]

    def _best(self, page: Page, tables: Sequence[Table]) -> Table | None:
        """The one table whose columns suit the page better than any other's."""
        fits = sorted(
            (((*self._fit(page, t), bool(t.includes)), n) for n, t in enumerate(tables)), reverse=True
        )
        if not fits or not fits[0][0][0] or (len(fits) > 1 and fits[0][0] == fits[1][0]):
            return None
        return tables[fits[0][1]]

    def _fit(self, page: Page, table: Table) -> tuple[bool, int, bool]:
        """Whether the page could be this table, how many columns it has, and whether it has all it needs."""
        if not (bound := self._bound(page, table)):
            return False, 0, False
        updates = self.partial and not set(table.key) & set(bound.missing) and not bound.others
        # A reshaped page always has the table's columns, so count only those that the page names itself.
        named = len(headings.match(table, page.rows[header_index(page, table)][1]))
        return len(bound.texts) > 1 and (not bound.missing or updates), named, not bound.missing

    def _bound(self, page: Page, table: Table, rows: int = _SAMPLE_ROWS) -> Bound | None:
        try:
            sample = replace(page, rows=page.rows[:rows])
            return bind(sample, table, self.mapping.get(table.name, {}), self._trial())
        except BadInput:
            return None

    def _trial(self) -> Context:
        stored = self.existing or Dataset()
        return Context(self.schema, Remarks(self.remarks.answers), stored, self._directory, is_trial=True)

    def _directory(self, name: str) -> Directory | None:
        """The ids and names in the round, and on the page that was found for that table so far."""
        page, table = (
            self._found.get(name),
            next(t for t in (*self.schema.tables, *self.schema.beside) if t.name == name),
        )
        if (name, page) not in self._directories:
            self._directories[name, page] = None
            bound = page and self._bound(page, table, _LISTED_ROWS)
            labels = {each: bound.texts[each] for each in LABELS if bound and each in bound.texts}
            sheet = Sheet(
                "", name, list(labels), list(enumerate(map(list, zip(*labels.values(), strict=True))))
            )
            directory = self._trial().listed_in(sheet, table)
            self._directories[name, page] = directory if directory.rows else None
        return self._directories[name, page]

    def _pass_over(self, page: Page) -> None:
        found = self._found
        if found and fold(page.name) in _PROSE and all(sum(map(bool, cells)) < 2 for _n, cells in page.rows):
            return
        names = [table.name for table in self.schema.tables]
        message = _("The file is empty.")
        if self._is_refused(page):
            return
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
