"""What a cell may hold. The same types describe columns, form fields and settings."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from typing import Any, ClassVar

from apps import addresses
from apps.sheets.values import dates, numerals
from apps.sheets.values.spelling import category_key, fold, nearest, shortened, tidy, whole
from apps.text import Text, _

_LONGEST_TEXT = 32_000  # about what a workbook's cell holds
_QUOTIENT_DECIMALS = 6
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1b\ud800-\udfff\ufffe\uffff]")
_ROUNDED_ID = re.compile(r"[0-9](?:[.,][0-9]+)?E\+[0-9]{2}")
_NAMED_EMAIL = re.compile(r"[^@<>]*<([^<>]+)>")
_YES = "1 true t yes y oui o ja j x vrai wahr on ✓ ✔ ☑"
_NO = "0 false f no n non nein faux falsch off - – ☐"
_ANSWERS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)


class Unreadable(ValueError):
    """A value that does not fit its cell type."""

    def __init__(self, message: Text) -> None:
        super().__init__(message)
        self.message = message


def suggesting(message: Text, text: str, known: Iterable[str]) -> Text:
    """The message, followed by the known spelling that `text` is probably a slip for."""
    near = nearest(text, known)
    return _("{fault} Did you mean “{near}”?", fault=message, near=near) if near else message


def two_meanings(text: str, values: Iterable[Decimal]) -> Text:
    """The question for a number such as `1,234`."""
    small, large = sorted(values, key=abs)
    return _(
        "“{value}” can mean {small} or {large}. Write {large} without a separator, "
        "or {small} with another number of decimals.",
        value=text,
        small=small,
        large=str(large),
    )


@dataclass(frozen=True)
class Cell:
    empty: ClassVar[Any] = None
    """The value of a cell that was left empty."""

    def parse(self, text: str) -> Any:
        """The value of one non-empty text, as typed in a form or a flag. Raises `Unreadable`."""
        raise NotImplementedError

    def format(self, value: Any) -> str:
        """The one plain spelling that `parse` reads back as the same value."""
        return "" if value is None else str(value)


@dataclass(frozen=True)
class Words(Cell):
    """Free text. Without a `max_length` it may run over several lines."""

    max_length: int | None = 200
    empty = ""

    def parse(self, text: str) -> str:
        lines = tidy(text).splitlines()
        text = " ".join(filter(None, map(str.strip, lines))) if self.max_length else "\n".join(lines)
        if _UNPRINTABLE.search(text):
            raise Unreadable(_("“{value}” holds a character that is not text.", value=shortened(text)))
        if len(text) > (limit := self.max_length or _LONGEST_TEXT):
            raise Unreadable(
                _("“{value}” is longer than {limit} characters.", value=shortened(text), limit=limit)
            )
        return text


@dataclass(frozen=True)
class Id(Words):
    """Text that identifies a row: `007` stays `007`, and a spreadsheet's `7.0` is `7`."""

    def parse(self, text: str) -> str:
        text = super().parse(text)
        if _ROUNDED_ID.fullmatch(text):
            raise Unreadable(
                _(
                    "“{value}” is an id that a spreadsheet has rounded. "
                    "Format the column as text and enter the ids again.",
                    value=text,
                )
            )
        return whole(text)


@dataclass(frozen=True)
class Category(Words):
    """Text whose spellings count as one: `F` and `f`, `1` and `1.0`.

    Columns that name the same `vocabulary` share their spellings, across tables too.
    """

    vocabulary: str | None = None

    def parse(self, text: str) -> str:
        return whole(" ".join(super().parse(text).split()))


@dataclass(frozen=True)
class Email(Words):
    """One address, which may come with a name or as a link, as mail programs copy it."""

    max_length: int | None = 254

    def parse(self, text: str) -> str:
        text = super().parse(text).removeprefix("mailto:")
        if named := _NAMED_EMAIL.fullmatch(text):
            text = named[1]
        if address := addresses.usable(text):
            return address
        if text.count("@") == 1 and not text.partition("@")[0].isascii():
            message = _(
                "“{value}” has an accent or a special letter before the @, and mail cannot be sent to it. "
                "Please check how the address is spelt.",
                value=shortened(text),
            )
            raise Unreadable(message)
        raise Unreadable(
            _("“{value}” is not one email address, such as anna@example.org.", value=shortened(text))
        )


@dataclass(frozen=True)
class Quantity(Cell):
    """What whole and decimal numbers share: their spellings."""

    minimum: int | Decimal = 0

    def fits(self, value: Decimal) -> bool:
        raise NotImplementedError

    def refusal(self, text: str, values: Iterable[Decimal]) -> Text:
        raise NotImplementedError

    def _rounded(self, value: Decimal) -> Decimal:
        return value

    def read(self, text: str, mark: str) -> Any:
        """Like `parse`, with the decimal mark that settles `1,234`; empty if it is unknown."""
        found = numerals.readings(text)
        values = {found[mark]} if mark in found else set(found.values())
        fitting = sorted(filter(self.fits, map(self._rounded, values)))
        if len(fitting) > 1:
            raise Unreadable(two_meanings(text, fitting))
        if not fitting:
            raise Unreadable(self.refusal(shortened(text), values))
        return fitting[0]

    def parse(self, text: str) -> Any:
        return self.read(text, "" if "," in text else ".")


@dataclass(frozen=True)
class Integer(Quantity):
    minimum: int = 0
    maximum: int = 1_000_000

    def read(self, text: str, mark: str) -> int:
        return int(super().read(text, mark))

    def fits(self, value: Decimal) -> bool:
        return self.minimum <= value <= self.maximum and value == int(value)

    def refusal(self, text: str, values: Iterable[Decimal]) -> Text:
        return _(
            "“{value}” is not a whole number from {low} to {high}.",
            value=text,
            low=self.minimum,
            high=self.maximum,
        )


@dataclass(frozen=True)
class Number(Quantity):
    """A `Decimal` of at most `places` decimals."""

    minimum: int | Decimal = 0
    maximum: int | Decimal = 1_000_000
    places: int = 4

    def fits(self, value: Decimal) -> bool:
        return self.minimum <= value <= self.maximum and len(f"{value:f}".partition(".")[2]) <= self.places

    def _rounded(self, value: Decimal) -> Decimal:
        """Nobody types six decimals: they come from a division, such as a third."""
        is_quotient = len(f"{value:f}".partition(".")[2]) >= _QUOTIENT_DECIMALS and abs(value) <= self.maximum
        return numerals.plain(round(value, self.places)) or value if is_quotient else value

    def refusal(self, text: str, values: Iterable[Decimal]) -> Text:
        if any(self.minimum <= value <= self.maximum for value in values):
            return _("“{value}” has too many decimals. Round it to {places}.", value=text, places=self.places)
        return _(
            "“{value}” is not a number from {low} to {high}.", value=text, low=self.minimum, high=self.maximum
        )

    def format(self, value: Any) -> str:
        return "" if value is None else f"{numerals.plain(Decimal(str(value))):f}"


@dataclass(frozen=True)
class YesNo(Cell):
    empty = False

    def parse(self, text: str) -> bool:
        answer = _ANSWERS.get(category_key(text))
        if answer is None:
            raise Unreadable(_("“{value}” is neither yes nor no.", value=shortened(text)))
        return answer

    def format(self, value: Any) -> str:
        return "" if value is None else "yes" if value else "no"


@dataclass(frozen=True)
class Moment(Cell):
    """What dates with and without a time share: their spellings."""

    example: ClassVar[str]

    def read(self, text: str, day_first: bool | None, zone: tzinfo | None = None) -> Any:
        """Like `parse`, with the order of day and month that settles `11/10/2027`.

        A time that names its zone is converted to `zone`.
        """
        raise NotImplementedError

    def _as_written(self, text: str, written: dates.Written, day_first: bool | None) -> datetime:
        value = shortened(text)
        if not (either := written.day_first or written.month_first):
            raise Unreadable(
                _("“{value}” is not a date, such as {example}.", value=value, example=self.example)
            )
        if day_first is None:
            if written.ambiguous:
                raise Unreadable(
                    _(
                        "“{value}” could be day or month first. Write it like {example}.",
                        value=value,
                        example=self.example,
                    )
                )
            return either
        if moment := written.day_first if day_first else written.month_first:
            return moment
        if day_first:
            raise Unreadable(
                _("“{value}” is not a date, as the day comes first in this column.", value=value)
            )
        raise Unreadable(_("“{value}” is not a date, as the month comes first in this column.", value=value))

    def parse(self, text: str) -> Any:
        return self.read(text, None)


@dataclass(frozen=True)
class Date(Moment):
    example = "2027-10-31"

    def read(self, text: str, day_first: bool | None, zone: tzinfo | None = None) -> date:
        written = dates.understand(text)
        moment = self._as_written(text, written, day_first)
        if not written.zone:
            return moment.date()
        # Midnight in one zone is the day before in another, so only a midnight tells which day was meant.
        for each in (moment, _converted(moment, written.zone, zone)):
            if each.time() == time():
                return each.date()
        raise Unreadable(_("“{value}” has a time zone. Write the date alone.", value=text))


@dataclass(frozen=True)
class DateTime(Moment):
    """A naive `datetime`: the time on the clock where the round takes place."""

    example = "2027-10-31 09:00"
    day_alone: ClassVar[timedelta] = timedelta()
    """How far into its day a date without a time lies."""

    def read(self, text: str, day_first: bool | None, zone: tzinfo | None = None) -> datetime:
        written = dates.understand(text)
        moment = self._as_written(text, written, day_first)
        return _converted(moment, written.zone, zone) if written.timed else moment + self.day_alone

    def format(self, value: Any) -> str:
        return "" if value is None else str(value.isoformat(" ", "seconds" if value.second else "minutes"))


@dataclass(frozen=True)
class End(DateTime):
    """The moment at which something is over. A date without a time includes its day."""

    day_alone = timedelta(days=1)


def _converted(moment: datetime, source: tzinfo | None, target: tzinfo | None) -> datetime:
    if not (source and target):
        return moment
    return moment.replace(tzinfo=source).astimezone(target).replace(tzinfo=None, fold=0)


@dataclass(frozen=True)
class Choice(Cell):
    """One of the keys of `labels`. `aliases` maps other accepted words to those keys."""

    labels: Mapping[str, Text] = field(hash=False)
    aliases: Mapping[str, str] = field(default_factory=dict, hash=False)
    empty = ""

    def parse(self, text: str) -> str:
        labels = {word: key for key, label in self.labels.items() for word in (label.template, str(label))}
        spellings = {**labels, **self.aliases, **{key: key for key in self.labels}}
        for simplified in (category_key, fold):
            keys = {simplified(spelling): key for spelling, key in spellings.items()}
            if simplified(text) and simplified(text) in keys:
                return keys[simplified(text)]
        message = _("“{value}” is not one of: {words}.", value=shortened(text), words=", ".join(self.labels))
        raise Unreadable(suggesting(message, text, self.labels))


@dataclass(frozen=True)
class Reference(Cell):
    """The id of a row of `table`, which files may also give by its name.

    `nobody` is a word that may stand in place of a row, and whose value is None.
    """

    table: str
    nobody: str | None = None

    def parse(self, text: str) -> str | None:
        text = Id(max_length=1000).parse(text)
        return None if self.nobody and text.casefold() == self.nobody.casefold() else text

    def format(self, value: Any) -> str:
        return (self.nobody or "") if value is None else str(value)


@dataclass(frozen=True)
class ListOf(Cell):
    """A tuple of values, written with `|` between them.

    A closing `|` says that only bars separate, so that an item can hold a comma or a semicolon. One that
    holds a bar is then in quotation marks.
    """

    item: Cell
    empty = ()

    def parts(self, text: str) -> list[str]:
        """The items' texts. Commas separate too, where no item could hold one."""
        commas = isinstance(self.item, Integer | Choice | Email)
        if text.endswith("|") and not commas:
            pieces = next(csv.reader([" ".join(text.splitlines())], delimiter="|"))
        else:
            pieces = re.split("[|;\n,]" if commas else "[|;\n]", text)
        return [part for piece in pieces if (part := tidy(piece))]

    def parse(self, text: str) -> tuple[Any, ...]:
        return tuple(map(self.item.parse, self.parts(text)))

    def format(self, value: Any) -> str:
        items = list(map(self.item.format, value or ()))
        if not any(re.search("[,;|]", item) for item in items):
            return "|".join(items)
        return "".join(f"{_quoted(item)}|" for item in items)


def _quoted(item: str) -> str:
    return '"' + item.replace('"', '""') + '"' if "|" in item or item.startswith('"') else item


def item_of(cell: Cell) -> Cell:
    """The type of each single value in a cell."""
    return cell.item if isinstance(cell, ListOf) else cell


def is_yes_or_no(text: str) -> bool:
    return text.casefold() in _ANSWERS
