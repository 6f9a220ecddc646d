"""Opens files of any format as pages of text cells, whose header is still to be found."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from apps.sheets.dataset import Dataset, File, Sheet
from apps.sheets.formats import limits
from apps.sheets.formats.decoding import decode
from apps.sheets.formats.files import unpacked
from apps.sheets.formats.splitting import Rows, separator_of, split
from apps.sheets.formats.workbooks import is_workbook, sheets_in
from apps.sheets.matching.headings import known_headings
from apps.sheets.remarks import Remarks
from apps.sheets.schema import Schema
from apps.sheets.values.numerals import text_of
from apps.sheets.values.placed import Placed
from apps.text import _, say


@dataclass(frozen=True, eq=False)
class Page:
    """One CSV file or one sheet of a workbook."""

    source: str
    name: str
    rows: Rows
    file_name: str = ""
    """The stem of a workbook that has no other sheet, which may name the table too."""
    decimal_mark: str = ""
    """The mark to assume where the numbers themselves leave it open."""
    in_workbook: bool = False
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    is_export: bool = False
    """Whether Placet wrote it, as a workbook's properties or the header of a CSV file show."""
    converted: bool = False
    """Whether the reader of another format made it, with its header in the first row."""
    file: str = ""
    """The name of the file that it is in."""

    @property
    def label(self) -> str:
        """What the keys of questions call it."""
        return self.file_name or self.name


def open_files(
    schema: Schema, files: Sequence[File], remarks: Remarks, existing: Dataset | None
) -> tuple[list[Page], dict[str, str]]:
    """The pages of all files, and the settings that files of other formats carry."""
    pages: list[Page] = []
    settings: dict[str, str] = {}
    headings = {heading for table in schema.tables for heading in known_headings(table)}
    for file in _members(files, remarks):
        with remarks.collecting():
            converted = next(filter(None, (convert(file) for convert in schema.formats)), None)
            if converted:
                converted = converted.against(existing) if converted.against and existing else converted
                own = list(map(converted_page, converted.sheets))
                settings |= converted.settings
                remarks.warnings += converted.warnings
            else:
                own = (
                    [*_workbook_pages(file)]
                    if is_workbook(file)
                    else [_text_page(file, schema, headings, remarks)]
                )
            for page in own:
                _add(pages, replace(page, file=file.name))
    return pages, settings


def _add(pages: list[Page], page: Page) -> None:
    """A format may keep one table in several files, such as a degree plan for each track."""
    for at, other in enumerate(pages if page.converted else ()):
        if other.converted and (other.name, other.rows[0]) == (page.name, page.rows[0]):
            known = [cells for _number, cells in other.rows]
            further = [row for row in page.rows if row[1] not in known]
            pages[at] = replace(other, rows=[*other.rows, *further])
            return
    pages.append(page)


def _members(files: Sequence[File], remarks: Remarks) -> list[File]:
    members: list[File] = []
    for file in files:
        with remarks.collecting():
            members += unpacked(file)
        limits.check_unpacked(file.name, sum(len(member.content) for member in members), len(members))
    return members


def converted_page(sheet: Sheet, decimal_mark: str = ".") -> Page:
    rows = [(n, [c if isinstance(c, Placed) else text_of(c) for c in cells]) for n, cells in sheet.rows]
    return Page(
        sheet.source, sheet.name, [(0, sheet.header), *rows], decimal_mark=decimal_mark, converted=True
    )


def _workbook_pages(file: File) -> Iterator[Page]:
    sheets = [sheet for sheet in sheets_in(file) if sheet.rows]
    if not sheets:
        raise limits.refusal(file.name, _("The workbook is empty."))
    stem = PurePosixPath(file.name).stem if len(sheets) == 1 else ""
    for name, rows, hidden, hidden_rows, is_export in sheets:
        source = say(_("{file}, sheet {name}", file=file.name, name=name))
        yield Page(
            source,
            name,
            rows,
            stem,
            in_workbook=True,
            hidden=hidden,
            hidden_rows=hidden_rows,
            is_export=is_export,
        )


def _text_page(file: File, schema: Schema, headings: Container[str], remarks: Remarks) -> Page:
    text, warnings = decode(file)
    remarks.warnings += warnings
    separator = separator_of(text, headings)
    rows = split(text, file.name, separator)
    header = rows[0][1] if rows else []
    is_export = any(header[: len(t.columns)] == [column.name for column in t.columns] for t in schema.tables)
    # Spreadsheets separate by commas only in the countries that write a decimal point.
    mark = "." if separator == "," else ""
    return Page(file.name, PurePosixPath(file.name).stem, rows, decimal_mark=mark, is_export=is_export)
