"""Settles what one cell leaves open: the decimal mark, whether day or month comes first, and the clock."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from functools import cached_property, partial
from typing import Any

from apps.sheets.matching.binding import Bound
from apps.sheets.matching.context import Context
from apps.sheets.remarks import Remarks
from apps.sheets.schema import Column
from apps.sheets.values import dates, numerals, zones
from apps.sheets.values.cells import DateTime, End, Moment, Quantity, Unreadable, item_of
from apps.text import Text, _

Parser = Callable[[str], Any]

UNREAD = object()
"""Stands for a value that could not be read, and whose fault has been noted."""

_FULL_YEAR = re.compile("[0-9]{4}")
_HOURS_AND_MINUTES = re.compile("[0-9][:h][0-9]{2}")
_ISO_DAY = re.compile("^[0-9]{4}-[0-9]+-[0-9]+")


@dataclass
class Conventions:
    bounds: Sequence[Bound]
    """Those of all tables that have dates."""
    context: Context
    day_first: bool | None
    zone: tzinfo | None

    @property
    def remarks(self) -> Remarks:
        return self.context.remarks

    def number_parser(self, bound: Bound, column: Column, cell: Quantity) -> Parser:
        """`1,234` follows the other numbers of its column, else those of its table."""
        texts = dict.fromkeys(bound.pieces(column))
        if "%" in column.label.template:
            self._warn_of_fractions(bound, column, list(texts))
        elif share := next((text for text in texts if "%" in text and numerals.readings(text)), None):
            message = _("“{value}” is a percentage, but this column takes a plain number.", value=share)
            self.remarks.fault(bound.fault(column.name, bound.first_with(column, share), message))
        open_texts = [text for text in texts if len(set(numerals.readings(text).values())) > 1]
        if not open_texts:
            return partial(cell.read, mark="")
        numeric = [c for c in bound.table.columns if isinstance(c.cell, Quantity) and c.name in bound.texts]
        marks = numerals.decimal_marks(texts) or numerals.decimal_marks(
            {text for other in numeric for text in bound.texts[other.name]}
        )
        if not marks and bound.page.decimal_mark and not any("," in text for text in open_texts):
            marks = {bound.page.decimal_mark}
        mark = min(marks) if len(marks) == 1 else ""
        for text in [text for text in open_texts if not mark or mark not in text][:1]:
            try:
                message = _("“{value}” was read as {number}.", value=text, number=str(cell.read(text, mark)))
            except Unreadable:
                break  # it is a fault, which is told with the others
            self._warn(bound, column, text, message)
        return partial(cell.read, mark=mark)

    def date_parser(self, bound: Bound, column: Column, cell: Moment) -> Parser:
        written = {text: dates.understand(text) for text in dict.fromkeys(bound.pieces(column))}
        ambiguous = next((text for text, meaning in written.items() if meaning.ambiguous), "")
        order = self._order(_votes(written.values()), needed=bool(ambiguous))
        zone = self._clock
        if isinstance(cell, DateTime):
            self._tell_of_zones(bound, column, written)
        if isinstance(cell, End):
            self._ask_about_unused_times(bound, column, written)
        if ambiguous and order is None:
            self._ask_for_order(bound, column, ambiguous, written[ambiguous])
            return lambda text: UNREAD if written[text].ambiguous else cell.read(text, None, zone)
        readable = {text: each for text, each in written.items() if each.day_first or each.month_first}
        for text in [text for text, each in readable.items() if each.serial or not _FULL_YEAR.search(text)][
            :1
        ]:
            self._warn(bound, column, text, _read_as(text, readable[text], order))
        if ambiguous and self.day_first is None and len(self._all_votes()) > 1:
            self._warn(bound, column, ambiguous, _read_as(ambiguous, written[ambiguous], order))
        swapped = self._swapped_back(bound, column, _maybe_swapped(readable))
        return lambda text: cell.read(swapped.get(text, text), order, zone)

    def _swapped_back(self, bound: Bound, column: Column, doubtful: dict[str, date]) -> dict[str, str]:
        """The texts to read in place of these, if the user says that they were swapped."""
        others = {text: day.replace(month=day.day, day=day.month) for text, day in doubtful.items()}
        matters = column.swap_matters or (lambda *_any: True)
        telling = next((text for text in doubtful if matters(self.context, doubtful[text], others[text])), "")
        if not (text := telling or next(iter(doubtful), "")):
            return {}
        message = _("The spreadsheet may have swapped day and month in dates such as “{value}”.", value=text)
        doubt = bound.fault(column.name, bound.first_with(column, text), message)
        options = {
            "no": _("They are right: it is {day}", day=doubtful[text]),
            "yes": _("Swap them back: it is {day}", day=others[text]),
        }
        key = f"swapped:{bound.table.name}.{column.name}"
        if not telling and key not in self.remarks.answers:
            self.remarks.warn(doubt)
        if self.remarks.ask(key, doubt, options, guess=None if telling else "no") != "yes":
            return {}
        return {text: _ISO_DAY.sub(day.isoformat(), text) for text, day in others.items()}

    def _order(self, votes: Counter[bool], *, needed: bool) -> bool | None:
        """What the user said, else what most of a column's dates show, else what all other dates do."""
        if needed and self.day_first is not None:
            return self.day_first
        if votes[True] != votes[False]:
            return votes[True] > votes[False]
        if not needed:
            return self.day_first is not False if votes else None
        everywhere = self._all_votes()
        return next(iter(everywhere)) if len(everywhere) == 1 else None

    def _all_votes(self) -> Counter[bool]:
        return _votes(self._all_written(Moment))

    def _all_written(self, kind: type[Moment]) -> list[dates.Written]:
        texts = {
            text
            for bound in self.bounds
            for column in bound.table.columns
            if isinstance(item_of(column.cell), kind) and column.name in bound.texts
            for text in bound.pieces(column)
        }
        return list(map(dates.understand, texts))

    @cached_property
    def _times(self) -> list[datetime]:
        """Every time of day in the files, aware where it names a zone."""
        return [
            moment.replace(tzinfo=each.zone)
            for each in self._all_written(DateTime)
            if each.timed and (moment := each.day_first or each.month_first)
        ]

    @cached_property
    def _clock(self) -> tzinfo | None:
        if self.zone:
            return self.zone
        zoned = [moment for moment in self._times if moment.tzinfo]
        return zones.common_clock(zoned) if zoned else None

    def _tell_of_zones(self, bound: Bound, column: Column, written: dict[str, dates.Written]) -> None:
        zoned = {
            text: moment.replace(tzinfo=each.zone)
            for text, each in written.items()
            if each.zone and (moment := each.day_first or each.month_first)
        }
        if not zoned:
            return
        # A midnight is the edge of a day, on whichever clock.
        if not self.zone and any(not each.tzinfo and each.time() != time() for each in self._times):
            text = next(iter(zoned))
            message = _(
                "“{value}” names its time zone, but other times do not. "
                "Say which zone those are in, as with --time-zone Europe/Zurich.",
                value=text,
            )
            self.remarks.fault(bound.fault(column.name, bound.first_with(column, text), message))
            return
        for text, moment in zoned.items():
            if (local := moment.astimezone(self._clock)).utcoffset() != moment.utcoffset():
                message = _(
                    "Times were converted to {zone}: “{value}” is {time} there.",
                    zone=str(self.zone or timezone(local.utcoffset() or timedelta())),
                    value=text,
                    time=local.time(),
                )
                self._warn(bound, column, text, message)
                break

    def _ask_about_unused_times(
        self, bound: Bound, column: Column, written: dict[str, dates.Written]
    ) -> None:
        """An end may only seem to be a whole day, because its time is in a column that was not recognised."""
        untimed = {text for text, each in written.items() if not each.timed and each.day_first}
        for heading, cells in bound.others.items() if untimed else ():
            for index, (end, other) in enumerate(zip(bound.texts[column.name], cells, strict=True)):
                if (
                    end in untimed
                    and _HOURS_AND_MINUTES.search(other)
                    and dates.is_time(dates.span(other)[0])
                ):
                    message = _(
                        "“{value}” would include its whole day, but the column “{heading}” has “{time}”. "
                        "Write the time after the date, or leave that column out.",
                        value=end,
                        heading=heading,
                        time=other,
                    )
                    self.remarks.fault(bound.fault(column.name, index, message))
                    return

    def _ask_for_order(self, bound: Bound, column: Column, text: str, written: dates.Written) -> None:
        message = _(
            "“{value}” can mean {one} or {other}. Say whether the day or the month comes first "
            "(--day-first or --month-first), or write dates like 2027-10-31.",
            value=text,
            one=written.day_first and written.day_first.date(),
            other=written.month_first and written.month_first.date(),
        )
        self.remarks.needs_day_order = True
        self.remarks.fault(bound.fault(column.name, bound.first_with(column, text), message))

    def _warn_of_fractions(self, bound: Bound, column: Column, texts: list[str]) -> None:
        """Whoever types 0.1 in a cell that is no percentage may mean 10%."""
        stored = [text for text in texts if isinstance(text, numerals.Numeral) and float(text)]
        if stored and all(float(text) <= 1 for text in stored):
            message = _(
                "“{value}” was read as {value}%. For ten percent, write 10 in a cell that is not "
                "formatted as a percentage.",
                value=stored[0],
            )
            self._warn(bound, column, stored[0], message)

    def _warn(self, bound: Bound, column: Column, text: str, message: Text) -> None:
        self.remarks.warnings.append(bound.fault(column.name, bound.first_with(column, text), message))


def _votes(written: Iterable[dates.Written]) -> Counter[bool]:
    return Counter(meaning.order for meaning in written if meaning.order is not None)


def _read_as(text: str, written: dates.Written, day_first: bool | None) -> Text:
    moment = (written.month_first if day_first is False else None) or written.day_first or written.month_first
    return _("“{value}” was read as {day}.", value=text, day=moment and moment.date())


def _maybe_swapped(readable: dict[str, dates.Written]) -> dict[str, date]:
    """A spreadsheet that expects the other order converts the dates it can, wrongly, and leaves the rest."""
    stored = {
        t: each.day_first.date() for t, each in readable.items() if _ISO_DAY.match(t) and each.day_first
    }
    left = [each for text, each in readable.items() if text not in stored]
    if left and all(each.order is not None for each in left) and all(d.day <= 12 for d in stored.values()):
        return {text: day for text, day in stored.items() if day.day != day.month}
    return {}
