"""Reads the cells of a column, with the decisions that only the whole column or import allows."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache, partial
from typing import Any

from apps.sheets.dataset import Dataset
from apps.sheets.matching.absent import Strangers
from apps.sheets.matching.ambiguities import Ambiguities
from apps.sheets.matching.binding import Bound
from apps.sheets.matching.conventions import UNREAD, Conventions, Parser
from apps.sheets.matching.directory import Ambiguous, Directory, NotFound
from apps.sheets.schema import Column, Schema, Table
from apps.sheets.values.cells import Category, Cell, ListOf, Moment, Quantity, Reference, Unreadable, item_of
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import category_key, fold, is_nothing, shortened, tidy, whole
from apps.text import Text, _

UNKNOWN = object()
"""Stands for a reference to nothing, in a table that leaves such rows out."""

_ABSENT = object()
"""Stands for an item that is left out of its list."""
_COMMA = re.compile(",")
_AND = re.compile(r"[,/]|\s(?:and|et|und|&|\+)\s", re.IGNORECASE)


class Values:
    def __init__(self, conventions: Conventions, ambiguities: Ambiguities) -> None:
        """The ids of a table that could not be read are taken on trust."""
        self._conventions = conventions
        self._remarks, self._directory = conventions.context.remarks, conventions.context.directory
        self._ambiguities = ambiguities
        self._spellings: defaultdict[str, dict[str, str]] = defaultdict(dict)

    def learn_spellings(self, schema: Schema, existing: Dataset) -> None:
        """Categories keep the spelling that they have."""
        for table in schema.tables:
            for column in table.columns:
                if isinstance(item_of(column.cell), Category):
                    values = dict.fromkeys(row.get(column.name) for row in existing[table.name])
                    for value in filter(None, values):
                        self._learn(table, column, value if isinstance(value, tuple) else [value])

    def column(self, bound: Bound, column: Column) -> list[Any]:
        """A value for each row, or `UNREAD`. Each distinct text is read once."""
        texts = bound.texts[column.name]
        parse = self._parser(bound, column)
        placed = bool(texts) and isinstance(texts[0], Placed)
        keys: Sequence[Any] = list(map(_with_its_place, texts)) if placed else texts
        known: dict[Any, Any] = {}
        failures: dict[Any, Text] = {}
        for key, text in dict(zip(keys, texts, strict=True)).items():
            try:
                known[key] = parse(text) if text else _empty(column)
            except Unreadable as unreadable:
                known[key] = self._in_place_of(bound, column, text, unreadable)
                failures[key] = unreadable.message
        values = [known[key] for key in keys]
        unsettled = failures.keys() | {key for key, value in known.items() if _is_ambiguous(value)}
        for index in (index for index, key in enumerate(keys if unsettled else ()) if key in unsettled):
            value, failure = values[index], failures.get(keys[index])
            if failure is None:
                values[index] = self._settled(bound, column, index, value)
            elif value is UNKNOWN:
                self._remarks.skipped.append(bound.fault(column.name, index, failure))
                message = _("{fault} The row was left out.", fault=failure)
                self._remarks.warnings.append(bound.fault(column.name, index, message))
            elif value is UNREAD:
                self._refuse(bound, column, index, failure)
        return values

    def _refuse(self, bound: Bound, column: Column, index: int, message: Text) -> None:
        if not bound.has_failed_formula(column.name, index):
            fault = bound.fault(column.name, index, _about_row(bound, column, index, message))
            self._remarks.fault(fault, cause=message)

    def _settled(self, bound: Bound, column: Column, index: int, value: Any) -> Any:
        """One name may mean a different namesake in each row."""
        if isinstance(value, tuple):
            items = tuple(self._settled(bound, column, index, item) for item in value)
            return UNREAD if UNREAD in items else items
        if not isinstance(value, Ambiguous):
            return value
        if id := self._ambiguities.of_reference(
            bound, column.name, index, value.value, value.table, value.rows
        ):
            return id
        self._refuse(bound, column, index, value.message)
        return UNREAD

    def _in_place_of(self, bound: Bound, column: Column, text: str, unreadable: Unreadable) -> Any:
        if column.required or not is_nothing(text):
            return UNKNOWN if bound.table.skips_unknown and isinstance(unreadable, NotFound) else UNREAD
        if column.default is not None:
            message = _(
                "“{value}” was read as {number}.", value=text, number=column.cell.format(column.default)
            )
            self._remarks.warnings.append(bound.fault(column.name, bound.first_with(column, text), message))
        return column.blank

    def _parser(self, bound: Bound, column: Column) -> Parser:
        cell, item = column.cell, item_of(column.cell)
        parse: Parser = item.parse
        known: Callable[[str], bool] | None = None
        if isinstance(item, Quantity):
            parse = self._conventions.number_parser(bound, column, item)
        elif isinstance(item, Moment):
            parse = self._conventions.date_parser(bound, column, item)
        elif isinstance(item, Category):
            spellings = self._learn(bound.table, column, _by_frequency(bound.pieces(column)))
            self._warn_of_lookalikes(bound, column, spellings)
            parse = partial(_category, item, spellings)
            known = partial(_is_category, spellings)
        elif isinstance(item, Reference):
            directory = self._directory(item.table)
            parse = partial(_reference, item, directory, bound.origin.source)
            known = directory.knows if directory else None
            if directory and column.may_be_absent:
                known = partial(_is_somebody, directory)
                mentions = (p for part in bound.pieces(column) for p in _pieces(item, part, known))
                strangers = Strangers(mentions, directory, self._remarks, column.name)
                if strangers.are_exceptions:
                    parse = cache(partial(_or_stranger, parse, strangers, bound, column))
        return partial(_list, cell, parse, known) if isinstance(cell, ListOf) else parse

    def _warn_of_lookalikes(self, bound: Bound, column: Column, spellings: dict[str, str]) -> None:
        """Accents and full stops may tell two categories apart, but more often they are slips."""
        used = {category_key(text): text for text in set(bound.pieces(column))}
        first: dict[str, str] = {}
        for key, spelling in spellings.items():
            bare = fold(key) if not re.search(r"[-+*\d]", key) else key
            if (other := first.setdefault(bare, spelling)) != spelling and key in used:
                message = _(
                    "“{value}” and “{other}” count as two different things.", value=spelling, other=other
                )
                self._remarks.warnings.append(
                    bound.fault(column.name, bound.first_with(column, used[key]), message)
                )

    def _learn(self, table: Table, column: Column, texts: Iterable[str]) -> dict[str, str]:
        vocabulary = getattr(item_of(column.cell), "vocabulary", None) or f"{table.name}.{column.name}"
        spellings = self._spellings[vocabulary]
        for text in texts:
            spellings.setdefault(category_key(text), whole(" ".join(text.split())))
        return spellings


def _about_row(bound: Bound, column: Column, index: int, message: Text) -> Text:
    """A wrong reference is a fault between two rows, so the message names the one that makes it."""
    name = bound.texts["name"][index] if "name" in bound.texts else ""
    if name and isinstance(item_of(column.cell), Reference):
        return _("{name}: {fault}", name=shortened(name), fault=message)
    return message


def _empty(column: Column) -> Any:
    if column.required and column.cell.empty is not False:  # an empty cell is a way to say no
        raise Unreadable(_("This cell is empty, but it needs a value."))
    return column.blank


def _by_frequency(texts: Iterable[str]) -> list[str]:
    counts = Counter(texts)
    return sorted(counts, key=lambda text: (-counts[text], text))


def _category(cell: Category, spellings: dict[str, str], text: str) -> str:
    value = cell.parse(text)
    return spellings.setdefault(category_key(value), value)


def _is_category(spellings: dict[str, str], text: str) -> bool:
    return "," not in text and (text.isdigit() or category_key(text) in spellings)


def _with_its_place(text: str) -> Hashable:
    return (text, text.hint, text.target) if isinstance(text, Placed) else text


def _reference(cell: Reference, directory: Directory | None, source: str, text: str) -> Any:
    if directory and isinstance(text, Placed) and text.target:
        return (
            text.target if isinstance(text.target, str) else directory.at_row(source, text.target) or UNREAD
        )
    value = cell.parse(text)
    if directory is None or value is None:
        return value
    try:
        return directory.find(value, getattr(text, "hint", ""))
    except Ambiguous as ambiguous:
        return ambiguous.with_traceback(None)


def _is_somebody(directory: Directory, text: str) -> bool:
    return directory.knows(text) or bool(not _AND.search(text) and directory.shortened_to(text))


def _or_stranger(parse: Parser, strangers: Strangers, bound: Bound, column: Column, text: str) -> Any:
    try:
        return parse(text)
    except NotFound:
        return (
            strangers.meant(text, partial(bound.fault, column.name, bound.first_with(column, text)))
            or _ABSENT
        )


def _is_ambiguous(value: Any) -> bool:
    return any(map(_is_ambiguous, value)) if isinstance(value, tuple) else isinstance(value, Ambiguous)


def _list(cell: ListOf, parse: Parser, known: Callable[[str], bool] | None, text: str) -> Any:
    parts = cell.parts(text)
    if known and isinstance(cell.item, Reference) and not all(map(known, parts)) and known(text):
        parts = [text]
    values, faults = [], []
    for part in parts:
        for piece in _pieces(cell.item, part, known) if known and not text.endswith("|") else [part]:
            try:
                values.append(parse(piece))
            except Unreadable as unreadable:
                faults += [] if is_nothing(piece) and len(parts) > 1 else [unreadable.message]
    if faults:
        faults += [value.message for value in values if isinstance(value, Ambiguous)]
        raise Unreadable(_in_a_row(faults[:10]))
    return UNREAD if UNREAD in values else tuple(value for value in values if value is not _ABSENT)


def _pieces(item: Cell, part: str, known: Callable[[str], bool]) -> list[str]:
    """Commas separate what is known, and so does an `and` between references."""
    refers = isinstance(item, Reference)
    options = [[p for each in by.split(part) if (p := tidy(each))] for by in (_COMMA, _AND)[: 1 + refers]]
    for pieces in ([part], *options):
        if pieces and all(map(known, pieces)):
            return pieces
    # Where only some of the pieces are known, the fault should name the others alone.
    return next((pieces for pieces in options if refers and any(map(known, pieces))), [part])


def _in_a_row(sentences: list[Text]) -> Text:
    first, *rest = sentences
    return Text("{first} {rest}", {"first": first, "rest": _in_a_row(rest)}) if rest else first
